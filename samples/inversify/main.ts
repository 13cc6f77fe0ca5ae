import { Container as InversifyContainer } from 'inversify';
import { ContainerBuilder, type Container } from 'tenon-di';
import { bindToInversify, InversifyModule } from 'tenon-di/inversify';
import { Catalogue, type Channel, type Clock, clockModule, libraryModule, Notices, TYPES } from './legacy.js';
import { Basket, Lending, logCalls, Member } from './lending.js';

const newClock: Clock = { today: () => "Tenon's clock" };

function lendingModule(builder: ContainerBuilder): void {
  builder.registerScopeValue(Member);
  builder.register(Basket).scoped();
  builder.register(Lending).interceptedBy(logCalls);
}

async function visit(container: Container, member: string, ...books: string[]): Promise<void> {
  await using scope = container.beginScope().provide(Member, member);
  for (const book of books) scope.resolve(Lending).lend(book);
}

async function inversifyAlone(): Promise<void> {
  const legacy = new InversifyContainer();
  legacy.load(libraryModule, clockModule);
  legacy.get(Notices).post(`${legacy.get(Catalogue).titleOf('b1')} is back`);
  await legacy.unbindAllAsync();
}

async function newServicesInTenon(): Promise<void> {
  const legacy = new InversifyContainer();
  legacy.load(libraryModule, clockModule);
  const builder = new ContainerBuilder();
  builder.registerModule(new InversifyModule({ container: legacy })).registerModule(lendingModule);
  const container = builder.build();

  await visit(container, 'member 1', 'b1', 'b2');
  await visit(container, 'member 2', 'b2');
  await container.dispose();
  await legacy.unbindAllAsync();
}

async function oneServiceMoved(): Promise<void> {
  const legacy = new InversifyContainer();
  legacy.load(libraryModule);
  const builder = new ContainerBuilder();
  builder.registerModule(new InversifyModule({ container: legacy })).registerModule(lendingModule);
  builder.registerInstance(newClock).as(TYPES.Clock);
  const container = builder.build();
  bindToInversify(legacy, container, TYPES.Clock);

  await visit(container, 'member 3', 'b1');
  await container.dispose();
  await legacy.unbindAllAsync();
}

async function tenonAlone(): Promise<void> {
  const email: Channel = { send: (text) => console.log(`  [email] ${text}`) };
  const builder = new ContainerBuilder();
  builder.registerModule(new InversifyModule()).registerModule(lendingModule);
  builder.registerTypes([Catalogue, Notices]);
  builder.registerInstance(newClock).as(TYPES.Clock);
  builder.registerInstance(email).named(TYPES.Channel, 'email');
  await using container = builder.build();

  await visit(container, 'member 4', 'b2');
}

console.log('1. Inversify alone');
await inversifyAlone();
console.log('2. New services get scopes and interception in Tenon, and use the old container');
await newServicesInTenon();
console.log('3. The clock moves to Tenon, and the old container uses it from there');
await oneServiceMoved();
console.log('4. The old classes move too, unchanged');
await tenonAlone();
