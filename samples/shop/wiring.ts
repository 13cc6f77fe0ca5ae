import { AppSettingsModule, ContainerBuilder } from 'tenon-di';
import { LoggingModule } from './logging.js';
import { OrderingModule } from './ordering.js';
import { PaymentsModule } from './payments.js';

const defaults = { cardLimit: 500, invoiceDays: 30 };

/** All of the shop's registrations. It stops short of `build()`, so that `tenon graph` and tests can use it too. */
export default function wireShop(): ContainerBuilder {
  return new ContainerBuilder()
    .registerModule(new AppSettingsModule(defaults, process.env))
    .registerModule(new LoggingModule())
    .registerModule(new PaymentsModule())
    .registerModule(new OrderingModule());
}
