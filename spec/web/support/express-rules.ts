import { once } from 'node:events';
import { IncomingMessage, ServerResponse, type Server } from 'node:http';
import { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { expect } from 'chai';
import type createExpress from 'express';
import type { ErrorRequestHandler, Express, NextFunction, Request, RequestHandler, Response } from 'express';
import { ContainerBuilder, TenonError, type Container } from 'tenon-di';
import { handle, requestScope, scopeOf } from 'tenon-di/express';
import { currentScope } from 'tenon-di/node';
import { answerTo, get, open, someTurns, until } from './client.js';
import type { Framework, Handler } from './framework.js';
import { describeRequestRules } from './request-rules.js';

async function listening(app: Express): Promise<Server> {
  const server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
  return server;
}

function stepOf(step: Handler): RequestHandler {
  return (request, response, next) => void Promise.resolve(step(request as never, response)).then(() => next(), next);
}

function frameworkOf(express: typeof createExpress): Framework {
  return {
    async listen({ container, setup, onDisposeError, before, between, routes, onError }) {
      const app = express();
      if (before) app.use(stepOf(before));
      app.use(requestScope(container, setup as never, { onDisposeError: onDisposeError as never }), express.json());
      if (between) app.use(stepOf(between));
      for (const [path, handler] of Object.entries(routes)) app.all(path, handler as never);
      app.use(((error, request, response, _next) => {
        onError?.(error, request as never);
        response.status(500).end(error.message);
      }) as ErrorRequestHandler);
      const server = await listening(app);
      return { server, close: () => once(server.close(), 'close') };
    },
    handle: handle as Framework['handle'],
    scopeOf: scopeOf as never,
    rawOf: (response) => response as Response,
    send: (response, body, status = 200) => (response as Response).status(status).send(body),
    stream: (response, body) => pipeline(body, response as Response).catch(() => {}),
  };
}

/** Everything that must hold on both Express 4 and Express 5. */
export function describeExpressRules(express: typeof createExpress): void {
  describe('requests', () => describeRequestRules(frameworkOf(express)));

  describe('middleware', () => {
    let app: Express;
    let container: Container;
    let server: Server | undefined;
    let events: string[];

    class Steps {
      async pass(_request: Request, _response: Response, next: NextFunction) {
        await someTurns();
        events.push('passed');
        next();
      }
      async answer(_request: Request, response: Response) {
        await someTurns();
        events.push('answered');
        response.end('ok');
      }
      dispose() {
        events.push('disposed');
      }
    }

    function newContainer(): Container {
      const builder = new ContainerBuilder();
      builder.register(Steps).scoped();
      return builder.build();
    }

    beforeEach(() => {
      [app, container, server, events] = [express(), newContainer(), undefined, []];
    });
    afterEach(() => server?.close());

    it('may be a handle that calls next, and the route shares its scope', async () => {
      app.use(requestScope(container), handle(Steps, 'pass'), handle(Steps, 'answer'));
      await get((server = await listening(app)), '/');
      await until(() => events.includes('disposed'));
      expect(events).to.deep.equal(['passed', 'answered', 'disposed']);
    });

    it('keeps the scope from one handle to the next after the client hangs up', async () => {
      const hangUp: RequestHandler = (_request, _response, next) => (request.destroy(), next());
      app.use(requestScope(container), hangUp, handle(Steps, 'pass'), handle(Steps, 'answer'));
      const request = open((server = await listening(app)), '/').end();
      await until(() => events.includes('disposed'));
      expect(events).to.deep.equal(['passed', 'answered', 'disposed']);
    });

    it("keeps the current scope in a parser that goes on from the request's events", async () => {
      app.use(requestScope(container), (request, _response, next) => {
        events.push('reading');
        request.on('end', next).resume();
      });
      app.use((request, response) => void response.json(currentScope() === scopeOf(request)));
      const request = open((server = await listening(app)), '/', { method: 'POST' });
      request.write('first');
      await until(() => events.length);
      expect((await answerTo(request.end('last'))).body).to.equal('true');
    });

    it("gives one scope to a request that passes a container twice, and runs a route's setup with its params", async () => {
      const seen: unknown[] = [];
      app.use(requestScope(container, (scope) => seen.push(scope)));
      app.get(
        '/:version',
        requestScope(container, (scope, { params }) => seen.push(scope, params.version)),
        handle(Steps, 'answer'),
      );
      await get((server = await listening(app)), '/v2');
      expect(seen[1]).to.equal(seen[0]);
      expect(seen[2]).to.equal('v2');
    });

    it('gives a mounted app a scope in its own container, and disposes both', async () => {
      const mounted = express().use(requestScope(newContainer()), handle(Steps, 'answer'));
      app.use(requestScope(container), handle(Steps, 'pass')).use('/admin', mounted);
      await get((server = await listening(app)), '/admin');
      await until(() => events.length === 4);
      expect(events).to.deep.equal(['passed', 'answered', 'disposed', 'disposed']);
    });

    it('disposes the scope of a response that no server made, as on a serverless host', async () => {
      app.use(requestScope(container), handle(Steps, 'answer'));
      const request = Object.assign(new IncomingMessage(new Socket()), { method: 'GET', url: '/' });
      const response = new ServerResponse(request);
      response.end = () => (response.emit('finish'), response);
      app(request, response);
      while (events.length < 2) await someTurns();
      expect(events).to.deep.equal(['answered', 'disposed']);
    });

    it('refuses wrong arguments at start-up', () => {
      expect(() => requestScope(new ContainerBuilder() as never)).to.throw(TenonError, 'builder.build()');
      expect(() => requestScope(container, {} as never)).to.throw(TenonError, 'setup is not a function');
      expect(() => requestScope(container, undefined, (() => {}) as never)).to.throw(TenonError, 'not an object');
      expect(() => requestScope(container, undefined, { onDisposeError: 1 as never })).to.throw(TenonError);
      expect(() => handle(undefined as never, 'show' as never)).to.throw(TenonError, 'import cycle');
      expect(() => handle(Steps, Steps.prototype.pass as never)).to.throw(TenonError, 'the name of its method');
    });
  });
}
