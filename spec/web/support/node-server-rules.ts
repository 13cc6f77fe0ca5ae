import { expect } from 'chai';
import { ContainerBuilder, type Scope } from 'tenon-di';
import type { Adapt } from './body-rules.js';
import { get } from './client.js';
import { serveFetch } from './fetch-server.js';
import { oddStatusLines, withUpstream } from './upstream.js';

/** The rules for a Fetch handler under `@hono/node-server`, which has a `Response` class of its own. */
export function describeNodeServerRules(adapt: Adapt): void {
  /** Gives the client's answer and the adapter's, once the scope has ended. */
  async function visit(answer: (scope: Scope) => Response | Promise<Response>) {
    const builder = new ContainerBuilder();
    builder.register(Connection).scoped();
    const container = builder.build();
    const handler = adapt(container, answer);
    let sent: Response | undefined;
    const { server, close } = await serveFetch(async (request, bindings) => (sent = await handler(request, bindings)));
    const received = await get(server, '/').finally(close);
    await container.dispose();
    return { received, sent };
  }

  class Connection extends AbortController {
    dispose() {
      this.abort();
    }
  }

  for (const status of [204, 205, 304]) {
    it(`answers ${status} if that has an empty string for a body`, async () => {
      expect((await visit(() => new Response('', { status }))).received).to.deep.equal({ status, body: '' });
    });
  }

  for (const [what, statusLine] of Object.entries({ ...oddStatusLines, 'nothing odd': '200 OK' })) {
    it(`sends the very response of an upstream with ${what}, and keeps a scoped connection for it`, () =>
      withUpstream(statusLine, async (url) => {
        let upstream: Response | undefined;
        const { received, sent } = await visit(async (scope) => {
          return (upstream = await fetch(url, { signal: scope.resolve(Connection).signal }));
        });
        expect(received).to.deep.equal({ status: parseInt(statusLine), body: 'first last' });
        expect(sent).to.equal(upstream);
      }));
  }
}
