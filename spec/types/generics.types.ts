/* eslint-disable @typescript-eslint/no-explicit-any -- an open token is written with `any` */
import { all, ContainerBuilder, index, keyed, token, type Index } from 'tenon-di';
import { generic, GenericsModule, typeArgument, type TypeArgument } from 'tenon-di/generics';
import { autoMock } from 'tenon-di/testing';

class Entity {
  id = 1;
}
class Order extends Entity {}
interface Mapper<T> {
  read(): T;
}
interface Store<T> {
  find(): T;
}
declare class Sql<T extends Entity> implements Store<T> {
  constructor(mapper: Mapper<T>, type: TypeArgument<T>);
  find(): T;
}
declare class Sealed<T> implements Store<T> {
  constructor(inner: Store<T>);
  find(): T;
}

const Mapper = generic<Mapper<any>>(token('Mapper'));
const Store = generic<Store<any>>(token('Store'));
const T = typeArgument(0);

const builder = new ContainerBuilder().registerModule(new GenericsModule()).registerModule(autoMock(() => ({})));
builder.register(Sql, [generic(Mapper, T), T]).as(Store);
builder.register(Sql<Order>, [generic(Mapper, T), T]).as(generic(Store, Order));
builder.registerDecorator(generic(Store, typeArgument(0, Entity)), Sealed, [generic(Store, T)]);
builder.registerInstance({ find: () => new Order() }).replacing(keyed(Store, 'replica'));
// @ts-expect-error -- a type argument is no mapper
builder.register(Sql, [T, T]);
// @ts-expect-error -- an order is no store
builder.register(Order).as(Store);
// @ts-expect-error -- nor under a key
builder.register(Order).replacing(keyed(Store, 'replica'));

const container = builder.build();
export const order: Order = container.resolve(generic<Store<Order>>(Store, Order)).find();
export const stores: Store<unknown>[] = container.resolve(all(Store));
export const byClass: Index<Store<unknown>> = container.resolve(index(Store));
// @ts-expect-error -- it has the type of its open token
container.resolve(generic(Store, Order)).read();
