// One small service, the same on every runtime. It is served under /fetch by withScope, and under /hono4 and /hono5 by Hono.
import { Hono as Hono4 } from 'hono';
import { Hono as Hono5 } from 'hono5';
import { ContainerBuilder, token } from 'tenon-di';
import { ambient } from 'tenon-di/ambient';
import { withScope } from 'tenon-di/fetch';
import { handle, requestScope, scopeOf } from 'tenon-di/hono';
import { answerWithSharedWork, containerOf } from './shared-work.js';
import { events, pause, released, untilReleased } from './signals.js';

const User = token('User');
const Version = token('Version');
const Prices = token('Prices');

/** A singleton, which sees the user of each call and must see none while it is built. */
class AuditLog {
  constructor(user) {
    this.user = user;
    try {
      this.builtFor = user();
    } catch (error) {
      this.builtFor = error.code;
    }
  }

  write(event) {
    events.push(`${this.user()} ${event}`);
  }
}

class Auditing {
  constructor(log) {
    this.log = log;
  }

  intercept(invocation) {
    this.log.write('asked for a price');
    return invocation.proceed();
  }
}

class NetPrices {
  price() {
    return 10;
  }
}

class GrossPrices {
  price() {
    return 12;
  }
}

class Shop {
  constructor(prices, log) {
    this.prices = prices;
    this.log = log;
  }

  async answer(request) {
    const page = new URL(request.url).pathname.split('/')[2];
    if (page === 'text') return new Response('plain');
    if (page === 'upstream') return fetch(request.headers.get('upstream'));
    if (page === 'stream') return new Response(this.#names(5));
    if (page === 'endless') return new Response(this.#names(Infinity));
    const isSlow = page.startsWith('slow');
    if (isSlow) this.log.write('started');
    await (isSlow ? untilReleased(this.log.user()) : pause(10));
    if (page === 'slow-endless') return new Response(this.#names(Infinity));
    return Response.json({ price: this.prices.price(), user: this.log.user(), builtFor: this.log.builtFor });
  }

  answerHono(context) {
    return this.answer(context.req.raw);
  }

  /** Workers would cut this short if it were not handed to `waitUntil`. */
  async dispose() {
    await pause(30);
    this.log.write('disposed');
  }

  #names(count) {
    const pull = async (controller) => {
      const user = this.log.user();
      await pause(10);
      if (count-- > 0) controller.enqueue(new TextEncoder().encode(`${user};`));
      else controller.close();
    };
    return new ReadableStream({ pull, cancel: () => this.log.write('cancelled') }, { highWaterMark: 0 });
  }
}

const builder = new ContainerBuilder();
builder.registerScopeValue(User);
builder.registerScopeValue(Version);
builder.register(AuditLog, [ambient(User)]).singleton();
builder.register(Auditing, [AuditLog]);
builder.register(NetPrices).keyed(Prices, 'v1').interceptedBy(Auditing);
builder.register(GrossPrices).keyed(Prices, 'v2').interceptedBy(Auditing);
builder.registerSelector(Prices, [Version], (version) => version);
builder.register(Shop, [Prices, AuditLog]).scoped();
const container = builder.build({ warnings: 'throw' });

function provideValues(scope, { headers }) {
  return scope.provide(User, headers.get('user')).provide(Version, headers.get('version') ?? 'v1');
}

const shop = withScope(container, (scope, request) => provideValues(scope, request).resolve(Shop).answer(request));
// Shared work must find the request's waitUntil with no current scope too.
const shared = withScope(containerOf, answerWithSharedWork, { ambient: false });

function onHono(app) {
  app.post(
    '/:adapter/shared/*',
    requestScope((context) => containerOf(context.req.raw)),
    (context) => answerWithSharedWork(scopeOf(context), context.req.raw),
  );
  app.use(requestScope(container, (scope, context) => provideValues(scope, context.req.raw)));
  return app.get('*', handle(Shop, 'answerHono')).fetch;
}

const adapters = {
  fetch: (request, ...rest) => (request.method === 'POST' ? shared : shop)(request, ...rest),
  hono4: onHono(new Hono4()),
  hono5: onHono(new Hono5()),
  none: (request) => fetch(request.headers.get('upstream')),
};

export default {
  fetch(request, ...rest) {
    const { pathname } = new URL(request.url);
    if (pathname === '/events') return Response.json(events);
    if (pathname === '/release') return Response.json(released.add(request.headers.get('user')).size);
    return adapters[pathname.split('/')[1]](request, ...rest);
  },
};
