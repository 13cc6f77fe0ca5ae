import Router, { type RouterContext } from '@koa/router';
import express, { type NextFunction, type Request, type Response } from 'express';
import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import { Hono, type Context, type Next } from 'hono';
import { hc } from 'hono/client';
import Koa from 'koa';
import { ContainerBuilder, keyed, token, type Scope } from 'tenon-di';
import { ambient, currentScope, runInScope } from 'tenon-di/ambient';
import * as forExpress from 'tenon-di/express';
import * as forFastify from 'tenon-di/fastify';
import { withScope } from 'tenon-di/fetch';
import * as forHono from 'tenon-di/hono';
import * as forKoa from 'tenon-di/koa';
import * as forNode from 'tenon-di/node';

const builder = new ContainerBuilder();
const container = builder.build();
const Tenant = token<string>('Tenant');
declare function tenantScope(name: string | undefined): Scope;

declare class ExpressOrders {
  readonly count: number;
  list(request: Request, response: Response): void;
  show(request: Request<{ id: string }>, response: Response): Promise<void>;
  guard(request: Request, response: Response, next: NextFunction): void;
  report(error: Error, request: Request, response: Response, next: NextFunction): void;
  reportOne(error: RangeError, request: Request<{ id: string }>, response: Response<string>): Promise<void>;
  ping(): void;
  total(request: Request, discount: number): number;
  private secret(request: Request, response: Response): void;
}
const IOrders = token<ExpressOrders>('IOrders');

{
  const { handle, handleError, requestScope, scopeOf } = forExpress;
  const app = express();
  app.use(requestScope(container));
  app.use(
    requestScope(container, async (scope, request) => scope.provide(Tenant, request.hostname), {
      onDisposeError: (error, request) => console.error(error.errors, request.originalUrl),
    }),
  );
  app.use(requestScope((request) => tenantScope(request.hostname), undefined, { ambient: false }));
  app.use(requestScope(async (request) => tenantScope(request.get('Tenant'))));
  app.use(handle(ExpressOrders, 'guard'));
  app.use(handle(ExpressOrders, 'report'));
  app.use(handleError(ExpressOrders, 'report'), handleError(IOrders, 'reportOne'), handleError('errors', 'anything'));
  app.get('/:id', handle(ExpressOrders, 'show'), handleError(ExpressOrders, 'reportOne'));
  app.get('/', handle(ExpressOrders, 'guard'), handle(IOrders, 'list'));
  app.get('/:id', requestScope(container), handle(keyed(IOrders, 'v2'), 'show'));
  app.get('/ping', handle(ExpressOrders, 'ping'));
  app.get('/untyped', handle('orders', 'anything'));
  app.get('/plain/:id', (request) => void (scopeOf(request) satisfies Scope));

  // @ts-expect-error: a builder is not a container
  requestScope(builder);
  // @ts-expect-error: a name is not a scope
  requestScope((request) => request.hostname);
  // @ts-expect-error: Tenant is a string
  requestScope(container, (scope, request) => scope.provide(Tenant, request.ips));
  // @ts-expect-error: no such method
  handle(ExpressOrders, 'lsit');
  // @ts-expect-error: a route's method
  handleError(ExpressOrders, 'guard');
  // @ts-expect-error: a field
  handle(ExpressOrders, 'count');
  // @ts-expect-error: a private method
  handle(ExpressOrders, 'secret');
  // @ts-expect-error: the method takes no response
  app.get('/total', handle(ExpressOrders, 'total'));
}

declare class FastifyOrders {
  list(): Promise<string[]>;
  show(request: FastifyRequest<{ Params: { id: string } }>): Promise<string>;
  send(request: FastifyRequest, reply: FastifyReply): FastifyReply;
  later(request: FastifyRequest, reply: FastifyReply): void;
  check(request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void): void;
  shout(request: FastifyRequest, reply: FastifyReply, payload: unknown): string;
  report(error: Error, request: FastifyRequest, reply: FastifyReply): void;
}

{
  const { handle, scopeOf, tenonPlugin } = forFastify;
  const app = Fastify();
  app.register(tenonPlugin, {
    container,
    setup: (scope, request) => scope.provide(Tenant, request.hostname),
    onDisposeError: (error, request) => request.log.error(error.errors),
  });
  app.register(tenonPlugin, { container: (request) => tenantScope(request.hostname), ambient: false });
  app.addHook('preHandler', handle(FastifyOrders, 'later'));
  app.addHook('onSend', handle(FastifyOrders, 'shout'));
  app.get('/guarded', { preHandler: handle(FastifyOrders, 'check') }, handle(FastifyOrders, 'list'));
  app.setErrorHandler(handle(FastifyOrders, 'report'));
  Fastify({ http2: true }).register(tenonPlugin, { container });
  app.get<{ Reply: string[] }>('/', handle(FastifyOrders, 'list'));
  app.get<{ Params: { id: string } }>('/:id', handle(FastifyOrders, 'show'));
  app.get('/inferred/:id', handle(FastifyOrders, 'show'));
  app.get('/send', handle(FastifyOrders, 'send'));
  app.get('/later', handle(FastifyOrders, 'later'));
  app.get('/untyped', handle('orders', 'anything'));
  app.get('/plain', (request) => scopeOf(request).resolve(Tenant) satisfies string);

  // @ts-expect-error: the container is missing
  app.register(tenonPlugin, {});
  // @ts-expect-error: no such method
  handle(FastifyOrders, 'lsit');
  // @ts-expect-error: the route has other params
  app.get<{ Params: { name: string } }>('/:name', handle(FastifyOrders, 'show'));
  // @ts-expect-error: the route has another reply
  app.get<{ Reply: number }>('/count', handle(FastifyOrders, 'list'));
  // @ts-expect-error: a method written for Express
  app.get('/express', handle(ExpressOrders, 'list'));
}

declare class KoaOrders {
  list(context: Koa.Context): void;
  show(context: RouterContext): Promise<void>;
  guard(context: Koa.Context, next: Koa.Next): Promise<void>;
}

{
  const { handle, requestScope, scopeOf } = forKoa;
  const app = new Koa();
  app.use(requestScope(container, (scope, context) => scope.provide(Tenant, context.hostname)));
  app.use(requestScope((context) => tenantScope(context.hostname), undefined, { ambient: false }));
  app.use(handle(KoaOrders, 'guard')).use(handle(KoaOrders, 'list')).use(handle('orders', 'anything'));
  new Router().get<Koa.DefaultState, Koa.DefaultContext>('/:id', requestScope(container), handle(KoaOrders, 'show'));
  new Router().get('/', handle(KoaOrders, 'list'));
  new Koa<{ user: string }>().use(requestScope(container)).use((context) => scopeOf(context) satisfies Scope);

  // @ts-expect-error: no such method
  handle(KoaOrders, 'lsit');
  // @ts-expect-error: a method written for Express
  app.use(handle(ExpressOrders, 'list'));
}

interface Shop {
  Bindings: { region: string };
}

class HonoOrders {
  list(context: Context) {
    return context.json({ count: 1 });
  }
  show(context: Context<Shop, '/:id'>) {
    return context.text(context.req.param('id') + context.env.region);
  }
  async guard(_context: Context, next: Next) {
    await next();
  }
  report(error: Error, context: Context) {
    return context.text(error.message, 500);
  }
}

{
  const { handle, requestScope, scopeOf } = forHono;
  new Hono().use(requestScope(container, (scope, context) => scope.provide(Tenant, context.req.path)));
  const app = new Hono<Shop>();
  app.use(requestScope(container));
  app.use(requestScope<Shop>(container, (scope, context) => scope.provide(Tenant, context.env.region)));
  app.use(requestScope((context: Context<Shop>) => tenantScope(context.env.region), undefined, { ambient: false }));
  app.use(handle(HonoOrders, 'guard'));
  app.get('/:id', handle(HonoOrders, 'show'));
  app.get('/untyped', handle('orders', 'anything'));
  app.get('/plain', (context) => context.text(scopeOf(context).resolve(Tenant)));
  app.onError(handle(HonoOrders, 'report'));

  // Hono's client still sees what the method answers.
  const routes = app.get('/orders', handle(HonoOrders, 'list'));
  const answer = hc<typeof routes>('/').orders.$get();
  void (answer.then((response) => response.json()) satisfies Promise<{ count: number }>);
  void routes;

  // @ts-expect-error: no such method
  handle(HonoOrders, 'lsit');
  // @ts-expect-error: scopeOf takes the context
  app.get('/request', (context) => context.text(scopeOf(context.req).resolve(Tenant)));
  // @ts-expect-error: a method written for Express
  app.get('/express', handle(ExpressOrders, 'list'));
}

{
  type FetchRequest = globalThis.Request;
  type Answer = Promise<globalThis.Response>;
  interface NextRequest extends FetchRequest {
    nextUrl: URL;
  }
  const answer = (text: string) => new globalThis.Response(text);

  void (withScope(container, (_scope, request) => answer(request.url)) satisfies (request: FetchRequest) => Answer);
  const worker = withScope(
    (request) => tenantScope(request.url),
    async (_scope, _request, env: { region: string }) => answer(env.region),
    { ambient: false, onDisposeError: (error, request) => console.error(error.errors, request.url) },
  );
  void (worker satisfies (request: FetchRequest, env: { region: string }, context: object) => Answer);
  withScope(
    (_request: FetchRequest, env: { region: string }) => tenantScope(env.region),
    (_scope, _request, env) => answer(env.region),
  );
  const route = withScope(container, (_scope, request: NextRequest) => answer(request.nextUrl.pathname));
  void (route satisfies (request: NextRequest) => Answer);
  withScope(container, (_scope, request) => (request.url ? answer('') : undefined));

  // @ts-expect-error: the handler needs its second argument
  void worker(new globalThis.Request('/'));
  // @ts-expect-error: the handler gives no response
  withScope(container, () => 'text');
}

void (forNode.ambient satisfies typeof ambient);

declare class AuditLog {
  constructor(tenant: () => string);
}
builder.register(AuditLog, [ambient(Tenant)]);
// @ts-expect-error: the function gives a number
builder.register(AuditLog, [ambient(Number)]);

void (runInScope(container, async () => 1) satisfies Promise<number>);
// @ts-expect-error: there may be no current scope
currentScope().resolve(Tenant);
