import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { argument, BuildError, ContainerBuilder, optional, TenonError, token } from 'tenon-di';
import { ambient, currentScope, runInScope } from 'tenon-di/ambient';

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

  it('refuses what is not a scope and a function', () => {
    expect(() => runInScope(undefined as never, () => {})).to.throw(TenonError, 'needs a scope and a function');
    expect(() => runInScope(wire().build(), undefined as never)).to.throw(TenonError, 'needs a scope and a function');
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
