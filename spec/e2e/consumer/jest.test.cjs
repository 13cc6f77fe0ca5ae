/* global test, expect, jest */
const { ContainerBuilder, Scope, TenonError } = require('tenon-di');

test('Jest gets the CommonJS build, with no transform or setting', () => {
  expect(require.resolve('tenon-di')).toMatch(/\.cjs$/);
});

test('a scope resolves and disposes', async () => {
  const dispose = jest.fn();
  const builder = new ContainerBuilder();
  builder.registerFactory([Scope], (owner) => ({ owner, dispose })).as('session');
  const scope = builder.build().beginScope();
  expect(scope.resolve('session').owner).toBe(scope);
  expect(() => scope.resolve('nothing')).toThrow(TenonError);
  await scope.dispose();
  expect(dispose).toHaveBeenCalledTimes(1);
});

// Inversify 8 has only ES modules, which this loader cannot require.
const entries = Object.keys(require('tenon-di/package.json').exports)
  .filter((subpath) => subpath !== './package.json' && subpath !== './inversify')
  .map((subpath) => `tenon-di${subpath.slice(1)}`);

test.each(entries)('%s loads', (specifier) => {
  expect(Object.keys(require(specifier))).not.toHaveLength(0);
});
