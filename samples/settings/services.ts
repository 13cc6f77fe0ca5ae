import 'reflect-metadata';
import { AppSetting, token } from 'tenon-di';

export interface ILogger {
  log(message: string): void;
}
export const ILogger = token<ILogger>('ILogger');

// Any class decorator makes the compiler record the parameters' types.
const component: ClassDecorator = () => {};

/** Wired from decorator metadata: two settings and a named number, each by its parameter's name. */
@component
export class Mailer {
  constructor(
    private readonly smtpHost: AppSetting,
    private readonly smtpPort: AppSetting,
    private readonly maxRetries: number,
  ) {}

  describe(): string {
    return `mail goes to ${this.smtpHost.value}:${this.smtpPort.asNumber()}, with ${this.maxRetries} retries`;
  }
}

/** Wired from a list, with no decorators. */
export class OrdersQuery {
  constructor(
    private readonly logger: ILogger,
    private readonly ordersTable: AppSetting,
  ) {}

  run(): void {
    this.logger.log(`reading the table ${this.ordersTable.value}`);
  }
}

export class Payments {
  constructor(
    readonly timeoutSeconds: number,
    readonly sandbox: boolean,
  ) {}
}
