import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import { assert, expect } from 'chai';
import { ContainerBuilder, TenonError, type Scope } from 'tenon-di';
import { withScope } from 'tenon-di/fetch';
import { describeBodyRules } from '../support/body-rules.js';
import { serveFetch } from '../support/fetch-server.js';
import type { Framework, Handler, Request as RuleRequest } from '../support/framework.js';
import { describeNodeServerRules } from '../support/node-server-rules.js';
import { describeRequestRules } from '../support/request-rules.js';

/** The request and the response of the shared rules, in one. */
interface Visit extends RuleRequest {
  readonly outgoing: ServerResponse;
  scope?: Scope;
  body?: unknown;
  answer?: Response;
}

const bare: Framework = {
  answersOnReturn: true,
  isBare: true,
  listen({ container, ambient, setup, onDisposeError, before, between, routes, onError }) {
    const visits = new WeakMap<Request, Visit>();
    const handler = withScope(
      typeof container === 'function' ? (request) => container(visits.get(request)!) : container,
      async (scope, request, visit: Visit, _bindings: unknown) => {
        visit.scope = scope;
        await setup?.(scope, visit, visit);
        if (request.method === 'POST') visit.body = await request.json();
        await between?.(visit, visit);
        if (visit.url === '/nowhere') return new Response(null, { status: 404 });
        await Object.values(routes)[0]!(visit, visit);
        return visit.answer ?? new Response();
      },
      { ambient, onDisposeError: onDisposeError && ((error, request) => onDisposeError(error, visits.get(request)!)) },
    );
    return serveFetch(async (request, bindings) => {
      const { incoming, outgoing } = bindings as HttpBindings;
      const visit = { url: incoming.url!, headers: incoming.headers, params: {}, outgoing };
      visits.set(request, visit);
      await before?.(visit, visit);
      return handler(request, visit, bindings).catch((error) => {
        onError?.(error, visit);
        return new Response(error.message, { status: 500 });
      });
    });
  },
  handle: (controller, method) => async (visit: Visit | RuleRequest) =>
    ((await (visit as Visit).scope!.resolveAsync(controller)) as Record<string, Handler>)[method]!(visit, visit),
  scopeOf: (visit) => (visit as Visit).scope!,
  rawOf: (visit) => (visit as Visit).outgoing,
  send: (visit, body, status) => ((visit as Visit).answer = new Response(body, { status })),
  stream: async (visit, body) => void ((visit as Visit).answer = new Response(Readable.toWeb(body) as never)),
  generate: (visit, chunks) => ((visit as Visit).answer = new Response(ReadableStream.from(chunks))),
};

describe('withScope', () => {
  const container = new ContainerBuilder().build();
  const request = () => new Request('http://localhost/');

  describe('requests', () => describeRequestRules(bare));
  describe('bodies', () => describeBodyRules((parent, answer) => withScope(parent, answer) as never));
  describe('on @hono/node-server', () =>
    describeNodeServerRules((parent, answer) => withScope(parent, answer) as never));

  it("passes the runtime's other arguments to the handler and to the function for the parent", async () => {
    const seen: unknown[] = [];
    const handler = withScope(
      (_request, ...rest: unknown[]) => (seen.push(rest), container),
      (_scope, _request, ...rest: unknown[]) => (seen.push(rest), new Response()),
    );
    await handler(request(), 'env', undefined);
    expect(seen).to.deep.equal(Array(2).fill(['env', undefined]));
  });

  it('returns an answer without a body as it is, as an upgrade to a WebSocket needs', async () => {
    for (const answer of [new Response(null), undefined]) {
      const parent = container.beginScope();
      expect(await withScope(parent, () => answer)(request())).to.equal(answer);
      await parent.dispose();
    }
  });

  it('streams an answer to a proxy of the request whose getters throw, as Next.js passes', async () => {
    const proxy = new Proxy(request(), { get: () => assert.fail('unreadable') });
    const parent = container.beginScope();
    const chunks = ['a', 'b', 'c'].map((letter) => Buffer.from(letter));
    const response = await withScope(parent, () => new Response(ReadableStream.from(chunks)))(proxy);
    expect(await response.text()).to.equal('abc');
    await parent.dispose();
  });

  it('refuses wrong arguments at start-up', () => {
    const answer = () => new Response();
    expect(() => withScope(container, undefined as never)).to.throw(TenonError, 'needs a handler');
    expect(() => withScope(answer as never, container as never)).to.throw(TenonError, 'needs a handler');
    expect(() => withScope(undefined as never, answer)).to.throw(TenonError, 'builder.build()');
    expect(() => withScope(container, answer, { setup: answer } as never)).to.throw(TenonError, 'no option setup');
  });
});
