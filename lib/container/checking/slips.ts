// A slip is wiring that builds, but is almost surely a mistake. Each message says what will happen, and the mend.
import { nameOf, quoteAll } from '../../util/names.js';
import { readyMarks } from '../../protocol/ready-marks.js';
import { sourceOf } from '../../util/values.js';
import { markedClassTest } from '../../interception/attribute.js';
import { sourceParametersOf } from '../../parameters/declared.js';
import type { Warning } from '../graph-data.js';
import { isDeclaredAsync, serviceNameOf, titleOf, type Definition } from '../registering/definition.js';
import type { Catalog } from '../planning/catalog.js';
import { undecorated } from '../planning/component.js';
import { edgesOf, isDeferring, isEager, preparedScopeNeedOf, reachedFrom, type Node } from '../planning/graph.js';
import { findMarkSlips } from './mark-slips.js';
import type { Planned } from '../planning/planner.js';
import { warningsFrom, type Warn } from './warnings.js';

/** `readsSource` allows the checks that read the text of classes and functions, which is too slow for every start. */
export function slipsOf({ plan: { catalog }, nodes, issues }: Planned, readsSource: boolean): Warning[] {
  if (issues.length || catalog.level) {
    // A node that could not be linked would show slips that are only echoes of its problem. And a child scope answers
    // for its own registrations alone.
    const broken = new Set(issues.flatMap((issue) => (issue.path ? [] : issue.nodes)));
    nodes = nodes.filter((node) => !broken.has(node) && node.component.level === catalog.level);
  }
  const slips = warningsFrom((warn) => {
    findIdleRegistrations(catalog, warn);
    const mayBeMarked = readyMarks().size > 0 && markedClassTest();
    const marked: Node[] = [];
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position]!;
      const { definition } = node.component;
      // Most nodes have none of these, and cost start-up no more than this test.
      if (node.edges || node.extras || node.call || definition.create || definition.subject || readsSource) {
        findWiringSlips(node, warn);
        findParameterSlips(node, readsSource, warn);
      }
      if (!mayBeMarked) continue;
      if (node.extras || definition.attributes || mayBeMarked(definition.implementation ?? definition.instanceClass))
        marked.push(node);
    }
    if (marked.length) findMarkSlips(marked, readsSource, warn);
  });
  for (const { found, suppressed, module } of catalog.scans) {
    if (found.some(({ isFilteredOut }) => !isFilteredOut) || suppressed?.includes('no-effect')) continue;
    const mend = found.length
      ? 'Loosen its where().'
      : 'Check the import. Classes compiled to ES5 must be passed in an array.';
    const message = `registerTypes()${module ? ` in ${module}` : ''} found no class, so it registers nothing.\n${mend}`;
    slips.push({ code: 'no-effect', path: [], message });
  }
  return slips;
}

function findIdleRegistrations(catalog: Catalog, warn: Warn): void {
  // A source may yet register the service.
  if (catalog.hasSources) return;
  for (const { component, service } of catalog.idleReplacements) {
    const name = nameOf(service);
    const text = `replaces nothing, since no unkeyed ${name} came before it.\nRegister it after the real ${name}, or use as().`;
    warn(component.definition, 'no-effect', text);
  }
  catalog.decorators.forEach((decorators, service) => {
    for (const { definition, level, layers } of decorators) {
      if (layers || level < catalog.level) continue;
      const name = nameOf(service);
      warn(definition, 'no-effect', `has no ${name} to wrap, so it never runs.\nRegister something as(${name}).`);
    }
  });
}

function findWiringSlips(node: Node, warn: Warn): void {
  const { component } = node;
  const { definition, lifetime } = component;
  const edges = edgesOf(node);
  if (component.inner && !edges.some(([, { role }]) => role === 'inner')) {
    const name = nameOf(definition.subject);
    warn(definition, 'no-effect', `never takes the ${name} that it wraps, so it hides it.\nAdd ${name} to its list.`);
  }
  for (const [to, edge] of edges) {
    const { via } = edge;
    const name = serviceNameOf(to.component.definition);
    const awaited = to.mayWait && !isEager(edge) && alwaysAwaitedBeneath(to, via.includes('owned'));
    if (awaited) {
      const text = `gets ${name} through ${via.find(isDeferring)}(), which cannot await ${titleOf(awaited)}, so asking for it will fail.\nDepend on ${name} directly, or on Scope and call resolveAsync().`;
      warn(definition, 'never-resolves', text);
    }
    const needed =
      lifetime === 'singleton' &&
      !node.plan.parent &&
      via.includes('owned') &&
      !edge.scopeOfCall &&
      preparedScopeNeedOf(to);
    if (needed) {
      const text = `is a singleton, so the scope of its owned(${name}) will lack ${serviceNameOf(needed.component.definition)}.\nDepend on ambient(${name}), or on Scope and begin a scope yourself.`;
      warn(definition, 'never-resolves', text);
    }
  }
  if (definition.hooks?.some(({ hook, isAwaited }) => !isAwaited && isAsyncFunction(hook))) {
    warn(
      definition,
      'unawaited-hook',
      'has an async onActivated hook, which nothing will wait for.\nUse onActivatedAsync().',
    );
  }
  if (node.call?.usesKey && lifetime !== 'transient' && !component.isPerKey) {
    const { exposures } = undecorated(component).definition;
    const keys = exposures.flatMap(({ service, key }) =>
      component.inner && service !== definition.subject ? [] : [key],
    );
    if (new Set(keys).size > 1) {
      const text =
        'is one instance for several keys, so serviceKey() will give whichever comes first.\nRegister it once for each key, or under anyKey.';
      warn(definition, 'shared-key', text);
    }
  }
}

function isAsyncFunction(hook: object): boolean {
  return (hook as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}

/** An async registration that has to be built afresh whenever the node is. A shared one may be there already. */
function alwaysAwaitedBeneath(start: Node, isInNewScope: boolean): Definition | undefined {
  const isFresh = ({ component: { lifetime, tags } }: Node): boolean =>
    lifetime === 'transient' || (isInNewScope && lifetime === 'scoped' && !tags);
  return reachedFrom(start, (edge, to) => isEager(edge) && edge.role !== 'choice' && to.mayWait && isFresh(to))
    .map(({ component }) => component.definition)
    .find((definition) => isFresh(start) && isDeclaredAsync(definition));
}

function findParameterSlips({ component: { definition }, args }: Node, readsSource: boolean, warn: Warn): void {
  const { implementation, create, takesScope } = definition;
  const owner = implementation ?? create;
  if (takesScope) {
    // A parameter with a default, as in `({ url } = {})`, holds options that the factory can do without.
    const lacking =
      readsSource && create!.length ? destructuredNamesOf(create).filter((name) => !scopeMembers.test(name)) : [];
    if (create!.length < 2 && !lacking.length) return;
    const text =
      `has a factory with no list, which gets only the scope, so ${quoteAll(lacking) || 'its other parameters'} will be undefined.\n` +
      `List them, as in registerFactory([${lacking[0] ? `fields({ ${lacking[0]}: Service })` : 'First, Second'}], factory).`;
    warn(definition, 'undeclared-parameter', text);
  } else if (readsSource && owner) {
    // The build finds each such parameter that `length` counts, which stops at the first default.
    const parameters = sourceParametersOf(owner) ?? [];
    const position = parameters.findIndex(({ hasDefault }, each) => each >= args.length && !hasDefault);
    if (position > owner.length && parameters.slice(0, position).some(({ hasDefault }) => hasDefault)) {
      const text = `will get undefined for parameter ${position + 1}, which has no default.\nAdd it to the list, or give it a default value.`;
      warn(definition, 'undeclared-parameter', text);
    }
  }
}

const scopeMembers =
  /^(tag|resolve(Async|All|Keyed|Named)?|tryResolve|isRegistered|beginScope|provide|keepOpen|dispose|start|inspect)$/;

/** The names in a first parameter such as `{ db, log: logger }`. A pattern that is any harder to read gives none. */
function destructuredNamesOf(create: unknown): string[] {
  const pattern = /^[\w\s$]*\(\s*{([\w\s$,:]*)}/.exec(sourceOf(create))?.[1] ?? '';
  return pattern.replace(/:[^,]*/g, '').match(/[\w$]+/g) ?? [];
}
