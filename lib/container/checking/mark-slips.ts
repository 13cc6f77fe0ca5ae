// The slip of a ready interceptor's mark, such as `@Cache`, that nothing reads.
import { isRequired, markedMembersOf, mayBeMarked } from '../../interception/attribute.js';
import { partsOf } from '../../interception/mixins/parts.js';
import { readyMarks } from '../../protocol/ready-marks.js';
import { absent, edgesOf, type Node } from '../planning/graph.js';
import { handlingOf } from '../planning/marks.js';
import { classOf } from '../registering/definition.js';
import type { Warn } from './warnings.js';

export function findUnusedMarks(nodes: readonly Node[], warn: Warn): void {
  if (!readyMarks().size) return;
  const suspects = nodes.filter(
    ({ extras, component: { definition } }) => extras || definition.attributes || mayBeMarked(classOf(definition)),
  );
  // The interceptors of a host, a selector or a factory also read the marks of what it stands in front of.
  const behindOthers = new Set(suspects.flatMap((node) => (listsInterceptors(node) ? nodesBehind(node) : [])));
  const registeredAlone = new Set(
    suspects.flatMap(({ component: { definition } }) => (definition.scan ? [] : definition.implementation)),
  );
  for (const node of suspects) {
    const { definition } = node.component;
    const { scan, implementation, instanceClass, create, attributes } = definition;
    const mayGoWithout =
      behindOthers.has(node) ||
      !answersForMarks(node) ||
      // An optional interceptor is turned off.
      node.extras?.interceptors?.includes(absent) ||
      // Another container has wrapped the instance already.
      (instanceClass && partsOf(create!() as object)) ||
      // A scan found the class, and a registration of its own refines that.
      (scan && registeredAlone.has(implementation));
    if (mayGoWithout) continue;
    const holders = [node, ...node.needs.filter((need) => !answersForMarks(need))];
    readyMarks().forEach(({ attribute, interceptor }, name) => {
      const isMarked =
        attributes?.get(attribute) !== undefined ||
        holders.some(({ component }) => markedMembersOf(attribute, classOf(component.definition)));
      // An interceptor that does not say what it handles may read any mark. A required one is a problem, not a slip.
      if (!isMarked || isRequired(attribute) || [...handlingOf(node, attribute)].some(Boolean)) return;
      // Left unregistered, the class would give each instance a cache of its own, which no other request would hit.
      const text = `has a @${name} mark that will do nothing.\nCall registerInterceptor(new ${interceptor}()). Or add interceptedBy(${interceptor}), and register that class as a singleton.`;
      warn(definition, 'unused-attribute', text);
    });
  }
}

function listsInterceptors({ extras }: Node): boolean {
  return !!extras?.guarding?.uses.some(({ isListed }) => isListed);
}

/** A mixin that is registered, or has interceptors of its own, answers for itself. */
function answersForMarks(node: Node): boolean {
  return node.component.helpsAs !== 'mixin' || listsInterceptors(node);
}

function nodesBehind(node: Node): Node[] {
  const handsOn = !node.component.definition.implementation;
  return edgesOf(node).flatMap(([to, { role }]) => (role === 'mixin' || (handsOn && role !== 'interceptor') ? to : []));
}
