import type { InstanceOwner } from '../../protocol/instance-owner.js';
import { provisionCount } from '../../lifetimes/ownership.js';
import { ended, phaseOf, watchDisposal, type Duty, type Provision } from '../../lifetimes/scope-state.js';
import { homeOf } from '../planning/graph.js';
import { scopeDependenceOf } from '../checking/scope-values.js';
import { titleOf, unkeyed } from '../registering/definition.js';
import type { Construction } from './construction.js';
import type { Cell, State } from './runtime.js';

/** The key of the method by which a scope, of any copy of Tenon, gives the identities of its values. */
export const identitiesKey = /* @__PURE__ */ Symbol.for('tenon-di.scopeValueIdentities');

/** The newest provision of each scope from this one upwards. Each call of `provide` makes a new one. */
export function provisionsOf(scope: State | undefined): Provision[] {
  return scope ? [...(scope.provisions ? [scope.provisions] : []), ...provisionsOf(scope.parent)] : [];
}

/** Answers the ready interceptors' questions about one intercepted instance. */
export class InterceptedInstance implements InstanceOwner {
  readonly #cell: Cell;
  readonly #scope: State;
  /** Disposal goes newest first, so it has reached the instance when it reaches this. */
  readonly #newestDuty: Duty | undefined;
  /** How many values had been provided when it was made; none count as old if it was given values of its own. */
  readonly #provisionCount: number;

  constructor({ cell, scope, parameters }: Pick<Construction, 'cell' | 'scope' | 'parameters'>) {
    this.#cell = cell;
    this.#scope = scope;
    this.#newestDuty = scope.disposers;
    this.#provisionCount = parameters || cell.node.call?.usesHost ? -1 : provisionCount;
  }

  isDisposed(): boolean {
    return this.#newestDuty ? this.#newestDuty.isDone : phaseOf(this.#scope) === ended;
  }

  onDisposed(listener: () => void): () => void {
    const stop = watchDisposal(this.#scope, () => {
      if (!this.isDisposed()) return;
      stop();
      listener();
    });
    return stop;
  }

  isRegisteredInChildScope(): boolean {
    return this.#cell.node.component.level > 0;
  }

  hasNamesake(wanted: unknown = unkeyed): boolean {
    const { plan, component: own } = this.#cell.node;
    return homeOf(plan, own)
      .catalog.allOffers()
      .some(
        ({ key, component: { definition } }) =>
          key === wanted &&
          definition !== own.definition &&
          !!definition.interceptors?.length &&
          titleOf(definition) === titleOf(own.definition),
      );
  }

  scopeValueIdentities(): object[] {
    const { node } = this.#cell;
    const { dependsOnOwnScope, scopesOfCall } = (this.#cell.scopeDependence ??= scopeDependenceOf(node));
    const provisions = dependsOnOwnScope ? provisionsOf(this.#scope) : [];
    const identities: object[] = dependsOnOwnScope ? [this.#scope, ...provisions] : [];
    // It holds values that no other instance need have: those of its own call, or one that has since been replaced.
    if (this.#provisionCount < 0 || provisions.some(({ serial }) => serial > this.#provisionCount))
      identities.push(this);
    for (const [scopeOfCall, mayReadValues] of scopesOfCall) {
      try {
        const scope = scopeOfCall() as { [identitiesKey]?(plan: unknown): object[] };
        // Only the container's own plan is known to be the same for all. Any other scope may have other registrations.
        identities.push(...(scope[identitiesKey]?.(!mayReadValues && !node.plan.parent && node.plan) ?? [scope]));
      } catch {
        // There is no current scope, and the method may do something else in that case.
        identities.push(scopeOfCall);
      }
    }
    return identities;
  }
}
