import type { AppSetting } from 'tenon-di';
import type { Customer } from './storage.js';

export interface IDiscount {
  amountOff(customer: Customer, price: number): number;
}

export class LoyaltyDiscount implements IDiscount {
  readonly #percent: number;

  /** The parameter's name picks the setting, and the generated list keeps that name through a minifier. */
  constructor(loyaltyPercent: AppSetting) {
    this.#percent = loyaltyPercent.asNumber();
  }

  amountOff({ orderCount }: Customer, price: number): number {
    return orderCount >= 10 ? (price * this.#percent) / 100 : 0;
  }
}

export class WelcomeDiscount implements IDiscount {
  amountOff({ orderCount }: Customer): number {
    return orderCount === 0 ? 5 : 0;
  }
}
