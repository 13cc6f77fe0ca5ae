import { TenonError } from '../services/errors.js';

export type Release = (instance: unknown) => unknown;

/** A list, newest first, of what a scope must release. */
export interface Holding {
  readonly instance: unknown;
  readonly release: Release;
  readonly older: Holding | undefined;
}

/** A list, newest first, of the values given to `provide`. */
export interface Provision {
  readonly service: unknown;
  readonly value: unknown;
  readonly older: Provision | undefined;
}

/** All that a scope remembers. `Plan` is how it builds things, which lifetimes need not know. */
export interface ScopeState<Plan = unknown> {
  readonly parent: ScopeState<Plan> | undefined;
  readonly plan: Plan;
  readonly tag: unknown;
  /** Scoped instances, each at the slot of its node. */
  readonly slots: unknown[];
  /** The objects that already have an owner, in the whole container. */
  readonly claimed: WeakSet<object>;
  /** The object that users see. */
  handle: unknown;
  provisions: Provision | undefined;
  holdings: Holding | undefined;
  /** For the scope of an `owned` value: its parent's newest holding when it last grew; `null` for other scopes. */
  madeAfter: Holding | undefined | null;
  /** Set once disposal is asked for. */
  closed: boolean;
  ending: Promise<void> | undefined;
  /** What disposers have thrown. */
  failures: unknown[] | undefined;
  /** How many constructions and `keepOpen` calls disposal must wait for. */
  busy: number;
  /** How many of those are `keepOpen` calls. */
  keptOpen: number;
  onIdle: (() => void) | undefined;
  // A parent lists only the children that have something to dispose or wait for, so an abandoned one is collected.
  listed: boolean;
  lastChild: ScopeState<Plan> | undefined;
  previous: ScopeState<Plan> | undefined;
  next: ScopeState<Plan> | undefined;
}

export function openScope<Plan>(
  parent: ScopeState<Plan> | undefined,
  plan: Plan,
  slotCount: number,
  tag?: unknown,
): ScopeState<Plan> {
  return {
    parent,
    plan,
    tag,
    slots: new Array<unknown>(slotCount),
    claimed: parent ? parent.claimed : new WeakSet(),
    handle: undefined,
    provisions: undefined,
    holdings: undefined,
    madeAfter: null,
    closed: false,
    ending: undefined,
    failures: undefined,
    busy: 0,
    keptOpen: 0,
    onIdle: undefined,
    listed: false,
    lastChild: undefined,
    previous: undefined,
    next: undefined,
  };
}

/** Looks at the ancestors too, because a parent cannot tell the children that it does not list. */
export function assertOpen(scope: ScopeState | undefined): void {
  for (; scope !== undefined && scope.keptOpen === 0; scope = scope.parent) {
    if (scope.closed) {
      throw new TenonError('scope-disposed', 'The scope is disposed.\nFinish the work first, or run it in keepOpen().');
    }
  }
}

/** Makes the scope reachable from the root, so that disposal finds it. */
export function enlist(scope: ScopeState): void {
  for (let parent; !scope.listed && (parent = scope.parent); scope = parent) {
    scope.listed = true;
    scope.previous = parent.lastChild;
    if (scope.previous) scope.previous.next = scope;
    parent.lastChild = scope;
  }
}

/** Takes the scope off its parent's list, and so each ancestor that was listed only for its sake. */
export function delist(scope: ScopeState): void {
  while (scope.listed) {
    const { parent, previous, next } = scope;
    if (previous) previous.next = next;
    if (next) next.previous = previous;
    else parent!.lastChild = previous;
    scope.listed = false;
    scope.previous = scope.next = undefined;
    if (!isIdle((scope = parent!))) return;
  }
}

/** Makes the scope of an `owned` value newer than all that its parent has so far. */
export function takeTurn(scope: ScopeState): void {
  scope.madeAfter = scope.parent!.holdings;
  if (!scope.next) return;
  delist(scope);
  enlist(scope);
}

function isIdle(scope: ScopeState): boolean {
  return !(scope.closed || scope.busy || scope.holdings || scope.lastChild);
}

export function beginWork(scope: ScopeState): void {
  scope.busy++;
  enlist(scope);
}

export function endWork(scope: ScopeState): void {
  if (--scope.busy === 0) scope.onIdle?.();
  if (isIdle(scope)) delist(scope);
}

/** The nearest provision of the service, from this scope upwards. */
export function findProvision(scope: ScopeState | undefined, service: unknown): Provision | void {
  for (; scope; scope = scope.parent) {
    for (let each = scope.provisions; each; each = each.older) if (each.service === service) return each;
  }
}
