// The slips of the ready interceptors' marks, such as `@Cache`.
import { sourceParametersOf } from '../../parameters/declared.js';
import { nameOf } from '../../util/names.js';
import { marksReadKey, readyMarks } from '../../protocol/ready-marks.js';
import { isFunction, isObject, sourceOf } from '../../util/values.js';
import { markedMembersOf } from '../../interception/attribute.js';
import { partsOf } from '../../interception/mixins/parts.js';
import { classOf, serviceNameOf, servicesOf } from '../registering/definition.js';
import { absent, edgesOf, targetOf, type Link, type Node } from '../planning/graph.js';
import { scopeDependenceOf } from './scope-values.js';
import type { Warn } from './warnings.js';

/** `nodes` need hold only those that may have a mark, an interceptor or a mixin. */
export function findMarkSlips(nodes: readonly Node[], readsSource: boolean, warn: Warn): void {
  // The interceptors of a host, a selector or a factory also read the marks of what it stands in front of.
  const behindOthers = new Set(nodes.flatMap((node) => (node.extras?.interceptors?.length ? nodesBehind(node) : [])));
  readyMarks().forEach(({ attribute, interceptor, isUnsafeWithScopeValues }, name) => {
    for (const node of nodes) {
      const { definition } = node.component;
      const own = definition.attributes?.get(attribute);
      const marked = markedMembersOf(attribute, classOf(definition));
      if (!node.extras?.interceptors?.some((link) => mayRead(link, name, readsSource))) {
        const isMarked = marked || own !== undefined || hasMarkedMixin(node, attribute);
        if (!isMarked || !answersForMarks(node) || behindOthers.has(node) || mayGoWithout(node, nodes)) continue;
        // Left unregistered, the class would give each instance a cache of its own, which no other request would hit.
        const text = `has a @${name} mark that will do nothing.\nAdd interceptedBy(${interceptor}), and register that class as a singleton.`;
        warn(definition, 'unused-attribute', text);
      } else if (isUnsafeWithScopeValues) {
        // Later holders are nearer to the instance, and win.
        const holders = [
          ...nodesBehind(node).map(({ component }) => classOf(component.definition)),
          ...servicesOf(definition),
        ];
        const marks = new Map([
          ...holders.flatMap((holder) => [...(markedMembersOf(attribute, holder) ?? [])]),
          ...(marked ?? []),
        ]);
        if (own !== undefined) marks.set(undefined, own);
        const unsafe = [...marks].filter(([, value]) => isUnsafeWithScopeValues(value));
        const scopeValue = unsafe.length > 0 && scopeDependenceOf(node).scopeValue;
        if (!scopeValue) continue;
        const members = unsafe.map(([member]) => nameOf(member ?? 'the class')).join(', ');
        const text =
          `depends on the scope value ${serviceNameOf(scopeValue.component.definition)}, so @${name} on ${members} will not be shared between scopes.\n` +
          'Give it a key that includes that value, or shared: true if the result is the same for every scope.';
        warn(definition, 'unsafe-cache', text);
      }
    }
  });
}

/** A mixin that is registered, or has interceptors of its own, answers for itself. */
function answersForMarks(node: Node): boolean {
  return node.component.helpsAs !== 'mixin' || !!node.extras?.interceptors?.length;
}

function hasMarkedMixin(host: Node, attribute: object): boolean {
  return host.needs.some(
    (node) => !answersForMarks(node) && markedMembersOf(attribute, classOf(node.component.definition)),
  );
}

/** Whether there is a good reason why the registration of a marked class has no interceptor for the mark. */
function mayGoWithout({ component: { definition }, extras }: Node, nodes: readonly Node[]): unknown {
  const { scan, implementation, instanceClass, create } = definition;
  return (
    // An optional interceptor is turned off.
    extras?.interceptors?.includes(absent) ||
    // Another container has wrapped the instance already.
    (instanceClass && partsOf(create!() as object)) ||
    // A scan found the class, and a registration of its own refines that.
    (scan &&
      nodes.some(({ component: { definition: other } }) => other.implementation === implementation && !other.scan))
  );
}

function nodesBehind(node: Node): Node[] {
  const handsOn = !node.component.definition.implementation;
  return edgesOf(node).flatMap(([to, { role }]) => (role === 'mixin' || (handsOn && role !== 'interceptor') ? to : []));
}

/** Whether the interceptor may act on the mark. One that cannot be looked into gets the benefit of the doubt. */
function mayRead(link: Link, name: string, readsSource: boolean): boolean {
  if ('members' in link) return link.members.some((member) => mayRead(member, name, readsSource));
  const definition = targetOf(link)?.component.definition;
  let sample: unknown = link.kind === 'constant' && link.value;
  if (definition?.kind === 'instance') sample = definition.create!();
  else if (definition) {
    // A factory's result is known only if it is exposed as a ready interceptor.
    const Class: unknown = definition.implementation ?? servicesOf(definition).find(isFunction);
    sample = isFunction(Class) && Class.prototype;
    if (!definition.implementation && !(isObject(sample) && marksReadKey in sample)) return true;
  }
  if (!isObject(sample)) return false;
  const names = sample[marksReadKey] as string[] | undefined;
  if (names || !readsSource) return names?.includes(name) ?? true;
  // A user's own interceptor reads a mark with `attribute()`, or hands the whole invocation to code that may.
  const { intercept, appliesTo } = sample;
  const [invocation] = (isFunction(intercept) && sourceParametersOf(intercept)) || [];
  const mentions = sourceOf(intercept)
    .split(/[^\w$.]+/)
    .filter((word) => word === invocation?.name);
  return !invocation || !!appliesTo || mentions.length > 1 || /attribute|\.\.\./.test(sourceOf(intercept));
}
