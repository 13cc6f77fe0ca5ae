import { AppSetting, Module, token, type ContainerBuilder } from 'tenon-di';
import { CallLogger } from './logging.js';

export interface IPayments {
  /** Takes the money, and says how it was paid. */
  charge(amount: number): Promise<string>;
}
export const IPayments = token<IPayments>('IPayments');

/** The key of the provider that the current request asked for. */
export const PaymentMethod = token<string>('PaymentMethod');

export class PaymentDeclined extends Error {}

class CardPayments implements IPayments {
  private readonly limit: number;

  // The parameter's name finds the setting: cardLimit, or CARD_LIMIT in the environment.
  constructor(cardLimit: AppSetting) {
    this.limit = cardLimit.asNumber();
  }

  async charge(amount: number): Promise<string> {
    if (amount > this.limit) throw new PaymentDeclined(`Cards are accepted up to ${this.limit}.`);
    return 'card';
  }
}

class InvoicePayments implements IPayments {
  private readonly days: number;

  constructor(invoiceDays: AppSetting) {
    this.days = invoiceDays.asNumber();
  }

  async charge(): Promise<string> {
    return `invoice, due in ${this.days} days`;
  }
}

export class PaymentsModule extends Module {
  override load(builder: ContainerBuilder): void {
    builder.register(CardPayments, [AppSetting]).keyed(IPayments, 'card').singleton().interceptedBy(CallLogger);
    builder.register(InvoicePayments, [AppSetting]).keyed(IPayments, 'invoice').singleton().interceptedBy(CallLogger);

    // Whoever asks for plain IPayments gets the provider whose key the request's scope holds.
    builder.registerScopeValue(PaymentMethod);
    builder.registerSelector(IPayments, [PaymentMethod], (method) => method);
  }
}
