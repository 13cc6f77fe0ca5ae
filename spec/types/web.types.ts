import express, { type NextFunction, type Request, type Response } from 'express';
import Fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import { ContainerBuilder, keyed, token, type Scope } from 'tenon-di';
import * as forExpress from 'tenon-di/express';
import * as forFastify from 'tenon-di/fastify';
import { ambient, currentScope, runInScope } from 'tenon-di/node';

const builder = new ContainerBuilder();
const container = builder.build();
const Tenant = token<string>('Tenant');

declare class ExpressOrders {
  readonly count: number;
  list(request: Request, response: Response): void;
  show(request: Request<{ id: string }>, response: Response): Promise<void>;
  guard(request: Request, response: Response, next: NextFunction): void;
  ping(): void;
  total(request: Request, discount: number): number;
  private secret(request: Request, response: Response): void;
}
const IOrders = token<ExpressOrders>('IOrders');

{
  const { handle, requestScope, scopeOf } = forExpress;
  const app = express();
  app.use(requestScope(container));
  app.use(
    requestScope(container, async (scope, request) => scope.provide(Tenant, request.hostname), {
      onDisposeError: (error, request) => console.error(error.errors, request.originalUrl),
    }),
  );
  app.use(handle(ExpressOrders, 'guard'));
  app.get('/', handle(ExpressOrders, 'guard'), handle(IOrders, 'list'));
  app.get('/:id', requestScope(container), handle(keyed(IOrders, 'v2'), 'show'));
  app.get('/ping', handle(ExpressOrders, 'ping'));
  app.get('/untyped', handle('orders', 'anything'));
  app.get('/plain/:id', (request) => void (scopeOf(request) satisfies Scope));

  // @ts-expect-error: a builder is not a container
  requestScope(builder);
  // @ts-expect-error: Tenant is a string
  requestScope(container, (scope, request) => scope.provide(Tenant, request.ips));
  // @ts-expect-error: no such method
  handle(ExpressOrders, 'lsit');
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
}

{
  const { handle, scopeOf, tenonPlugin } = forFastify;
  const app = Fastify();
  app.register(tenonPlugin, {
    container,
    setup: (scope, request) => scope.provide(Tenant, request.hostname),
    onDisposeError: (error, request) => request.log.error(error.errors),
  });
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

declare class AuditLog {
  constructor(tenant: () => string);
}
builder.register(AuditLog, [ambient(Tenant)]);
// @ts-expect-error: the function gives a number
builder.register(AuditLog, [ambient(Number)]);

void (runInScope(container, async () => 1) satisfies Promise<number>);
// @ts-expect-error: there may be no current scope
currentScope().resolve(Tenant);
