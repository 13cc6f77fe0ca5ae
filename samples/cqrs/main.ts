// Commands and events over one generic repository, with no token and no list written by hand.
import { PGlite } from '@electric-sql/pglite';
import { Bus } from './bus.js';
import { PlaceOrder, Restock } from './shop.js';
import { schema } from './storage.js';
import { RepositoryOfAuditEntry, RepositoryOfOrder } from './tenon.tokens.js';
import { wireShop } from './wiring.js';

const database = new PGlite();
await database.exec(schema);
const container = wireShop(database).build({ warnings: 'throw' });
const bus = container.resolve(Bus);

await bus.send(new Restock('desk', 3));
for (const command of [
  new PlaceOrder('Ada', 'desk', 2),
  new PlaceOrder('Linus', 'desk', 0),
  new PlaceOrder('Grace', 'desk', 5),
]) {
  try {
    console.log(`${command.user} placed ${(await bus.send(command)).id}`);
  } catch (error) {
    console.log(`${command.user} was refused: ${(error as Error).message}`);
  }
}

const orders = await container.resolve(RepositoryOfOrder).all();
const entries = await container.resolve(RepositoryOfAuditEntry).all();
console.log(`stored: ${orders.map(({ id }) => id).join(', ')}`);
console.log(`audited: ${entries.map(({ text }) => text).join(', ')}`);

await container.dispose();
await database.close();
