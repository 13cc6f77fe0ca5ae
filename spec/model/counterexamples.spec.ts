// Rules that random programs found broken, each cut down to its smallest case.
import { expect } from 'chai';
import { ContainerBuilder, token } from 'tenon-di';

describe('a scope value that is declared twice', () => {
  const User = token<string>('User');

  it('is found by a collection once it is provided', () => {
    const builder = new ContainerBuilder();
    builder.registerScopeValue(User);
    builder.registerScopeValue(User);
    const scope = builder.build().beginScope().provide(User, 'Ada');

    expect(new Set(scope.resolveAll(User))).to.deep.equal(new Set(['Ada']));
  });

  it('is still seen by a descendant that declares it again', () => {
    const builder = new ContainerBuilder();
    builder.registerScopeValue(User);
    const request = builder.build().beginScope().provide(User, 'Ada');
    const child = request.beginScope((more) => more.registerScopeValue(User));

    expect(child.resolve(User)).to.equal('Ada');
  });
});
