import { attribute, compose, conformsTo, ContainerBuilder, type Invocation, keyed, subgraph, toText } from 'tenon-di';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { Card, Cash, IPayments } from '../../support/fixtures.js';
import { Checkout, describeAdvice } from '../../support/advice.js';

const card = (b) => b.register(Card).as(IPayments);
/** A program with a checkout, whose payments `wire` registers. */
const paying = (wire, dependency: unknown = IPayments) => ({
  wire: (b) => [wire(b), b.register(Checkout, [dependency])],
});
const sound = paying(card);
const byInstance = paying((b) => b.registerInstance(new Card()).as(IPayments));
const byFactory = paying((b) => b.registerFactory([], () => new Card()).as(IPayments));
const byKey = (key: unknown) => paying((b) => b.register(Card).keyed(IPayments, key), keyed(IPayments, key));

describeAdvice(
  'a token given to register',
  paying((b) => b.register(IPayments)),
  { 'as()': sound },
);
describeAdvice(
  'a function given to register',
  paying((b) => b.register(() => new Card())),
  { registerFactory: byFactory },
);
describeAdvice(
  'an object given to register',
  paying((b) => b.register(new Card())),
  { registerInstance: byInstance },
);
describeAdvice(
  'a class given to registerFactory',
  paying((b) => b.registerFactory(Card)),
  { 'use register': sound },
);
describeAdvice(
  'a function before its list',
  paying((b) => b.registerFactory(() => new Card(), [])),
  { 'dependencies first': byFactory },
);
describeAdvice(
  'a service given to registerInstance',
  paying((b) => b.registerInstance(IPayments, new Card())),
  {
    'registerInstance(value).as(service)': byInstance,
  },
);
describeAdvice(
  'asSelf() of a factory',
  paying((b) => b.registerFactory([], () => new Card()).asSelf()),
  { 'Use as(service)': byFactory },
);
describeAdvice(
  'keyed() with no key',
  paying((b) => b.register(Card).keyed(IPayments)),
  { 'any key but undefined': byKey(null) },
);
describeAdvice(
  'named() with a number',
  paying((b) => b.register(Card).named(IPayments, 1)),
  { 'use keyed': byKey(1) },
);
describeAdvice(
  'a list before the class of a decorator',
  paying((b) => [card(b), b.registerDecorator(IPayments, [IPayments], Checkout)]),
  {
    'put the list after it': paying((b) => [card(b), b.registerDecorator(IPayments, Checkout, [IPayments])]),
  },
);
const defaulting = (lifetime: string) => paying((b) => card(b).withDefaults({ lifetime }));
describeAdvice("Inversify's spelling of a lifetime", defaulting('Singleton'), {
  '"singleton"': defaulting('singleton'),
});

class Payments {
  load(builder: ContainerBuilder) {
    card(builder);
  }
}
describeAdvice(
  "a module's class",
  paying((b) => b.registerModule(Payments)),
  { new: paying((b) => b.registerModule(new Payments())) },
);
describeAdvice(
  'two modules in one call',
  paying((b) => b.registerModule(() => {}, card)),
  {
    'Call it once for each': paying((b) => b.registerModule(() => {}).registerModule(card)),
  },
);
describeAdvice(
  'an async module',
  paying((b) => b.registerModule(async () => {})),
  {
    'Await first': {
      async use(scope) {
        const payments = await Promise.resolve(new Card());
        return scope
          .beginScope((b) => b.registerInstance(payments).as(IPayments))
          .resolve(Checkout)
          .pay();
      },
      wire: paying((b) => b.register(Cash).as(IPayments)).wire,
    },
    'use registerAsyncFactory()': {
      ...paying((b) =>
        b.registerModule((each) => void each.registerAsyncFactory([], async () => new Card()).as(IPayments)),
      ),
      use: async (scope) => (await scope.resolveAsync(Checkout)).pay(),
    },
  },
);
describeAdvice(
  'an import that was not awaited',
  paying((b) => b.registerTypes(Promise.resolve({ Card }))),
  {
    'await the import': {
      wire() {},
      async use(scope) {
        const namespace = await import('../../support/fixtures.js');
        return scope
          .beginScope((b) => b.registerTypes(namespace))
          .resolve(Card)
          .pay();
      },
    },
  },
);

/** A program that goes on with a builder of its own, once that has built. */
const afterBuild = (goOn) => ({
  use() {
    const builder = new ContainerBuilder();
    builder.register(Card);
    return goOn(builder, builder.build()).resolve(Card).pay();
  },
});
const anew = afterBuild(() => {
  const builder = new ContainerBuilder();
  builder.register(Card);
  return builder.build();
});
describeAdvice(
  'a second build',
  afterBuild((builder) => builder.build()),
  {
    'Keep the container that it gave': afterBuild((builder, container) => container),
    'use a new builder': anew,
  },
);
describeAdvice(
  'a registration after the build',
  afterBuild((builder) => builder.register(Card)),
  {
    'Use a new builder': anew,
    'beginScope(configure)': afterBuild((builder, container) => container.beginScope((b) => b.register(Card))),
  },
);
const configuring = (configure) => ({ use: (scope) => scope.beginScope(configure).resolve(IPayments).pay() });
describeAdvice(
  "a build of a scope's builder",
  configuring((b) => [card(b), b.build()]),
  { 'only register': configuring(card) },
);

describeAdvice(
  'a drawing of a container',
  { ...sound, use: (scope, container) => toText(container) },
  {
    'Pass what inspect() gives': {
      use: (scope, container) => /Card/.exec(toText(container.inspect()))![0].toLowerCase(),
    },
  },
);
const cutting = (root: string) => ({
  ...sound,
  use: (scope, container) => subgraph(container.inspect(), { root }).nodes[0]!.name.toLowerCase(),
});
describeAdvice('a misspelt root of a drawing', cutting('IPaymnets'), {
  'Did you mean "IPayments"': cutting('IPayments'),
});

const Method = attribute<string>('Method');
const Flagged = attribute('Flagged');
/** A program whose interceptor pays by what `read` finds on the call. */
const marking = (makeClass: () => object, read: (call: Invocation) => unknown) =>
  paying((b) => b.register(makeClass()).as(IPayments).interceptedBy(read));
const byMethod = (call: Invocation) => call.attribute(Method);
const marked = marking(() => {
  class Marked {
    @Method('card') pay() {}
  }
  return Marked;
}, byMethod);

const cached = (makeClass: () => object, interceptor: unknown) =>
  paying((b) => b.register(makeClass()).as(IPayments).interceptedBy(interceptor));
const cachedCard = () => {
  class Cached {
    @Cache({ seconds: 5 }) pay() {
      return 'card';
    }
  }
  return Cached;
};
describeAdvice(
  'a bare @Cache',
  cached(() => {
    class Cached {
      @Cache pay() {}
    }
    return Cached;
  }, CacheInterceptor),
  {
    'Write @Cache({ … })': cached(cachedCard, CacheInterceptor),
  },
);
describeAdvice(
  'a bare mark that has no value',
  marking(() => {
    class Marked {
      @Flagged pay() {}
    }
    return Marked;
  }, byMethod),
  {
    'written @Flagged()': marking(
      () => {
        class Marked {
          @Flagged() pay() {}
        }
        return Marked;
      },
      (call) => call.attribute(Flagged) && 'card',
    ),
  },
);
describeAdvice('an attribute in place of an interceptor', cached(cachedCard, Cache), {
  'Pass the interceptor that reads it': cached(cachedCard, CacheInterceptor),
});
describeAdvice(
  'a name in place of an attribute',
  marking(
    () => Cash,
    (call) => call.attribute('Method'),
  ),
  { 'Make one with attribute(name)': marked },
);
const markedBy = (mark: (Class) => void) =>
  marking(() => {
    class Marked extends Cash {}
    mark(Marked);
    return Marked;
  }, byMethod);
describeAdvice(
  'a mark on a function',
  markedBy((Class) => Method.on(Class, Class.prototype.pay, 'card')),
  {
    "then a member's name": markedBy((Class) => Method.on(Class, 'pay', 'card')),
  },
);

const mixing = (options?: object) => paying((b) => card(b).withMixin(Cash, options));
describeAdvice('a conflict between a host and its mixin', mixing(), {
  prefer: mixing({ prefer: 'host' }),
  omit: mixing({ omit: ['pay'] }),
  rename: mixing({ rename: { pay: 'payCash' } }),
});
describeAdvice('bad options of a mixin', mixing({ omit: 'pay' }), { 'omit: [name]': mixing({ omit: ['pay'] }) });
const composing = (part: unknown) =>
  paying((b) => b.registerFactory([], () => compose(new Card(), part)).as(IPayments));
describeAdvice('a conflict in compose()', composing(new Cash()), {
  'Rename one': composing({ payCash: () => 'cash' }),
  'the options of withMixin': mixing({ prefer: 'host' }),
});
describeAdvice('a part that is no object', composing('cash'), { 'Mix only objects': composing({ method: 'cash' }) });
const conforming = (shape: unknown) => ({ use: () => conformsTo(new Card(), shape) && 'card' });
describeAdvice('a token given to conformsTo', conforming(IPayments), { 'Pass a class': conforming(Cash) });
