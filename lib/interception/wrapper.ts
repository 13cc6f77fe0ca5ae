import type { InstanceOwner } from '../protocol/instance-owner.js';
import { isAsyncFunction, isFunction } from '../util/values.js';
import { marksHandledBy } from '../protocol/marks.js';
import { Assignment, type Attached } from './assignment.js';
import { isRequired } from './attribute.js';
import type { Member } from './interceptor.js';
import { callRoute, type Route } from './invocation.js';
import { copyMetadata, metadataLibrary } from './metadata.js';
import { probe, probeKey, wrapperOf, type KnownWrapper, type Place } from '../protocol/wrapper.js';
import { describe, isMethod, type Method, type Name } from './reflection.js';
import { remember } from './remember.js';
import { RoutedStub, type CachedStub } from './stub.js';
import type { MemberTable, KnownMethod } from './member-table.js';

type Members = Record<Name, unknown>;

// Objects made from this prototype inherit nothing, so any name is a safe key. They are faster than bare objects.
const emptyPrototype = /* @__PURE__ */ Object.create(null) as object;

// Node prints a proxy's shadow without asking the traps, so the shadow has to lead it to the real object.
const shadowPrototype = /* @__PURE__ */ (() => ({
  [Symbol.for('nodejs.util.inspect.custom')](): unknown {
    return wrapperOf(this)?.target ?? this;
  },
}))();

/**
 * The handler of a proxy that passes for `target`, the real instance.
 *
 * The proxy is made over an empty object, the shadow, and not over `target`. The language makes a proxy give the true
 * value of a frozen property, so a proxy over a frozen object could not replace its methods. The language also checks
 * the traps' answers against the shadow, so a property is copied there just before a caller learns that it is fixed.
 */
export class Wrapper implements ProxyHandler<object>, KnownWrapper {
  readonly proxy: object;
  readonly #stubs = Object.create(emptyPrototype) as Record<Name, CachedStub | undefined>;
  readonly #table: MemberTable;
  readonly #interceptors: readonly Attached[];
  readonly #instanceOwner: InstanceOwner | undefined;

  constructor(
    readonly target: object,
    table: MemberTable,
    interceptors: readonly Attached[],
    instanceOwner?: InstanceOwner,
  ) {
    this.#table = table;
    this.#interceptors = interceptors;
    this.#instanceOwner = instanceOwner;
    // The trap is looked up at every read, and an own property is found sooner than an inherited one.
    this.get = this.get; // eslint-disable-line no-self-assign, @typescript-eslint/unbound-method
    // `typeof` and `Array.isArray` look at the shadow. A bound function serves because it has no fixed `prototype`.
    const special = isFunction(target) ? function () {}.bind(null) : Array.isArray(target) && [];
    const shadow: unknown = special ? Object.setPrototypeOf(special, shadowPrototype) : Object.create(shadowPrototype);
    this.proxy = new Proxy(shadow as object, this);
  }

  // A wrapper with mixins overrides the next four methods.

  locate(name: Name): Place {
    return { name, part: this.target, realName: name };
  }

  parts(): readonly object[] {
    return [this.target];
  }

  ownNames(): Name[] {
    return Reflect.ownKeys(this.target);
  }

  ownDescriptor({ part, realName }: Place): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(part, realName);
  }

  /** It is a getter, so that logging an invocation does not print the owner's scope. */
  get instanceOwner(): InstanceOwner | undefined {
    return this.#instanceOwner;
  }

  handles(mark: object): boolean {
    return this.#interceptors.some((each) => marksHandledBy(each)?.includes(mark));
  }

  handlesRequiredMark(): boolean {
    return this.#interceptors.some((each) => marksHandledBy(each)?.some(isRequired));
  }

  /** Makes the route to a member, through those of the interceptors that apply to it. */
  route(
    place: Place,
    kind: Member['kind'],
    method: Method,
    known = this.#table.memberAt(place, kind),
    interceptors = this.#interceptors,
  ): Route {
    const { member, answers, carries } = known;
    const target = place.part;
    let next: Route | undefined;
    for (let position = interceptors.length; position--;) {
      const attached = interceptors[position]!;
      const isAssigned = attached instanceof Assignment;
      if (isAssigned && !attached.covers(member, target)) continue;
      const interceptor = isAssigned ? attached.interceptor : attached;
      const applies = interceptor.appliesTo
        ? remember(answers, interceptor, () => interceptor.appliesTo!(member))
        : kind === 'method' || marksHandledBy(attached)?.some(carries);
      if (applies) next = { member, target, method, interceptor, next, wrapper: this };
    }
    return next ?? { member, target, method, interceptor: undefined, next, wrapper: this };
  }

  // The proxy's traps.

  get(_shadow: object, name: Name): unknown {
    const cached = this.#stubs[name];
    if (cached) {
      // The real object is asked at each read, because it or a test's spy may have replaced the method.
      // This one line sees every intercepted class, and there `Reflect.get` is faster than `part[realName]`.
      if (Reflect.get(cached.part, cached.realName) === cached.method) {
        return cached.hasMetadataCopy || !metadataLibrary.getOwnMetadataKeys
          ? cached.stub
          : this.#handOut(name, cached);
      }
      delete this.#stubs[name];
    }
    return this.#read(this.locate(name));
  }

  set(_shadow: object, name: Name, value: unknown, receiver: object): boolean {
    const place = this.locate(name);
    const { part, realName } = place;
    const receiverInherits = receiver !== this.proxy && Object.prototype.isPrototypeOf.call(this.proxy, receiver);
    let succeeded = true;
    const write = (written: unknown): void => {
      succeeded = Reflect.set(part, realName, written, receiverInherits ? receiver : part);
      if (succeeded) this.#keepStoredFunction(place, written);
    };
    if (this.#mayInterceptProperties()) callRoute(this.route(place, 'set', write), [value]);
    else write(value);
    return succeeded;
  }

  apply(_shadow: object, self: unknown, args: unknown[]): unknown {
    const { target } = this;
    const call: Method = (...given) => Reflect.apply(target as Method, self, given);
    return this.hideTarget(callRoute(this.route(this.locate('call'), 'method', call), args), target);
  }

  construct(_shadow: object, args: unknown[], newTarget: object): object {
    const Class = this.target as Method;
    return Reflect.construct(Class, args, newTarget === this.proxy ? Class : (newTarget as Method)) as object;
  }

  has(shadow: object, name: Name): boolean {
    if (name === probeKey) {
      probe().answer = this;
      return false;
    }
    const { part, realName } = this.locate(name);
    // A proxy may deny a property only once the shadow has lost it too.
    return realName in part || !Reflect.deleteProperty(shadow, name);
  }

  deleteProperty(shadow: object, name: Name): boolean {
    const { part, realName } = this.locate(name);
    if (!Reflect.deleteProperty(part, realName)) return false;
    if (!(realName in part)) delete this.#stubs[name];
    return Reflect.deleteProperty(shadow, name);
  }

  defineProperty(shadow: object, name: Name, descriptor: PropertyDescriptor): boolean {
    const place = this.locate(name);
    if (!Reflect.defineProperty(place.part, place.realName, descriptor)) return false;
    this.#keepStoredFunction(place, descriptor.value);
    this.getOwnPropertyDescriptor(shadow, name, descriptor.configurable === false);
    return true;
  }

  /** Besides answering, this brings the shadow's copy of the property up to date. The other traps call it for that. */
  getOwnPropertyDescriptor(shadow: object, name: Name, mustCopy?: boolean): PropertyDescriptor | undefined {
    const place = this.locate(name);
    const descriptor = this.ownDescriptor(place);
    if (!descriptor) return void Reflect.deleteProperty(shadow, name);
    if ('value' in descriptor) descriptor.value = this.#valueForCaller(place, descriptor.value);
    if (mustCopy || Object.hasOwn(shadow, name)) Reflect.defineProperty(shadow, name, descriptor);
    // Once the shadow has a frozen field, no interceptor can change what a read gives, so the copy is put off.
    else if (descriptor.writable === false && this.#readRouteOf(place)) descriptor.configurable = true;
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
    if (this.parts().some(Reflect.isExtensible)) return true;
    // A proxy may say no only if its shadow is not extensible either, and has the same properties and prototype.
    for (const name of this.ownKeys(shadow)) this.getOwnPropertyDescriptor(shadow, name, true);
    Reflect.setPrototypeOf(shadow, this.getPrototypeOf());
    return !Reflect.preventExtensions(shadow);
  }

  preventExtensions(shadow: object): boolean {
    return this.parts().every(Reflect.preventExtensions) && !this.isExtensible(shadow);
  }

  /** Reads a member that has no stub yet. */
  #read(place: Place): unknown {
    const { name, part, realName } = place;
    // If the instance still inherits a method that an earlier wrapper has examined, that need not be done again.
    const inherited = this.#table.inheritedMethods.get(name);
    if (
      inherited &&
      inherited.prototype === Reflect.getPrototypeOf(part) &&
      !Object.hasOwn(part, realName) &&
      Reflect.get(part, realName) === inherited.method
    ) {
      return this.#newStubFor(place, inherited);
    }
    const readRoute = this.#readRouteOf(place);
    return readRoute
      ? this.hideTarget(callRoute(readRoute, []), part)
      : this.#valueForCaller(place, Reflect.get(part, realName));
  }

  /** A caller who got hold of the real object would get past the interceptors and lose the mixins. */
  hideTarget(value: unknown, part: object): unknown {
    return value === part || value === this.target ? this.proxy : value;
  }

  #mayInterceptProperties(): boolean {
    return this.#interceptors.some((each) => 'appliesTo' in each || marksHandledBy(each)?.length);
  }

  /** The route of a read, if the member is a property and an interceptor wants to see it read. */
  #readRouteOf(place: Place): Route | undefined {
    const { part, realName } = place;
    const descriptor = this.#mayInterceptProperties() && describe(part, realName);
    if (!descriptor || isMethod(descriptor.value)) return undefined;
    const route = this.route(place, 'get', () => (part as Members)[realName]);
    return route.interceptor && route;
  }

  /** What a caller gets in place of a real object's value: a stub for a method, and the proxy for the object itself. */
  #valueForCaller(place: Place, value: unknown): unknown {
    const { name, part, realName } = place;
    if (!isMethod(value)) return this.hideTarget(value, part);
    const cached = this.#stubs[name];
    if (cached?.method === value) return this.#handOut(name, cached);
    // A function that a getter gives is data. One without a descriptor is either `Object.prototype`'s, which is left
    // alone too, or made up by a proxy, which counts as a method.
    const descriptor = describe(part, realName);
    if (descriptor ? !descriptor.value : realName in part) return value;
    const found = {
      known: this.#table.memberAt(place, 'method'),
      prototype: Reflect.getPrototypeOf(part),
      method: value,
      hooked: this.#table.hookedMethodOf?.(place, value),
      isAsync: isAsyncFunction(value),
    };
    // Only the class's own function is shared. One that belongs to this instance would keep the instance alive.
    if (descriptor?.value === value && !Object.hasOwn(part, realName)) this.#table.inheritedMethods.set(name, found);
    return this.#newStubFor(place, found);
  }

  #newStubFor(place: Place, { known, method, hooked, isAsync }: KnownMethod): Method {
    const { name, part } = place;
    const { options } = this.#table;
    // A call from outside goes round a hook, straight to its method. A bound hook runs the interceptors itself.
    const route = this.route(place, 'method', hooked ?? method, known, hooked === method ? [] : undefined);
    // A scoped instance's stub is called too few times to repay a plain function. A field's function may gain properties.
    const prefersProxy = options.isScoped || Object.hasOwn(part, place.realName);
    return this.#handOut(name, (this.#stubs[name] = new RoutedStub(place, method, route, isAsync, prefersProxy)));
  }

  /** Gives the stub, with the method's metadata even if reflect-metadata was loaded after the stub was made. */
  #handOut(name: Name, cached: CachedStub): Method {
    if (!cached.hasMetadataCopy && metadataLibrary.getOwnMetadataKeys) {
      cached.hasMetadataCopy = true;
      copyMetadata(this.#table.hookedMethodOf?.(this.locate(name), cached.method) ?? cached.method, cached.stub);
    }
    return cached.stub;
  }

  /** A function that a caller stores reads back as itself, so that callbacks and spies can be compared and restored. */
  #keepStoredFunction({ name, part, realName }: Place, value: unknown): void {
    if (isFunction(value) && describe(part, realName)?.value === value)
      this.#stubs[name] = { part, realName, method: value, stub: value, hasMetadataCopy: true };
  }
}
