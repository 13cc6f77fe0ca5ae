// Commands have one handler each, and events have any number. Both are found by the message's class.
import type { Index } from 'tenon-di';
import { afterCommit, Transactional } from 'tenon-di/transactions';

export abstract class Command<Result = void> {
  /** It only carries the type, so that `send` knows what it returns. */
  declare readonly result?: Result;
}

export interface CommandHandler<C extends Command<R>, R = void> {
  handle(command: C): Promise<R>;
}

export interface EventHandler<E> {
  handle(event: E): Promise<void>;
}

export class Bus {
  // `any` stands for every command here. One that has no handler fails the build.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any, @typescript-eslint/no-unsafe-function-type
  constructor(private readonly handlers: Index<CommandHandler<any, any>, Function>) {}

  /** The handler and all of its decorators share one transaction. */
  @Transactional()
  async send<R>(command: Command<R>): Promise<R> {
    return (await this.handlers.get(command.constructor).handle(command)) as R;
  }
}

export class Events {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any, @typescript-eslint/no-unsafe-function-type
  constructor(private readonly handlers: Index<EventHandler<any>[], Function>) {}

  /** Nobody hears of what is rolled back. */
  publish(event: object): void {
    for (const handler of this.handlers.get(event.constructor)) afterCommit(() => handler.handle(event));
  }
}
