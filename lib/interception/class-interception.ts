import type { Constructor } from '../services/service.js';
import { follow, type Route } from './invocation.js';
import type { Place } from './members.js';
import { describe, isMethod, namesOf, type Method, type Name } from './reflection.js';
import { remember } from './remember.js';
import type { Wrapper } from './wrapper.js';

/** Interception of the calls that the instances of one class make on themselves. */
export interface ClassInterception {
  /** The subclass to construct. Its methods are hooks, which run the interceptors from `attach` on. */
  readonly Class: Constructor;
  /** Whether a method runs the interceptors itself, so that the wrapper must not run them again. */
  readonly isHook: (place: Place, method: Method) => boolean;
  attach(wrapper: Wrapper): void;
}

// A subclass, because running the methods against the wrapper would break `#private` fields.
export function interceptClass(Base: Constructor): ClassInterception {
  const Class = class extends (Base as new () => object) {};
  const hooks = new WeakSet<object>();
  const instances = new WeakMap<object, (name: Name, method: Method) => Route>();

  function hook(method: Method, routeOf: (self: object) => Route | undefined): PropertyDescriptor {
    const value = new Proxy(method, {
      apply(_method, self: object, args: unknown[]) {
        const route = routeOf(self);
        return route ? follow(route, args) : method.apply(self, args);
      },
    });
    hooks.add(value);
    return { value };
  }

  // The second case is `this.save = this.save.bind(this)`, which leads to a hook.
  const isHook = ({ owner, source }: Place, method: Method): boolean =>
    hooks.has(method) ||
    (owner instanceof Class && source in Class.prototype && method.name === `bound ${String(source)}`);

  Object.defineProperty(Class, 'name', { value: Base.name });
  Class.prototype.constructor = Base;
  for (const name of new Set(namesOf(Class.prototype))) {
    const descriptor = describe(Class.prototype, name)!;
    const method = descriptor.value;
    if (!isMethod(method)) continue;
    const hooked = hook(method, (self) => instances.get(self)?.(name, method));
    Object.defineProperty(Class.prototype, name, { ...descriptor, ...hooked });
  }

  function attach(wrapper: Wrapper): void {
    const owner = wrapper.target;
    const routes = new Map<Name, Route>();
    const placeOf = (name: Name): Place => ({ name, owner, source: name });
    instances.set(owner, (name, method) =>
      remember(routes, name, () => wrapper.route(placeOf(name), 'method', method)),
    );
    // A subclass cannot override an arrow-function field, so it is replaced, but only where an interceptor applies.
    for (const name of Reflect.ownKeys(owner)) {
      const method = describe(owner, name)?.value;
      if (!isMethod(method) || isHook(placeOf(name), method)) continue;
      const route = wrapper.route(placeOf(name), 'method', method);
      if (route.interceptor) {
        Reflect.defineProperty(
          owner,
          name,
          hook(method, () => route),
        );
      }
    }
  }

  return { Class, isHook, attach };
}
