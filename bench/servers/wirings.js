// Each wiring adds the one route to an app. It loads its own library only, so that no other affects its process.
import { AsyncLocalStorage } from 'node:async_hooks';
import { entryUrl } from '../tenon-build.js';
import { Database, OrderController, OrderRepository, OrderService, UnitOfWork } from './services.js';

const route = '/orders/:id';

function byHand(framework, app, around = (_unitOfWork, work) => work()) {
  const database = new Database();
  const method = framework === 'fastify' ? 'show' : 'send';
  app.get(route, async (request, response) => {
    const unitOfWork = new UnitOfWork(database);
    const controller = new OrderController(new OrderService(new OrderRepository(unitOfWork), request.headers.user));
    try {
      return await around(unitOfWork, () => controller[method](request, response));
    } finally {
      unitOfWork.dispose();
    }
  });
}

/** Shows what a current scope costs in Node itself, whoever sets it. */
function byHandWithStorage(framework, app) {
  const storage = new AsyncLocalStorage();
  byHand(framework, app, (unitOfWork, work) => storage.run(unitOfWork, work));
}

async function withTenon(framework, app, options) {
  const { ContainerBuilder, token } = await import(entryUrl('index'));
  const { handle, requestScope, tenonPlugin } = await import(entryUrl(framework));
  const User = token('User');
  const builder = new ContainerBuilder();
  builder.registerScopeValue(User);
  builder.register(Database).singleton();
  builder.register(UnitOfWork, [Database]).scoped();
  builder.register(OrderRepository, [UnitOfWork]).scoped();
  builder.register(OrderService, [OrderRepository, User]).scoped();
  builder.register(OrderController, [OrderService]).scoped();
  const container = builder.build();
  const setup = (scope, request) => scope.provide(User, request.headers.user);

  if (framework === 'fastify') {
    await app.register(tenonPlugin, { container, setup, ...options });
    app.get(route, handle(OrderController, 'show'));
  } else {
    app.use(requestScope(container, setup, options));
    app.get(route, handle(OrderController, 'send'));
  }
}

async function withAwilix(framework, app) {
  const { asClass, asValue, createContainer } = await import('awilix');
  const container = createContainer({ injectionMode: 'CLASSIC' }).register({
    database: asClass(Database).singleton(),
    unitOfWork: asClass(UnitOfWork)
      .scoped()
      .disposer((unitOfWork) => unitOfWork.dispose()),
    orderRepository: asClass(OrderRepository).scoped(),
    orderService: asClass(OrderService).scoped(),
    orderController: asClass(OrderController).scoped(),
  });

  if (framework === 'fastify') {
    const { fastifyAwilixPlugin } = await import('@fastify/awilix');
    await app.register(fastifyAwilixPlugin, { container, disposeOnResponse: true });
    app.addHook('onRequest', (request, _reply, done) => {
      request.diScope.register({ user: asValue(request.headers.user) });
      done();
    });
    app.get(route, (request) => request.diScope.resolve('orderController').show(request));
  } else {
    app.use((request, response, next) => {
      const scope = (request.scope = container.createScope().register({ user: asValue(request.headers.user) }));
      response.on('close', () => scope.dispose());
      next();
    });
    app.get(route, (request, response) => request.scope.resolve('orderController').send(request, response));
  }
}

export const wirings = {
  hand: { title: 'By hand', wire: byHand },
  storage: { title: 'By hand, in an AsyncLocalStorage', wire: byHandWithStorage },
  tenon: { title: 'Tenon', wire: withTenon },
  'tenon-no-ambient': {
    title: 'Tenon, `ambient: false`',
    wire: (framework, app) => withTenon(framework, app, { ambient: false }),
  },
  awilix: { title: 'Awilix', wire: withAwilix },
};
