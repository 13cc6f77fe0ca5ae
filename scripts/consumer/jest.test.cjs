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

test.each(['interceptors', 'node', 'express', 'fastify'])('tenon-di/%s loads', (name) => {
  expect(Object.keys(require(`tenon-di/${name}`))).not.toHaveLength(0);
});
