import { Adopting } from '../util/adopting.js';
import type { Constructor } from '../services/service.js';
import type { HookedMethodOf } from './member-table.js';
import { callRoute, type Route } from './invocation.js';
import { copyMetadata } from './metadata.js';
import { describe, isMethod, namesOf, type Method, type Name } from './reflection.js';
import type { Wrapper } from './wrapper.js';

/** Interception of the calls that the instances of one class make on themselves. */
export interface ClassInterception {
  /** The subclass to construct. Each of its methods is a hook: a stand-in that runs the interceptors. */
  readonly Class: Constructor;
  /** Tells the wrapper which functions are hooks, so that it does not run the interceptors a second time. */
  readonly hookedMethodOf: HookedMethodOf;
  /** Turns the hooks on for the wrapper's target. Until then they only call the real methods. */
  attach(wrapper: Wrapper): void;
}

/** What the hooks know about one instance. */
interface Attachment {
  readonly Class: object;
  readonly wrapper: Wrapper;
  /** By the number of the hook. Most instances make few calls on themselves, so each is made at its first call. */
  routes: Route[] | undefined;
}

/** Keeps an instance's attachment in a private field of the instance. */
class Attached extends Adopting {
  #attachment: Attachment;

  constructor(instance: object, attachment: Attachment) {
    super(instance);
    this.#attachment = attachment;
  }

  static set(instance: object, attachment: Attachment): void {
    if (#attachment in instance) instance.#attachment = attachment;
    else new Attached(instance, attachment);
  }

  static get(instance: object): Attachment | undefined {
    return #attachment in instance ? instance.#attachment : undefined;
  }
}

/** It makes a subclass, because running the methods with the proxy as `this` would break `#private` fields. */
export function interceptClass(Base: Constructor): ClassInterception {
  const Class = class extends (Base as new () => object) {};
  /** The real method behind each hook. */
  const methods = new WeakMap<Method, Method>();

  function hookFor(method: Method, routeOf: (self: unknown) => Route | undefined): PropertyDescriptor {
    const hook = new Proxy(method, {
      apply(_method, self: unknown, args: unknown[]) {
        const route = routeOf(self);
        return route ? callRoute(route, args) : method.apply(self, args);
      },
    });
    methods.set(hook, method);
    copyMetadata(method, hook);
    return { value: hook };
  }

  const hookedMethodOf: HookedMethodOf = ({ part, realName }, method) => {
    const real = methods.get(method);
    if (real) return real;
    // After `this.save = this.save.bind(this)`, the field is no hook but calls one, so it counts as its own real method.
    const isBoundHook =
      part instanceof Class && realName in Class.prototype && method.name === `bound ${String(realName)}`;
    return isBoundHook ? method : undefined;
  };

  const routeTo = (wrapper: Wrapper, name: Name, method: Method): Route =>
    wrapper.route({ name, part: wrapper.target, realName: name }, 'method', method);

  Object.defineProperty(Class, 'name', { value: Base.name });
  Class.prototype.constructor = Base;
  // The subclass's prototype stands where callers expect the class's own, so it needs that one's metadata.
  copyMetadata(Base.prototype as object, Class.prototype);
  [...new Set(namesOf(Class.prototype))].forEach((name, position) => {
    copyMetadata(Base.prototype as object, Class.prototype, name);
    const descriptor = describe(Class.prototype, name)!;
    const method = descriptor.value;
    if (!isMethod(method)) return;
    const hook = hookFor(method, (self) => {
      const attachment = Attached.get(Object(self) as object);
      if (attachment?.Class !== Class) return undefined;
      return ((attachment.routes ??= [])[position] ??= routeTo(attachment.wrapper, name, method));
    });
    Object.defineProperty(Class.prototype, name, { ...descriptor, ...hook });
  });

  /** A subclass cannot override an arrow-function field, so the field is replaced, but only if an interceptor applies. */
  function hookField(wrapper: Wrapper, name: Name): void {
    const part = wrapper.target;
    const method: unknown = Reflect.getOwnPropertyDescriptor(part, name)!.value;
    if (!isMethod(method) || name === 'constructor' || hookedMethodOf({ name, part, realName: name }, method)) return;
    const route = routeTo(wrapper, name, method);
    if (route.interceptor)
      Reflect.defineProperty(
        part,
        name,
        hookFor(method, () => route),
      );
  }

  function attach(wrapper: Wrapper): void {
    const { target } = wrapper;
    for (const name of Reflect.ownKeys(target)) hookField(wrapper, name);
    Attached.set(target, { Class, wrapper, routes: undefined });
  }

  return { Class, hookedMethodOf, attach };
}
