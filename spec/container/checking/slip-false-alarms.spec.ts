import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import {
  all,
  anyKey,
  constant,
  factory,
  fields,
  forwardRef,
  index,
  type Invocation,
  lazy,
  optional,
  owned,
  Scope,
  serviceKey,
} from 'tenon-di';
import { ambient } from 'tenon-di/ambient';
import { Cache, CacheInterceptor, Evict, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { Card, Cash, IPayments, probes } from '../../support/fixtures.js';
import { expectNoSlip, slipsOf } from '../../support/slips.js';
import { build } from '../../support/wiring.js';

const { Labelled, Orders, Job, Work, Client } = probes();

class Prices {
  @Cache({ seconds: 5 }) price() {}
}
class Stock {
  @Cache({ seconds: 5, shared: true }) async count() {}
  @Evict({ tags: ['stock'] }) @Retry({ attempts: 2 }) async reserve() {}
}
class Switchable {
  readonly cache = new CacheInterceptor();
  intercept(call: Invocation) {
    return process.env.NO_CACHE ? call.proceed() : this.cache.intercept(call);
  }
}

const asyncClient = (b) => b.registerAsyncFactory([], async () => new Client()).as(Client);
const card = (b) => b.register(Card).as(IPayments);
const label = (b) => b.registerDecorator(IPayments, Labelled, [IPayments]);

const sound = {
  'replacing what a module registered': (b) => [b.registerModule(card), b.register(Cash).replacing(IPayments)],
  'replacing twice': (b) => [card(b), b.register(Cash).replacing(IPayments), b.register(Card).replacing(IPayments)],
  'replacing by a scan of several classes': (b) => [card(b), b.registerTypes([Cash, Orders]).replacing(IPayments)],
  'replacing a scope value': (b) => [b.registerScopeValue('user'), b.registerInstance('ada').replacing('user')],
  'replacing what a source would give': (b) => [b.registerSource(() => {}), b.register(Cash).replacing(IPayments)],
  'replacing under a condition that fails': (b) =>
    b
      .register(Cash)
      .replacing(IPayments)
      .onlyIf((each) => each.isRegistered(IPayments)),
  'a fallback that is not needed': (b) => [card(b), b.register(Cash).as(IPayments).ifNotRegistered()],
  'a scan of a namespace that also has functions': (b) => b.registerTypes({ Card, format() {}, limit: 5 }),
  'a decorator that comes before its service': (b) => [label(b), card(b)],
  'a decorator of keyed registrations alone': (b) => [b.register(Card).keyed(IPayments, anyKey), label(b)],
  'a decorator of an instance': (b) => [b.registerInstance(new Card()).as(IPayments), label(b)],
  'a decorator of a scope value': (b) => [b.registerScopeValue(IPayments), label(b)],
  'a decorator of what a source gives': (b) => [
    b.registerSource((service, late) => void (service === IPayments && card(late))),
    label(b),
  ],
  'a decorator under a condition that fails': (b) => label(b).onlyIf((each) => each.isRegistered(IPayments)),
  'a decorator that takes its service lazily, in fields': (b) => [
    card(b),
    b.registerDecorator(IPayments, Labelled, [fields({ inner: lazy(forwardRef(() => IPayments)) })]),
  ],
  'a decorator that takes its service as a property': (b) => [
    card(b),
    b.registerDecorator(IPayments, Labelled).withProperty('inner', IPayments),
  ],
  'a composite with no members': (b) => b.registerComposite(IPayments, Labelled, [all(IPayments)]),

  'marks with both ready interceptors': (b) => b.register(Stock).interceptedBy(CacheInterceptor, RetryInterceptor),
  'a subclass of the cache': (b) => b.register(Prices).interceptedBy(class Counting extends CacheInterceptor {}),
  'a cache that a factory makes': (b) => [
    b.registerFactory([], () => new CacheInterceptor()).as('cache'),
    b.register(Prices).interceptedBy('cache'),
  ],
  'a cache in a collection': (b) => [
    b.registerInstance(new CacheInterceptor()).as('all'),
    b.register(Prices).interceptedBy(all('all')),
  ],
  'an optional cache that is turned off': (b) => b.register(Prices).interceptedBy(optional(CacheInterceptor)),
  'an interceptor that hands calls on to the cache': (b) => b.register(Prices).interceptedBy(Switchable),
  'an interceptor that reads the mark itself': (b) =>
    b.register(Prices).interceptedBy((call) => call.attribute(Cache) && call.proceed()),
  "a cache from a module's hook": (b) => [
    b.register(Prices),
    b.registerModule({ attachToRegistration: (each) => each.interceptedBy(CacheInterceptor) }),
  ],
  'a marked mixin of an intercepted host': (b) => b.register(Card).withMixin(Prices).interceptedBy(CacheInterceptor),
  'a marked, registered mixin of an intercepted host': (b) => [
    b.register(Prices),
    b.register(Card).withMixin(Prices).interceptedBy(CacheInterceptor),
  ],
  'a marked mixin that has its own interceptor': (b) => [
    b.register(Prices).interceptedBy(CacheInterceptor),
    b.register(Card).withMixin(Prices),
  ],
  'a marked class behind an intercepted alias': (b) => [
    b.register(Prices),
    b
      .registerFactory([Prices], (each) => each)
      .as('prices')
      .interceptedBy(CacheInterceptor),
  ],
  'a marked class behind an intercepted selector': (b) => [
    b.register(Prices).keyed('prices', 1),
    b.registerSelector('prices', [], () => 1).interceptedBy(CacheInterceptor),
  ],
  'a marked class of a scan, registered again with its interceptor': (b) => [
    b.registerTypes({ Prices, Card }),
    b.register(Prices).interceptedBy(CacheInterceptor),
  ],
  'a marked class that a fake has replaced': (b) => [
    b.register(Prices),
    b.registerInstance({ price() {} }).replacing(Prices),
  ],
  'a marked instance that another container intercepts': (b) =>
    b.registerInstance(build((other) => other.register(Prices).interceptedBy(CacheInterceptor)).resolve(Prices)),
  'a cached scoped service that needs no scope value': (b) => [
    b.registerScopeValue('user'),
    b.register(Work).scoped(),
    b.register(Prices, [Work]).scoped().interceptedBy(CacheInterceptor),
  ],
  'a shared cache beside a scope value': (b) => [
    b.registerScopeValue('user'),
    b.register(Stock, ['user']).interceptedBy(CacheInterceptor, RetryInterceptor),
  ],

  'lazy() of an async singleton': (b) => [asyncClient(b).singleton(), b.register(Orders, [lazy(Client)])],
  'lazy() of an async scoped service': (b) => [asyncClient(b).scoped(), b.register(Orders, [Client, lazy(Client)])],
  'factory(owned()) of what needs an async singleton': (b) => [
    asyncClient(b).singleton(),
    b.register(Job, [Client]).scoped(),
    b.register(Orders, [factory(owned(Job))]).singleton(),
  ],
  'factory(owned()) of an async service of an outer, tagged scope': (b) => [
    asyncClient(b).scoped('request'),
    b.register(Orders, [factory(owned(Client))]),
  ],
  'lazy() of a shared service that needs an async transient': (b) => [
    asyncClient(b),
    b.register(Job, [Client]).singleton(),
    b.register(Orders, [lazy(Job)]),
  ],
  'owned() of an async transient': (b) => [asyncClient(b), b.register(Orders, [owned(Client)])],
  'lazy() of a selector with one async choice': (b) => [
    asyncClient(b).keyed(IPayments, 'remote'),
    b.register(Card).keyed(IPayments, 'card'),
    b.registerSelector(IPayments, [], () => 'card'),
    b.register(Orders, [lazy(IPayments)]),
  ],
  'index() of an async transient, which getAsync() awaits': (b) => [
    b.registerAsyncFactory([], async () => new Client()).keyed(Client, 1),
    b.register(Orders, [index(Client), lazy(index(Client))]),
  ],
  'index() of async singletons': (b) => [
    asyncClient(b).keyed(Client, 1).singleton(),
    b.register(Orders, [index(Client)]),
  ],
  "a scoped service's owned() that needs a scope value": (b) => [
    b.registerScopeValue('user'),
    b.register(Job, ['user']),
    b.register(Orders, [owned(Job)]).scoped(),
  ],
  "a singleton's ambient(owned()) that needs a scope value": (b) => [
    b.registerScopeValue('user'),
    b.register(Job, ['user']),
    b.register(Orders, [ambient(owned(Job))]).singleton(),
  ],
  "a singleton's owned() that provides the value itself": (b) => [
    b.registerScopeValue('user'),
    b.register(Job, [Scope, lazy('user')]),
    b.register(Orders, [factory(owned(Job))]).singleton(),
  ],

  'an async function for onActivatedAsync, onStopping and onRelease': (b) =>
    b
      .register(Orders)
      .onActivatedAsync(async () => {})
      .onStopping(async () => {})
      .onRelease(async () => {}),
  'a hook that starts background work': (b) => b.register(Orders).onActivated(() => void Promise.resolve()),

  'a factory that takes the scope': (b) => b.registerFactory((scope) => ({ scope })).as('made'),
  'a factory that gives an object literal': (b) => b.registerFactory(() => ({ Card, Cash })).as('made'),
  "a factory that destructures the scope's tag": (b) => b.registerFactory(({ tag }) => tag).as('made'),
  'a factory whose other parameters have defaults': (b) =>
    b.registerFactory((scope, size = 5) => [scope, size]).as('made'),
  'a factory whose options may all be left out': (b) =>
    b.registerFactory(({ url, timeout } = {}) => [url, timeout]).as('made'),
  'a factory that destructures its fields': (b) =>
    b.registerFactory([fields({ size: constant(5) })], ({ size }) => size).as('made'),
  'a rest parameter after a default one': (b) => b.registerFactory([], (size = 5, ...rest) => [size, rest]).as('made'),
  'a destructured parameter with a default, after a default one': (b) =>
    b.registerFactory([], (size = 5, { url } = {}) => [size, url]).as('made'),
  'a parameter after a default one that withParameter supplies [names]': (b) =>
    b
      .registerFactory([], (size = 5, url) => [size, url])
      .as('made')
      .withParameter('url', '/'),
  'a parameter whose default is undefined, after a default one': (b) =>
    b.registerFactory([constant(5)], (size = 20, title = undefined) => title ?? size).as('made'),
  'subclasses of built-in classes': (b) =>
    b.registerTypes([class Bus extends EventEmitter {}, class Table extends Map {}, class Fault extends Error {}]),

  'serviceKey() in a transient with two keys': (b) =>
    b.register(Client, [serviceKey()]).keyed(Client, 1).keyed(Client, 2),
  'serviceKey() in a singleton under anyKey and a key': (b) =>
    b.register(Client, [serviceKey()]).keyed(Client, anyKey).keyed(Client, 1).singleton(),
  'serviceKey() in a singleton with one key for two services': (b) =>
    b.register(Client, [serviceKey()]).keyed('reader', 1).keyed('writer', 1).singleton(),
  'a singleton with two keys that never asks for its key': (b) =>
    b.register(Client).keyed(Client, 1).keyed(Client, 2).singleton(),
};

describe('wiring that has no slip', () => {
  for (const [title, wire] of Object.entries(sound)) it(title, () => expectNoSlip(wire));

  const inChild = {
    "replacing the parent's registration": [card, (b) => b.register(Cash).replacing(IPayments)],
    "a decorator of the parent's registration": [card, label],
    "a decorator of the parent's singleton": [(b) => card(b).singleton(), label],
    "a registration under the parent's decorator": [(b) => [card(b), label(b)], (b) => b.register(Cash).as(IPayments)],
    "a consumer of the parent's marked class": [
      sound['a marked class behind an intercepted alias'],
      (b) => b.register(Orders, [Prices]),
    ],
  };
  for (const [title, [parent, child]] of Object.entries(inChild)) {
    it(`in a child scope, ${title}`, () => {
      const begin = () =>
        build(parent, { warnings: 'throw' })
          .beginScope(() => {})
          .beginScope(child);
      expect(begin).not.to.throw();
    });
  }
});

describe('wiring that works, though it looks like a slip', () => {
  class Report {
    constructor(readonly user: string) {}
  }
  const owning = (b) => (
    b.registerScopeValue('user'),
    b.register(Report, ['user']),
    b.register(Orders, [factory(owned(Report))]).singleton()
  );
  const cases = {
    'a decorator of what only child scopes register': [
      'no-effect',
      label,
      (root) => root.beginScope(card).resolve(IPayments) instanceof Labelled,
    ],
    'a marked class that an intercepted factory resolves from the scope': [
      'unused-attribute',
      (b) => (
        b
          .registerFactory((scope) => scope.resolve(Prices))
          .as('prices')
          .interceptedBy(CacheInterceptor),
        b.register(Prices)
      ),
      (root) => root.resolve('prices') instanceof Prices,
    ],
    "a singleton's owned() whose value the container has": [
      'never-resolves',
      owning,
      (root) => root.provide('user', 'ada').resolve(Orders).args[0]().value.user === 'ada',
    ],
    "a singleton's owned() whose value each call passes [names]": [
      'never-resolves',
      owning,
      (root) => root.resolve(Orders).args[0]({ user: 'ada' }).value.user === 'ada',
    ],
    'an optional parameter after a default one': [
      'undeclared-parameter',
      (b) => b.registerFactory([constant(5)], (size = 20, title?: string) => title ?? size).as('made'),
      (root) => root.resolve('made') === 5,
    ],
  };
  for (const [title, [code, wire, works]] of Object.entries(cases)) {
    it(`builds once the slip is suppressed: ${title}`, () => {
      expect(slipsOf(wire).map((slip) => slip.code)).to.eql([code]);
      expect(works(build((b) => wire(b).suppressWarning(code), { warnings: 'throw' }))).to.equal(true);
    });
  }
});
