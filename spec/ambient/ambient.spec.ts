import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import knex from 'knex';
import { argument, BuildError, ContainerBuilder, lazy, optional, TenonError, token } from 'tenon-di';
import { ambient, currentScope, runInScope } from 'tenon-di/ambient';
import * as forNode from 'tenon-di/node';
import { outcomeOf } from '../web/support/client.js';

const User = token<string>('User');

class Session {
  constructor(readonly user: string) {}
}

class AuditLog {
  constructor(readonly session: () => Session) {}
}

function wire(): ContainerBuilder {
  const builder = new ContainerBuilder();
  builder.registerScopeValue(User);
  builder.register(Session, [User]).scoped();
  builder.register(AuditLog, [ambient(Session)]).singleton();
  return builder;
}

describe('runInScope', () => {
  it('makes a scope current through awaits and timers, and returns what the work returns', async () => {
    const scope = wire().build().beginScope();
    const seen = await runInScope(scope, async () => {
      await nextTurn();
      return new Promise((resolve) => setTimeout(() => resolve(currentScope())));
    });
    expect(seen).to.equal(scope);
    expect(currentScope()).to.equal(undefined);
  });

  it('nests, and restores the outer scope after a throw', () => {
    const outer = wire().build().beginScope();
    const inner = outer.beginScope();
    runInScope(outer, () => {
      expect(runInScope(inner, currentScope)).to.equal(inner);
      expect(() => runInScope(inner, () => JSON.parse('{'))).to.throw(SyntaxError);
      expect(currentScope()).to.equal(outer);
    });
  });

  it('is the same function in tenon-di/node', () => {
    expect(forNode).to.include({ ambient, currentScope, runInScope });
  });

  it('has a lazy query run in its scope only if the work awaits it', async () => {
    const scope = wire().build().beginScope();
    const database = knex({ client: 'pg' });
    // Where knex would go to the database, it tells the current scope.
    database.client.runner = () => ({ run: async () => currentScope() });
    expect(await runInScope(scope, () => database('orders').select())).to.equal(undefined);
    expect(await runInScope(scope, async () => await database('orders').select())).to.equal(scope);
  });

  it('refuses what is not a scope and a function', () => {
    expect(() => runInScope(undefined as never, () => {})).to.throw(TenonError, 'needs a scope and a function');
    expect(() => runInScope(wire().build(), undefined as never)).to.throw(TenonError, 'needs a scope and a function');
  });
});

describe('what outlives the current scope', () => {
  let seen: unknown[];

  class Watcher {
    constructor(readonly user: () => string) {
      seen.push(outcomeOf(user));
      setImmediate(() => seen.push(outcomeOf(user)));
    }
  }

  beforeEach(() => {
    seen = [];
  });

  it('sees no user as a singleton is built, nor from its timer, but sees the caller of a method', async () => {
    const builder = wire();
    builder.register(Watcher, [ambient(User)]).singleton();
    const scope = builder.build().beginScope().provide(User, 'ada');
    expect(runInScope(scope, () => scope.resolve(Watcher).user())).to.equal('ada');
    await nextTurn();
    expect(seen).to.deep.equal(['no-scope', 'no-scope']);
  });

  it("sees no user in a singleton's lazy value, or in what container.start() builds", async () => {
    const builder = wire();
    builder.register(Watcher, [ambient(User)]);
    builder
      .registerFactory([Watcher, lazy(Watcher)], (_, later) => () => later.value)
      .as('later')
      .singleton();
    const container = builder.build();
    await runInScope(container.beginScope().provide(User, 'ada'), async () => {
      await container.start();
      container.resolve<() => Watcher>('later')();
    });
    await nextTurn();
    expect(seen).to.deep.equal(Array(4).fill('no-scope'));
  });

  it("sees the values of its own scope, as a tenant's service, for every tenant", () => {
    const builder = wire();
    builder.register(Watcher, [ambient(User)]).scoped('tenant');
    const container = builder.build();
    const owners = ['acme', 'globex', 'initech', 'umbrella'];
    for (const owner of owners) {
      const job = container.beginScope('tenant').provide(User, owner).beginScope().provide(User, 'ada');
      runInScope(job, () => job.resolve(Watcher));
    }
    expect(seen).to.deep.equal(owners);
    return nextTurn();
  });

  it("gives a disposer its own scope's user, and a singleton's none, whoever disposes them", async () => {
    const builder = wire();
    const farewell = (user: () => string) => ({ dispose: () => seen.push(outcomeOf(user)) });
    builder
      .registerFactory([ambient(User)], farewell)
      .as('scoped')
      .scoped();
    builder
      .registerFactory([ambient(User)], farewell)
      .as('shared')
      .singleton();
    const container = builder.build();
    const job = container.beginScope().provide(User, 'ada');
    for (const service of ['scoped', 'shared']) job.resolve(service);
    await runInScope(container.beginScope().provide(User, 'alan'), () => container.dispose());
    expect(seen).to.deep.equal(['ada', 'no-scope']);
  });
});

describe('ambient', () => {
  it("gives a singleton each caller's scoped service, however the callers interleave", async () => {
    const container = wire().build();
    const log = container.resolve(AuditLog);
    const visit = (user: string) => {
      const scope = container.beginScope().provide(User, user);
      return runInScope(scope, async () => {
        await nextTurn();
        expect(log.session()).to.equal(scope.resolve(Session));
        return log.session().user;
      });
    };
    expect(await Promise.all(['ada', 'alan', 'grace'].map(visit))).to.deep.equal(['ada', 'alan', 'grace']);
  });

  it('follows the current scope in a consumer that was built many times, in another scope', () => {
    const builder = wire();
    builder.register(AuditLog, [ambient(Session)]);
    const container = builder.build();
    const [own, other] = ['own', 'other'].map((user) => container.beginScope().provide(User, user));
    const users = [1, 2, 3].map(() => runInScope(other!, own!.resolve(AuditLog).session).user);
    expect(users).to.deep.equal(['other', 'other', 'other']);
  });

  it('is no-scope outside runInScope, and scope-disposed once the current scope has ended', async () => {
    const container = wire().build();
    const { session } = container.resolve(AuditLog);
    expect(session).to.throw(TenonError, 'runInScope').with.property('code', 'no-scope');
    const scope = container.beginScope().provide(User, 'ada');
    await scope.dispose();
    expect(() => runInScope(scope, session))
      .to.throw(TenonError)
      .with.property('code', 'scope-disposed');
  });

  it('leaves what it builds to the current scope to dispose', async () => {
    let disposals = 0;
    const builder = new ContainerBuilder();
    builder.registerFactory([], () => ({ dispose: () => disposals++ })).as('file');
    const container = builder.build();
    const scope = container.beginScope();
    runInScope(scope, container.resolve(ambient('file')));
    await scope.dispose();
    expect(disposals).to.equal(1);
  });

  it("passes parameters on, and sees the current scope's own registrations", () => {
    const builder = new ContainerBuilder();
    builder.register(Session, [argument<string>('user')]);
    const container = builder.build();
    const scope = container.beginScope((child) => child.registerInstance('ada').as(User));
    const newSession = container.resolve(ambient(Session));
    expect(runInScope(scope, () => newSession({ user: 'alan' })).user).to.equal('alan');
    expect(runInScope(scope, container.resolve(ambient(optional(User))))).to.equal('ada');
  });

  it('is checked by the build', () => {
    const builder = new ContainerBuilder();
    builder.register(AuditLog, [ambient(Session)]).singleton();
    expect(() => builder.build())
      .to.throw(BuildError, 'Session')
      .with.nested.property('problems[0].code', 'missing-service');
  });
});
