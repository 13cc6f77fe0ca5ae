// program.ts as it is written with no compiler: no types, no decorator syntax and no `await using`.
import { AppSetting, AppSettingsModule, attribute, ContainerBuilder, parameter, token } from 'tenon-di';

const IPayments = token('IPayments');
const Audit = attribute('Audit');

class CardPayments {
  static inject = [parameter('currency', AppSetting)];
  constructor(currency) {
    this.charge = (amount) => `card charged ${amount} ${currency.value}`;
  }
}

class UnitOfWork {
  dispose = () => console.log('unit of work disposed');
}

class Checkout {
  static inject = [IPayments, UnitOfWork];
  #payments;
  constructor(payments, _work) {
    this.#payments = payments;
  }
  pay(amount) {
    return this.#payments.charge(amount);
  }
}
Audit.on(Checkout, 'pay', { topic: 'money' });

const builder = new ContainerBuilder().registerModule(new AppSettingsModule({ CURRENCY: 'EUR' }));
builder.register(CardPayments).as(IPayments);
builder.register(UnitOfWork).scoped();
builder.register(Checkout).interceptedBy((call) => {
  console.log(`audit: ${call.method} (${call.attribute(Audit).topic})`);
  return call.proceed();
});
const scope = builder.build().beginScope();
console.log(scope.resolve(Checkout).pay(30));
await scope.dispose();

const miswired = new ContainerBuilder();
miswired.register(Checkout);
console.log(miswired.inspect().problems[0].code);
