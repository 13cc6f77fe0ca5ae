import { Readable } from 'node:stream';
import type { HttpBindings } from '@hono/node-server';
import { expect } from 'chai';
import { Hono as Hono4, type Context, type Next } from 'hono';
import * as exceptions4 from 'hono/http-exception';
import * as streaming4 from 'hono/streaming';
import { Hono as Hono5 } from 'hono5';
import * as exceptions5 from 'hono5/http-exception';
import * as streaming5 from 'hono5/streaming';
import { ContainerBuilder, TenonError, type Container } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { handle, requestScope, scopeOf } from 'tenon-di/hono';
import { describeBodyRules, type Adapt } from '../support/body-rules.js';
import { get, someTurns, until } from '../support/client.js';
import { serveFetch } from '../support/fetch-server.js';
import type { Framework, Request } from '../support/framework.js';
import { describeNodeServerRules } from '../support/node-server-rules.js';
import { describeRequestRules } from '../support/request-rules.js';

/** The request as the shared rules know it. It inherits from the context, so that `scopeOf` and `handle` take it. */
function requestOf(context: Context): Request {
  const { url, headers } = (context.env as HttpBindings).incoming;
  const fields = { url, headers, params: context.req.param(), body: context.get('body') };
  return Object.create(context, Object.getOwnPropertyDescriptors(fields));
}

const frameworkOf = (Hono: typeof Hono4): Framework => ({
  answersOnReturn: true,
  listen({ container, ambient, setup, onDisposeError, before, between, routes, onError }) {
    const app = new Hono<{ Variables: { body: unknown } }>();
    if (before) app.use(async (context, next) => (await before(requestOf(context), context), next()));
    app.use(
      requestScope(
        typeof container === 'function' ? (context) => container(requestOf(context)) : container,
        setup && ((scope, context) => setup(scope, requestOf(context), context)),
        { ambient, onDisposeError: onDisposeError && ((error, context) => onDisposeError(error, requestOf(context))) },
      ),
    );
    app.use(async (context, next) => {
      if (context.req.method === 'POST') context.set('body', await context.req.json());
      await between?.(requestOf(context), context);
      await next();
    });
    for (const [path, handler] of Object.entries(routes)) {
      app.all(path, async (context) => (await handler(requestOf(context), context), context.res));
    }
    app.onError(async (error, context) => {
      await onError?.(error, requestOf(context));
      return context.text(error.message, 500);
    });
    return serveFetch(app.fetch);
  },
  handle: handle as Framework['handle'],
  scopeOf: scopeOf as never,
  rawOf: (context) => (context as Context).env.outgoing,
  send: (context, body, status = 200) => ((context as Context).res = (context as Context).text(body, status as 200)),
  stream: async (context, body) => void ((context as Context).res = new Response(Readable.toWeb(body) as never)),
  generate: (context, chunks) => ((context as Context).res = new Response(ReadableStream.from(chunks))),
});

const majors = [
  { major: 4, Hono: Hono4, ...exceptions4, ...streaming4 },
  { major: 5, Hono: Hono5, ...exceptions5, ...streaming5 },
];

for (const { major, Hono, HTTPException, streamSSE } of majors) {
  describe(`Hono ${major}`, () => {
    describe('requests', () => describeRequestRules(frameworkOf(Hono)));

    const adapt: Adapt = (parent, answer) =>
      new Hono().use(requestScope(parent)).get('/', (context) => answer(scopeOf(context))).fetch;
    describe('bodies', () => describeBodyRules(adapt));
    describe('on @hono/node-server', () => describeNodeServerRules(adapt));

    describe('middleware', () => {
      let app: Hono4;
      let container: Container;
      let events: unknown[];

      class Steps {
        async around(context: Context, next: Next) {
          await next();
          context.header('Seen', 'yes');
        }
        show(context: Context) {
          events.push('shown');
          return context.json({ id: context.req.param('id') });
        }
        count(context: Context) {
          return streamSSE(context, async (stream) => {
            for (const data of ['1', '2', '3']) {
              await someTurns();
              await stream.writeSSE({ data: currentScope()!.resolve(Steps) === this ? data : 'wrong' });
            }
            events.push('counted');
          });
        }
        async report(error: Error, context: Context) {
          await someTurns();
          events.push('reported');
          return context.text(error.message, 418);
        }
        dispose() {
          events.push('disposed');
        }
      }

      function newContainer(): Container {
        const builder = new ContainerBuilder();
        builder.register(Steps).scoped();
        builder.registerAsyncFactory([], () => Promise.reject(new HTTPException(401))).as('guarded');
        return builder.build();
      }

      const fail = () => Promise.reject(new Error('broken'));

      beforeEach(() => {
        [app, container, events] = [new Hono(), newContainer(), []];
      });

      it('gives a method the context and next, and sends what it returns', async () => {
        app.use(requestScope(container), handle(Steps, 'around')).get('/:id', handle(Steps, 'show'));
        const response = await app.request('/7');
        expect([await response.json(), response.headers.get('Seen')]).to.deep.equal([{ id: '7' }, 'yes']);
        await container.dispose();
        expect(events).to.deep.equal(['shown', 'disposed']);
      });

      it('sends the very response of context.json(), whose body it never touches', async () => {
        let made;
        app.use(requestScope(container)).get('/', (context) => (made = context.json({})));
        expect(await app.request('/')).to.equal(made);
      });

      it("keeps the scope under Hono's streaming helpers", async () => {
        app.use(requestScope(container)).get('/', handle(Steps, 'count'));
        expect(await (await app.request('/')).text()).to.equal('data: 1\n\ndata: 2\n\ndata: 3\n\n');
        await until(() => events.length === 2);
        expect(events).to.deep.equal(['counted', 'disposed']);
      });

      it('sends a Response that setup returns, and runs no route', async () => {
        app.use(requestScope(container, (_, context) => context.redirect('/login'))).get('/', handle(Steps, 'show'));
        expect([(await app.request('/')).status, events]).to.deep.equal([302, []]);
      });

      it("answers with a factory's HTTPException", async () => {
        app.use(requestScope(container)).get('/', handle('guarded', 'show'));
        expect((await app.request('/')).status).to.equal(401);
      });

      it('may handle errors with a method, those of setup too', async () => {
        app.use(requestScope(container, (_, { req }) => req.path === '/setup' && fail()));
        app.get('*', fail).onError(handle(Steps, 'report'));
        for (const path of ['/setup', '/route']) {
          expect((await app.request(path)).status).to.equal(418);
          await until(() => events.length === 2);
          expect(events.splice(0)).to.deep.equal(['reported', 'disposed']);
        }
      });

      it('does not hide an error that came before the request had a scope', async () => {
        app.use(fail, requestScope(container)).onError(handle(Steps, 'report'));
        expect(await Promise.resolve(app.request('/')).catch(String)).to.equal('Error: broken');
      });

      it('disposes the scope when a handler throws what is no Error, or gives no answer', async () => {
        app
          .use(requestScope(container, (scope) => scope.resolve(Steps)))
          .onError((_, context) => context.text('', 500));
        app.get('/throw', () => Promise.reject('text')).get('/silent', (() => {}) as never);
        const outcome = await Promise.resolve(app.request('/throw')).then(({ status }) => status, String);
        expect(outcome).to.equal(major === 4 ? 'text' : 500);
        expect((await app.request('/silent')).status).to.equal(500);
        await until(() => events.length === 2);
      });

      it('disposes the scope when setup throws what is no Error, after any error handler that Hono calls', async () => {
        app.use(requestScope(container, (scope) => (scope.resolve(Steps), Promise.reject('text'))));
        await Promise.resolve(app.get('/', fail).onError(handle(Steps, 'report')).request('/')).catch(String);
        await until(() => events.includes('disposed'));
        expect(events).to.deep.equal(major === 4 ? ['disposed'] : ['reported', 'disposed']);
      });

      it('disposes the scope when the error handler fails too', async () => {
        app
          .use(requestScope(container, (scope) => scope.resolve(Steps)))
          .get('/', fail)
          .onError(fail);
        expect(await Promise.resolve(app.request('/')).catch(String)).to.equal('Error: broken');
        await until(() => events.length);
      });

      it("answers 204 for context.body('', 204) on Node", async () => {
        app
          .use(requestScope(container, (scope) => scope.resolve(Steps)))
          .get('/', (context) => context.body('', 204 as 200));
        const { server, close } = await serveFetch(app.fetch);
        expect((await get(server, '/').finally(close)).status).to.equal(204);
        await until(() => events.length);
      });

      it('keeps one scope for each container that a request passes, until the stream ends', async () => {
        const scopes = new Set();
        const mounted = new Hono().use(requestScope(newContainer(), (scope) => scopes.add(scope)));
        for (let pass = 0; pass < 2; pass++) app.use(requestScope(container, (scope) => scopes.add(scope)));
        app.use(handle(Steps, 'around')).route('/', mounted.get('/', handle(Steps, 'count')));
        await (await app.request('/')).text();
        await until(() => events.length === 3);
        expect([scopes.size, events]).to.deep.equal([2, ['counted', 'disposed', 'disposed']]);
      });

      it('ends the scope of a stream that earlier middleware drops, when Node has sent the other answer', async () => {
        app.use(async (context, next) => {
          await next();
          context.res = context.text('replaced');
        });
        app
          .use(requestScope(container, (scope) => scope.resolve(Steps)))
          .get('/', () => new Response(new ReadableStream()));
        const { server, close } = await serveFetch(app.fetch);
        expect((await get(server, '/')).body).to.equal('replaced');
        await someTurns();
        await close();
        expect(events).to.deep.equal(['disposed']);
      });

      it('refuses wrong arguments at start-up', () => {
        expect(() => requestScope(new ContainerBuilder() as never)).to.throw(TenonError, 'builder.build()');
        expect(() => requestScope(container, { ambient: false } as never)).to.throw(TenonError, 'setup is not a');
      });
    });
  });
}
