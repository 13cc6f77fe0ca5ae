import {
  AppSetting,
  constant,
  type ContainerBuilder,
  type Invocation,
  type Lifetime,
  Module,
  type Registration,
} from 'tenon-di';
import { ILogger, Mailer, OrdersQuery } from './services.js';

/** Gives each class a logger named after it, and traces every class whose name ends in `Query`. */
export class LoggingModule extends Module {
  override attachToRegistration(registration: Registration): void {
    registration.withParameterRule((p) => (p.service === ILogger ? constant(loggerFor(p.owner.name)) : undefined));
    if (registration.implementation?.name.endsWith('Query')) registration.interceptedBy(trace);
  }
}

/** Serves the web app and the worker, which differ in how long a query lives. */
export class ShopModule extends Module {
  constructor(private readonly lifetime: Lifetime) {
    super();
  }

  override load(builder: ContainerBuilder): void {
    builder.registerInstance(3).named(Number, 'maxRetries');
    builder.register(Mailer).singleton();
    builder.register(OrdersQuery, [ILogger, AppSetting]).withLifetime(this.lifetime);
  }
}

function loggerFor(name: string): ILogger {
  return { log: (message) => console.log(`  [${name}] ${message}`) };
}

function trace(invocation: Invocation): unknown {
  console.log(`  calling ${invocation.component.name}.${String(invocation.method)}`);
  return invocation.proceed();
}
