import { once } from 'node:events';
import { Readable } from 'node:stream';
import { expect } from 'chai';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { ContainerBuilder } from 'tenon-di';
import { handle, scopeOf, tenonPlugin } from 'tenon-di/fastify';
import { withScope } from 'tenon-di/fetch';
import { requestScope } from 'tenon-di/hono';
import { open, until } from './support/client.js';

// These wait for five real seconds, since the adapters' timers cannot be faked. So they all run at once.
describe('a scope whose client has gone', () => {
  it('waits no more than five seconds for an error handler that never answers, or a clean-up that never ends', async () => {
    const never = new Promise<never>(() => {});
    let [started, disposed] = [0, 0];
    class Controller {
      fail() {
        throw new Error('broken');
      }
      dispose() {
        disposed++;
      }
    }
    async function* stuck() {
      yield Buffer.from('first');
      started++;
      await never;
    }
    const builder = new ContainerBuilder();
    builder.register(Controller).scoped();
    const container = builder.build();

    const app = Fastify();
    await app.register(tenonPlugin, { container });
    app.setErrorHandler(() => void started++).get('/error', handle(Controller, 'fail'));
    app.get('/node', async (request) => (scopeOf(request).resolve(Controller), Readable.from(stuck())));
    app.get('/web', async (request) => (scopeOf(request).resolve(Controller), ReadableStream.from(stuck())));
    await app.listen({ host: '127.0.0.1', port: 0 });
    const requests = ['/error', '/node', '/web'].map((path) => open(app.server, path).end());

    const hono = new Hono().use(requestScope(container, (scope) => scope.resolve(Controller).fail()));
    void hono
      .get('/', () => never)
      .onError(() => (started++, never))
      .request('/');

    const fetchHandler = withScope(
      container,
      (scope) => (scope.resolve(Controller), new Response(ReadableStream.from(stuck()))),
    );
    const { body } = await fetchHandler(new Request('http://localhost/'));

    await until(() => started === 5);
    void body!.cancel();
    for (const request of requests) request.destroy();
    await once(app.server.close(), 'close');
    expect(disposed).to.equal(0);
    await container.dispose();
    expect(disposed).to.equal(5);
  });
});
