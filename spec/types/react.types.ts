import { createElement } from 'react';
import { all, ContainerBuilder, keyed, optional, token, type Scope } from 'tenon-di';
import { ChildScope, ScopeProvider, useScope, useService } from 'tenon-di/react';

class Orders {
  list(): string[] {
    return [];
  }
}
const OrderId = token<number>('OrderId');

export function Screen(): null {
  useService(Orders).list() satisfies string[];
  useService(all(keyed(Orders, 'a'))) satisfies Orders[];
  useScope() satisfies Scope;
  // @ts-expect-error It may be undefined.
  useService(optional(Orders)).list();
  // @ts-expect-error The token's type is kept.
  useService(OrderId) satisfies string;
  return null;
}

createElement(ScopeProvider, { scope: new ContainerBuilder().build() });
// @ts-expect-error A builder is no scope.
createElement(ScopeProvider, { scope: new ContainerBuilder() });

createElement(ChildScope, { tag: 'screen', setup: (scope) => scope.provide(OrderId, 1), fallback: 'opening' });
createElement(ChildScope, { onDisposeError: (error) => error.errors.length });
// @ts-expect-error The value must fit the token.
createElement(ChildScope, { setup: (scope) => scope.provide(OrderId, 'one') });
