import {
  anyKey,
  all,
  argument,
  constant,
  factory,
  fields,
  forwardRef,
  host,
  index,
  type Invocation,
  keyed,
  lazy,
  meta,
  NamedParametersModule,
  optional,
  owned,
  parameter,
  serviceKey,
  token,
} from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { Card, IPayments } from '../../support/fixtures.js';
import { CallingCheckout, Checkout, describeAdvice } from '../../support/advice.js';

const card = (b) => b.register(Card).as(IPayments);
const checkout = (b, dependency: unknown = IPayments) => b.register(Checkout, [dependency]);
const withCard = (dependency: unknown) => ({ wire: (b) => [card(b), checkout(b, dependency)] });
const sound = withCard(IPayments);

class LenientCheckout extends Checkout {
  constructor(payments: IPayments = new Card()) {
    super(payments);
  }
}

describeAdvice(
  'a token that is not registered',
  { wire: (b) => checkout(b) },
  {
    'Register something as(IPayments)': sound,
    'use optional()': { wire: (b) => b.register(LenientCheckout, [optional(IPayments)]).as(Checkout) },
  },
);
describeAdvice(
  'a class that is not registered',
  { wire: (b) => checkout(b, Card) },
  {
    'Register it': { wire: (b) => [b.register(Card), checkout(b, Card)] },
  },
);
describeAdvice(
  'a misspelt name',
  { wire: (b) => [b.register(Card).as('payments'), checkout(b, 'paymnets')] },
  {
    'Did you mean "payments"': { wire: (b) => [b.register(Card).as('payments'), checkout(b, 'payments')] },
  },
);
describeAdvice('a class that as() has hidden', withCard(Card), {
  'exposed only as IPayments: ask for that': sound,
  'add asSelf()': { wire: (b) => [card(b).asSelf(), checkout(b, Card)] },
});
describeAdvice('a second token of the same name', withCard(token('IPayments')), { 'share one token or class': sound });
describeAdvice(
  'a function in place of a service',
  withCard(() => IPayments),
  { 'use forwardRef()': withCard(forwardRef(() => IPayments)) },
);
describeAdvice(
  'a dependency that an import cycle left undefined',
  { wire: (b) => b.register(Checkout, [undefined]) },
  {
    'write forwardRef(() => Service)': withCard(forwardRef(() => IPayments)),
  },
);
describeAdvice('a class given to forwardRef', withCard(forwardRef(Card)), {
  '() => Service': withCard(forwardRef(() => IPayments)),
});
describeAdvice('a value in place of a service', withCard(new Card()), {
  'Give a token': sound,
  'constant(value) for a value': withCard(constant(new Card())),
});
const fromObject = (dependency: unknown) => ({
  wire: (b) => [card(b), b.registerFactory([dependency], ({ payments }) => new Checkout(payments)).as(Checkout)],
});
describeAdvice('an object of services', fromObject({ payments: IPayments }), {
  'fields({ … })': fromObject(fields({ payments: IPayments })),
});

const underKey = (key: unknown, dependency: unknown) => ({
  wire: (b) => [b.register(Card).keyed(IPayments, key), checkout(b, dependency)],
});
const byKey = underKey('card', keyed(IPayments, 'card'));
const selecting = (b) => b.registerSelector(IPayments, [], () => 'card');
describeAdvice('a service that has only keys', underKey('card', IPayments), {
  'ask for keyed(IPayments, key)': byKey,
  'add a selector': { wire: (b) => [underKey('card', IPayments).wire(b), selecting(b)] },
});
describeAdvice('a misspelt key', underKey('card', keyed(IPayments, 'cards')), { 'Did you mean "card"': byKey });
const region = { id: 'eu' };
describeAdvice('a key that is an equal object', underKey(region, keyed(IPayments, { ...region })), {
  'Pass the very object that was registered': underKey(region, keyed(IPayments, region)),
});
describeAdvice(
  'a key before its service',
  { wire: (b) => [b.register(Card).keyed('card', IPayments), checkout(b, keyed(IPayments, 'card'))] },
  {
    'the service comes first': byKey,
  },
);
const firstOf = (dependency: unknown, read: (value) => IPayments) => ({
  wire: (b) => [
    card(b).keyed(IPayments, 'card'),
    b.registerFactory([dependency], (value) => new Checkout(read(value))).as(Checkout),
  ],
});
describeAdvice('anyKey as a key to ask for', underKey('card', keyed(IPayments, anyKey)), {
  'Put all() around it': firstOf(all(keyed(IPayments, anyKey)), ([first]) => first),
});
describeAdvice('meta() around a collection', withCard(meta(all(IPayments))), {
  'all(meta(service))': firstOf(all(meta(IPayments)), ([first]) => first.value),
});
describeAdvice('an index of a key', withCard(index(keyed(IPayments, 'card'))), {
  'a service in place of keyed()': firstOf(index(IPayments), (each) => each.get('card')),
});
describeAdvice(
  'a selector with no choices',
  { wire: (b) => [selecting(b), checkout(b)] },
  {
    'Register something keyed(IPayments, key)': { wire: (b) => [selecting(b), underKey('card', IPayments).wire(b)] },
  },
);
const named = (b) => b.registerFactory([serviceKey()], (key) => ({ pay: () => key }));
describeAdvice(
  'serviceKey() with no key',
  { wire: (b) => [named(b).as(IPayments), checkout(b)] },
  {
    'Register it keyed(service, anyKey)': {
      wire: (b) => [named(b).keyed(IPayments, anyKey), checkout(b, keyed(IPayments, 'card'))],
    },
  },
);

const loop = (dependency: unknown, read: (value) => IPayments) => ({
  wire: (b) => [
    b.register(Card, [Checkout]).as(IPayments).scoped(),
    b
      .registerFactory([dependency], (held) => ({ pay: () => read(held).pay() }))
      .as(Checkout)
      .scoped(),
  ],
});
const lazyLoop = loop(lazy(IPayments), (held) => held.value);
describeAdvice(
  'a loop',
  loop(IPayments, (held) => held),
  {
    'Break the loop with lazy()': lazyLoop,
    'or factory()': loop(factory(IPayments), (held) => held()),
  },
);
describeAdvice(
  'a lazy loop that a constructor follows',
  {
    wire: (b) => [
      b.register(Card, [Checkout]).as(IPayments),
      b.registerFactory([lazy(IPayments)], (held) => new Checkout(held.value)).as(Checkout),
    ],
  },
  { 'use that only after construction': lazyLoop },
);
const chain = (isCut: boolean) => ({
  wire(b) {
    for (let link = 0; link < 1100; link++) {
      const next = `link ${link + 1}`;
      if (isCut && link === 550)
        b.registerFactory([lazy(next)], (held) => ({ pay: () => held.value.pay() })).as(`link ${link}`);
      else b.register(Checkout, [next]).as(`link ${link}`);
    }
    b.register(Card).as('link 1100');
    checkout(b, 'link 0');
  },
});
describeAdvice('a chain that is too deep', chain(false), { 'cut it with lazy()': chain(true) });

const owning = (b, dependency: unknown) =>
  b
    .registerFactory([dependency], (open) => ({
      async pay() {
        await using payments = open();
        return payments.value.pay();
      },
    }))
    .as(Checkout)
    .singleton();
describeAdvice(
  'a singleton that needs a scoped service',
  { wire: (b) => [card(b).scoped(), checkout(b).singleton()] },
  {
    'Make Checkout scoped': { wire: (b) => [card(b).scoped(), checkout(b).scoped()] },
    'depend on factory(owned(IPayments))': { wire: (b) => [card(b).scoped(), owning(b, factory(owned(IPayments)))] },
  },
);

const inRequest = (scope) => {
  const request = scope.beginScope('request').provide('user', 'ada');
  return runInScope(request, () => request.resolve(Checkout).pay());
};
for (const [title, payments] of Object.entries({
  'a scope value': (b) => b.register(Card, ['user']).as(IPayments),
  'a scoped service that needs a scope value': (b) => b.register(Card, ['user']).as(IPayments).scoped(),
  'a service of a tagged scope': (b) => card(b).scoped('request'),
  'a scoped service that needs one of a tagged scope': (b) => [
    b.register(Card).scoped('request'),
    b.register(Checkout, [Card]).as(IPayments).scoped(),
  ],
})) {
  const wiring = (consumer) => (b) => [b.registerScopeValue('user'), payments(b), consumer(b).as(Checkout).singleton()];
  describeAdvice(
    `a singleton that needs ${title}`,
    { wire: wiring(checkout), use: inRequest },
    {
      'depend on ambient(IPayments)': { wire: wiring((b) => b.register(CallingCheckout, [ambient(IPayments)])) },
    },
  );
}

class Audit {
  constructor(readonly needs?: unknown) {}
  intercept(call: Invocation) {
    return call.proceed();
  }
}
for (const attach of ['interceptedBy', 'withMixin']) {
  const audited = (dependency: unknown, lifetime = 'transient') => ({
    wire(b) {
      b.registerFactory([], () => ({}))
        .as('work')
        .scoped();
      b.register(Audit, [dependency]).withLifetime(lifetime);
      card(b);
      checkout(b).singleton()[attach](Audit);
    },
  });
  describeAdvice(`a singleton that reaches a scoped service by ${attach}`, audited('work'), {
    'let Audit depend on factory(owned(work))': audited(factory(owned('work'))),
  });
  describeAdvice(`a singleton that is given a scoped service by ${attach}`, audited(constant(1), 'scoped'), {
    'make Audit transient': audited(constant(1)),
  });
}

const lenient = { wire: (b) => b.register(LenientCheckout).as(Checkout) };
describeAdvice(
  'a parameter whose type cannot be seen',
  { wire: (b) => [card(b), b.register(Checkout)] },
  {
    'register(Checkout, [...])': sound,
    'static inject': {
      wire: (b) => [
        card(b),
        b
          .register(
            class extends Checkout {
              static inject = [IPayments];
            },
          )
          .as(Checkout),
      ],
    },
    'give it a default value': lenient,
  },
);
const making = (list: unknown[], make) => ({ wire: (b) => [card(b), b.registerFactory(list, make).as(Checkout)] });
describeAdvice(
  'a list that is too short',
  making([], (payments) => new Checkout(payments)),
  {
    'Add it to the list': making([IPayments], (payments) => new Checkout(payments)),
    'give it a default value': making([], (payments = new Card()) => new Checkout(payments)),
  },
);
const injecting = (inject: unknown) => ({
  wire: (b) => [card(b), b.register(Object.assign(class extends Checkout {}, { inject })).as(Checkout)],
});
describeAdvice('a static inject that is no list', injecting(IPayments), {
  'static inject = [First, Second]': injecting([IPayments]),
});

const minified = (a) => new Checkout(a);
const giving = (list: unknown[], name: string) => ({
  wire: (b) => b.registerFactory(list, minified).as(Checkout).withParameter(name, new Card()),
});
describeAdvice('a parameter that a bundler has renamed', giving([], 'payments'), {
  'parameter(name, …) gives one a lasting name': giving([parameter('payments')], 'payments'),
});
const byName = (dependency: unknown) => ({
  wire: (b) => [
    b.registerModule(new NamedParametersModule()),
    b.register(Card).named(IPayments, 'payments'),
    b.registerFactory([dependency], minified).as(Checkout),
  ],
});
describeAdvice('a renamed parameter under NamedParametersModule', byName(IPayments), {
  'parameter(name, …) gives one a lasting name': byName(parameter('payments', IPayments)),
});
const given = { wire: (b) => b.register(Checkout).withParameter('payments', new Card()) };
describeAdvice(
  'a misspelt parameter [names]',
  { wire: (b) => b.register(Checkout).withParameter('paymnets', new Card()) },
  { 'Did you mean "payments"': given },
);
const instance = (b) => b.registerInstance(new Checkout(new Card()));
describeAdvice(
  'a parameter of an instance',
  { wire: (b) => instance(b).withParameter('payments', 1) },
  { 'Remove withParameter()': { wire: instance } },
);
const ruling = (answer: unknown) => ({
  wire: (b) => [
    card(b),
    b
      .register(LenientCheckout)
      .as(Checkout)
      .withParameterRule(() => answer),
  ],
});
describeAdvice('a rule that returns a value', ruling(new Card()), {
  'Return a service': ruling(IPayments),
  'constant(value)': ruling(constant(new Card())),
  'undefined to pass': ruling(undefined),
});

const taking = (b) => checkout(b, argument('method'));
describeAdvice(
  'an argument of a singleton',
  { wire: (b) => taking(b).singleton() },
  {
    'Give it withParameter()': { wire: (b) => taking(b).singleton().withParameter('method', new Card()) },
    'keep it transient and pass that to resolve()': {
      wire: taking,
      use: (scope) => scope.resolve(Checkout, { method: new Card() }).pay(),
    },
    'a factory(Checkout)': {
      wire: taking,
      use: (scope) => scope.resolve(factory(Checkout))({ method: new Card() }).pay(),
    },
  },
);
const hosted = (lifetime: string) => ({
  wire: (b) => [
    checkout(b, host()).withLifetime(lifetime),
    card(b).withMixin(Checkout, { rename: { pay: 'checkOut' } }),
  ],
  use: (scope) => scope.resolve(IPayments).checkOut(),
});
describeAdvice('a host() of a singleton', hosted('singleton'), {
  'Keep it transient, and use it only in withMixin()': hosted('transient'),
});

const exposing = (Class, expose) => ({ wire: (b) => [expose(b.register(Class)), checkout(b)] });
const byInterfaces = (each) => each.asImplementedInterfaces();
describeAdvice('a class with no interfaces', exposing(Card, byInterfaces), {
  'Add static interfaces': exposing(
    class extends Card {
      static interfaces = [IPayments];
    },
    byInterfaces,
  ),
  'use as()': sound,
});
const nameless = (b) => b.registerFactory([], () => new Card());
describeAdvice(
  'a factory that is exposed as nothing',
  { wire: nameless },
  {
    'Add as()': { wire: (b) => [nameless(b).as(IPayments), checkout(b)] },
    'keyed()': { wire: (b) => [nameless(b).keyed(IPayments, 1), checkout(b, keyed(IPayments, 1))] },
    'named()': { wire: (b) => [nameless(b).named(IPayments, 'card'), checkout(b, keyed(IPayments, 'card'))] },
  },
);
const conditional = (condition) => ({ wire: (b) => [card(b).onlyIf(condition), checkout(b)] });
describeAdvice(
  'an async condition',
  conditional(async () => true),
  { 'return true or false': conditional(() => true) },
);

const ifEnabled = (b) => card(b).onlyIf((registry) => registry.isRegistered('enabled'));
const enable = (b) => b.registerInstance(true).as('enabled');
describeAdvice(
  'a service that its condition has dropped',
  { wire: (b) => [ifEnabled(b), enable(b), checkout(b)] },
  {
    'only the registrations that come before it': { wire: (b) => [enable(b), ifEnabled(b), checkout(b)] },
  },
);
