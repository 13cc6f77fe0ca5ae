import { exchangeKey } from '../../protocol/exchange.js';
import { TenonError, type Scope } from '../../entries/index.js';
import type { Lease } from './lease.js';

/** What the adapters know about a request that has passed one of them. */
export interface Exchange<Kind extends Lease = Lease> {
  /** Under the parent that the request passed last. */
  current: Kind;
  /** A request may pass one container twice, or enter a mounted app that has its own. */
  readonly leases: Kind[];
}

/** The object on which an adapter keeps the exchange: Node's request, or Hono's context. */
type Carrier<Kind extends Lease> = { [exchangeKey]?: Exchange<Kind> };

export function exchangeOf<Kind extends Lease>(carrier: unknown): Exchange<Kind> | undefined {
  return (carrier as Carrier<Kind> | null | undefined)?.[exchangeKey];
}

/** Goes back to the lease that the request already has under this parent, if it has one. */
export function resumeLease<Kind extends Lease>(carrier: object, parent: Scope, isAmbient: boolean): Kind | undefined {
  const exchange = exchangeOf<Kind>(carrier);
  const lease = exchange?.leases.find((each) => each.parent === parent);
  if (!lease) return undefined;
  lease.isAmbient ||= isAmbient;
  return (exchange!.current = lease);
}

/** Makes a new lease the one that `handle` and `scopeOf` use from now on. */
export function addLease<Kind extends Lease>(carrier: object, lease: Kind): Kind {
  const exchange = exchangeOf<Kind>(carrier);
  if (exchange) exchange.leases.push((exchange.current = lease));
  else (carrier as Carrier<Kind>)[exchangeKey] = { current: lease, leases: [lease] };
  return lease;
}

/** @param remedy How to give requests a scope in the caller's framework. */
export function leaseOf<Kind extends Lease>(carrier: unknown, remedy: string): Kind {
  const exchange = exchangeOf<Kind>(carrier);
  if (!exchange) throw new TenonError('no-scope', `This request has no scope.\n${remedy}`);
  return exchange.current;
}

/** Whether the request has a scope that can still be used. An error may come before there is one, or after. */
export function hasOpenScope(carrier: unknown): boolean {
  return exchangeOf(carrier)?.current.hasEnded === false;
}
