// One small service, the same on every runtime. It is served under /fetch by withScope, and under /hono by Hono.
import { Hono } from 'hono';
import { ContainerBuilder, token } from 'tenon-di';
import { ambient } from 'tenon-di/ambient';
import { withScope } from 'tenon-di/fetch';
import { handle, requestScope } from 'tenon-di/hono';

const User = token('User');
const Version = token('Version');
const Prices = token('Prices');

/** What has happened, as lines that start with the user's name. The check asks for it under /events. */
const events = [];

/** The users whose slow requests may go on. Workers cannot share a promise between requests, so those look for it. */
const released = new Set();

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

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
    if (page === 'stream') return new Response(this.#names(5));
    if (page === 'endless') return new Response(this.#names(Infinity));
    const isSlow = page.startsWith('slow');
    if (isSlow) this.log.write('started');
    do await pause(10);
    while (isSlow && !released.has(this.log.user()));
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

const plain = withScope(container, (scope, request) => provideValues(scope, request).resolve(Shop).answer(request));

const hono = new Hono();
hono.use(requestScope(container, (scope, context) => provideValues(scope, context.req.raw)));
hono.get('*', handle(Shop, 'answerHono'));

export default {
  fetch(request, ...rest) {
    const { pathname } = new URL(request.url);
    if (pathname === '/events') return Response.json(events);
    if (pathname === '/release') return Response.json(released.add(request.headers.get('user')).size);
    return (pathname.startsWith('/hono/') ? hono.fetch : plain)(request, ...rest);
  },
};
