// Finds the marks of a node, and the interceptors that `registerInterceptor` gives it for them.
import { isAttribute, isRequired, markedMembersOf, marksOf, mayBeMarked } from '../../interception/attribute.js';
import { MarkWatch, refuseUnguarded, type InterceptorUse, type MarkRule } from '../../interception/guarding.js';
import { allMarks, marksHandledBy } from '../../protocol/marks.js';
import { constant, isRelation } from '../../services/dependency.js';
import { invalidRegistration } from '../../services/errors.js';
import { isService } from '../../services/service.js';
import { nameOf } from '../../util/names.js';
import { isFunction, isObject, lineageOf } from '../../util/values.js';
import { classOf, none, servicesOf, titleOf, unkeyed } from '../registering/definition.js';
import type { Attachment, Definition, RegisteredInterceptor } from '../registering/definition.js';
import type { Catalog } from './catalog.js';
import { targetOf, type Link, type Node } from './graph.js';

const watches = new WeakMap<Catalog, MarkWatch>();

/** Whether anything here can need more than its own `interceptedBy`. A program with no such marks pays only this test. */
function watchesMarks({ interceptors }: Catalog): boolean {
  return interceptors.length > 0 || !!allMarks().required;
}

/** The first call for a catalog adds the mistakes in its calls of `registerInterceptor` to its `faults`. */
export function markWatchOf(catalog: Catalog): MarkWatch {
  const { parent, interceptors } = catalog;
  // A scope may be configured for each request, and seldom adds an interceptor.
  if (parent?.interceptors.length === interceptors.length) return markWatchOf(parent);
  let watch = watches.get(catalog);
  if (!watch) {
    const rules = parent ? [...markWatchOf(parent).rules] : [];
    for (const each of interceptors.slice(parent?.interceptors.length)) {
      try {
        rules.push(ruleFor(each, catalog, rules));
      } catch (error) {
        catalog.faults.push(error);
      }
    }
    watches.set(catalog, (watch = new MarkWatch(rules)));
  }
  return watch;
}

function ruleFor(
  { source, attributes, module }: RegisteredInterceptor,
  catalog: Catalog,
  earlier: MarkRule[],
): MarkRule {
  const [identity, sample] = lookUp(source, catalog);
  const marks = attributes.length ? attributes : marksHandledBy(sample);
  if (!marks?.length || !marks.every(isAttribute)) {
    throw invalidRegistration(
      `registerInterceptor()${module ? ` in ${module}` : ''} cannot tell which marks ${nameOf(sample ?? identity)} is for.\n` +
        'Name them after it, or list them in its handlesAttributes (static, on a class). For every method, use interceptedBy().',
    );
  }
  const earlierMarks = earlier.flatMap((rule) => (rule.identity === identity ? rule.marks : []));
  return { source, identity, marks, earlierMarks };
}

/** What stands for an interceptor however it is named, and the object or class that can say which marks it handles. */
function lookUp(source: unknown, catalog: Catalog, key: unknown = unkeyed): [identity: unknown, sample: unknown] {
  if (isRelation(source)) {
    const { kind, inner, detail } = source;
    if (kind === 'keyed' || kind === 'optional') return lookUp(inner, catalog, kind === 'keyed' ? detail : key);
    if (kind !== 'constant') return [inner ?? source, undefined];
    // Each mention of a function has been put in an object of its own.
    const isHolder = isObject(detail) && detail.constructor === Object && Object.keys(detail).length === 1;
    return [isHolder ? detail.intercept : detail, detail];
  }
  const offer = isService(source) && catalog.match(source, key)?.chosen;
  if (!offer) return [source, source];
  const { definition } = offer.component;
  const sample = sampleOf(definition);
  if (definition.kind === 'instance') return lookUp(constant(sample), catalog);
  // One registration may make another interceptor for each key, and under `anyKey` one offer does.
  return [key === unkeyed ? definition : offer.key === key ? offer : {}, sample];
}

/** A registered instance itself, or else the class that the registration is known to give. */
function sampleOf(definition: Definition): unknown {
  return definition.kind === 'instance'
    ? definition.create!()
    : (definition.implementation ?? servicesOf(definition).find(isFunction));
}

/** A quick test that rules out most classes, in a program that has marks too. */
export function mayHaveMarks(node: Node): boolean {
  const { catalog } = node.plan;
  const { definition } = node.component;
  if (definition.attributes) return true;
  if (!watchesMarks(catalog)) return false;
  const { marks } = markWatchOf(catalog);
  return (
    !definition.implementation ||
    mayHideMarks(node, marks) ||
    catalog.markedServicesOf(definition).some((service) => marksOn(service, marks).length)
  );
}

/** Those of the marks that a class or a service has. */
export function marksOn(holder: unknown, marks: readonly object[]): readonly object[] {
  return isFunction(holder) && !mayBeMarked(holder) ? none : marks.filter((mark) => markedMembersOf(mark, holder));
}

/** The watched marks that a registration adds to its class's: those of its other services, and of `withAttribute`. */
export function addedMarksOf({ plan, component: { definition } }: Node, watch: MarkWatch): object[] {
  const { attributes = [], kind, subject, interceptors } = definition;
  const watched = watch.marks;
  // What a selector chooses has the service's interceptors already.
  const covered: unknown[] = kind === 'selector' && !interceptors ? [subject] : lineageOf(classOf(definition));
  return [
    ...[...attributes].flatMap(([mark, value]) =>
      value !== undefined && (watched.includes(mark) || isRequired(mark)) ? mark : [],
    ),
    ...plan.catalog
      .markedServicesOf(definition)
      .flatMap((service) => (covered.includes(service) ? [] : marksOn(service, watched))),
  ];
}

/** The watched marks that the build can see on the node's own instances. */
export function classMarksOf({ component: { definition, helpsAs } }: Node, watch: MarkWatch): readonly object[] {
  if (definition.kind === 'instance') return watch.openMarksOf(definition.create!());
  return helpsAs === 'mixin' ? none : marksOn(definition.implementation, watch.marks);
}

/** The node's interceptors, outermost first: those that its marks bring, and then those that it lists. */
export function interceptorUsesOf(
  node: Node,
  watch: MarkWatch,
  listed: readonly Attachment[],
  shownMarks: readonly object[],
): InterceptorUse[] {
  const own = listed.map((each) => {
    const identity = watch.rules.length > 0 && lookUp(each.source, node.plan.catalog)[0];
    const rules = watch.rules.filter((rule) => rule.identity === identity || rule.source === each.source);
    return { ...each, rules, isListed: true };
  });
  const brought = watch.rules.flatMap((rule) => {
    const { source, marks } = rule;
    const isStandby = !marks.some((mark) => shownMarks.includes(mark));
    // An interceptor that has to be built cannot stand by, since it would tie the node to its own dependencies.
    if (isStandby && !(isRelation(source) && source.kind === 'constant' && mayHideMarks(node, marks))) return [];
    const isOwn = own.some(({ rules }) => rules.includes(rule));
    return isOwn ? [] : { source, isConvention: false, rules: [rule], isListed: false, isStandby };
  });
  return [...brought, ...own];
}

/** Whether an instance may show marks that its registration does not: a factory's, or one with standard decorators. */
function mayHideMarks({ component: { definition, helpsAs } }: Node, marks: readonly object[]): boolean {
  const { kind, implementation, mixins } = definition;
  if (helpsAs === 'mixin') return false;
  if (mixins) return true;
  if (!implementation) return kind !== 'instance' && kind !== 'selector' && kind !== 'scope-value';
  return mayBeMarked(implementation) || marks.some((mark) => marksOf(mark).marksFields);
}

/**
 * Whether one of the node's interceptors acts on the mark. It is `'unknown'` if only what a factory gives can tell, and
 * `'undeclared'` if the node lists an interceptor that does not say what it handles.
 */
export function handlingOf({ extras }: Node, mark: object): Set<boolean | 'unknown' | 'undeclared'> {
  const answers = new Set<boolean | 'unknown' | 'undeclared'>();
  const ask = (link: Link, use: InterceptorUse): void => {
    if ('members' in link) return link.members.forEach((member) => ask(member, use));
    const definition = targetOf(link)?.component.definition;
    const sample = definition ? sampleOf(definition) : link.kind === 'constant' && link.value;
    // It is optional and not registered, or it is a convention's and was left out.
    if (sample === undefined && !definition) return;
    if (use.rules.some(({ marks }) => marks.includes(mark))) answers.add(true);
    else if (use.isListed) {
      const isKnown = definition ? definition.kind === 'instance' || definition.implementation : sample;
      answers.add(marksHandledBy(sample)?.includes(mark) ?? (isKnown ? 'undeclared' : 'unknown'));
    }
  };
  extras?.interceptors?.forEach((link, position) => ask(link, extras.guarding!.uses[position]!));
  return answers;
}

/**
 * Throws if the instance has a mark that the build could not see, and that must not go unnoticed. A node that is wrapped
 * makes this check itself.
 */
export function checkMarks({ plan: { catalog }, component, extras }: Node, instance: unknown): void {
  if (!watchesMarks(catalog)) return;
  const { definition, helpsAs } = component;
  if (extras?.guarding || helpsAs === 'mixin' || definition.kind === 'selector' || definition.isStandIn) return;
  const watch = markWatchOf(catalog);
  const marks = watch.openMarksOf(instance);
  if (marks.length) refuseUnguarded(titleOf(definition), marks, watch.rules, none);
}
