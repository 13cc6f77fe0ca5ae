export interface IPayments {
  charge(amount: number): string;
}

export class CardPayments implements IPayments {
  charge(amount: number): string {
    return `${amount} EUR by card`;
  }
}

export class InvoicePayments implements IPayments {
  charge(amount: number): string {
    return `${amount} EUR by invoice`;
  }
}
