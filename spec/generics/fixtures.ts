import type { ContainerBuilder, Token } from 'tenon-di';
import { generic, GenericsModule, typeArgument, type TypeArgument } from 'tenon-di/generics';
import { token } from 'tenon-di';
import type { Wiring } from '../support/wiring.js';

export class Order {}
export class User {}
export class Secret {}
export class Password extends Secret {}

export interface Store<T> {
  readonly sample?: T;
  describe(): string;
}
export const Store = generic<Store<unknown>>(token('Store'));
export const storeOf = (type: Parameters<typeof generic>[0]) => generic<Store<unknown>>(Store, type);
export const T = typeArgument(0);

/** What the specs call a type argument, whatever a minifier has done to its class. */
const labels = new Map<unknown, string>([
  [Order, 'order'],
  [User, 'user'],
  [Password, 'password'],
]);

export class Sql {
  constructor(readonly type: TypeArgument<unknown>) {}
  describe() {
    return `sql ${labels.get(this.type.class) ?? this.type.name}`;
  }
}

export class Labelled {
  constructor(
    readonly label: string,
    readonly inner: Store<unknown> | undefined = undefined,
  ) {}
  describe() {
    return this.inner ? `${this.label}(${this.inner.describe()})` : this.label;
  }
}

export const described = (stores: Store<unknown>[]) => stores.map((each) => each.describe());

export function withGenerics(wire: Wiring, facts?: ConstructorParameters<typeof GenericsModule>[0]): Wiring {
  return (builder: ContainerBuilder) => {
    wire(builder);
    builder.registerModule(new GenericsModule(facts));
  };
}

/** A token as `tenon generate` writes it, from what follows `tenon:`. */
export function generated<Type>(identity: string): Token<Type> {
  return Symbol.for(`tenon:${identity}`);
}
