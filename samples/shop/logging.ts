import { Module, token, type ContainerBuilder, type Interceptor, type Invocation } from 'tenon-di';

export type Log = (line: string) => void;
export const Log = token<Log>('Log');

/** An interceptor: it runs around every method of the registrations that name it in `interceptedBy`. */
export class CallLogger implements Interceptor {
  constructor(private readonly log: Log) {}

  intercept({ component, method, args, proceed }: Invocation): unknown {
    this.log(`interceptor   ${component.name}.${String(method)}(${args.map((arg) => JSON.stringify(arg)).join(', ')})`);
    return proceed();
  }
}

export class LoggingModule extends Module {
  override load(builder: ContainerBuilder): void {
    builder.registerInstance((line: string) => console.log(`    ${line}`)).as(Log);
    builder.register(CallLogger, [Log]).singleton();
  }
}
