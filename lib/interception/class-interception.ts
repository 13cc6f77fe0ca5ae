import type { Constructor } from '../services/service.js';
import type { HookedMethodOf } from './component.js';
import { callRoute, type Route } from './invocation.js';
import { copyMetadata } from './metadata.js';
import { describe, isMethod, namesOf, type Method, type Name } from './reflection.js';
import { remember } from './remember.js';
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

/** For each hook, the subclass that it was made for and the real method behind it. */
export const hooks = /* @__PURE__ */ new WeakMap<object, { Class: object; method: Method }>();

type RouteFinder = (name: Name, method: Method) => Route;

/** It makes a subclass, because running the methods with the proxy as `this` would break `#private` fields. */
export function interceptClass(Base: Constructor): ClassInterception {
  const Class = class extends (Base as new () => object) {};

  // The base constructor returns the instance, so the private field is added to it. No other code can see the field,
  // and adding it takes a fifth of the time of an entry in a WeakMap.
  class Attached extends (function (instance: object) {
    return instance;
  } as unknown as new (instance: object) => object) {
    #findRoute?: RouteFinder;

    static set(instance: object, findRoute: RouteFinder): void {
      (#findRoute in instance ? instance : new Attached(instance)).#findRoute = findRoute;
    }

    static get(instance: object): RouteFinder | undefined {
      return #findRoute in instance ? instance.#findRoute : undefined;
    }
  }

  function hookFor(method: Method, routeOf: (self: unknown) => Route | undefined): PropertyDescriptor {
    const hook = new Proxy(method, {
      apply(_method, self: unknown, args: unknown[]) {
        const route = routeOf(self);
        return route ? callRoute(route, args) : method.apply(self, args);
      },
    });
    hooks.set(hook, { Class, method });
    copyMetadata(method, hook);
    return { value: hook };
  }

  const hookedMethodOf: HookedMethodOf = ({ part, realName }, method) => {
    const hook = hooks.get(method);
    if (hook?.Class === Class) return hook.method;
    // After `this.save = this.save.bind(this)`, the field is no hook but calls one, so it counts as its own real method.
    const isBoundHook =
      part instanceof Class && realName in Class.prototype && method.name === `bound ${String(realName)}`;
    return isBoundHook ? method : undefined;
  };

  Object.defineProperty(Class, 'name', { value: Base.name });
  Class.prototype.constructor = Base;
  // The subclass's prototype stands where callers expect the class's own, so it needs that one's metadata.
  copyMetadata(Base.prototype as object, Class.prototype);
  for (const name of new Set(namesOf(Class.prototype))) {
    copyMetadata(Base.prototype as object, Class.prototype, name);
    const descriptor = describe(Class.prototype, name)!;
    const method = descriptor.value;
    if (!isMethod(method)) continue;
    const hook = hookFor(method, (self) => Attached.get(Object(self) as object)?.(name, method));
    Object.defineProperty(Class.prototype, name, { ...descriptor, ...hook });
  }

  function attach(wrapper: Wrapper): void {
    const part = wrapper.target;
    const routes = new Map<Name, Route>();
    const makeRoute: RouteFinder = (name, method) => wrapper.route({ name, part, realName: name }, 'method', method);
    // A subclass cannot override an arrow-function field, so the field is replaced, but only if an interceptor applies.
    for (const name of Reflect.ownKeys(part)) {
      const method = describe(part, name)?.value;
      if (!isMethod(method) || hookedMethodOf({ name, part, realName: name }, method)) continue;
      const route = makeRoute(name, method);
      if (route.interceptor)
        Reflect.defineProperty(
          part,
          name,
          hookFor(method, () => route),
        );
    }
    Attached.set(part, (name, method) => remember(routes, name, () => makeRoute(name, method)));
  }

  return { Class, hookedMethodOf, attach };
}
