// Resolves a service often enough for `jit` to take it on, and prints what became of its attempts to generate code.
import assert from 'node:assert/strict';
import { ContainerBuilder } from 'tenon-di';
import { jit } from 'tenon-di/jit';

const attempts = [];
globalThis.Function = new Proxy(Function, {
  construct(target, args) {
    try {
      const generated = new target(...args);
      attempts.push('generated');
      return generated;
    } catch (error) {
      attempts.push(error.name);
      throw error;
    }
  },
});

class Wheel {}
class Cart {
  static inject = [Wheel];
  constructor(wheel) {
    this.wheel = wheel;
  }
}

const builder = new ContainerBuilder();
builder.register(Wheel);
builder.register(Cart);
const container = builder.build({ compiler: jit });

const wheels = new Set(Array.from({ length: 5000 }, () => container.resolve(Cart).wheel));
assert.equal([...wheels].filter((wheel) => wheel instanceof Wheel).length, 5000);
console.log(attempts.join(' '));
