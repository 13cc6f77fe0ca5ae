// Rules that are easy to break where features meet, each cut down to its smallest case.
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

describe('resolveAsync in a configured scope', () => {
  it('awaits what an outer tagged scope builds from its own registrations', async () => {
    const Connection = token<string>('Connection');
    const Session = token<string>('Session');
    const Handler = token<string>('Handler');
    const builder = new ContainerBuilder();
    builder.registerAsyncFactory([], async () => 'remote').as(Connection);
    builder
      .registerFactory([Connection], (connection) => connection)
      .as(Session)
      .scoped('request');
    builder.registerFactory([Session], (session) => session).as(Handler);
    const request = builder.build().beginScope('request');
    const configured = request.beginScope((more) => more.registerFactory([], () => 'local').as(Connection));

    expect(await configured.beginScope('request').resolveAsync(Handler)).to.equal('local');
    expect(await configured.resolveAsync(Handler)).to.equal('remote');
  });
});
