import {
  AppSettingsModule,
  BuildError,
  ContainerBuilder,
  type Lifetime,
  NamedParametersModule,
  setting,
} from 'tenon-di';
import { settingsFile } from 'tenon-di/node';
import { LoggingModule, ShopModule } from './modules.js';
import { Mailer, OrdersQuery, Payments } from './services.js';

function wire(lifetime: Lifetime, ...sources: object[]): ContainerBuilder {
  return new ContainerBuilder()
    .registerModule(new AppSettingsModule(...sources))
    .registerModule(new NamedParametersModule())
    .registerModule(new LoggingModule())
    .registerModule(new ShopModule(lifetime));
}

const files = ['settings.json', 'production.env'].map((name) => settingsFile(new URL(name, import.meta.url)));

for (const [program, lifetime] of [
  ['Web app', 'scoped'],
  ['Worker', 'singleton'],
] as const) {
  await using container = wire(lifetime, ...files).build();
  console.log(`${program}: ${container.resolve(Mailer).describe()}`);
  const query = container.beginScope().resolve(OrdersQuery);
  query.run();
  console.log(
    `  the next scope gets ${container.beginScope().resolve(OrdersQuery) === query ? 'the same' : 'a new'} query`,
  );
}

console.log('\nWith three settings missing and two malformed:');
const broken = wire('scoped', { TIMEOUT_SECONDS: '1,5', SANDBOX: 'maybe' });
broken.register(Payments, [setting('timeoutSeconds', Number), setting('sandbox', Boolean)]);
try {
  broken.build();
} catch (error) {
  if (!(error instanceof BuildError)) throw error;
  console.log(error.message);
}
