import assert from 'node:assert/strict';

/** Checks two results for one root: the classes, what is shared and what is new, and one disposal each. */
export function checkShape(components, root, results, values) {
  const byName = new Map(components.map((component) => [component.name, component]));
  const shared = new Map();
  const seen = new Set();
  results.forEach((result, turn) => {
    function check({ name, Class, needs, lifetime, isDisposable, choices }, instance) {
      if (choices) return check(byName.get(choices[values[turn]]), instance);
      assert.ok(instance instanceof Class, `not a ${name}`);
      const slot = lifetime === 'scoped' ? `${name} ${turn}` : name;
      if (shared.has(slot)) return assert.ok(shared.get(slot) === instance, `${name} is not shared`);
      assert.ok(!seen.has(instance), `${name} is not new`);
      seen.add(instance);
      if (lifetime !== 'transient') shared.set(slot, instance);
      if (isDisposable) assert.equal(instance.disposals, 1, `${name} is not disposed once`);
      needs.forEach((need, position) => check(byName.get(need), instance[`p${position}`]));
    }
    check(root, result);
  });
}
