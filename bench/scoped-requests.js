// A request that resolves four scoped services and calls each once, in the variants that Tenon is compared with itself.
import assert from 'node:assert/strict';
import { entryUrl } from './tenon-build.js';

const { ContainerBuilder } = await import(entryUrl('index'));

let interceptedCalls = 0;
const interceptor = {
  intercept(invocation) {
    interceptedCalls++;
    return invocation.proceed();
  },
};

class Tally {
  #count = 0;
  count() {
    return ++this.#count;
  }
}

const variants = {
  plain: (registration) => registration,
  intercepted: (registration) => registration.interceptedBy(interceptor),
  mixin: (registration) => registration.interceptedBy(interceptor).withMixin(Tally),
  selfCalls: (registration) => registration.interceptedBy(interceptor).enableClassInterception(),
};

/** Registers every class of the app as scoped, and gives the request, after checking what it does. */
export async function requestOf(app, variant) {
  const { components } = await import(`./build/${app}.js`);
  const builder = new ContainerBuilder();
  for (const { Class } of components) variants[variant](builder.register(Class, []).scoped());
  const container = builder.build();

  // A server has sooner or later used all of its services, each in some request.
  const earlier = container.beginScope();
  const earlierServices = components.map(({ Class }) => earlier.resolve(Class));
  await earlier.dispose();

  const positions = [1, 2, 3, 4].map((quarter) => Math.floor((components.length * quarter) / 4) - 1);
  const classes = positions.map((position) => components[position].Class);
  const services = [];
  async function request(turn) {
    const scope = container.beginScope();
    let sum = 0;
    for (let at = 0; at < 4; at++) sum += (services[at] = scope.resolve(classes[at])).total(turn & 1023, 1);
    await scope.dispose();
    return sum;
  }

  assert.deepEqual([await request(3), interceptedCalls], [28, variant === 'plain' ? 0 : 4]);
  services.forEach((service, at) => {
    assert.ok(service instanceof classes[at] && !earlierServices.includes(service));
    assert.equal(service.count?.(), variant === 'mixin' ? 1 : undefined);
  });
  return request;
}
