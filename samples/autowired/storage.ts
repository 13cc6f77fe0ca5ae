export interface Repository<T> {
  find(id: number): T | undefined;
}

export interface Customer {
  readonly name: string;
  readonly orderCount: number;
  readonly paysBy: 'card' | 'invoice';
}

export interface Product {
  readonly title: string;
  readonly price: number;
}

export class Customers implements Repository<Customer> {
  readonly #rows: Customer[] = [
    { name: 'Ada', orderCount: 12, paysBy: 'invoice' },
    { name: 'Linus', orderCount: 0, paysBy: 'card' },
  ];

  find(id: number): Customer | undefined {
    return this.#rows[id];
  }
}

export class Products implements Repository<Product> {
  readonly #rows: Product[] = [
    { title: 'a desk', price: 200 },
    { title: 'a lamp', price: 40 },
  ];

  find(id: number): Product | undefined {
    return this.#rows[id];
  }
}
