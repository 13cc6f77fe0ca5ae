// The recipes of docs/trpc-and-graphql.md.
import { once } from 'node:events';
import type { Server } from 'node:http';
import { initTRPC } from '@trpc/server';
import { createExpressMiddleware } from '@trpc/server/adapters/express';
import { fastifyTRPCPlugin } from '@trpc/server/adapters/fastify';
import { fetchRequestHandler } from '@trpc/server/adapters/fetch';
import { expect } from 'chai';
import express from 'express';
import Fastify from 'fastify';
import { graphql } from 'graphql';
import { createSchema, createYoga, type Plugin } from 'graphql-yoga';
import { ContainerBuilder, type Container, type Scope } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import * as forExpress from 'tenon-di/express';
import * as forFastify from 'tenon-di/fastify';
import { withScope } from 'tenon-di/fetch';
import { answerTo, gate, open, outcomeOf, someTurns, until } from '../support/client.js';
import { serveFetch } from '../support/fetch-server.js';
import type { App } from '../support/framework.js';

interface Context {
  scope: Scope;
}

describe('a server that does not go through handle', () => {
  let container: Container;
  let app: App;
  let events: unknown[];
  let committed: ReturnType<typeof gate>;

  class UnitOfWork {
    dispose() {
      events.push('disposed');
    }
  }

  async function place({ scope }: Context): Promise<string> {
    const unit = scope.resolve(UnitOfWork);
    events.push('committing');
    await committed;
    events.push(outcomeOf(() => currentScope()!.resolve(UnitOfWork) === unit && 'published'));
    return 'placed';
  }

  async function* ticks(_parent: unknown, _args: unknown, { scope }: Context) {
    scope.resolve(UnitOfWork);
    for (; ; await someTurns()) yield { ticks: 1 };
  }

  async function onExpress(handler: express.RequestHandler): Promise<App> {
    const server: Server = express().use(forExpress.requestScope(container), handler).listen(0, '127.0.0.1');
    await once(server, 'listening');
    return { server, close: () => once(server.close(), 'close') };
  }

  const t = initTRPC.context<Context>().create();
  const procedure = t.procedure.use(({ ctx, next }) => ctx.scope.keepOpen(next));
  const router = t.router({
    place: procedure.mutation(({ ctx }) => place(ctx)),
    unguarded: t.procedure.mutation(({ ctx }) => place(ctx)),
  });
  const trpcOnExpress = () =>
    onExpress(createExpressMiddleware({ router, createContext: ({ req }) => ({ scope: forExpress.scopeOf(req) }) }));

  const schema = createSchema<Context>({
    typeDefs: 'type Query { ok: Boolean } type Mutation { place: String } type Subscription { ticks: Int }',
    resolvers: {
      Mutation: { place: (_parent, _args, context) => place(context) },
      Subscription: { ticks: { subscribe: ticks } },
    },
  });
  const keepScopeOpen: Plugin<Context> = {
    onExecute({ executeFn, setExecuteFn }) {
      setExecuteFn((args) => args.contextValue.scope.keepOpen(() => executeFn(args)));
    },
  };
  const yogaWith = (plugins: Plugin<Context>[]) => createYoga<Context>({ schema, plugins, logging: false });
  const yogaOnExpress = (yoga: ReturnType<typeof yogaWith>) =>
    onExpress((request, response) => yoga(request, response, { scope: forExpress.scopeOf(request) }));

  const source = 'mutation { place }';
  const recipes: Record<string, [path: string, listen: () => Promise<App>]> = {
    'tRPC on Express': ['/place', trpcOnExpress],
    'tRPC on Fastify': [
      '/place',
      async () => {
        const fastify = Fastify().register(forFastify.tenonPlugin, { container });
        const createContext = ({ req }: { req: { raw: object } }) => ({ scope: forFastify.scopeOf(req) });
        await fastify.register(fastifyTRPCPlugin, { trpcOptions: { router, createContext } });
        await fastify.listen({ host: '127.0.0.1', port: 0 });
        return { server: fastify.server, close: () => fastify.close() };
      },
    ],
    'tRPC in a Fetch handler': [
      '/place',
      () =>
        serveFetch(
          withScope(container, (scope, req) =>
            fetchRequestHandler({ endpoint: '/', req, router, createContext: () => ({ scope }) }),
          ),
        ),
    ],
    'Yoga on Express': ['/graphql', () => yogaOnExpress(yogaWith([keepScopeOpen]))],
    'Yoga in a Fetch handler': [
      '/graphql',
      () => {
        const yoga = yogaWith([keepScopeOpen]);
        return serveFetch(withScope(container, (scope, request) => yoga.fetch(request, { scope })));
      },
    ],
    'graphql() on Express': [
      '/graphql',
      () =>
        onExpress(async (request, response) => {
          const scope = forExpress.scopeOf(request);
          response.json(await scope.keepOpen(() => graphql({ schema, source, contextValue: { scope } })));
        }),
    ],
  };

  const send = (path: string) =>
    open(app.server, path, { method: 'POST', headers: { 'Content-Type': 'application/json' } }).end(
      JSON.stringify({ query: source }),
    );

  async function hangUpDuringCommit(path: string): Promise<unknown[]> {
    const connected = once(app.server, 'connection');
    const request = send(path);
    const [socket] = await connected;
    await until(() => events.length);
    request.destroy();
    await until(() => socket.closed).then(someTurns);
    committed.open();
    await until(() => events.length === 3);
    return events;
  }

  beforeEach(() => {
    const builder = new ContainerBuilder();
    builder.register(UnitOfWork).scoped();
    [container, events, committed] = [builder.build(), [], gate()];
  });
  afterEach(() => app.close());

  for (const [name, [path, listen]] of Object.entries(recipes)) {
    it(`answers from the request's scope, and disposes it: ${name}`, async () => {
      app = await listen();
      committed.open();
      expect((await answerTo(send(path))).body).to.include('"placed"');
      await until(() => events.length === 3);
      expect(events).to.deep.equal(['committing', 'published', 'disposed']);
    });

    it(`keeps the scope when the client hangs up during the commit: ${name}`, async () => {
      app = await listen();
      expect(await hangUpDuringCommit(path)).to.deep.equal(['committing', 'published', 'disposed']);
    });
  }

  for (const name of ['Yoga on Express', 'Yoga in a Fetch handler']) {
    it(`keeps the scope for a subscription, until the client hangs up: ${name}`, async () => {
      app = await recipes[name]![1]();
      const request = open(app.server, '/graphql?query=subscription{ticks}', {
        headers: { Accept: 'text/event-stream' },
      });
      const [response] = await once(request.end(), 'response');
      let received = '';
      response.on('data', (chunk: Buffer) => (received += chunk));
      await until(() => received.split('"ticks":1').length > 3);
      expect(events).to.deep.equal([]);
      request.destroy();
      await until(() => events.length);
    });
  }

  const withoutRecipe: typeof recipes = {
    tRPC: ['/unguarded', trpcOnExpress],
    Yoga: ['/graphql', () => yogaOnExpress(yogaWith([]))],
  };
  for (const [name, [path, listen]] of Object.entries(withoutRecipe)) {
    it(`loses the scope without keepOpen: ${name}`, async () => {
      app = await listen();
      expect(await hangUpDuringCommit(path)).to.deep.equal(['committing', 'disposed', 'scope-disposed']);
    });
  }
});
