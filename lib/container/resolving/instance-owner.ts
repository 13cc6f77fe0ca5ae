import { currentScopeHolder } from '../../protocol/current-scope.js';
import { identitiesKey, type InstanceOwner } from '../../protocol/instance-owner.js';
import { provisionCount } from '../../lifetimes/ownership.js';
import { ended, phaseOf, watchDisposal, type Duty, type Provision } from '../../lifetimes/scope-state.js';
import { qualifiersOf } from '../checking/cache-identity.js';
import { findLateCacheSlip } from '../checking/cache-slips.js';
import { ambient, ambientValue, hasScopeValues, ownScope, ownValue, reachOf } from '../checking/scope-values.js';
import { warningsFrom } from '../checking/warnings.js';
import type { Plan } from '../planning/graph.js';
import { unkeyed } from '../registering/definition.js';
import type { Construction } from './construction.js';
import type { Cell, State } from './runtime.js';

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

  hasNamesake(key: unknown): boolean {
    return this.qualifiers(key)?.length !== 0;
  }

  qualifiers(key: unknown = unkeyed): string[] | undefined {
    return qualifiersOf(this.#cell.node, key);
  }

  reportUnshared(method: string | symbol): void {
    const { node, runtime } = this.#cell;
    runtime.engine.review.log(warningsFrom((warn) => findLateCacheSlip(node, method, warn)));
  }

  scopeValueIdentities(): object[] {
    const { node } = this.#cell;
    const { flags, level, opaque } = reachOf(node);
    const home = node.component.level;
    // The node may be an ancestor's, so only the scope knows which registrations a `Scope` can give.
    const { plan } = this.#scope.runtime;
    const mayAskForValues = !!opaque && hasScopeValues(plan);
    const dependsOnOwnScope =
      flags & ownValue || level > home || (flags & ownScope && (mayAskForValues || plan.catalog.level > home));
    const provisions = dependsOnOwnScope ? provisionsOf(this.#scope) : [];
    const identities: object[] = dependsOnOwnScope ? [this.#scope, ...provisions] : [];
    // It holds values that no other instance need have: those of its own call, or one that has since been replaced.
    if (this.#provisionCount < 0 || provisions.some(({ serial }) => serial > this.#provisionCount))
      identities.push(this);

    // Whoever has a `Scope` or a host may have got an ambient dependency from it.
    const usesHost = node.call?.usesHost;
    if (!(flags & ambient || opaque || usesHost)) return identities;
    const mayReadValues = flags & ambientValue || mayAskForValues || usesHost;
    const givers = scopesOfCallIn(plan);
    if (mayAskForValues || usesHost) givers.add(undefined);
    // Only the container's own plan is known to be the same for all. Any other scope may have other registrations.
    const sharedPlan = !mayReadValues && !node.plan.parent && node.plan;
    return [...identities, ...[...givers].flatMap((giver) => identitiesOfCall(giver ?? currentScope, sharedPlan))];
  }
}

function currentScope(): unknown {
  return currentScopeHolder().storage?.getStore();
}

function scopesOfCallIn(plan: Plan | undefined): Set<(() => unknown) | undefined> {
  return new Set(plan && [...(plan.scopesOfCall ?? []), ...scopesOfCallIn(plan.parent)]);
}

function identitiesOfCall(scopeOfCall: () => unknown, sharedPlan: unknown): object[] {
  try {
    const scope = scopeOfCall() as { [identitiesKey]?(plan: unknown): object[] };
    return scope[identitiesKey]?.(sharedPlan) ?? [scope];
  } catch {
    // There is no current scope, and the method may do something else in that case.
    return [scopeOfCall];
  }
}
