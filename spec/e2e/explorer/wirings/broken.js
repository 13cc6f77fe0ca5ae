// The small wiring, with a missing service, a captive dependency, a loop, a slip and a piece of advice.
import { token } from 'tenon-di';
import small, { Billing } from './small.js';

const Printer = token('Printer');

class Labels {
  constructor(printer) {}
}
class Receipts {
  constructor(printer, billing) {}
}
class Dashboard {
  constructor(report) {}
}
class Report {
  constructor(billing) {}
}
class Prices {
  constructor(discounts) {}
}
class Discounts {
  constructor(prices) {}
}
class FakeClock {}

const builder = small();
builder.register(Labels, [Printer]);
builder.register(Receipts, [Printer, Billing]);
builder.register(Dashboard, [Report]).singleton();
builder.register(Report, [Billing]);
builder.register(Prices, [Discounts]);
builder.register(Discounts, [Prices]);
builder.register(FakeClock).replacing('Clock');
builder.registerFactory(() => 1).as('Version');

export default builder;
