// Each spec here meets a message, does what it says, and sees the program work. Every program pays by card.
import { expect } from 'chai';
import { type BuildOptions, type Container, type Scope, TenonError } from 'tenon-di';
import { engines } from './engines.js';
import type { IPayments } from './fixtures.js';
import { build, reasonOf, repeatedlyAsync, type Wiring } from './wiring.js';

export class Checkout {
  constructor(readonly payments: IPayments) {}
  pay(): string {
    return this.payments.pay();
  }
}

/** A checkout that is given a function, as by `factory` or `ambient`. */
export class CallingCheckout {
  constructor(readonly getPayments: () => IPayments) {}
  pay(): string {
    return this.getPayments().pay();
  }
}

export interface Program {
  wire?: Wiring;
  /** Serves one request, in a scope of its own, and gives how it was paid. By default it asks `Checkout`. */
  use?(scope: Scope, container: Container): unknown;
}

async function run({ wire, use = (scope) => scope.resolve(Checkout).pay() }: Program, options: BuildOptions) {
  await using container = build(wire, options);
  await repeatedlyAsync(async () => {
    await using scope = container.beginScope();
    expect(await use(scope, container)).to.equal('card');
  });
}

/**
 * @param mends For each piece of advice, in the message's own words, what following it changes in the program.
 */
export function describeAdvice(title: string, broken: Program, mends: Record<string, Program>): void {
  describe(`the advice for ${title}`, () => {
    for (const [advice, changes] of Object.entries(mends)) {
      it(`leads to a program that works: ${advice}`, async () => {
        for (const engine of Object.values(engines)) {
          const error = await reasonOf(run(broken, { ...engine, warnings: 'throw' }));
          if (!(error instanceof TenonError)) throw error;
          expect(error.message).to.include(advice);
          // A slip must be a real fault too: without the alarm, the program does not work.
          await reasonOf(run(broken, { ...engine, warnings: 'ignore' }));
          await run({ ...broken, ...changes }, { ...engine, warnings: 'throw' });
        }
      });
    }
  });
}
