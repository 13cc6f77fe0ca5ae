// Importing the main entry must leave the global object, and the built-ins that polyfills like to patch, as they were.
import assert from 'node:assert/strict';

function snapshot() {
  const owners = { globalThis, Reflect };
  for (const builtIn of [Object, Function, Symbol, Promise, Array, Map, Set, WeakMap, String, Error]) {
    Object.assign(owners, { [builtIn.name]: builtIn, [`${builtIn.name}.prototype`]: builtIn.prototype });
  }
  const members = Object.entries(owners).flatMap(([name, owner]) =>
    Reflect.ownKeys(owner).map((key) => {
      const { value, get } = Object.getOwnPropertyDescriptor(owner, key);
      return [`${name}.${String(key)}`, get ?? value];
    }),
  );
  return new Map(members);
}

// Node makes some globals when they are first looked at, so the first look is not the one to compare with.
snapshot();
const before = snapshot();
await import('tenon-di');
const after = snapshot();
const names = new Set([...before.keys(), ...after.keys()]);
const changed = [...names].filter((name) => !Object.is(before.get(name), after.get(name)));
assert.deepEqual(changed, []);
