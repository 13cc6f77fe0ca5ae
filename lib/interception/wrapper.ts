import type { InstanceOwner } from '../common/instance-owner.js';
import { isFunction } from '../common/values.js';
import type { Interceptor, Member } from './interceptor.js';
import { follow, type Route } from './invocation.js';
import type { Place, Router } from './members.js';
import { probe, probeKey, wrapperOf, type KnownWrapper } from './recognition.js';
import { describe, isMethod, type Method, type Name } from './reflection.js';

type Members = Record<Name, unknown>;

/** What a wrapper hands out for a method, for as long as the owner still has that method. */
interface Binding {
  readonly owner: object;
  readonly source: Name;
  readonly method: unknown;
  readonly stub: unknown;
}

// Objects made from this prototype inherit nothing, so any name is a safe key. They are faster than bare objects.
const noMembers = /* @__PURE__ */ Object.create(null) as object;

// Node prints a proxy's shadow and asks no trap, so the shadow has to name the real object.
const printable = /* @__PURE__ */ (() => ({
  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return wrapperOf(this)?.target ?? this;
  },
}))();

/**
 * The traps of a proxy that passes for `target`.
 *
 * The proxy stands over an empty shadow, not over the target: the language makes a proxy give the true value of a
 * frozen property, and so the true method. What a caller learns to be fixed is copied to the shadow just in time.
 */
export class Wrapper implements ProxyHandler<object>, KnownWrapper {
  readonly proxy: object;
  readonly #bindings = Object.create(noMembers) as Record<Name, Binding | undefined>;

  constructor(
    readonly target: object,
    readonly router: Router,
    readonly interceptors: readonly Interceptor[],
    /** Says which methods run the interceptors themselves, under class interception. */
    readonly isHook?: (place: Place, method: Method) => boolean,
    readonly instanceOwner?: InstanceOwner,
  ) {
    // The trap is looked up at every read, and an own member is found sooner.
    this.get = this.get; // eslint-disable-line no-self-assign, @typescript-eslint/unbound-method
    // Only a shadow of the same sort answers `typeof` and `Array.isArray`. A bound function has no fixed `prototype`.
    const sort = isFunction(target) ? function () {}.bind(null) : Array.isArray(target) && [];
    this.proxy = new Proxy((sort ? Object.setPrototypeOf(sort, printable) : Object.create(printable)) as object, this);
  }

  locate(name: Name): Place {
    return { name, owner: this.target, source: name };
  }

  /** The real objects behind the proxy. */
  owners(): readonly object[] {
    return [this.target];
  }

  ownNames(): Name[] {
    return Reflect.ownKeys(this.target);
  }

  ownDescriptor({ owner, source }: Place): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(owner, source);
  }

  route(place: Place, kind: Member['kind'], method: Method): Route {
    return this.router(place, kind, method, this.interceptors, this.instanceOwner);
  }

  get(_shadow: object, name: Name): unknown {
    const known = this.#bindings[name];
    // The owner is asked at each read: it may have replaced the method, and so may a test's spy.
    // This one line sees every intercepted class, and there `Reflect.get` is faster than a computed member.
    if (known && Reflect.get(known.owner, known.source) === known.method) return known.stub;
    if (known) delete this.#bindings[name];
    const place = this.locate(name);
    const reader = this.#readerOf(place);
    return reader
      ? this.#conceal(follow(reader, []), place.owner)
      : this.#present(place, (place.owner as Members)[place.source]);
  }

  set(_shadow: object, name: Name, value: unknown, receiver: object): boolean {
    const place = this.locate(name);
    const { owner, source } = place;
    const isHeir = receiver !== this.proxy && Object.prototype.isPrototypeOf.call(this.proxy, receiver);
    let succeeded = true;
    const write = (written: unknown): void => {
      succeeded = Reflect.set(owner, source, written, isHeir ? receiver : owner);
      if (succeeded) this.#keepAsGiven(place, written);
    };
    if (this.#mayWatchProperties()) follow(this.route(place, 'set', write), [value]);
    else write(value);
    return succeeded;
  }

  apply(_shadow: object, self: unknown, args: unknown[]): unknown {
    const { target } = this;
    const call: Method = (...given) => Reflect.apply(target as Method, self, given);
    return this.#conceal(follow(this.route(this.locate('call'), 'method', call), args), target);
  }

  construct(_shadow: object, args: unknown[], newTarget: object): object {
    const Class = this.target as Method;
    return Reflect.construct(Class, args, newTarget === this.proxy ? Class : (newTarget as Method)) as object;
  }

  has(shadow: object, name: Name): boolean {
    if (name === probeKey) {
      probe.answer = this;
      return false;
    }
    const { owner, source } = this.locate(name);
    return source in owner || !Reflect.deleteProperty(shadow, name);
  }

  deleteProperty(shadow: object, name: Name): boolean {
    const { owner, source } = this.locate(name);
    if (!Reflect.deleteProperty(owner, source)) return false;
    if (!(source in owner)) delete this.#bindings[name];
    return Reflect.deleteProperty(shadow, name);
  }

  defineProperty(shadow: object, name: Name, descriptor: PropertyDescriptor): boolean {
    const place = this.locate(name);
    if (!Reflect.defineProperty(place.owner, place.source, descriptor)) return false;
    this.#keepAsGiven(place, descriptor.value);
    this.getOwnPropertyDescriptor(shadow, name, descriptor.configurable === false);
    return true;
  }

  getOwnPropertyDescriptor(shadow: object, name: Name, mustCopy?: boolean): PropertyDescriptor | undefined {
    const place = this.locate(name);
    const descriptor = this.ownDescriptor(place);
    if (!descriptor) return void Reflect.deleteProperty(shadow, name);
    if ('value' in descriptor) descriptor.value = this.#present(place, descriptor.value);
    if (mustCopy || Object.hasOwn(shadow, name)) Reflect.defineProperty(shadow, name, descriptor);
    // Once the shadow has a frozen field, no interceptor can change what a read gives, so that is put off.
    else if (descriptor.writable === false && this.#readerOf(place)) descriptor.configurable = true;
    else if (!descriptor.configurable) Reflect.defineProperty(shadow, name, descriptor);
    return descriptor;
  }

  ownKeys(shadow: object): Name[] {
    for (const name of Reflect.ownKeys(shadow)) this.getOwnPropertyDescriptor(shadow, name);
    return this.ownNames();
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.target);
  }

  setPrototypeOf(_shadow: object, prototype: object | null): boolean {
    return Reflect.setPrototypeOf(this.target, prototype);
  }

  isExtensible(shadow: object): boolean {
    if (this.owners().some(Reflect.isExtensible)) return true;
    for (const name of this.ownKeys(shadow)) this.getOwnPropertyDescriptor(shadow, name, true);
    Reflect.setPrototypeOf(shadow, this.getPrototypeOf());
    return !Reflect.preventExtensions(shadow);
  }

  preventExtensions(shadow: object): boolean {
    return this.owners().every(Reflect.preventExtensions) && !this.isExtensible(shadow);
  }

  #mayWatchProperties(): boolean {
    return this.interceptors.some((interceptor) => 'appliesTo' in interceptor);
  }

  /** The route of a read, if this is a property and an interceptor wants to see it. */
  #readerOf(place: Place): Route | undefined {
    const { owner, source } = place;
    const descriptor = this.#mayWatchProperties() && describe(owner, source);
    if (!descriptor || isMethod(descriptor.value)) return undefined;
    const route = this.route(place, 'get', () => (owner as Members)[source]);
    return route.interceptor && route;
  }

  /** A caller who got hold of the real object would get past the interceptors and lose the mixins. */
  #conceal(value: unknown, owner: object): unknown {
    return value === owner || value === this.target ? this.proxy : value;
  }

  /** What a caller gets for a value that the owner has. */
  #present(place: Place, value: unknown): unknown {
    const { name, owner, source } = place;
    if (!isMethod(value)) return this.#conceal(value, owner);
    const known = this.#bindings[name];
    if (known?.method === value) return known.stub;
    // What a getter gives is data. What has no descriptor is `Object.prototype`'s, or made up by a proxy.
    const descriptor = describe(owner, source);
    if (descriptor ? !descriptor.value : source in owner) return value;
    const stub = this.#stubFor(place, value);
    this.#bindings[name] = { owner, source, method: value, stub };
    return stub;
  }

  #stubFor(place: Place, method: Method): Method {
    const { owner } = place;
    const route = this.router(
      place,
      'method',
      method,
      this.isHook?.(place, method) ? [] : this.interceptors,
      this.instanceOwner,
    );
    const sort = (method as unknown as Members)[Symbol.toStringTag];
    // Only an async function's promise is sure to be new. Any other may be known by its identity, so it is left alone.
    const isAsync = sort === 'AsyncFunction';
    const stub: Method = (...args) => {
      const result = follow(route, args);
      if (typeof result !== 'object' && typeof result !== 'function') return result;
      return isAsync && result instanceof Promise
        ? result.then((value) => this.#conceal(value, owner))
        : this.#conceal(result, owner);
    };
    // A proxy keeps a function's members, and its sort, which frameworks look at. But it is slower to call.
    if (sort || Object.hasOwn(owner, place.source) || Object.keys(method).length) {
      return new Proxy(method, { apply: (_method, _self, args: unknown[]) => stub(...args) });
    }
    Object.defineProperty(stub, 'name', { value: method.name });
    return method.length ? Object.defineProperty(stub, 'length', { value: method.length }) : stub;
  }

  /** A function that a caller stores reads back as itself, so that callbacks and spies can be compared and restored. */
  #keepAsGiven({ name, owner, source }: Place, value: unknown): void {
    if (isFunction(value) && describe(owner, source)?.value === value) {
      this.#bindings[name] = { owner, source, method: value, stub: value };
    }
  }
}
