// Warnings about wiring that is often meant. Only `inspect()` gives them.
import { mayBeDisposable } from '../../lifetimes/ownership.js';
import type { Warning } from '../graph-data.js';
import { releasesOf } from '../registering/definition.js';
import { edgesOf, sharesScope, type Node } from '../planning/graph.js';
import { warningsFrom } from './warnings.js';

export function adviceOn(nodes: readonly Node[]): Warning[] {
  // What a scope, `owned` or `ambient` holds, directly or through transients, ends before the root does.
  const shortLived = new Set(
    nodes.flatMap((node) =>
      edgesOf(node).flatMap(([to, edge]) => (node.component.lifetime === 'scoped' || !sharesScope(edge) ? to : [])),
    ),
  );
  for (const { component, needs } of shortLived) {
    if (component.lifetime === 'transient') for (const to of needs) shortLived.add(to);
  }

  const singletons = new Set<unknown>();
  return warningsFrom((warn) => {
    for (const node of nodes) {
      const { component } = node;
      const { definition, lifetime } = component;
      const { implementation, isExternallyOwned } = definition;
      if (definition.takesScope) {
        warn(
          definition,
          'opaque-factory',
          'has a factory that cannot be looked into.\nList its dependencies to have them checked.',
        );
      }
      if (
        lifetime === 'singleton' &&
        implementation &&
        !definition.template &&
        !component.inner &&
        !('membersKey' in component)
      ) {
        const text = 'is registered twice as a singleton, so there are two.\nFor one, use as(First, Second).';
        if (singletons.has(implementation)) warn(definition, 'duplicate-singleton', text);
        singletons.add(implementation);
      }
      const isDisposable = !isExternallyOwned && implementation && mayBeDisposable(implementation.prototype as object);
      if (
        lifetime === 'transient' &&
        !shortLived.has(node) &&
        (isDisposable || releasesOf(definition) || definition.stoppers)
      ) {
        const text = 'is a disposable transient that only the root may hold.\nResolve it in a scope, or use owned().';
        warn(definition, 'disposable-transient', text);
      }
    }
  });
}
