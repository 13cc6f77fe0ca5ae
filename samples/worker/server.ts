import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { JobsController, Query, type Answer } from './jobs-controller.js';
import type { Settings } from './settings.js';
import type { Tenants } from './tenants.js';

interface Needs {
  tenants: Tenants;
  settings: Settings;
}

/** Serves `POST /<tenant>/jobs?type=mail&customer=Ada`. With a web framework, its adapter would open the scopes. */
export class Server {
  readonly #needs: Needs;
  readonly #http = createServer((request, response) => void this.#serve(request, response));

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
  }

  async listen(): Promise<void> {
    await once(this.#http.listen(this.#needs.settings.port, '127.0.0.1'), 'listening');
    console.log(`Listening on ${this.url}`);
  }

  /** Accepts no more connections. It does not wait for the open ones, since a client may keep one alive for good. */
  stopListening(): void {
    this.#http.close();
  }

  /** By now every request's scope has ended, so no connection that is left has anything to wait for. */
  dispose(): void {
    this.#http.closeAllConnections();
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, text } = await this.#answer(request).catch((error): Answer => {
      console.error(error);
      return { status: 500, text: 'Something went wrong.' };
    });
    response.writeHead(status, { 'content-type': 'text/plain' }).end(`${text}\n`);
  }

  async #answer(request: IncomingMessage): Promise<Answer> {
    if (!this.#http.listening) return { status: 503, text: 'The server is shutting down.' };
    const { pathname, searchParams } = new URL(request.url!, this.url);
    const tenant = this.#needs.tenants.scopeOf(/^\/([^/]+)\/jobs$/.exec(pathname)?.[1] ?? '');
    if (!tenant || request.method !== 'POST') return { status: 404, text: 'Not found.' };
    await using scope = tenant.beginScope('request').provide(Query, searchParams);
    return await scope.keepOpen(() => scope.resolve(JobsController).add());
  }
}
