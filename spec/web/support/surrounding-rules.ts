import { Readable } from 'node:stream';
import { expect } from 'chai';
import { ContainerBuilder, lazy, token, type Container, type Lazy, type Scope } from 'tenon-di';
import { ambient, currentScope } from 'tenon-di/ambient';
import { gate, get, outcomeOf, someTurns, until } from './client.js';
import type { App, AppOptions, Framework, Handler, Request } from './framework.js';

const User = token<string>('User');
const Tenant = token<string>('Tenant');

/** The rules for what lies around a request's scope: its parent, the current scope, and whatever outlives it. */
export function describeSurroundingRules({ listen, handle, scopeOf, send, stream }: Framework): void {
  let builder: ContainerBuilder;
  let container: Container;
  let app: App;
  let seen: unknown[];
  let errors: unknown[];

  async function serve(method: Handler, options: Partial<AppOptions> = {}, needs: string[] = []): Promise<void> {
    builder.registerFactory(needs, () => ({ method })).as('controller');
    container = builder.build();
    app = await listen({
      container,
      setup: (scope, { headers }) => scope.provide(User, String(headers.user)),
      routes: { '/': handle('controller', 'method') },
      onError: (error) => errors.push(error),
      ...options,
    });
  }

  const visit = (user: string, tenant = 'acme') => get(app.server, '/', { headers: { user, tenant } });
  const ok: Handler = (_, response) => send(response, 'ok');

  /** Looks for a user as it is built and from its own timer. */
  class Watcher {
    constructor(readonly user: () => string) {
      seen.push(outcomeOf(user));
      setTimeout(() => seen.push(outcomeOf(user)));
    }
  }

  beforeEach(() => {
    [seen, errors] = [[], []];
    builder = new ContainerBuilder();
    builder.registerScopeValue(User);
    builder.registerScopeValue(Tenant);
  });

  afterEach(async () => {
    app.server.closeAllConnections();
    await app.close();
  });

  describe('what outlives a request', () => {
    it("never sees that request's user while it is built, if it is a singleton", async () => {
      builder.register(Watcher, [ambient(User)]).singleton();
      await serve((request, response) => send(response, scopeOf(request).resolve(Watcher).user()));
      expect((await visit('ada')).body).to.equal('ada');
      await until(() => seen.length === 2);
      expect(seen).to.deep.equal(['no-scope', 'no-scope']);
      expect((await visit('alan')).body).to.equal('alan');
    });

    it("never sees it after an await, as a transient that a singleton holds, or as a singleton's lazy value", async () => {
      builder.register(Watcher, [ambient(User)]);
      builder.registerAsyncFactory([], someTurns).as('connection');
      builder
        .registerAsyncFactory(['connection', ambient(User), Watcher, lazy(Watcher)], async (_, user, __, later) => {
          await someTurns();
          seen.push(outcomeOf(user));
          return later;
        })
        .as('shared')
        .singleton();
      const method: Handler = (request, response) =>
        send(response, scopeOf(request).resolve<Lazy<Watcher>>('shared').value.user());
      await serve(method, {}, ['shared']);
      expect((await visit('ada')).body).to.equal('ada');
      await until(() => seen.length === 5);
      expect(seen).to.deep.equal(Array(5).fill('no-scope'));
    });

    it("leaves each request's own services their user, when several wait for one singleton", async () => {
      const connected = gate();
      let waiting = 0;
      builder
        .registerAsyncFactory([], () => connected)
        .as('connection')
        .singleton();
      builder
        .registerFactory(['connection', ambient(User)], (_, user) => user())
        .as('name')
        .scoped();
      await serve(
        (request, response) => send(response, scopeOf(request).resolve('name')),
        { between: () => waiting++ },
        ['name'],
      );
      const answers = Promise.all(['ada', 'alan', 'grace'].map((user) => visit(user)));
      await until(() => waiting === 3).then(someTurns);
      connected.open();
      expect((await answers).map(({ body }) => body)).to.deep.equal(['ada', 'alan', 'grace']);
    });
  });

  describe('the current scope', () => {
    function registerFarewell(): void {
      builder
        .registerFactory([ambient(User)], (user) => ({
          async dispose() {
            seen.push(outcomeOf(user));
            await someTurns();
            seen.push(outcomeOf(user));
          },
        }))
        .as('farewell')
        .scoped();
    }

    it('can be read by a disposer, before and after an await', async () => {
      registerFarewell();
      await serve(ok, {}, ['farewell']);
      await visit('ada');
      await until(() => seen.length === 2);
      expect(seen).to.deep.equal(['ada', 'ada']);
    });

    it('can be read by a disposer when the container began to be disposed first', async () => {
      const finish = gate();
      let hasStarted = false;
      registerFarewell();
      await serve((request, response) => ((hasStarted = true), finish.then(() => ok(request, response))), {}, [
        'farewell',
      ]);
      const answer = visit('ada');
      await until(() => hasStarted);
      const disposed = container.dispose();
      await someTurns();
      finish.open();
      await Promise.all([answer, disposed]);
      expect(seen).to.deep.equal(['ada', 'ada']);
    });

    it('follows a streamed body to its end', async () => {
      async function* letters() {
        for (let count = 0; count < 5; count++) {
          yield Buffer.from(currentScope()!.resolve(User));
          await someTurns();
        }
      }
      await serve((_, response) => stream(response, Readable.from(letters(), { objectMode: false, highWaterMark: 1 })));
      const answers = await Promise.all([visit('a'), visit('b')]);
      expect(answers.map(({ body }) => body)).to.deep.equal(['aaaaa', 'bbbbb']);
    });

    it('is that of the request in a lazy query that the method returns', async () => {
      await serve((_, response) => ({
        then: (resolve: (answer: unknown) => void) => resolve(send(response, currentScope()!.resolve(User))),
      }));
      expect((await visit('ada')).body).to.equal('ada');
    });

    it('is not set with ambient: false, while the scope works and is disposed as ever', async () => {
      builder
        .registerFactory([], () => ({ dispose: () => seen.push('disposed') }))
        .as('work')
        .scoped();
      const method: Handler = async (request, response) => {
        await someTurns();
        seen.push([scopeOf(request).resolve(User), currentScope()]);
        return ok(request, response);
      };
      await serve(method, { ambient: false, between: () => seen.push(['between', currentScope()]) }, ['work']);
      await visit('ada');
      await until(() => seen.length === 3);
      expect(seen).to.deep.equal([['between', undefined], ['ada', undefined], 'disposed']);
    });
  });

  describe('an error that a factory throws', () => {
    const unauthorized = Object.assign(new Error('Sign in first.'), { status: 401 });
    const refuse = (): never => {
      throw unauthorized;
    };

    const cases: Record<string, () => Promise<void>> = {
      "in a controller's dependency": () => {
        builder.registerFactory([], refuse).as('session').scoped();
        return serve(ok, {}, ['session']);
      },
      'after an await': () => {
        builder
          .registerAsyncFactory([], () => someTurns().then(refuse))
          .as('session')
          .scoped();
        return serve(ok, {}, ['session']);
      },
      'under the method': () => {
        builder.registerFactory([], refuse).as('session').scoped();
        return serve((request) => scopeOf(request).resolve('session'));
      },
      'under setup': () => {
        builder.registerFactory([], refuse).as('session').scoped();
        return serve(ok, { setup: (scope) => scope.resolve('session') });
      },
      'under the function that gives the parent scope': () => {
        builder.registerFactory([], refuse).as('tenants');
        return serve(ok, { container: () => container.resolve('tenants') });
      },
    };
    for (const [where, start] of Object.entries(cases)) {
      it(`reaches the error handler as it is, ${where}`, async () => {
        await start();
        expect((await visit('ada')).body).to.equal('Sign in first.');
        expect(errors).to.have.ordered.members([unauthorized]);
      });
    }

    it("stays wrapped if it is only a string, such as Express's 'route'", async () => {
      builder.registerAsyncFactory([], () => Promise.reject('route')).as('session');
      await serve(ok, {}, ['session']);
      await visit('ada');
      expect(errors[0]).to.include({ code: 'activation-failed', cause: 'route' });
    });
  });

  describe('a function in place of the container', () => {
    let tenants: Map<string, Scope>;

    function tenantOf({ headers }: Request): Scope {
      const name = String(headers.tenant);
      if (!tenants.has(name)) tenants.set(name, container.beginScope('tenant').provide(Tenant, name));
      return tenants.get(name)!;
    }

    beforeEach(() => {
      tenants = new Map();
    });

    const forms = { returns: tenantOf, 'resolves to': (request: Request) => someTurns().then(() => tenantOf(request)) };
    for (const [form, parentOf] of Object.entries(forms)) {
      it(`puts each request under the scope that it ${form}`, async () => {
        let pools = 0;
        builder
          .registerFactory([Tenant], (tenant) => `${tenant} ${++pools}`)
          .as('pool')
          .scoped('tenant');
        await serve((_, response) => send(response, currentScope()!.resolve('pool')), { container: parentOf });
        const bodies = [];
        for (const tenant of ['acme', 'globex', 'acme']) bodies.push((await visit('ada', tenant)).body);
        expect(bodies).to.deep.equal(['acme 1', 'globex 2', 'acme 1']);
      });
    }

    it("builds a tenant's service with the tenant's scope current, not the request's", async () => {
      builder.register(Watcher, [ambient(User)]).scoped('tenant');
      builder
        .registerFactory([Watcher, ambient(Tenant)], (_, tenant) => tenant())
        .as('name')
        .scoped('tenant');
      await serve((request, response) => send(response, scopeOf(request).resolve('name')), { container: tenantOf });
      expect((await visit('ada')).body).to.equal('acme');
      await until(() => seen.length === 2);
      expect(seen).to.deep.equal(['missing-scope-value', 'missing-scope-value']);
    });

    it("lets a request finish when its tenant's scope is disposed, and disposes the tenant's services last", async () => {
      const finish = gate();
      builder
        .registerFactory([], () => ({ dispose: () => seen.push('pool closed') }))
        .as('pool')
        .scoped('tenant');
      const method: Handler = async (request, response) => {
        seen.push('started');
        await finish;
        seen.push(scopeOf(request).resolve(Tenant));
        return ok(request, response);
      };
      await serve(method, { container: tenantOf }, ['pool']);
      const answer = visit('ada');
      await until(() => seen.length);
      const disposed = tenants.get('acme')!.dispose();
      await someTurns();
      finish.open();
      await disposed;
      expect((await answer).body).to.equal('ok');
      expect(seen).to.deep.equal(['started', 'acme', 'pool closed']);
    });

    const failures: Record<string, [parentOf: () => unknown, message: string]> = {
      'gives nothing': [() => undefined, 'returned undefined'],
      'resolves to a name': [async () => 'acme', 'something that is not a scope'],
      rejects: [() => Promise.reject(new Error('No such tenant.')), 'No such tenant.'],
      'rejects with nothing': [() => Promise.reject(undefined), 'failed without an error'],
    };
    for (const [what, [parentOf, message]] of Object.entries(failures)) {
      it(`fails the request, and runs no route, if it ${what}`, async () => {
        await serve(() => seen.push('route'), { container: parentOf as never });
        const { status, body } = await visit('ada');
        expect([status, seen]).to.deep.equal([500, []]);
        expect(body).to.include(message);
      });
    }
  });
}
