// Each decorator is written once, and wraps every handler whose command meets its constraint.
import { randomUUID } from 'node:crypto';
import type { TypeArgument } from 'tenon-di/generics';
import type { Command, CommandHandler } from './bus.js';
import type { Repository } from './storage.js';

export interface Validator<C> {
  problemsOf(command: C): string[];
}

export class Validating<C extends Command<R>, R> implements CommandHandler<C, R> {
  constructor(
    private readonly inner: CommandHandler<C, R>,
    private readonly validators: Validator<C>[],
  ) {}

  async handle(command: C): Promise<R> {
    const problems = this.validators.flatMap((validator) => validator.problemsOf(command));
    if (problems.length) throw new Error(problems.join(', and '));
    return this.inner.handle(command);
  }
}

export interface ByUser {
  readonly user: string;
}

export interface AuditEntry {
  readonly id: string;
  readonly text: string;
}

/** A command with no `user` is not audited. */
export class Auditing<C extends Command<R> & ByUser, R> implements CommandHandler<C, R> {
  constructor(
    private readonly inner: CommandHandler<C, R>,
    private readonly entries: Repository<AuditEntry>,
    private readonly type: TypeArgument<C>,
  ) {}

  async handle(command: C): Promise<R> {
    await this.entries.save({ id: randomUUID(), text: `${command.user} sent ${this.type.name}` });
    return this.inner.handle(command);
  }
}
