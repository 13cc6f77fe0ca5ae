import { mock } from 'node:test';
import { assert, expect } from 'chai';
import { ContainerBuilder, type Container, type Scope } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/ambient';
import { gate, someTurns, until, withErrorLog } from './client.js';
import { oddStatusLines, withUpstream } from './upstream.js';

type FetchHandler = (request: Request, env?: object, executionContext?: object) => Response | Promise<Response>;

/** Makes an adapter's Fetch handler, which answers every request with `answer`. */
export type Adapt = (
  parent: Scope | (() => Scope),
  answer: (scope: Scope) => Response | Promise<Response>,
) => FetchHandler;

/** The rules of the adapters whose scope ends with the body of a `Response`. */
export function describeBodyRules(adapt: Adapt): void {
  let container: Container;
  let events: unknown[];
  let closing: Promise<void> | undefined;

  class Work {
    async dispose() {
      await closing;
      events.push('disposed');
    }
  }

  beforeEach(() => {
    const builder = new ContainerBuilder();
    builder.register(Work).scoped('request');
    [container, events, closing] = [builder.build(), [], undefined];
  });
  afterEach(() => mock.timers.reset());

  const address = 'http://localhost/';
  const disposal = () => until(() => events.includes('disposed'));

  async function ask(answer: (scope: Scope) => Response, init?: RequestInit, executionContext?: object) {
    const handler = adapt(container, (scope) => (scope.resolve(Work), answer(scope)));
    return handler(new Request(address, init), {}, executionContext);
  }

  /** A body that uses the current scope for each chunk and for its cleanup, and makes a chunk only when asked. */
  function counting(total: number): ReadableStream<Uint8Array> {
    let count = 0;
    return new ReadableStream(
      {
        pull(controller) {
          currentScope()!.resolve(Work);
          if (count === total) controller.close();
          else controller.enqueue(Buffer.from(String(count++)));
        },
        async cancel() {
          await someTurns();
          currentScope()!.resolve(Work);
          events.push('cancelled');
        },
      },
      { highWaterMark: 0 },
    );
  }

  it('keeps the scope open and current until a streamed body is read', async () => {
    const response = await ask(() => new Response(counting(5)));
    await someTurns();
    expect(events).to.deep.equal([]);
    expect(await response.text()).to.equal('01234');
    await disposal();
    expect(events).to.deep.equal(['disposed']);
  });

  it('disposes the scope after the source has cleaned up, when the body is cancelled', async () => {
    const reader = (await ask(() => new Response(counting(Infinity)))).body!.getReader();
    await reader.read();
    await reader.cancel();
    await disposal();
    expect(events).to.deep.equal(['cancelled', 'disposed']);
  });

  for (const chunks of [0, 1, 4]) {
    it(`gives the reader the error of a body that fails after ${chunks} chunks, and disposes the scope`, async () => {
      const failure = new Error('broken');
      let count = 0;
      const pull = (controller: ReadableStreamDefaultController) =>
        count++ < chunks ? controller.enqueue(Buffer.from('x')) : controller.error(failure);
      const response = await ask(() => new Response(new ReadableStream({ pull }, { highWaterMark: 0 })));
      expect(await response.text().catch((error) => error)).to.equal(failure);
      await disposal();
    });
  }

  it('gives the headers of a stream that has sent nothing yet', async () => {
    const response = await ask(() => new Response(new ReadableStream(), { status: 202 }));
    expect(response.status).to.equal(202);
    await response.body!.cancel();
    await disposal();
  });

  it('keeps the status and every header', async () => {
    const headers = [
      ['Set-Cookie', 'a=1'],
      ['Set-Cookie', 'b=2'],
      ['Content-Type', 'text/csv'],
    ] as [string, string][];
    for (const body of [() => '01', () => counting(2)]) {
      const response = await ask(() => new Response(body(), { status: 201, statusText: 'Made', headers }));
      expect([response.status, response.statusText, await response.text()]).to.deep.equal([201, 'Made', '01']);
      expect([...response.headers]).to.deep.equal([...new Headers(headers)]);
    }
  });

  it('disposes the scope of a string, of an empty string and of no body, even if nobody reads them', async () => {
    const responses = await Promise.all(['ok', '', null].map((body) => ask(() => new Response(body))));
    await until(() => events.length === 3);
    expect(await Promise.all(responses.map((each) => each.text()))).to.deep.equal(['ok', '', '']);
  });

  it('cancels the body of an answer to HEAD', async () => {
    const response = await ask(() => new Response(counting(Infinity)), { method: 'HEAD' });
    await disposal();
    expect([response.body, events]).to.deep.equal([null, ['cancelled', 'disposed']]);
  });

  for (const when of ['before', 'after']) {
    it(`cancels a body that nobody reads if the request is aborted ${when} the answer`, async () => {
      const client = new AbortController();
      const request = new Request(address, { signal: client.signal });
      if (when === 'before') client.abort();
      await adapt(container, (scope) => (scope.resolve(Work), new Response(counting(Infinity))))(request);
      client.abort();
      await disposal();
      expect([request.signal.aborted, events]).to.deep.equal([true, ['cancelled', 'disposed']]);
    });
  }

  it('gives up on a body that has no reader after 30 seconds, but not on one that is read slowly', async () => {
    mock.timers.enable({ apis: ['setTimeout'] });
    const dropped = await ask(() => new Response(counting(Infinity)));
    const slow = (await ask(() => new Response(counting(Infinity)))).body!.getReader();
    mock.timers.tick(30_000);
    mock.timers.reset();
    await disposal().then(someTurns);
    expect(events).to.deep.equal(['cancelled', 'disposed']);
    expect(await dropped.text().catch(String)).to.include('Nobody read this body');
    expect((await slow.read()).done).to.equal(false);
    await slow.cancel();
  });

  it('hands waitUntil a promise that resolves when an async disposal has ended', async () => {
    const closed = (closing = gate());
    const waitUntil = (work: Promise<void>) => void work.then(() => events.push('released'));
    await (await ask(() => new Response('ok'), {}, { waitUntil })).text();
    await someTurns();
    expect(events).to.deep.equal([]);
    closed.open();
    await until(() => events.length === 2);
    expect(events).to.deep.equal(['disposed', 'released']);
  });

  it('serves the request, and disposes the scope, if waitUntil throws', async () => {
    const waitUntil = () => assert.fail('too late');
    expect(await (await ask(() => new Response('ok'), {}, { waitUntil })).text()).to.equal('ok');
    await disposal();
  });

  it('keeps the scope for work that is handed to waitUntil inside keepOpen', async () => {
    const finish = gate();
    const handed: Promise<unknown>[] = [];
    const executionContext = { waitUntil: (work: Promise<unknown>) => handed.push(work) };
    const answer = (scope: Scope) => {
      executionContext.waitUntil(scope.keepOpen(() => finish.then(() => (scope.resolve(Work), events.push('sent')))));
      return new Response('ok');
    };
    await (await ask(answer, {}, executionContext)).text().then(someTurns);
    finish.open();
    await Promise.all(handed);
    expect(events).to.deep.equal(['sent', 'disposed']);
  });

  for (const member of ['status', 'body', 'headers']) {
    it(`disposes the scope once if a response's ${member} cannot be read`, async () => {
      const broken = () => Object.defineProperty(new Response('ok'), member, { get: () => assert.fail('unreadable') });
      await withErrorLog(async () => void (await ask(broken).catch(() => {})));
      await disposal();
      await container.dispose();
      expect(events).to.deep.equal(['disposed']);
    });
  }

  for (const [what, statusLine] of Object.entries(oddStatusLines)) {
    it(`passes on an upstream response with ${what}, and disposes the scope`, () =>
      withUpstream(statusLine, async (url) => {
        const upstream = await fetch(url);
        const response = await ask(() => upstream);
        expect([response.status, response.statusText]).to.deep.equal([upstream.status, upstream.statusText]);
        expect(await response.text()).to.equal('first last');
        await disposal();
      }));
  }

  it("calls the function for the parent outside its caller's current scope", async () => {
    const handler = adapt(
      () => (events.push(currentScope()), container),
      () => new Response(),
    );
    await runInScope(container.beginScope(), () => handler(new Request(address)));
    expect(events).to.deep.equal([undefined]);
  });
}
