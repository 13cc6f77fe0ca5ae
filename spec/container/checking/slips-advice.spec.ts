import { anyKey, constant, factory, fields, keyed, lazy, owned, Scope, serviceKey } from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { Cache, CacheInterceptor, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { Card, Cash, idle, IPayments, raise } from '../../support/fixtures.js';
import { nativeAsync } from '../../support/slips.js';
import { CallingCheckout, Checkout, describeAdvice } from '../../support/advice.js';

// The advice of `unsafe-cache` is followed in spec/aspects/cache/scopes.spec.ts.
const card = (b) => b.register(Card).as(IPayments);
const cash = (b) => b.register(Cash).as(IPayments);
const paying = (wire) => ({ wire: (b) => [wire(b), b.register(Checkout, [IPayments])] });
const payAsync = async (scope) => (await scope.resolveAsync(Checkout)).pay();

const replacing = (b) => b.register(Card).replacing(IPayments);
describeAdvice(
  'a replacement that comes too early',
  paying((b) => [replacing(b), cash(b)]),
  {
    'Register it after the real IPayments': paying((b) => [cash(b), replacing(b)]),
    'use as()': paying(card),
  },
);

function Es5Card() {}
Es5Card.prototype.pay = () => 'card';
const scanning = (classes: object, test = () => true) =>
  paying((b) => b.registerTypes(classes).where(test).as(IPayments));
describeAdvice('a scan of the wrong thing', scanning({ default: { Card } }), {
  'Check the import': scanning({ Card }),
});
describeAdvice('a scan of ES5 classes', scanning({ Es5Card }), { 'passed in an array': scanning([Es5Card]) });
describeAdvice(
  'a scan that drops all',
  scanning({ Card }, () => false),
  { 'Loosen its where()': scanning({ Card }) },
);

const decorating = (list: unknown[], more) =>
  paying((b) => [more(b), b.registerDecorator(IPayments, list, (inner = new Cash()) => inner)]);
describeAdvice(
  'a decorator with nothing to wrap',
  decorating([IPayments], (b) => b.register(Card)),
  {
    'Register something as(IPayments)': decorating([IPayments], card),
  },
);
describeAdvice('a decorator that hides its service', decorating([], card), {
  'Add IPayments to its list': decorating([IPayments], card),
});

class Flaky {
  calls = 0;
  @Retry({ attempts: 2, delayMs: 0 }) async pay() {
    return this.calls++ ? 'card' : raise(new Error('Try again.'));
  }
}
describeAdvice(
  'a mark that nothing reads',
  paying((b) => b.register(Flaky).as(IPayments)),
  {
    'Call registerInterceptor(new RetryInterceptor())': paying((b) =>
      b.registerInterceptor(new RetryInterceptor()).register(Flaky).as(IPayments),
    ),
    'add interceptedBy(RetryInterceptor)': paying((b) =>
      b.register(Flaky).as(IPayments).interceptedBy(RetryInterceptor),
    ),
  },
);
class Counted {
  @Cache({ seconds: 60 }) pay() {
    return Math.random();
  }
}
const counted = (b) => b.register(Counted).scoped();
describeAdvice(
  'a cache mark that nothing reads',
  {
    wire: counted,
    use: (scope) => scope.resolve(Counted).pay() === scope.beginScope().resolve(Counted).pay() && 'card',
  },
  {
    'register that class as a singleton': {
      wire: (b) => [counted(b).interceptedBy(CacheInterceptor), b.register(CacheInterceptor).singleton()],
    },
  },
);
const hosting = (b) =>
  b
    .register(class Host {})
    .as(IPayments)
    .withMixin(Flaky);
describeAdvice("a mixin's mark that nothing reads", paying(hosting), {
  'add interceptedBy(RetryInterceptor)': paying((b) => hosting(b).interceptedBy(RetryInterceptor)),
});

const holding = (dependency: unknown, get) => ({
  wire: (b) => [
    b.registerAsyncFactory([], async () => new Card()).as(IPayments),
    b.registerFactory([dependency], (held) => ({ pay: async () => (await get(held)).pay() })).as(Checkout),
  ],
  use: payAsync,
});
describeAdvice(
  'lazy() of an async transient',
  holding(lazy(IPayments), (held) => held.value),
  {
    'Depend on IPayments directly': holding(IPayments, (held) => held),
    'on Scope and call resolveAsync()': holding(Scope, (scope) => scope.resolveAsync(IPayments)),
  },
);

const forUser = (dependency: unknown, get) => ({
  wire(b) {
    b.registerScopeValue('user');
    b.register(Card, ['user']).as(IPayments).scoped();
    b.registerFactory([dependency], (held) => new CallingCheckout(() => get(held)))
      .as(Checkout)
      .singleton();
  },
  use: (scope) => runInScope(scope.provide('user', 'ada'), () => scope.resolve(Checkout).pay()),
});
describeAdvice(
  "a singleton's owned() that needs a scope value",
  forUser(factory(owned(IPayments)), (open) => open().value),
  {
    'Depend on ambient(IPayments)': forUser(ambient(IPayments), (get) => get()),
    'on Scope and begin a scope yourself': forUser(Scope, (root) =>
      root.beginScope().provide('user', 'job').resolve(IPayments),
    ),
  },
);

const hooking = (call: string) => ({
  ...paying((b) => cash(b)[call](nativeAsync(async (each) => (await idle(), (each.pay = () => 'card'))))),
  use: payAsync,
});
describeAdvice('an async onActivated hook', hooking('onActivated'), {
  'Use onActivatedAsync()': hooking('onActivatedAsync'),
});

const making = (...args: unknown[]) => ({ wire: (b) => [card(b), b.registerFactory(...args).as(Checkout)] });
const bySecond = (limit, payments) => new Checkout(payments);
const byField = ({ payments }) => new Checkout(payments);
const afterDefault = (limit = 5, payments) => new Checkout(payments, limit);
describeAdvice('a factory with two parameters and no list', making(bySecond), {
  'registerFactory([First, Second], factory)': making([constant(5), IPayments], bySecond),
});
describeAdvice('a factory that destructures its services', making(byField), {
  'registerFactory([fields({ payments: Service })], factory)': making([fields({ payments: IPayments })], byField),
});
describeAdvice('a required parameter after a default one', making([constant(5)], afterDefault), {
  'Add it to the list': making([constant(5), IPayments], afterDefault),
  'give it a default value': making([constant(5)], (limit = 5, payments = new Card()) => new Checkout(payments, limit)),
});

const byKey = (b) => b.registerFactory([serviceKey()], (key) => ({ pay: () => key })).singleton();
describeAdvice(
  'one instance for two keys',
  {
    wire: (b) => byKey(b).keyed(IPayments, 'cash').keyed(IPayments, 'card'),
    use: (scope) => ['cash', 'card'].map((key) => scope.resolve(keyed(IPayments, key)).pay())[1],
  },
  {
    'Register it once for each key': {
      wire: (b) => [byKey(b).keyed(IPayments, 'cash'), byKey(b).keyed(IPayments, 'card')],
    },
    'under anyKey': { wire: (b) => byKey(b).keyed(IPayments, anyKey) },
  },
);
