import { once } from 'node:events';
import type { Server } from 'node:http';
import { Readable } from 'node:stream';
import { json } from 'node:stream/consumers';
import Router from '@koa/router';
import { expect } from 'chai';
import Koa3, { type Context, type Next } from 'koa';
import Koa2 from 'koa2';
import { ContainerBuilder, TenonError, type Container, type Scope } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/ambient';
import { handle, requestScope, scopeOf } from 'tenon-di/koa';
import { get, open, someTurns, until } from '../support/client.js';
import type { Framework, Request } from '../support/framework.js';
import { describeRequestRules } from '../support/request-rules.js';

async function listening(app: Koa3): Promise<Server> {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

/** The request as the shared rules know it. `scopeOf` and `handle` find the scope through its `req`. */
function requestOf({ req, url, headers, params, state }: Context): Request {
  return { req, url, headers, params, body: state.body } as Request;
}

function frameworkOf(Koa: typeof Koa3): Framework {
  return {
    answersOnReturn: true,
    async listen({ container, ambient, setup, onDisposeError, before, between, routes, onError }) {
      const app = new Koa();
      app.silent = true;
      const answerErrors = (context: Context, next: Next) =>
        next().catch(async (error) => {
          await onError?.(error, requestOf(context));
          Object.assign(context, { status: 500, body: error.message });
        });
      // The first is for errors of setup, and the second stands where the current scope reaches it.
      app.use(answerErrors);
      if (before) app.use(async (context, next) => (await before(requestOf(context), context), next()));
      app.use(
        requestScope(
          typeof container === 'function' ? (context) => container(requestOf(context)) : container,
          setup && ((scope, context) => setup(scope, requestOf(context), context)),
          {
            ambient,
            onDisposeError: onDisposeError && ((error, context) => onDisposeError(error, requestOf(context))),
          },
        ),
      );
      app.use(answerErrors).use(async (context, next) => {
        if (context.method === 'POST') context.state.body = await json(context.req);
        await between?.(requestOf(context), context);
        return next();
      });
      const router = new Router();
      for (const [path, handler] of Object.entries(routes)) {
        router.all(path, (context) => handler(requestOf(context), context));
      }
      const server = await listening(app.use(router.routes()));
      return { server, close: () => once(server.close(), 'close') };
    },
    handle: handle as Framework['handle'],
    scopeOf: scopeOf as never,
    rawOf: (context) => (context as Context).res,
    send: (context, body, status = 200) => void Object.assign(context, { status, body }),
    stream: async (context, body) => void ((context as Context).body = body),
    generate: (context, chunks) => ((context as Context).body = Readable.from(chunks)),
  };
}

for (const [name, Koa] of Object.entries({ 'Koa 2': Koa2 as typeof Koa3, 'Koa 3': Koa3 })) {
  describe(name, () => {
    describe('requests', () => describeRequestRules(frameworkOf(Koa)));

    describe('middleware', () => {
      let app: Koa3;
      let container: Container;
      let server: Server | undefined;
      let events: unknown[];

      class Steps {
        async around(_context: Context, next: Next) {
          events.push('before');
          await next();
          events.push('after');
        }
        show(context: Context) {
          events.push('shown');
          context.body = { id: context.params?.id };
        }
        async failLate(context: Context) {
          events.push('started');
          await once(context.res, 'close');
          throw new Error('late');
        }
        dispose() {
          events.push('disposed');
        }
      }

      const visit = async (path = '/') => get((server = await listening(app)), path);
      const disposal = () => until(() => events.includes('disposed'));

      beforeEach(() => {
        const builder = new ContainerBuilder();
        builder.register(Steps).scoped();
        builder.registerAsyncFactory([], () => Promise.reject(Object.assign(new Error(), { status: 401 }))).as('user');
        [app, container, server, events] = [new Koa(), builder.build(), undefined, []];
        app.silent = true;
      });
      afterEach(() => server?.close());

      it('gives a method the context and next, under a router', async () => {
        const router = new Router().get('/:id', handle(Steps, 'around'), handle(Steps, 'show'));
        app.use(requestScope(container)).use(router.routes());
        expect(await visit('/7')).to.deep.equal({ status: 200, body: '{"id":"7"}' });
        await disposal();
        expect(events).to.deep.equal(['before', 'shown', 'after', 'disposed']);
      });

      const refusals: Record<string, [status: number, refuse: (context: Context) => unknown]> = {
        'sets the status to 404, which Koa starts with': [404, (context) => (context.status = 404)],
        'sets only the body': [200, (context) => (context.body = 'cached')],
        redirects: [302, (context) => context.redirect('/login')],
        'calls context.throw': [403, (context) => context.throw(403)],
      };
      for (const [what, [status, refuse]] of Object.entries(refusals)) {
        it(`runs no route if setup ${what}`, async () => {
          app.use(requestScope(container, (_, context) => refuse(context))).use(handle(Steps, 'show'));
          expect([(await visit()).status, events]).to.deep.equal([status, []]);
        });
      }

      it('runs the route if only earlier middleware has set the status, or setup a header', async () => {
        app.use((context, next) => ((context.status = 201), next()));
        app.use(requestScope(container, (_, context) => context.set('Vary', 'Cookie'))).use(handle(Steps, 'show'));
        expect(await visit()).to.deep.equal({ status: 201, body: '{}' });
      });

      it("answers with the status of a factory's error, under plain middleware too", async () => {
        app.use(requestScope(container)).use((context) => scopeOf(context).resolveAsync('user'));
        expect((await visit()).status).to.equal(401);
      });

      it("keeps the scope current for the app's error listener, and no longer, after the client has gone", async () => {
        app.on('error', ({ message }) => message === 'late' && events.push(currentScope()!.resolve(Steps).constructor));
        app.use(requestScope(container)).use(handle(Steps, 'failLate'));
        const request = open((server = await listening(app)), '/').end();
        await until(() => events.length);
        request.destroy();
        await until(() => events.length > 1).then(someTurns);
        expect(events).to.deep.equal(['started', Steps, 'disposed']);
      });

      it('calls the function for the parent outside the scope of an earlier adapter', async () => {
        const parentOf = (): Scope => (events.push(currentScope()), container);
        app.use((_, next) => runInScope(container.beginScope(), next)).use(requestScope(parentOf));
        await visit();
        expect(events).to.deep.equal([undefined]);
      });

      if (Koa === Koa3) {
        it('keeps the scope current in a web stream', async () => {
          app.use(requestScope(container)).use((context) => {
            const pull = (controller: ReadableStreamDefaultController) => {
              controller.enqueue(String(currentScope() === scopeOf(context)));
              controller.close();
            };
            context.body = new ReadableStream({ pull }, { highWaterMark: 0 });
          });
          expect((await visit()).body).to.equal('true');
        });
      }

      it('refuses wrong arguments at start-up', () => {
        expect(() => requestScope(new ContainerBuilder() as never)).to.throw(TenonError, 'builder.build()');
        expect(() => requestScope(container, { ambient: false } as never)).to.throw(TenonError, 'setup is not a');
      });
    });
  });
}
