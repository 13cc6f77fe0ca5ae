import { createHook } from 'node:async_hooks';
import { once } from 'node:events';
import { Agent } from 'node:http';
import { connect } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { ContainerBuilder, lazy, token, type Container, type Lazy, type Scope, type TenonError } from 'tenon-di';
import { ambient, currentScope } from 'tenon-di/node';
import { addressOf, answerTo, gate, get, open, outcomeOf, someTurns, until, withErrorLog } from './client.js';
import type { App, AppOptions, Framework, Handler, Request } from './framework.js';
import { rows } from './rows.js';
import { describeSurroundingRules } from './surrounding-rules.js';

/** The rules that hold on every framework. */
export function describeRequestRules(framework: Framework): void {
  describe('its scope', () => describeLifetimeRules(framework));
  describe('its surroundings', () => describeSurroundingRules(framework));
}

function describeLifetimeRules(framework: Framework): void {
  const { listen, handle, scopeOf, rawOf, send, stream, generate, answersOnReturn, isBare } = framework;
  // A rule about something that a framework lacks is left out for it.
  const leaveOut = () => {};
  const itIfAnsweringEarly = answersOnReturn ? leaveOut : it;
  const itUnlessBare = isBare ? leaveOut : it;
  const describeUnlessBare = isBare ? leaveOut : describe;

  let builder: ContainerBuilder;
  let container: Container;
  let app: App;
  let events: string[];
  let errors: TenonError[];

  class Work {
    dispose() {
      events.push('disposed');
    }
  }

  async function serve(options: Omit<AppOptions, 'container'>): Promise<void> {
    container = builder.build();
    app = await listen({ container, onError: (error) => errors.push(error as TenonError), ...options });
  }

  /** Routes `/` to a controller that has a unit of work and the given method. */
  function serveMethod(method: Handler, options?: Partial<AppOptions>): Promise<void> {
    builder.registerFactory([Work], () => ({ method })).as('controller');
    return serve({ routes: { '/': handle('controller', 'method') }, ...options });
  }

  /** Sends a request, hangs up once `started` is among the events, and waits until the server has noticed. */
  async function hangUp(): Promise<void> {
    const connected = once(app.server, 'connection');
    const request = open(app.server, '/').end();
    const [socket] = await connected;
    await until(() => events.includes('started'));
    request.destroy();
    await until(() => socket.closed);
    await someTurns();
  }

  const disposal = () => until(() => events.includes('disposed')).then(someTurns);
  const ok: Handler = (_, response) => send(response, 'ok');

  beforeEach(() => {
    [events, errors] = [[], []];
    builder = new ContainerBuilder();
    builder.register(Work).scoped('request');
  });

  afterEach(async () => {
    app.server.closeAllConnections();
    await app.close();
  });

  describe('one controller', () => {
    const Version = token<unknown>('Version');
    const Prices = token<string>('Prices');

    class PriceController {
      constructor(private readonly prices: string) {}
      show(_: Request, response: object) {
        return send(response, this.prices);
      }
    }

    beforeEach(() => {
      builder.registerInstance('net').keyed(Prices, 'v1');
      builder.registerInstance('gross').keyed(Prices, 'v2');
      builder.registerScopeValue(Version);
      builder.registerSelector(Prices, [Version], (version) => version);
      builder.register(PriceController, [Prices]);
    });

    it('gets different keyed services under /v1 and /v2', async () => {
      await serve({
        setup: (scope, { url }) => scope.provide(Version, url.split('/')[1]),
        routes: { '/:version/prices': handle(PriceController, 'show') },
      });
      const answers = await Promise.all(['v1', 'v2', 'v2', 'v1'].map((each) => get(app.server, `/${each}/prices`)));
      expect(answers.map(({ body }) => body)).to.deep.equal(['net', 'gross', 'gross', 'net']);
    });

    it('gets different keyed services by a header, and for an unknown one an error that lists no keys', async () => {
      await serve({
        setup: (scope, { headers }) => scope.provide(Version, headers.version),
        routes: { '/': handle(PriceController, 'show') },
      });
      const [v1, v2, v3] = await Promise.all(
        ['v1', 'v2', 'v3'].map((version) => get(app.server, '/', { headers: { version } })),
      );
      expect([v1!.body, v2!.body, v3!.status]).to.deep.equal(['net', 'gross', 500]);
      expect(v3!.body).to.include('Prices').and.not.match(/v1|v2/);
    });
  });

  describe("a request's scope", () => {
    it('is tagged, current, and the same in setup, later steps and the route', async () => {
      const seen: (Scope | undefined)[] = [];
      const look = (request: Request) => seen.push(scopeOf(request), currentScope());
      await serveMethod((request, response) => (look(request), ok(request, response)), {
        setup: (scope, request) => (seen.push(scope), look(request)),
        between: look,
      });
      await get(app.server, '/');
      expect(seen).to.have.lengthOf(7);
      expect(new Set(seen).size).to.equal(1);
      expect(seen[0]!.tag).to.equal('request');
    });

    it('is not current for the next request on the same connection', async () => {
      const seen: unknown[] = [];
      await serveMethod(ok, { before: () => seen.push(currentScope()) });
      let connections = 0;
      app.server.on('connection', () => connections++);
      const options = { agent: new Agent({ keepAlive: true }), method: 'POST', headers: json };
      for (let count = 0; count < 3; count++) await answerTo(open(app.server, '/', options).end('{}'));
      expect(connections).to.equal(1);
      expect(seen).to.deep.equal([undefined, undefined, undefined]);
    });

    itUnlessBare('is missing, with an error that says what to add, ahead of the adapter', async () => {
      await serveMethod(ok, { before: scopeOf });
      await get(app.server, '/');
      expect(errors[0]!.code).to.equal('no-scope');
      expect(errors[0]!.message).to.match(/requestScope\(container\)|register\(tenonPlugin/);
    });

    it('is disposed once after a success', async () => {
      await serveMethod(ok);
      expect(await get(app.server, '/')).to.deep.equal({ status: 200, body: 'ok' });
      await disposal();
      await container.dispose();
      expect(events).to.deep.equal(['disposed']);
    });

    itUnlessBare('is disposed after the error handler, which may use it', async () => {
      await serveMethod(() => Promise.reject(new Error('broken')), {
        onError: (_, request) =>
          events.push(currentScope()!.resolve(Work) === scopeOf(request).resolve(Work) ? 'used' : ''),
      });
      expect(await get(app.server, '/')).to.deep.equal({ status: 500, body: 'broken' });
      await disposal();
      expect(events).to.deep.equal(['used', 'disposed']);
    });

    it('is disposed when no route matches, and when the body is malformed', async () => {
      await serveMethod(ok, { setup: (scope) => scope.resolve(Work) });
      expect((await get(app.server, '/nowhere')).status).to.equal(404);
      await answerTo(open(app.server, '/', { method: 'POST', headers: json }).end('{'));
      await until(() => events.length === 2);
      expect(errors).to.have.lengthOf(1);
    });

    itIfAnsweringEarly('outlasts a method that goes on after it has answered', async () => {
      const finish = gate();
      await serveMethod(async (request, response) => {
        ok(request, response);
        await finish;
        events.push('finished');
      });
      await get(app.server, '/');
      await someTurns();
      finish.open();
      await disposal();
      expect(events).to.deep.equal(['finished', 'disposed']);
    });

    itIfAnsweringEarly('outlasts a method that answers from a callback', async () => {
      await serveMethod((request, response) => {
        void someTurns().then(() => (events.push('answering'), void ok(request, response)));
      });
      expect((await get(app.server, '/')).body).to.equal('ok');
      await disposal();
      expect(events).to.deep.equal(['answering', 'disposed']);
    });

    it('lasts until a streamed response ends', async () => {
      const body = new PassThrough();
      await serveMethod((_, response) => void (stream(response, body), events.push('started')));
      const answer = get(app.server, '/');
      body.write('first ');
      await until(() => events.length).then(someTurns);
      events.push('ending');
      body.end('last');
      expect((await answer).body).to.equal('first last');
      await disposal();
      expect(events).to.deep.equal(['started', 'ending', 'disposed']);
    });
  });

  describe('a finished request', () => {
    itIfAnsweringEarly('has cost a few promises and no extra turn of the event loop', async () => {
      await serveMethod(async (request, response) => void ok(request, response), { setup: () => {} });
      await get(app.server, '/').then(disposal);
      events = [];
      const made: string[] = [];
      const hook = createHook({ init: (_, type) => void (currentScope() && made.push(type)) }).enable();
      await get(app.server, '/').then(disposal);
      hook.disable();
      expect(made.filter((type) => type === 'PROMISE').length).to.be.within(1, 20);
      expect(made).not.to.include('Immediate');
    });

    it('is not kept in memory by a connection that stays open', async () => {
      const units: WeakRef<Work>[] = [];
      await serveMethod(ok, { setup: (scope) => units.push(new WeakRef(scope.resolve(Work))) });
      const agent = new Agent({ keepAlive: true });
      for (let count = 0; count < 50; count++) await get(app.server, '/', { agent });
      await until(() => events.length === 50).then(someTurns);
      setFlagsFromString('--expose-gc');
      runInNewContext('gc')();
      // A few of Node's own timers are set during a request, and remember that one's scope while they last.
      expect(units.filter((unit) => unit.deref()).length).to.be.below(15);
    });
  });

  describeUnlessBare('handle', () => {
    it('awaits async dependencies, and calls the method on its controller', async () => {
      class Greeter {
        readonly #greeting: string;
        constructor(greeting: string) {
          this.#greeting = greeting;
        }
        greet({ params }: Request, response: object) {
          return send(response, `${this.#greeting} ${params.name}`);
        }
      }
      builder.registerAsyncFactory([], async () => 'hello').as('greeting');
      builder.register(Greeter, ['greeting']);
      await serve({ routes: { '/:name': handle(Greeter, 'greet') } });
      expect((await get(app.server, '/ada')).body).to.equal('hello ada');
      expect((await get(app.server, '/alan')).body).to.equal('hello alan');
    });

    it('awaits a controller that is a thenable, as resolveAsync does', async () => {
      builder.registerInstance({ then: (give: (controller: object) => void) => give({ ok }) }).as('later');
      await serve({ routes: { '/': handle('later', 'ok') } });
      expect((await get(app.server, '/')).status).to.equal(200);
    });

    it('gives the error handler a throw, a rejection with nothing, a wrong name and a missing controller', async () => {
      const failure = new Error('broken');
      class Faulty {
        throws() {
          throw failure;
        }
        rejects() {
          return Promise.reject(undefined);
        }
      }
      builder.register(Faulty);
      const [a, b, c] = ['throws', 'rejects', 'absent'].map((name) => handle(Faulty, name));
      await serve({ routes: { '/a': a!, '/b': b!, '/c': c!, '/d': handle('nobody', 'show') } });
      for (const path of ['/a', '/b', '/c', '/d']) expect((await get(app.server, path)).status).to.equal(500);
      expect(errors[0]).to.equal(failure);
      expect(errors[1]!.message).to.include('Faulty.rejects failed without an error');
      expect(errors[2]!.message).to.include('Faulty.absent is not a method');
      expect(errors[3]!.code).to.equal('missing-service');
    });
  });

  describeUnlessBare('setup', () => {
    const route: Handler = (request, response) => (events.push('route'), ok(request, response));

    it('may be async, and the body is still parsed', async () => {
      await serveMethod(({ body }, response) => send(response, JSON.stringify(body)), { setup: someTurns });
      const { body } = await answerTo(open(app.server, '/', { method: 'POST', headers: json }).end('{"a":1}'));
      expect(body).to.equal('{"a":1}');
    });

    const refusals: Record<string, [status: number, refuse: (response: object) => unknown]> = {
      throws: [500, () => JSON.parse('{')],
      rejects: [500, () => Promise.reject(new Error('refused'))],
      'rejects with nothing': [500, () => Promise.reject(undefined)],
      answers: [401, (response) => void send(response, 'refused', 401)],
      'answers later': [401, (response) => someTurns().then(() => send(response, 'refused', 401))],
    };
    for (const [what, [status, refuse]] of Object.entries(refusals)) {
      it(`keeps the route from running if it ${what}`, async () => {
        await serveMethod(route, { setup: (scope, _, response) => (scope.resolve(Work), refuse(response)) });
        expect((await get(app.server, '/')).status).to.equal(status);
        await disposal();
        expect(events).to.deep.equal(['disposed']);
      });
    }

    it('keeps the route from running if it refuses a client that has hung up', async () => {
      const checked = gate();
      await serveMethod(route, {
        async setup(scope, _, response) {
          events.push('started');
          await checked;
          scope.resolve(Work);
          return send(response, 'refused', 401);
        },
      });
      await hangUp();
      checked.open();
      await disposal();
      expect(events).to.deep.equal(['started', 'disposed']);
    });
  });

  describe('when the client hangs up', () => {
    it('a running method keeps its scope, and can still resolve from it', async () => {
      const finish = gate();
      await serveMethod(async (request, response) => {
        const work = scopeOf(request).resolve(Work);
        events.push('started');
        await finish;
        events.push(currentScope()!.beginScope().resolve(Work) === work ? 'finished' : '');
        return ok(request, response);
      });
      await hangUp();
      finish.open();
      await disposal();
      expect(events).to.deep.equal(['started', 'finished', 'disposed']);
    });

    it("a method still gets its scope if the controller's dependencies were being awaited", async () => {
      const connected = gate();
      builder.registerAsyncFactory([Work], () => (events.push('started'), connected)).as('connection');
      const method = () => someTurns().then(() => void events.push('finished'));
      builder.registerFactory(['connection'], () => ({ method })).as('controller');
      await serve({ routes: { '/': handle('controller', 'method') } });
      await hangUp();
      connected.open();
      await disposal();
      expect(events).to.deep.equal(['started', 'finished', 'disposed']);
    });

    itUnlessBare('the error handler can still use the scope of a method that fails', async () => {
      const finish = gate();
      await serveMethod(() => (events.push('started'), finish.then(() => Promise.reject(new Error('broken')))), {
        onError: (error, request) => (scopeOf(request).resolve(Work), events.push(error.message)),
      });
      await hangUp();
      finish.open();
      await disposal();
      expect(events).to.deep.equal(['started', 'broken', 'disposed']);
    });

    for (const [where, failsInSetup] of [
      ['a method', false],
      ['setup', true],
    ] as const) {
      itUnlessBare(`an async error handler keeps the scope until it answers, after ${where} has failed`, async () => {
        const logged = gate();
        const fail = (): Promise<never> => Promise.reject(new Error('broken'));
        await serveMethod(fail, {
          setup: (scope) => (scope.resolve(Work), failsInSetup && fail()),
          async onError(error, request) {
            events.push('started');
            await logged;
            scopeOf(request).resolve(Work);
            events.push(error.message);
          },
        });
        await hangUp();
        logged.open();
        await disposal();
        expect(events).to.deep.equal(['started', 'broken', 'disposed']);
      });
    }

    it('a method that awaits its streamed response ends, and then its scope', async () => {
      await serveMethod(async (_, response) => {
        const body = new PassThrough();
        body.write('first');
        events.push('started');
        await stream(response, body);
        events.push('finished');
      });
      await hangUp();
      await disposal();
      expect(events).to.deep.equal(['started', 'finished', 'disposed']);
    });

    it('a plain handler keeps its scope through keepOpen', async () => {
      const finish = gate();
      const plain: Handler = (request) =>
        scopeOf(request).keepOpen(async () => {
          events.push('started');
          await finish;
          scopeOf(request).resolve(Work);
        });
      await serve({ routes: { '/': plain } });
      await hangUp();
      finish.open();
      await disposal();
      expect(errors).to.deep.equal([]);
    });

    (answersOnReturn ? it : leaveOut)('plain middleware keeps the scope, and the method still runs', async () => {
      const finish = gate();
      await serveMethod((request, response) => (events.push('route'), ok(request, response)), {
        between: () => (events.push('started'), finish),
      });
      await hangUp();
      finish.open();
      await disposal();
      expect(events).to.deep.equal(['started', 'route', 'disposed']);
    });

    itIfAnsweringEarly('a method that has not started never runs on the disposed scope', async () => {
      const finish = gate();
      await serveMethod(() => events.push('route'), {
        between: (request) => (scopeOf(request).resolve(Work), events.push('started'), finish),
      });
      await hangUp();
      finish.open();
      await until(() => errors.length);
      expect(events).to.deep.equal(['started', 'disposed']);
      expect(errors[0]!.code).to.equal('scope-disposed');
      expect(errors[0]!.message).to.include('move earlier async steps into setup or handle()');
    });

    for (const place of ['setup', 'handle']) {
      itIfAnsweringEarly(`that method runs once the step before it is moved into ${place}, as advised`, async () => {
        const finish = gate();
        const step: Handler = (request) => (scopeOf(request).resolve(Work), events.push('started'), finish);
        const route = () => void events.push('route');
        if (place === 'setup') await serveMethod(route, { setup: (_, request, response) => step(request, response) });
        else await serveMethod(async (request, response) => (await step(request, response), route()));
        await hangUp();
        finish.open();
        await disposal();
        expect([events, errors]).to.deep.equal([['started', 'route', 'disposed'], []]);
      });
    }

    it('ahead of the adapter, the scope is disposed all the same', async () => {
      const finish = gate();
      await serveMethod(ok, { before: () => (events.push('started'), finish), setup: (scope) => scope.resolve(Work) });
      await hangUp();
      finish.open();
      await disposal();
      expect(events).to.deep.equal(['started', 'disposed']);
    });

    const pipelined: Record<string, (response: object) => unknown> = {
      'have no answer yet': () => {},
      'await a stream': (response) => stream(response, Readable.from(endlessly(), { objectMode: false })),
    };
    async function* endlessly() {
      for (; ; await someTurns()) yield Buffer.alloc(20_000);
    }
    for (const [what, answer] of Object.entries(pipelined)) {
      for (const when of ['after', 'before']) {
        it(`on pipelined requests that ${what}, ${when} their methods go on, each scope is disposed`, async () => {
          const mayAnswer = gate();
          await serveMethod(async (_, response) => {
            events.push('started');
            await mayAnswer;
            await (answer(response) ?? (answersOnReturn ? stream(response, new PassThrough()) : closed));
          });
          const connected = once(app.server, 'connection');
          const client = connect(addressOf(app.server));
          client.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(12));
          const closed = connected.then(([socket]) => until(() => socket.closed));
          await until(() => events.length === 12);
          if (when === 'after') await (mayAnswer.open(), someTurns());
          client.destroy();
          await closed;
          mayAnswer.open();
          await until(() => events.length === 24);
          await container.dispose();
          expect(events.slice(12)).to.deep.equal(Array(12).fill('disposed'));
        });
      }
    }

    it("the scope outlasts the clean-up of a generator's body", async () => {
      const mayCleanUp = gate();
      async function cleanUp(scope: Scope) {
        events.push('cleaning');
        await mayCleanUp;
        events.push(outcomeOf(() => scope.resolve(Work) && 'cleaned') as string);
      }
      const start = () => void (events.length || events.push('started'));
      await serveMethod(
        (request, response) =>
          void generate(
            response,
            rows(() => cleanUp(scopeOf(request)), start),
          ),
      );
      await hangUp();
      await until(() => events.includes('cleaning')).then(someTurns);
      mayCleanUp.open();
      await until(() => events.length === 4);
      expect(events).to.deep.equal(['started', 'cleaning', 'cleaned', 'disposed']);
    });
  });

  describe('a disposal error', () => {
    const failure = new Error('cannot close');
    const setup = (scope: Scope) => scope.resolve('faulty');
    const causesIn = (logged: unknown[]) => logged.flatMap((each) => (each as AggregateError).errors ?? []);

    beforeEach(() => {
      builder.registerFactory([Work], () => ({ dispose: () => Promise.reject(failure) })).as('faulty');
    });

    it('goes to onDisposeError with its request, and stops neither other disposals nor the server', () =>
      withErrorLog(async (logged) => {
        const reports: unknown[] = [];
        await serveMethod(ok, { setup, onDisposeError: (error, { url }) => reports.push([error.errors, url]) });
        for (const path of ['/?1', '/?2']) expect((await get(app.server, path)).body).to.equal('ok');
        await until(() => reports.length === 2);
        expect(reports).to.deep.equal([1, 2].map((each) => [[failure], `/?${each}`]));
        expect(events).to.deep.equal(['disposed', 'disposed']);
        expect(logged).to.deep.equal([]);
      }));

    it('goes to console.error if there is no callback and no logger', () =>
      withErrorLog(async (logged) => {
        await serveMethod(ok, { setup });
        await get(app.server, '/');
        await until(() => logged.length);
        expect(causesIn(logged)).to.deep.equal([failure]);
      }));

    it('is logged, with the new failure, if onDisposeError fails too', () =>
      withErrorLog(async (logged) => {
        const second = new Error('cannot report');
        await serveMethod(ok, { setup, onDisposeError: () => Promise.reject(second) });
        await get(app.server, '/');
        await until(() => logged.length);
        expect(logged).to.include(second);
        expect(causesIn(logged)).to.deep.equal([failure]);
      }));
  });

  describe('closing the server and then the container', () => {
    class Pool {
      constructor(readonly spare: Lazy<string>) {}
      dispose() {
        events.push('pool closed');
      }
    }
    let finish: ReturnType<typeof gate>;

    function serveSlowly(lastStep: (scope: Scope) => unknown): Promise<void> {
      finish = gate();
      builder.registerFactory([], () => 'spare').as('spare');
      builder.register(Pool, [lazy<string>('spare')]).singleton();
      return serveMethod(async (request, response) => {
        events.push('started');
        await finish;
        lastStep(scopeOf(request));
        events.push('finished');
        return ok(request, response);
      });
    }

    async function shutDown(): Promise<void> {
      const down = app.close().then(() => container.dispose());
      await someTurns();
      finish.open();
      await down;
    }

    const inOrder = ['started', 'finished', 'disposed', 'pool closed'];

    it('lets a request in flight finish first', async () => {
      await serveSlowly((scope) => scope.resolve(Pool).spare.value);
      const answer = get(app.server, '/');
      await until(() => events.length);
      await shutDown();
      expect((await answer).body).to.equal('ok');
      expect(events).to.deep.equal(inOrder);
    });

    it('waits for a method whose client has hung up', async () => {
      await serveSlowly((scope) => scope.resolve(Pool));
      await hangUp();
      await shutDown();
      expect(events).to.deep.equal(inOrder);
    });

    it("keeps a singleton's lazy dependency working for a method whose client has hung up", async () => {
      await serveSlowly((scope) => scope.resolve(Pool).spare.value);
      await hangUp();
      await shutDown();
      expect(errors).to.deep.equal([]);
      expect(events).to.deep.equal(inOrder);
    });

    it('in the wrong order, still finishes a request in flight, and refuses new ones', async () => {
      await serveSlowly((scope) => scope.resolve(Pool));
      const answer = get(app.server, '/');
      await until(() => events.length);
      const disposed = container.dispose();
      expect((await get(app.server, '/')).status).to.equal(500);
      expect(errors[0]!.code).to.equal('scope-disposed');
      finish.open();
      await disposed;
      expect((await answer).body).to.equal('ok');
      expect(events).to.deep.equal(inOrder);
    });
  });

  it('keeps 112 requests apart, 28 at a time, and disposes each scope once and never under its handler', async () => {
    const total = 112;
    const kinds = ['succeed', 'fail', 'stream', 'abort', 'succeed', 'abort stream', 'abort upload'] as const;
    const kindOf = (id: number) => kinds[id % kinds.length]!;
    const Id = token<number>('Id');
    const faults: string[] = [];
    const units = new Map<number, Unit>();
    const hangUps = new Map<number, () => void>();

    class Unit {
      disposals = 0;
      isInUse = false;
      wasUsed = false;
      constructor(readonly id: number) {
        if (units.has(id)) faults.push(`${id} has two units`);
        units.set(id, this);
      }
      async dispose() {
        this.disposals++;
        if (this.isInUse) faults.push(`${this.id} was disposed under its handler`);
        await Promise.resolve();
      }
    }

    const currentUnit = () => container.resolve<() => Unit>('current unit')();
    function check(request: Request, where: string, unit = scopeOf(request).resolve(Unit)): void {
      const id = Number(request.headers.id);
      if (currentScope() !== scopeOf(request)) faults.push(`${id} had the wrong current scope ${where}`);
      if (unit.id !== id || currentUnit() !== unit) faults.push(`${id} had the wrong unit ${where}`);
      if (unit.disposals) faults.push(`${id} had a disposed unit ${where}`);
    }

    class Controller {
      constructor(private readonly unit: Unit) {}

      async serve(request: Request, response: object) {
        const { unit } = this;
        const kind = kindOf(unit.id);
        unit.isInUse = unit.wasUsed = true;
        try {
          check(request, 'at the start', unit);
          if (kind === 'abort') {
            hangUps.get(unit.id)!();
            await once(rawOf(response), 'close');
          }
          await someTurns();
          if (kind === 'fail') throw new Error(String(unit.id));
          if (!kind.includes('stream')) return send(response, String((request.body as { id: number }).id));

          const body = new PassThrough();
          const sent = stream(response, body);
          body.write(String(unit.id));
          await someTurns();
          if (kind === 'stream') body.end();
          await sent;
          await someTurns();
        } finally {
          check(request, 'at the end', unit);
          unit.isInUse = false;
        }
      }
    }

    builder.registerScopeValue(Id);
    builder.register(Unit, [Id]).scoped();
    builder.register(Controller, [Unit]);
    builder
      .registerFactory([ambient(Unit)], (unit) => unit)
      .as('current unit')
      .singleton();
    await serve({
      setup(scope, { headers }) {
        const { id } = scope.provide(Id, Number(headers.id)).resolve(Unit);
        if (kindOf(id) === 'abort upload') hangUps.get(id)!();
        return id % 2 ? someTurns() : undefined;
      },
      between: (request) => kindOf(Number(request.headers.id)) === 'abort upload' || check(request, 'after parsing'),
      routes: { '/': handle(Controller, 'serve') },
      onError(error, { headers }) {
        if (error.message !== headers.id && kindOf(Number(headers.id)) !== 'abort upload') faults.push(error.stack!);
      },
      onDisposeError: (error) => faults.push(error.message),
    });

    const agent = new Agent({ keepAlive: true });
    async function visit(id: number): Promise<void> {
      const kind = kindOf(id);
      const request = open(app.server, '/', { agent, method: 'POST', headers: { ...json, id } });
      hangUps.set(id, () => request.destroy());
      // The rest of the body comes later, so that the parser goes on from an event of the connection.
      request.write('{"id":');
      if (kind !== 'abort upload') void until(() => units.has(id)).then(() => request.end(`${id}}`));
      if (kind === 'abort stream') request.on('response', (response) => response.destroy());
      if (kind.startsWith('abort')) return new Promise((closed) => request.on('close', closed));
      expect(await answerTo(request)).to.deep.equal({ status: kind === 'fail' ? 500 : 200, body: String(id) });
    }
    let nextId = 0;
    await Promise.all(
      Array.from({ length: 28 }, async () => {
        while (nextId < total) await visit(nextId++);
      }),
    );

    // Without the container's help: disposing it would also end a scope that the adapter had forgotten.
    await until(() => [...units.values()].every(({ disposals }) => disposals > 0));
    await container.dispose();
    expect(faults).to.deep.equal([]);
    expect(units.size).to.equal(total);
    expect([...units.values()].filter(({ disposals }) => disposals !== 1)).to.deep.equal([]);
    expect([...units.values()].filter(({ id, wasUsed }) => !wasUsed && kindOf(id) !== 'abort upload')).to.deep.equal(
      [],
    );
  });
}

const json = { 'Content-Type': 'application/json' };
