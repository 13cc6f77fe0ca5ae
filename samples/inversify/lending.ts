// New code. It needs no decorators, and depends on old services as on any others.
import type { Invocation } from 'tenon-di';
import { token } from 'tenon-di';
import { Catalogue, Notices } from './legacy.js';

export const Member = token<string>('Member');

/** One per visit: it sends a single receipt when its scope ends. */
export class Basket {
  static readonly inject = [Member, Notices] as const;
  readonly titles: string[] = [];

  constructor(
    private readonly member: string,
    private readonly notices: Notices,
  ) {}

  dispose(): void {
    this.notices.post(`${this.member} borrowed ${this.titles.join(' and ')}`);
  }
}

export class Lending {
  static readonly inject = [Catalogue, Basket] as const;

  constructor(
    private readonly catalogue: Catalogue,
    private readonly basket: Basket,
  ) {}

  lend(id: string): void {
    this.basket.titles.push(this.catalogue.titleOf(id));
  }
}

export function logCalls(invocation: Invocation): unknown {
  console.log(`  ${invocation.component.name}.${String(invocation.method)}(${invocation.args.join(', ')})`);
  return invocation.proceed();
}
