import { once } from 'node:events';
import { IncomingMessage, ServerResponse, type Server } from 'node:http';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { mock, type Mock } from 'node:test';
import { expect } from 'chai';
import type createExpress from 'express';
import type { ErrorRequestHandler, Express, NextFunction, Request, RequestHandler, Response } from 'express';
import { ContainerBuilder, TenonError, token, type Container } from 'tenon-di';
import { handle, handleError, requestScope, scopeOf } from 'tenon-di/express';
import { currentScope } from 'tenon-di/node';
import { answerTo, get, open, outcomeOf, someTurns, until } from './client.js';
import { afterOnError, type Framework, type Handler } from './framework.js';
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
    async listen({ container, setup, before, between, routes, onError, ...options }) {
      const app = express();
      if (before) app.use(stepOf(before));
      app.use(requestScope(container as never, setup as never, options as never), express.json());
      if (between) app.use(stepOf(between));
      for (const [path, handler] of Object.entries(routes)) app.all(path, handler as never);
      app.use(((error, request, response, _next) => {
        afterOnError(onError?.(error, request as never), () => response.status(500).end(error.message));
      }) as ErrorRequestHandler);
      const server = await listening(app);
      return { server, close: () => once(server.close(), 'close') };
    },
    handle: handle as Framework['handle'],
    scopeOf: scopeOf as never,
    rawOf: (response) => response as Response,
    send: (response, body, status = 200) => (response as Response).status(status).send(body),
    stream: (response, body) => pipeline(body, response as Response).catch(() => {}),
    generate: (response, chunks) => pipeline(Readable.from(chunks), response as Response).catch(() => {}),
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
      async acceptThenFail(_request: Request, response: Response) {
        response.status(202).end();
        await once(response, 'close');
        throw new Error('late');
      }
      accept(_request: Request, response: Response, next: NextFunction) {
        response.status(202).end();
        next();
      }
      async report(error: Error, _request: Request, response: Response, _next: NextFunction) {
        await someTurns();
        events.push(`reported ${error.message}`);
        if (!response.headersSent) response.status(418).end();
      }
      dispose() {
        events.push('disposed');
      }
    }
    const ISteps = token<Steps>('ISteps');

    const fail: RequestHandler = (_request, _response, next) => next(new Error('broken'));
    const useScope: ErrorRequestHandler = (error, request, _response, _next) => {
      scopeOf(request).resolve(Steps);
      events.push(`caught ${error.message}`);
    };
    const answerWithMessage: ErrorRequestHandler = (error, _request, response, _next) =>
      void response.status(500).end(error.message);

    function nest(depth: number, handler: RequestHandler): RequestHandler {
      return depth === 0 ? handler : express.Router().use(nest(depth - 1, handler));
    }

    function newContainer(): Container {
      const builder = new ContainerBuilder();
      builder.register(Steps).as(Steps).as(ISteps).scoped();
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

    for (const depth of [0, 1, 12]) {
      it(`gives error middleware the scope when a method fails after its answer, ${depth} routers deep`, async () => {
        app.use(requestScope(container), nest(depth, handle(Steps, 'acceptThenFail'))).use(useScope);
        expect((await get((server = await listening(app)), '/')).status).to.equal(202);
        await until(() => events.includes('disposed'));
        expect(events).to.deep.equal(['caught late', 'disposed']);
      });

      it(`gives the next handle the scope when a method goes on after its answer, ${depth} routers deep`, async () => {
        app.use(requestScope(container), nest(depth, handle(Steps, 'accept')), handle(Steps, 'pass'));
        app.use(() => {});
        await get((server = await listening(app)), '/');
        await until(() => events.includes('disposed'));
        expect(events).to.deep.equal(['passed', 'disposed']);
      });
    }

    it('keeps the scope for a late error that passes a mounted app and many layers', async () => {
      app.use(requestScope(container)).use(express().use(handle(Steps, 'acceptThenFail')));
      for (let count = 0; count < 150; count++) app.use(fail);
      await get((server = await listening(app.use(useScope))), '/');
      await until(() => events.includes('disposed'));
      expect(events).to.deep.equal(['caught late', 'disposed']);
    });

    it('is error middleware from handleError, which other requests pass by', async () => {
      app.use(requestScope(container)).use('/broken', fail).use(handleError(Steps, 'report'));
      server = await listening(app);
      expect((await get(server, '/')).status).to.equal(404);
      expect((await get(server, '/broken')).status).to.equal(418);
      await until(() => events.includes('disposed'));
      expect(events).to.deep.equal(['reported broken', 'disposed']);
    });

    it('is error middleware from handleError under a token too, with fewer parameters, and may pass the error on', async () => {
      class Errors {
        log(error: Error, _request: Request, _response: Response, next: NextFunction) {
          events.push(`logged ${error.message}`);
          next(error);
        }
        rethrow = (error: Error) => Promise.reject(new Error(`still ${error.message}`));
      }
      const builder = new ContainerBuilder();
      builder.register(Errors).as('errors');
      app.use(requestScope(builder.build())).use('/broken', fail);
      app.use(handleError('errors', 'log'), handleError('errors', 'rethrow'), answerWithMessage);
      server = await listening(app);
      expect((await get(server, '/')).status).to.equal(404);
      expect([(await get(server, '/broken')).body, events]).to.deep.equal(['still broken', ['logged broken']]);
    });

    describe('from a method with four parameters', () => {
      let warn: Mock<typeof console.warn>;
      const warnings = () => warn.mock.calls.map((call) => call.arguments[0]);
      beforeEach(() => void (warn = mock.method(console, 'warn', () => {})));
      afterEach(() => warn.mock.restore());

      function serveWith(Controller: new () => object): void {
        const builder = new ContainerBuilder();
        builder.register(Controller);
        app.use(requestScope(builder.build()));
      }

      it('is error middleware, with a warning at once, if the names show neither kind', async () => {
        class Guard {
          check(e: Error, t: Request, r: Response, n: NextFunction) {
            r.status(418).end([e.message, t.method, typeof n].join());
          }
        }
        const handler = handle(Guard, 'check');
        expect(warnings()).to.have.lengthOf(1);
        expect(warnings()[0])
          .to.include(`${Guard.name}.check`)
          .and.include('handleError()')
          .and.include('default value');
        serveWith(Guard);
        server = await listening(app.use(fail, handler));
        expect(await get(server, '/')).to.deep.equal({ status: 418, body: 'broken,GET,function' });
      });

      it('is a route, with no warning, once the fourth has a default value, as advised', async () => {
        class Guard {
          async check(e: Request, t: Response, r: NextFunction, n = 'admin') {
            if (e.headers.role === n) r();
            else t.status(403).end();
          }
        }
        serveWith(Guard);
        app.get('/', handle(Guard, 'check'), (_request, response) => void response.end());
        expect([(await get((server = await listening(app)), '/')).status, warnings()]).to.deep.equal([403, []]);
      });

      it('is error middleware, with no warning, if the names say so, even with a fifth that has a default [names]', async () => {
        class Errors {
          report(error: Error, _request: Request, response: Response, _next: NextFunction, status = 418) {
            response.status(status).end(error.message);
          }
        }
        serveWith(Errors);
        server = await listening(app.use('/broken', fail).use(handle(Errors, 'report')));
        expect((await get(server, '/')).status).to.equal(404);
        expect([await get(server, '/broken'), warnings()]).to.deep.equal([{ status: 418, body: 'broken' }, []]);
      });

      it('is a route, with no warning, if it starts with the request or goes on after next [names]', async () => {
        class Pages {
          show(_request: Request, response: Response, _next: NextFunction, format?: string) {
            response.end(format ?? 'html');
          }
          find({ method, path }: Request, response: Response, _next: NextFunction, format?: string) {
            response.end(format ?? `${method} ${path}`);
          }
        }
        const builder = new ContainerBuilder();
        builder.register(Pages).as(Pages, 'pages' as never);
        builder.register(Pages).interceptedBy((call) => call.proceed());
        app.use(requestScope(builder.build()));
        app.get('/class', handle(Pages, 'show')).get('/name', handle('pages', 'show'));
        app.get('/found', handle(Pages, 'find'));
        server = await listening(app);
        for (const path of ['/class', '/name']) expect((await get(server, path)).body, path).to.equal('html');
        expect((await get(server, '/found')).body).to.equal('GET /found');
        expect(warnings()).to.deep.equal([]);
      });
    });

    it("leaves a factory's error wrapped under a plain handler, with the factory's own as its cause", async () => {
      const builder = new ContainerBuilder();
      builder.registerFactory([], () => JSON.parse('{')).as('session');
      app.use(requestScope(builder.build()), (request) => scopeOf(request).resolve('session'));
      app.use(((error, _request, response, _next) => response.end(error.cause.name)) as ErrorRequestHandler);
      expect((await get((server = await listening(app)), '/')).body).to.equal('SyntaxError');
    });

    it('disposes the scope if the response is a mock that has no events', async () => {
      const middleware = requestScope(container);
      expect(() => middleware({} as Request, {} as Response, () => {})).to.throw(TypeError);
      await container.dispose();
    });

    it('keeps the scope for a plain handler that awaits the end of its response', async () => {
      app.use(requestScope(container), async (request, response) => {
        await finished(response.end());
        events.push(`${outcomeOf(() => scopeOf(request).resolve(Steps) instanceof Steps)}`);
      });
      await get((server = await listening(app)), '/');
      await until(() => events.length > 0).then(someTurns);
      expect(events).to.deep.equal(['true', 'disposed']);
    });

    it('keeps the scope for an async error method after the response is over', async () => {
      app.use(requestScope(container), nest(2, handle(Steps, 'acceptThenFail'))).use(handleError(Steps, 'report'));
      await get((server = await listening(app)), '/');
      await until(() => events.includes('disposed'));
      expect(events).to.deep.equal(['reported late', 'disposed']);
    });

    it('passes on an error that came before the request had a scope', async () => {
      app.use(fail, requestScope(container)).use(handleError(Steps, 'report'), answerWithMessage);
      expect(await get((server = await listening(app)), '/')).to.deep.equal({ status: 500, body: 'broken' });
    });

    it("refuses a token's error method in handle, unless a function with four parameters calls it", async () => {
      const handler = handle(ISteps, 'report');
      app.use(requestScope(container)).use('/refused', handler, answerWithMessage).use('/advised', fail);
      app.use(((error, request, response, next) => handler(error, request, response, next)) as ErrorRequestHandler);
      server = await listening(app);
      expect((await get(server, '/refused')).body)
        .to.include('four parameters of error middleware')
        .and.include('handleError()');
      expect((await get(server, '/advised')).status).to.equal(418);
    });

    it('refuses wrong arguments at start-up', () => {
      expect(() => requestScope(new ContainerBuilder() as never)).to.throw(TenonError, 'builder.build()');
      expect(() => requestScope(container, {} as never)).to.throw(TenonError, 'setup is not a function');
      expect(() => requestScope(container, undefined, (() => {}) as never)).to.throw(TenonError, 'not an object');
      expect(() => requestScope(container, undefined, { onDisposeError: 1 as never })).to.throw(TenonError);
      expect(() => requestScope(ContainerBuilder as never)).to.throw(TenonError, 'builder.build()');
      expect(() => requestScope(container, undefined, { ambient: 'no' as never })).to.throw(TenonError, 'boolean');
      expect(() => handle(undefined as never, 'show' as never)).to.throw(TenonError, 'import cycle');
      expect(() => handleError(Steps, undefined as never)).to.throw(TenonError, "handleError(Controller, 'method')");
      expect(() => handle(Steps, Steps.prototype.pass as never)).to.throw(TenonError, 'the name of its method');
    });
  });
}
