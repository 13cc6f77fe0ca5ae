import { expect } from 'chai';
import { currentValue, runInScope } from 'tenon-di/ambient';
import { idle, probes } from '../support/fixtures.js';
import { build } from '../support/wiring.js';

describe('currentValue', () => {
  const { Orders } = probes();
  const wire = (b) => [b.registerScopeValue('user'), b.register(Orders)];

  it("gives the current scope's value, or an ancestor's, after an await too", async () => {
    const container = build(wire).provide('user', 'guest');
    const read = () => idle().then(() => currentValue('user'));
    const scopes = [container.beginScope().provide('user', 'ada'), container.beginScope()];
    expect(await Promise.all(scopes.map((scope) => runInScope(scope, read)))).to.eql(['ada', 'guest']);
  });

  it('is undefined with no current scope, and for whatever was not provided, which it does not build', () => {
    expect(currentValue('user')).to.equal(undefined);
    runInScope(build(wire).beginScope(), () => {
      for (const service of ['user', 'unregistered', Orders, undefined])
        expect(currentValue(service)).to.equal(undefined);
    });
    expect(Orders.made).to.equal(0);
  });

  it('serves a disposer, and is undefined once the scope has ended', async () => {
    const seen: unknown[] = [];
    const read = () => seen.push(currentValue('user'));
    const container = build((b) => [wire(b), b.registerFactory([], () => ({ dispose: read })).as('work')]);
    const scope = container.beginScope().provide('user', 'ada');
    scope.resolve('work');
    await runInScope(scope, () => scope.dispose().then(read));
    expect(seen).to.eql(['ada', undefined]);
  });
});
