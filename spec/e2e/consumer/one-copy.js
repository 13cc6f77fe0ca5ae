// Arguments: the entry points. `import` and `require` must give the very same classes and functions.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

for (const specifier of process.argv.slice(2)) {
  const required = require(specifier);
  const imported = Object.entries(await import(specifier));
  assert.notEqual(imported.length, 0, `${specifier} exports nothing`);
  for (const [name, value] of imported) {
    assert.ok(required[name] === value, `${specifier} has two copies of ${name}`);
    if (typeof value === 'function' && /^class\b/.test(String(value))) assert.equal(value.name, name);
  }
}
