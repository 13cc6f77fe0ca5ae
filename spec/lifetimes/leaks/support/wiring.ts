// The services that every workload starts from.
import { ContainerBuilder, token } from 'tenon-di';
import type { Container } from 'tenon-di';

export interface Workload {
  requests: number;
  /** How many units of work each request creates and must dispose. */
  disposals: number;
  /** Given a builder that has `User`, `Pool` and `UnitOfWork`. */
  prepare(builder: ContainerBuilder): (container: Container, request: number) => unknown;
}

export const tally = { disposals: 0 };

export const User = token<object>('User');

export class Pool {
  dispose() {}
}

export class UnitOfWork {
  constructor(readonly pool: Pool) {}
  commit() {}
  dispose() {
    tally.disposals++;
  }
}

export class Handler {
  constructor(
    readonly work: UnitOfWork,
    readonly user: object,
  ) {}
}

export function newBuilder(): ContainerBuilder {
  const builder = new ContainerBuilder();
  builder.registerScopeValue(User);
  builder.register(Pool).singleton();
  builder.register(UnitOfWork, [Pool]).scoped();
  builder.register(Handler, [UnitOfWork, User]);
  return builder;
}

export const requests = 20_000;
