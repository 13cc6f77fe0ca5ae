import type { Method } from './reflection.js';

/**
 * Makes a stub: the function that a wrapper hands out in place of a method. It looks like the method and runs `call`.
 *
 * A proxy of the method shows all that frameworks look at, such as its properties and whether it is async, and is quick
 * to make. A plain function is quicker to call, but giving it a name and a length costs as much as 30 calls save.
 */
export function makeStub(method: Method, call: (args: unknown[]) => unknown, prefersProxy: boolean): Method {
  if (prefersProxy || Reflect.getPrototypeOf(method) !== Function.prototype || Object.keys(method).length) {
    return new Proxy(method, { apply: (_method, _self, args: unknown[]) => call(args) });
  }
  const stub = Object.defineProperty((...args: unknown[]) => call(args), 'name', { value: method.name });
  return method.length ? Object.defineProperty(stub, 'length', { value: method.length }) : stub;
}
