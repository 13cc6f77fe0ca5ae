// A sound wiring, in which one class is registered three times.
import { ContainerBuilder, keyed, lazy, token } from 'tenon-di';

export const [Orders, Customers, Invoices, Db] = ['Orders', 'Customers', 'Invoices', 'Db'].map(token);

class Pool {}
class Audit {}
class Timing {
  intercept(invocation) {
    return invocation.proceed();
  }
}
class Mailer {}
class Repository {
  constructor(db) {}
}
export class Checkout {
  constructor(orders, customers, mailer) {}
}
export class Billing {
  constructor(invoices, replica) {}
}
class ShopController {
  constructor(checkout, billing) {}
}

export default () =>
  new ContainerBuilder()
    .registerModule(function storage(builder) {
      for (const key of ['main', 'replica']) {
        builder.register(Pool).keyed(Db, key).singleton().suppressWarning('duplicate-singleton');
      }
      for (const service of [Orders, Customers, Invoices]) {
        builder
          .register(Repository, [keyed(Db, 'main')])
          .as(service)
          .scoped();
      }
    })
    .registerModule(function sales(builder) {
      builder.register(Mailer).singleton();
      builder
        .register(Checkout, [Orders, Customers, lazy(Mailer)])
        .scoped('request')
        .interceptedBy(Timing)
        .withMixin(Audit);
      builder.register(Billing, [Invoices, keyed(Db, 'replica')]);
      builder.register(ShopController, [Checkout, Billing]);
    });
