// A slip is wiring that builds, but is almost surely a mistake. Each message says what will happen, and the mend.
import { nameOf } from '../../util/names.js';
import { isAsyncFunction } from '../../util/values.js';
import { isDeferring, type Warning } from '../graph-data.js';
import { isDeclaredAsync, serviceNameOf, titleOf, unkeyed } from '../registering/definition.js';
import type { Catalog } from '../planning/catalog.js';
import { undecorated } from '../planning/component.js';
import { isEager, type Node, type Planned } from '../planning/graph.js';
import { findCacheSlips } from './cache-slips.js';
import { findInheritedServices } from './inherited-services.js';
import { findParameterSlips } from './parameter-slips.js';
import { builtFor, isBuiltInPlace, waysTo, waysToPreparedScope, type Ways } from './ways.js';
import { findUnusedMarks } from './mark-slips.js';
import { withKey } from '../planning/messages.js';
import { warningsFrom, type Warn } from './warnings.js';

/** With declared scopes, these problems say what `never-resolves` would. */
const lackCodes = ['no-scope', 'missing-scope-value'];

/** `readsSource` allows the checks that read the text of classes and functions, which is too slow for every start. */
export function slipsOf({ plan: { catalog }, nodes, issues }: Planned, readsSource: boolean): Warning[] {
  const beneath = beneathAll(nodes);
  if (issues.length || catalog.level) {
    // A node that could not be linked would show slips that are only echoes of its problem. And a child scope answers
    // for its own registrations alone.
    const broken = new Set(
      issues.flatMap((issue) => (!issue.path ? issue.nodes : lackCodes.includes(issue.code) ? issue.path[0]! : [])),
    );
    nodes = nodes.filter((node) => !broken.has(node) && node.component.level === catalog.level);
  }
  const slips = warningsFrom((warn) => {
    findIdleRegistrations(catalog, warn);
    findInheritedServices(catalog, nodes, warn);
    for (let position = 0; position < nodes.length; position++) {
      const node = nodes[position]!;
      const { definition } = node.component;
      // Most nodes have none of these, and cost start-up no more than this test.
      if (node.edges || node.extras || node.call || definition.subject) findWiringSlips(node, beneath, warn);
      if (node.component.binding || definition.create || readsSource) findParameterSlips(node, readsSource, warn);
    }
    findUnusedMarks(nodes, warn);
    findCacheSlips(
      nodes.filter(({ extras }) => extras?.interceptors),
      warn,
    );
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
  for (const { component, service, key } of catalog.idleReplacements) {
    const [what, call] = key === unkeyed ? [`unkeyed ${nameOf(service)}`, 'as'] : [withKey(service, key), 'keyed'];
    const text = `replaces nothing, since no ${what} came before it.\nRegister it after the real ${nameOf(service)}, or use ${call}().`;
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

function findWiringSlips(node: Node, beneath: Beneath, warn: Warn): void {
  const { component } = node;
  const { definition, lifetime } = component;
  const { needs, edges = [] } = node;
  if (component.inner && !edges.some(({ role }) => role === 'inner')) {
    const name = nameOf(definition.subject);
    warn(definition, 'no-effect', `never takes the ${name} that it wraps, so it hides it.\nAdd ${name} to its list.`);
  }
  for (let position = 0; position < edges.length; position++) {
    const edge = edges[position]!;
    const { via } = edge;
    if (!via.length) continue;
    const to = needs[position]!;
    // The innermost one builds the service, and of those only an index can await.
    const deferring = to.mayWait && via.findLast(isDeferring);
    const awaited = deferring && deferring !== 'index' && beneath.alwaysAwaited(to, via.includes('owned'));
    if (awaited) {
      const name = serviceNameOf(to.component.definition);
      const text = `gets ${name} through ${deferring}(), which cannot await ${titleOf(awaited.component.definition)}, so asking for it will fail.\nDepend on ${name} directly, or on Scope and call resolveAsync().`;
      warn(definition, 'never-resolves', text);
    }
    const needed =
      lifetime === 'singleton' &&
      !node.plan.parent &&
      via.includes('owned') &&
      !edge.scopeOfCall &&
      beneath.preparedScopeNeed(to);
    if (needed) {
      const name = serviceNameOf(to.component.definition);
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

/** What lies beneath each node. Each kind of way is worked out for all of them, when the first is asked about. */
interface Beneath {
  /** An async registration that has to be built afresh whenever the node is. A shared one may be there already. */
  alwaysAwaited(node: Node, isInNewScope: boolean): Node | undefined;
  preparedScopeNeed(node: Node): Node | undefined;
}

function beneathAll(nodes: readonly Node[]): Beneath {
  const toAwaited: (Ways | undefined)[] = [];
  let toPrepared: Ways | undefined;
  const waysToAwaited = (isInNewScope: boolean): Ways =>
    waysTo(
      builtFor(nodes.flatMap(({ needs }) => needs)).filter((node) =>
        isInNewScope ? isBuiltInPlace(node) : node.component.lifetime === 'transient',
      ),
      ({ component }) => isDeclaredAsync(component.definition),
      (_, edge) => isEager(edge) && edge.role !== 'choice',
    );
  return {
    alwaysAwaited: (node, isInNewScope) => (toAwaited[+isInNewScope] ??= waysToAwaited(isInNewScope)).get(node)?.end,
    preparedScopeNeed: (node) => (toPrepared ??= waysToPreparedScope(nodes)).get(node)?.end,
  };
}
