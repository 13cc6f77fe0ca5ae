import { token } from 'tenon-di';

export interface IPayments {
  pay(): string;
}
export const IPayments = token<IPayments>('IPayments');

export class Card implements IPayments {
  pay(): string {
    return 'card';
  }
}

export class Invoice implements IPayments {
  pay(): string {
    return 'invoice';
  }
}

export class Cash implements IPayments {
  pay(): string {
    return 'cash';
  }
}

export const paid = (payments: IPayments[]): string[] => payments.map((each) => each.pay());

export interface Probe {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a probe takes whatever a spec injects
  readonly args: any[];
}

export interface ProbeClass {
  new (...args: unknown[]): Probe;
  /** How many instances were constructed. */
  made: number;
}

/** A new class that keeps its arguments. With a log, it is disposable, and writes its name there when disposed. */
export function probe(name: string, log?: string[]): ProbeClass {
  class Class {
    static made = 0;
    readonly args: unknown[];
    constructor(...args: unknown[]) {
      this.args = args;
      Class.made++;
    }
  }
  if (log) Object.assign(Class.prototype, { dispose: () => void log.push(name) });
  return Object.defineProperty(Class, 'name', { value: name });
}

/** One new class for each property that is read: `const { Orders, Database } = probes()`. */
export function probes(log?: string[]): Record<string, ProbeClass> {
  return new Proxy({}, { get: (_, name) => probe(String(name), log) });
}

/** A promise that the spec settles, so that no spec depends on timing. */
export function gate<T = void>(): { opened: Promise<T>; open(value: T): void; fail(reason: unknown): void } {
  let open!: (value: T) => void;
  let fail!: (reason: unknown) => void;
  const opened = new Promise<T>((resolve, reject) => ([open, fail] = [resolve, reject]));
  return { opened, open, fail };
}

/** Lets every promise that can settle do so. */
export const idle = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

export function raise(error: unknown): never {
  throw error;
}
