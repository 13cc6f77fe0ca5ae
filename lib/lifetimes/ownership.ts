// Who disposes an object, and until when. An object has at most one owner: the scope that took it first. It has that
// owner until the scope disposes it, and after that another scope may take it, as happens to what a pool lends.
import { asyncDisposeSymbol, disposeSymbol } from '../protocol/disposal-symbols.js';
import { Adopting } from '../util/adopting.js';
import { isFunction, isObject } from '../util/values.js';
import { partsOf } from '../interception/mixins/parts.js';
import {
  addToParent,
  lineOf,
  markAsNewest,
  type Disposer,
  type Duty,
  type Provision,
  type ScopeState,
} from './scope-state.js';

type Disposing = Partial<Record<PropertyKey, () => unknown>>;

// Each looks the method up when it is called, so a test's spy is seen.
const byAsyncSymbol: Disposer = (instance) => (instance as Disposing)[asyncDisposeSymbol]?.();
const bySymbol: Disposer = (instance) => (instance as Disposing)[disposeSymbol]?.();
const byName: Disposer = (instance) => (instance as Disposing).dispose?.();

/** What calls the object's disposal method, if it has one. It meets every class, where `Reflect.get` is the faster read. */
function disposerOf(
  instance: object,
  read: (instance: object, name: PropertyKey) => unknown = Reflect.get,
): Disposer | undefined {
  try {
    if (isFunction(read(instance, asyncDisposeSymbol))) return byAsyncSymbol;
    if (isFunction(read(instance, disposeSymbol))) return bySymbol;
    return isFunction(read(instance, 'dispose')) ? byName : undefined;
  } catch (error) {
    if (read === readIfPresent) throw error;
    // A strict proxy, such as a validated configuration, throws for each name that it lacks.
    return disposerOf(instance, readIfPresent);
  }
}

function readIfPresent(instance: object, name: PropertyKey): unknown {
  try {
    return Reflect.get(instance, name);
  } catch (error) {
    if (name in instance) throw error;
    return undefined;
  }
}

/** Whether the object has a disposal member, even a field that holds no function yet. */
export function mayBeDisposable(instance: object): boolean {
  return asyncDisposeSymbol in instance || disposeSymbol in instance || 'dispose' in instance;
}

export function dutyOf({ owners }: ScopeState, instance: unknown, disposer: Disposer, origin?: unknown): Duty {
  return { instance, disposer, origin, owners, older: undefined, isDone: false };
}

export function addDisposer(scope: ScopeState, instance: unknown, disposer: Disposer, origin?: unknown): Duty {
  const duty = dutyOf(scope, instance, disposer, origin);
  duty.older = scope.disposers;
  scope.disposers = duty;
  addToParent(scope);
  // What a `lazy` adds to an `owned` value may depend on anything that is there by now.
  for (; scope.parent; scope = scope.parent) if (scope.madeAfter !== null) markAsNewest(scope);
  return duty;
}

/**
 * Records an instance's owner in a private field of the instance, which no other code can see. It spares the garbage
 * collector an entry in a weak map for each request's unit of work.
 */
class OwnerMark extends Adopting {
  readonly #duty: Duty;

  constructor(instance: object, duty: Duty) {
    super(instance);
    this.#duty = duty;
  }

  static on(instance: object): Duty | undefined {
    return #duty in instance ? instance.#duty : undefined;
  }
}

function hasOwner(scope: ScopeState, instance: object): boolean {
  const duty = OwnerMark.on(instance);
  if ((duty?.owners === scope.owners && !duty.isDone) || scope.owners.get(instance)?.isDone === false) return true;
  // Scopes and provided values are too many to record, and are quickly found.
  for (let next: ScopeState | undefined = scope; next; next = next.parent) {
    if (next.handle === instance) return true;
    for (let each = next.provisions; each; each = each.older) if (each.value === instance) return true;
  }
  return false;
}

/** Records an owner for the value and for its parts, wherever they have none. */
function markOwned(scope: ScopeState, value: unknown, duty: Pick<Duty, 'isDone'>): void {
  if (!isObject(value) || hasOwner(scope, value)) return;
  scope.owners.set(value, duty);
  partsOf(value)?.forEach((part) => markOwned(scope, part, duty));
}

const forGood = { isDone: false };

/** Leaves the value to the user, so that a factory which hands it on does not become its owner. */
export function leaveToUser(scope: ScopeState, value: unknown): void {
  markOwned(scope, value, forGood);
}

/** Has the scope call the value's disposal method, unless it has an owner. A wrapper stands for the objects behind it. */
export function takeIfDisposable(scope: ScopeState, value: unknown, origin: unknown, isConstructed?: boolean): void {
  // A wrapper shows a disposal method if any of its parts has one.
  const disposer = isObject(value) && disposerOf(value);
  if (!disposer || hasOwner(scope, value)) return;
  const parts = partsOf(value);
  if (parts) for (const part of parts) takeIfDisposable(scope, part, origin);
  // A constructor may return the same object each time, and an object can be marked only once.
  else if (isConstructed && !OwnerMark.on(value) && Object.isExtensible(value)) {
    new OwnerMark(value, addDisposer(scope, value, disposer, origin));
  } else scope.owners.set(value, addDisposer(scope, value, disposer, origin));
}

/** A scope may get the same object many times, and runs a registration's hooks for it once. */
function isNewTo(scope: ScopeState, instance: unknown, hooks: readonly Disposer[]): boolean {
  if (!isObject(instance)) return true;
  const seen = (scope.hooked ??= new Map<readonly Disposer[], Set<unknown>>()).get(hooks) ?? new Set();
  scope.hooked.set(hooks, seen);
  return seen.size < seen.add(instance).size;
}

/** Has the scope run the hooks, in order, in place of the instance's disposal method. */
export function takeWithHooks(scope: ScopeState, instance: unknown, hooks: readonly Disposer[], origin: unknown): void {
  if (!isNewTo(scope, instance, hooks)) return;
  // The first hook is added last. It may already give the instance back to a pool, so ownership ends with it.
  const duties = hooks.toReversed().map((hook) => addDisposer(scope, instance, hook, origin));
  markOwned(scope, instance, duties.at(-1)!);
}

/** Has the hooks run, in order, as soon as the disposal of the scope or of an ancestor begins. */
export function addStoppers(scope: ScopeState, instance: unknown, hooks: readonly Disposer[], origin: unknown): void {
  if (!isNewTo(scope, instance, hooks)) return;
  for (const hook of hooks.toReversed()) {
    const duty = dutyOf(scope, instance, hook, origin);
    for (const each of lineOf(scope)) {
      (each.stoppers ??= new Map()).set(duty, scope);
      // Disposal may be waiting for the very work that this hook would stop.
      each.wake?.();
    }
  }
}

/** How many values have been provided so far. */
export let provisionCount = 0;

/** Gives the scope its value for the service, in place of any earlier one. */
export function setProvision(scope: ScopeState, service: unknown, value: unknown): void {
  let earlier = scope.provisions;
  while (earlier && earlier.service !== service) earlier = earlier.older;
  const older = earlier ? without(earlier, scope.provisions!) : scope.provisions;
  scope.provisions = { service, value, serial: ++provisionCount, older };
  // A service may still hold the earlier value, and a factory may hand it on.
  if (earlier) leaveToUser(scope, earlier.value);
}

function without(removed: Provision, list: Provision): Provision | undefined {
  return list === removed ? list.older : { ...list, older: without(removed, list.older!) };
}
