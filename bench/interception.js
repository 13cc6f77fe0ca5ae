// One counting interceptor around eight classes: through Tenon, the usual Proxy, and a decorator class.
import assert from 'node:assert/strict';
import { components } from './build/priced.js';
import { entryUrl } from './tenon-build.js';

const { ContainerBuilder } = await import(entryUrl('index'));

const classes = components.map(({ Class }) => Class);

let calls = 0;
const interceptor = {
  intercept(invocation) {
    calls++;
    return invocation.proceed();
  },
};

const handler = {
  get(target, method, receiver) {
    const value = Reflect.get(target, method, receiver);
    if (typeof value !== 'function') return value;
    return (...args) => interceptor.intercept({ target, method, args, proceed: () => value.apply(target, args) });
  },
};

class CountedPrices {
  constructor(inner) {
    this.inner = inner;
  }
  total(amount, fee) {
    calls++;
    return this.inner.total(amount, fee);
  }
}

const makers = {
  tenon() {
    const builder = new ContainerBuilder();
    for (const Class of classes) builder.register(Class, []).interceptedBy(interceptor);
    const container = builder.build();
    return (turn) => container.resolve(classes[turn & 7]);
  },
  proxy: () => (turn) => new Proxy(new classes[turn & 7](), handler),
  decorator: () => (turn) => new CountedPrices(new classes[turn & 7]()),
};

/** Gives a function that makes an intercepted instance, after checking that it does. */
export function makerOf(contender) {
  const make = makers[contender]();
  assert.deepEqual([make(0).total(3, 1), calls, make(0) === make(0)], [7, 1, false]);
  return make;
}
