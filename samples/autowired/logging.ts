import type { Invocation } from 'tenon-di';

export type Log = (line: string) => void;

/** An interceptor has its constructor wired like any other class. */
export class CallLogger {
  constructor(private readonly log: Log) {}

  intercept({ method, args, proceed }: Invocation): unknown {
    this.log(`calling ${String(method)}(${args.join(', ')})`);
    return proceed();
  }
}
