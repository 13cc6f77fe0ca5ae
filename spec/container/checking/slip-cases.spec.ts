import { compileFunction } from 'node:vm';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import {
  all,
  constant,
  factory,
  fields,
  index,
  type Invocation,
  lazy,
  meta,
  optional,
  owned,
  serviceKey,
} from 'tenon-di';
import { ambient } from 'tenon-di/ambient';
import { Cache, CacheInterceptor, Evict, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { Card, IPayments, probes } from '../../support/fixtures.js';
import { expectNoSlip, nativeAsync, slipsOf, thrownSlipsOf, warnedBy } from '../../support/slips.js';
import { build, expectWords } from '../../support/wiring.js';

const { Labelled, Orders, Job, Work, Client } = probes();

class Prices {
  @Cache({ seconds: 5 }) price() {}
}
class Stock {
  @Retry({ attempts: 2 }) async reserve() {}
}
class Admin {
  @Evict({ tags: ['prices'] }) async reprice() {}
}
class Paged {
  constructor(
    readonly size = 20,
    readonly orders: unknown,
  ) {}
}
function Es5Orders() {}

// The specs are compiled with legacy decorators, so this class goes through a compiler of its own.
const standard = transformSync('class Rates { @Cache({ seconds: 5 }) rate() {} }', {
  loader: 'ts',
  target: 'es2022',
});
const Rates = compileFunction(`${standard.code}; return Rates;`, ['Cache'])(Cache);

const asyncClient = (b) => b.registerAsyncFactory([], async () => new Client()).as(Client);
const passOn = (call: Invocation) => call.proceed();

/** `wire` gives the registration that has the slip. `readsSource` marks what a build with 'log' does not look for. */
const cases: Record<string, Record<string, { wire; says: string[]; readsSource?: true; needsRoot?: true }>> = {
  'no-effect': {
    'replacing, with nothing to replace': {
      wire: (b) => b.register(Card).replacing(IPayments),
      says: ['Card replaces nothing', 'after the real IPayments'],
    },
    'replacing, before the real registration': {
      wire: (b) => [b.register(Card).replacing(IPayments), b.register(Orders).as(IPayments)][0],
      says: ['Card replaces nothing'],
    },
    'replacing, of a service that has only keys': {
      wire: (b) => (b.register(Orders).keyed(IPayments, 1), b.register(Card).replacing(IPayments)),
      says: ['no unkeyed IPayments'],
    },
    'a scan of a namespace with no class': {
      wire: (b) => b.registerTypes({ limit: 5, format: () => '' }),
      says: ['registers nothing', 'Check the import'],
    },
    'a scan of classes that were compiled to ES5': {
      wire: (b) => b.registerTypes({ Es5Orders }),
      says: ['ES5', 'in an array'],
    },
    'a scan whose where() drops all': {
      wire: (b) => b.registerTypes([Card]).where(() => false),
      says: ['Loosen its where()'],
    },
    'a decorator with nothing to wrap': {
      wire: (b) => b.registerDecorator(IPayments, Labelled, [IPayments]),
      says: ['Labelled has no IPayments to wrap', 'never runs', 'as(IPayments)'],
    },
    'a decorator that never takes what it wraps, however many those are': {
      wire: (b) => (
        b.register(Card).as(IPayments),
        b.register(Orders).keyed(IPayments, 1),
        b.registerDecorator(IPayments, Labelled, [])
      ),
      says: ['Labelled never takes the IPayments', 'Add IPayments to its list'],
    },
    'a decorator function that never takes what it wraps': {
      wire: (b) => (b.register(Card).as(IPayments), b.registerDecorator(IPayments, [], () => new Card())),
      says: ['IPayments decorator never takes'],
    },
  },
  'unused-attribute': {
    'a standard decorator, on an inherited method': {
      wire: (b) => b.register(class DailyRates extends Rates {}),
      says: ['DailyRates has a @Cache mark'],
    },
    '@Cache with no interceptor': {
      wire: (b) => b.register(Prices),
      says: ['Prices has a @Cache mark', 'interceptedBy(CacheInterceptor)'],
    },
    '@Evict with no interceptor': {
      wire: (b) => b.register(Admin),
      says: ['@Evict', 'interceptedBy(CacheInterceptor)'],
    },
    '@Retry with only the cache': {
      wire: (b) => b.register(Stock).interceptedBy(new CacheInterceptor()),
      says: ['@Retry', 'interceptedBy(RetryInterceptor)'],
    },
    'an inherited mark': { wire: (b) => b.register(class Sale extends Prices {}), says: ['Sale has a @Cache mark'] },
    'a mark on the class of an instance': {
      wire: (b) => b.registerInstance(new Prices()),
      says: ['Prices has a @Cache mark'],
    },
    'a mark from withAttribute': {
      wire: (b) => b.register(Card).withAttribute(Retry, { attempts: 2 }),
      says: ['Card has a @Retry mark'],
    },
    'a mark on a mixin': { wire: (b) => b.register(Card).withMixin(Prices), says: ['Card has a @Cache mark'] },
    'a mark on a mixin, whose host has another interceptor': {
      wire: (b) => b.register(Card).withMixin(Prices).interceptedBy(RetryInterceptor),
      says: ['Card has a @Cache mark'],
    },
    'a mark on a registered mixin': {
      wire: (b) => (b.register(Card).withMixin(Prices), b.register(Prices)),
      says: ['Prices has a @Cache mark'],
    },
    'an interceptor that says it handles no mark': {
      wire: (b) => b.register(Prices).interceptedBy({ intercept: passOn, handlesAttributes: [] }),
      says: ['@Cache'],
    },
  },
  'unsafe-cache': {
    'a cached method of a service that needs a scope value': {
      wire: (b) => (
        b.registerScopeValue('tenant'),
        b.register(Prices, ['tenant']).scoped().interceptedBy(CacheInterceptor)
      ),
      says: ['scope value tenant', '@Cache on price', 'key', 'shared: true'],
    },
    'a cached method of a singleton that reads one through ambient': {
      wire: (b) => (
        b.registerScopeValue('tenant'),
        b
          .register(Prices, [ambient('tenant')])
          .singleton()
          .interceptedBy(CacheInterceptor)
      ),
      says: ['scope value tenant'],
    },
  },
  'never-resolves': {
    ...Object.fromEntries(
      Object.entries({ lazy, factory, ambient }).map(([name, relate]) => [
        `${name}() of an async transient`,
        {
          wire: (b) => (asyncClient(b), b.register(Orders, [relate(Client)])),
          says: [`Orders gets Client through ${name}()`, 'will fail', 'resolveAsync()'],
        },
      ]),
    ),
    'an index() of lazy async transients': {
      wire: (b) => (asyncClient(b).keyed(Client, 1), b.register(Orders, [index(lazy(Client))])),
      says: ['through lazy()'],
    },
    'lazy() among other relationships': {
      wire: (b) => (asyncClient(b), b.register(Orders, [fields({ clients: all(meta(lazy(optional(Client)))) })])),
      says: ['through lazy(),'],
    },
    'lazy() of a transient that needs an async transient': {
      wire: (b) => (asyncClient(b), b.register(Job, [Client]), b.register(Orders).withProperty('job', lazy(Job))),
      says: ['gets Job', 'cannot await Client'],
    },
    'factory() of a transient with an async hook': {
      wire: (b) => (b.register(Job).onActivatedAsync(async () => {}), b.register(Orders, [factory(Job)])),
      says: ['cannot await Job'],
    },
    'factory(owned()) of an async scoped service': {
      wire: (b) => (asyncClient(b).scoped(), b.register(Orders, [factory(owned(Client))])),
      says: ['cannot await Client'],
    },
    "a singleton's owned() that needs a scope value": {
      wire: (b) => (
        b.registerScopeValue('user'),
        b.register(Job, ['user']).scoped(),
        b.register(Orders, [factory(owned(Job))]).singleton()
      ),
      says: ['Orders is a singleton', 'owned(Job) will lack user', 'ambient(Job)'],
      needsRoot: true,
    },
    "a singleton's owned() that needs a tagged scope": {
      wire: (b) => (
        b.register(Work).scoped('request'),
        b.register(Job, [Work]),
        b.register(Orders, [owned(Job)]).singleton()
      ),
      says: ['will lack Work'],
      needsRoot: true,
    },
  },
  'unawaited-hook': {
    'an async function': {
      wire: (b) => b.register(Orders).onActivated(nativeAsync()),
      says: ['Orders has an async onActivated hook', 'nothing will wait', 'onActivatedAsync()'],
    },
    'a bound async function with a list': {
      wire: (b) => b.register(Orders).onActivated([constant(1)], nativeAsync().bind(null)),
      says: ['onActivatedAsync()'],
    },
  },
  'undeclared-parameter': {
    'a factory with no list and two parameters': {
      wire: (b) => b.registerFactory((client, work) => new Orders(client, work)).as(Orders),
      says: ['gets only the scope', 'will be undefined', 'registerFactory([First, Second], factory)'],
    },
    'an async factory of that kind': {
      wire: (b) => b.registerAsyncFactory(async (client, work) => new Orders(client, work)).as(Orders),
      says: ['gets only the scope'],
    },
    'a factory that destructures services': {
      wire: (b) => b.registerFactory(({ client, tag, work: unit }) => new Orders(client, tag, unit)).as(Orders),
      says: ['"client", "work" will be undefined', 'fields({ client: Service })'],
      readsSource: true,
    },
    'a required parameter after a default one': {
      wire: (b) => b.register(Paged, [constant(5)]),
      says: ['Paged will get undefined for parameter 2', 'Add it to the list'],
      readsSource: true,
    },
    'the same in a factory': {
      wire: (b) => b.registerFactory([constant(5)], (size = 20, orders) => new Paged(size, orders)).as(Paged),
      says: ['parameter 2'],
      readsSource: true,
    },
  },
  'shared-key': {
    'a singleton under two keys': {
      wire: (b) => b.register(Client, [serviceKey()]).keyed(Client, 'eu').keyed(Client, 'us').singleton(),
      says: ['one instance for several keys', 'whichever comes first', 'once for each key', 'anyKey'],
    },
    'a scoped service with and without a key': {
      wire: (b) => b.register(Client, [serviceKey()]).asSelf().keyed(Client, 'eu').scoped(),
      says: ['serviceKey()'],
    },
    'a decorator of a singleton under two keys': {
      wire: (b) => (
        b.register(Card).keyed(IPayments, 1).keyed(IPayments, 2).singleton(),
        b.registerDecorator(IPayments, Labelled, [IPayments, serviceKey()])
      ),
      says: ['Labelled is one instance'],
    },
  },
};

for (const [code, casesOfCode] of Object.entries(cases)) {
  describe(`the slip ${code}`, () => {
    for (const [title, { wire, says, readsSource, needsRoot }] of Object.entries(casesOfCode)) {
      describe(title, () => {
        const messageOf = () => `${slipsOf(wire)[0]!.message} [${code}]`;

        it('is listed once, with what will happen and the mend', () => {
          const slips = slipsOf(wire);
          expect(slips.map((each) => each.code)).to.eql([code]);
          expectWords(slips[0]!.message, ...says);
          expect(build(wire, { warnings: 'ignore' }).inspect().warnings).to.deep.include(slips[0]);
        });

        it(`is thrown on request, and by default ${readsSource ? 'not looked for' : 'logged'}`, () => {
          expect(thrownSlipsOf(() => build(wire, { warnings: 'throw' }))).to.eql([messageOf()]);
          expect(warnedBy(() => build(wire, { warnings: 'ignore' }))).to.eql([]);
          const logged = warnedBy(() => build(wire));
          expect(logged).to.have.length(readsSource ? 0 : 1);
          for (const report of logged) expectWords(report, ...messageOf().split('\n'));
        });

        it(needsRoot ? 'is none in a child scope, which may have what it needs' : 'is found in a child scope', () => {
          const begin = () => build(() => {}, { warnings: 'throw' }).beginScope('request', wire);
          if (needsRoot) expect(begin).not.to.throw();
          else expect(thrownSlipsOf(begin)).to.eql([messageOf()]);
        });

        it('is silenced by suppressWarning of its code, and of no other', () => {
          expectNoSlip((b) => wire(b).suppressWarning(code));
          expect(slipsOf((b) => wire(b).suppressWarning('opaque-factory'))).to.have.length(1);
        });
      });
    }
  });
}

it("finds never-resolves in a child scope whose lazy() leads to the container's async transient", () => {
  const container = build((b) => [asyncClient(b), b.register(Job, [Client])], { warnings: 'throw' });
  const [message] = thrownSlipsOf(() => container.beginScope((b) => b.register(Orders, [lazy(Job)])));
  expect(message).to.include('cannot await Client');
});
