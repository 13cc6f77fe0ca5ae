import type { Interceptor, Invocation } from 'tenon-di';

export class Logger {
  log(line: string): void {
    console.log(`  log: ${line}`);
  }
}

export class Transaction {
  state: 'open' | 'committed' | 'rolled back' = 'open';
}

/** Is not registered, so each intercepted instance gets its own, with the transaction of its scope. */
export class Transactional implements Interceptor {
  static inject = [Logger, Transaction] as const;
  constructor(
    private readonly logger: Logger,
    private readonly transaction: Transaction,
  ) {}

  async intercept(invocation: Invocation): Promise<unknown> {
    try {
      const result = await invocation.proceed();
      this.transaction.state = 'committed';
      return result;
    } catch (error) {
      this.transaction.state = 'rolled back';
      throw error;
    } finally {
      this.logger.log(`${invocation.component.name}.${String(invocation.method)} ${this.transaction.state}`);
    }
  }
}

export class Checkout {
  pay(amount: number): Promise<string> {
    return amount > 100 ? Promise.reject(new Error(`${amount} is over the limit`)) : Promise.resolve(`paid ${amount}`);
  }
}
