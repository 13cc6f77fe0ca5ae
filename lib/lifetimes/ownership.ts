import { isObject } from '../common/values.js';
import { enlist, takeTurn, type Release, type ScopeState } from './scope-state.js';

// Where a runtime lacks these symbols, compilers and polyfills fall back on the registered ones.
export const asyncDisposeSymbol: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const disposeSymbol: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

type Disposing = Partial<Record<PropertyKey, () => unknown>>;

// Each looks the method up when it is called, so a test's spy is seen.
const byAsyncSymbol: Release = (instance) => (instance as Disposing)[asyncDisposeSymbol]?.();
const bySymbol: Release = (instance) => (instance as Disposing)[disposeSymbol]?.();
const byName: Release = (instance) => (instance as Disposing).dispose?.();

/** What calls the object's disposal method, if it has one. It meets every class, where `Reflect.get` is the faster read. */
export function disposerOf(instance: object): Release | undefined {
  if (typeof Reflect.get(instance, asyncDisposeSymbol) === 'function') return byAsyncSymbol;
  if (typeof Reflect.get(instance, disposeSymbol) === 'function') return bySymbol;
  return typeof Reflect.get(instance, 'dispose') === 'function' ? byName : undefined;
}

/** Whether the object has a disposal member, even a field that holds no function yet. */
export function mayBeDisposable(instance: object): boolean {
  return asyncDisposeSymbol in instance || disposeSymbol in instance || 'dispose' in instance;
}

/** Marks an object as somebody's, so that a factory which hands it on does not become its owner. */
export function claim(scope: ScopeState, instance: unknown): void {
  if (isObject(instance)) scope.claimed.add(instance);
}

export function hold(scope: ScopeState, instance: unknown, release: Release): void {
  scope.holdings = { instance, release, older: scope.holdings };
  enlist(scope);
  // What a `lazy` adds to an `owned` value may depend on anything that is there by now.
  for (; scope.parent; scope = scope.parent) if (scope.madeAfter !== null) takeTurn(scope);
}

/** Its subclass's fields land on the object that is passed. */
class Adopting {
  constructor(instance: object) {
    return instance;
  }
}

/**
 * A claim that an instance carries in a private field, which no code but this can see. It spares the garbage
 * collector an entry in a weak set for each request's unit of work.
 */
class Stamp extends Adopting {
  readonly #claimed: object;

  constructor(instance: object, { claimed }: ScopeState) {
    super(instance);
    this.#claimed = claimed;
  }

  static on(instance: object): object | undefined {
    return #claimed in instance ? instance.#claimed : undefined;
  }
}

export function isStamped(instance: object): boolean {
  return !!Stamp.on(instance);
}

function isClaimed({ claimed }: ScopeState, instance: object): boolean {
  return Stamp.on(instance) === claimed || claimed.has(instance);
}

/** Whether it is a provided value, or one of the scopes themselves, whose disposal would wait for itself. */
function wasGiven(scope: ScopeState, instance: object): boolean {
  for (let next: ScopeState | undefined = scope; next; next = next.parent) {
    if (next.handle === instance) return true;
    for (let each = next.provisions; each; each = each.older) if (each.value === instance) return true;
  }
  return false;
}

/** Has the scope call the instance's disposal method, unless it has none or already has an owner. */
export function ownIfDisposable(scope: ScopeState, instance: unknown, isConstructed: boolean): void {
  const disposer = isObject(instance) && disposerOf(instance);
  if (!disposer || isClaimed(scope, instance) || wasGiven(scope, instance)) return;
  if (isConstructed) return ownNew(scope, instance, disposer);
  scope.claimed.add(instance);
  hold(scope, instance, disposer);
}

/** The same for what a constructor has just made. It is new, unless the constructor returns the same object each time. */
export function ownNew(scope: ScopeState, instance: object, disposer: Release): void {
  if (Stamp.on(instance)) return ownIfDisposable(scope, instance, false);
  if (Object.isExtensible(instance)) new Stamp(instance, scope);
  else scope.claimed.add(instance);
  hold(scope, instance, disposer);
}

/** Has the scope run the hooks, in order. A pooled object comes back in later scopes, but each releases it once. */
export function ownWithHooks(scope: ScopeState, instance: unknown, hooks: readonly Release[]): void {
  if (isObject(instance) && scope.claimed.has(instance)) {
    for (let held = scope.holdings; held; held = held.older) {
      if (held.instance === instance && held.release === hooks[0]) return;
    }
  }
  claim(scope, instance);
  for (let position = hooks.length; position--;) hold(scope, instance, hooks[position]!);
}
