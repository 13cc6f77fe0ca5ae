import { anyKey, parameter } from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/node';
import { Card, idle, IPayments } from '../../support/fixtures.js';
import { CallingCheckout, Checkout, describeAdvice } from '../../support/advice.js';

const card = (b) => b.register(Card).as(IPayments);
const checkout = (b) => b.register(Checkout, [parameter('payments', IPayments)]);
const pay = (scope) => scope.resolve(Checkout).pay();
const payAsync = async (scope) => (await scope.resolveAsync(Checkout)).pay();

describeAdvice(
  'a scoped service at the root',
  { wire: (b) => [card(b).scoped(), checkout(b)], use: (scope, container) => pay(container) },
  {
    'Resolve it from beginScope()': { use: (scope, container) => pay(container.beginScope()) },
  },
);
describeAdvice(
  'a tag that no scope has',
  { wire: (b) => [card(b).scoped('request'), checkout(b)] },
  {
    'beginScope("request")': { use: (scope) => pay(scope.beginScope('request')) },
  },
);
const resolving = (lifetime: string) => ({
  wire: (b) => [
    card(b).scoped(),
    b
      .registerFactory((scope) => new Checkout(scope.resolve(IPayments)))
      .as(Checkout)
      .withLifetime(lifetime),
  ],
});
describeAdvice("a scoped service in a singleton's factory", resolving('singleton'), {
  'A singleton': resolving('scoped'),
});

const declared = (b) => [b.registerScopeValue(IPayments), checkout(b)];
const providing = (scope) => pay(scope.provide(IPayments, new Card()));
describeAdvice(
  'a scope value that was not provided',
  { wire: declared },
  { 'scope.provide(IPayments, value)': { use: providing } },
);
describeAdvice(
  'a value that was not declared',
  { use: providing },
  { 'Add registerScopeValue(IPayments)': { wire: declared } },
);

const connecting = (b) => b.registerAsyncFactory([], async () => new Card()).as(IPayments);
describeAdvice(
  'an async service',
  { wire: (b) => [connecting(b).singleton(), checkout(b)] },
  {
    'Use resolveAsync()': { use: payAsync },
    'await container.start()': { use: async (scope, container) => (await container.start(), pay(scope)) },
  },
);
const choosing = (select) => (b) => [b.register(Card).keyed(IPayments, 'card'), select(b), checkout(b)];
describeAdvice(
  'an async selector',
  { wire: choosing((b) => b.registerSelector(IPayments, [], async () => 'card')), use: payAsync },
  {
    'get the key from an async factory': {
      wire: choosing((b) => [
        b.registerAsyncFactory([], async () => 'card').as('method'),
        b.registerSelector(IPayments, ['method'], (key) => key),
      ]),
    },
  },
);
const chosen = (key: string) => ({ wire: choosing((b) => b.registerSelector(IPayments, [], () => key)) });
describeAdvice('a key that a selector misspells', chosen('cards'), {
  'add a registration under anyKey': {
    wire: (b) => [chosen('cards').wire(b), b.register(Card).keyed(IPayments, anyKey)],
  },
});

describeAdvice(
  'a value at resolve for a scoped service',
  {
    wire: (b) => [card(b), checkout(b).scoped()],
    use: (scope) => scope.resolve(Checkout, { payments: new Card() }).pay(),
  },
  {
    'Make it transient': { wire: (b) => [card(b), checkout(b)] },
    'use withParameter()': { wire: (b) => checkout(b).scoped().withParameter('payments', new Card()), use: pay },
  },
);

const sound = (b) => [card(b), checkout(b)];
const payLater = async (scope) => (await idle(), pay(scope));
describeAdvice(
  'work that outlasts its scope',
  { wire: sound, use: async (scope) => (await Promise.all([payLater(scope), scope.dispose()]))[0] },
  {
    'Finish the work first': { use: (scope) => payLater(scope).finally(() => scope.dispose()) },
    'run it in keepOpen()': {
      use: async (scope) => (await Promise.all([scope.keepOpen(() => payLater(scope)), scope.dispose()]))[0],
    },
  },
);
describeAdvice(
  'using without await',
  {
    wire: sound,
    use(parent) {
      using scope = parent.beginScope();
      return pay(scope);
    },
  },
  {
    'Write "await using"': {
      async use(parent) {
        await using scope = parent.beginScope();
        return pay(scope);
      },
    },
  },
);

const calling = (b) => [
  card(b).scoped(),
  b
    .register(CallingCheckout, [ambient(IPayments)])
    .as(Checkout)
    .singleton(),
];
const inScope = (scope) => runInScope(scope, () => pay(scope));
describeAdvice(
  'ambient() with no current scope',
  { wire: calling },
  { 'inside runInScope(scope, ...)': { use: inScope } },
);
describeAdvice(
  "ambient() in a singleton's construction",
  {
    wire: (b) => [
      card(b).scoped(),
      b
        .registerFactory([ambient(IPayments)], (get) => new Checkout(get()))
        .as(Checkout)
        .singleton(),
    ],
    use: inScope,
  },
  { 'call it from a method': { wire: calling } },
);
describeAdvice(
  'runInScope() with no scope',
  { wire: calling, use: (scope) => runInScope(() => pay(scope)) },
  {
    'runInScope(container.beginScope(), () => ...)': { use: (scope, container) => inScope(container.beginScope()) },
  },
);
