// Plain interfaces and constructors, wired by the two files that `tenon generate` wrote beside this one.
import { ICheckout } from './tenon.tokens.js';
import wireShop from './wiring.js';

const container = wireShop().build({ warnings: 'throw' });
const checkout = container.beginScope().resolve(ICheckout);

console.log(checkout.buy(0, 0));
console.log(checkout.buy(1, 1));

await container.dispose();
