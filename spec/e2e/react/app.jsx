// An application whose shell is rendered on the server, and whose screens each get a scope in the browser.
import { StrictMode, Suspense, startTransition, useEffect, useState } from 'react';
import { ContainerBuilder, keyed, token } from 'tenon-di';
import { ChildScope, ScopeProvider, useService } from 'tenon-di/react';

const [User, OrderId, Prices] = ['User', 'OrderId', 'Prices'].map(token);

export const events = [];

class OrderModel {
  constructor(id) {
    this.id = id;
    events.push(`open ${id}`);
  }

  dispose() {
    events.push(`dispose ${this.id}`);
  }
}

export function createContainer() {
  const builder = new ContainerBuilder();
  builder.registerScopeValue(OrderId);
  builder.registerAsyncFactory([], async () => 'Ada').as(User);
  builder.register(OrderModel, [OrderId]).scoped('screen');
  builder
    .registerAsyncFactory([OrderModel], ({ id }) => new Promise((resolve) => setTimeout(resolve, 20, id * 10)))
    .keyed(Prices, 'EUR');
  return builder.build();
}

function Greeting() {
  return <h1>{useService(User)}</h1>;
}

function Order() {
  const model = useService(OrderModel);
  const price = useService(keyed(Prices, 'EUR'));
  useEffect(() => () => void events.push(`clean up ${model.id}`), [model]);
  return <p>{`Order ${model.id}: ${price} EUR`}</p>;
}

function Orders() {
  const [id, setId] = useState(1);
  return (
    <>
      <button onClick={() => startTransition(() => setId(id + 1))}>Next</button>
      <ChildScope key={id} tag="screen" setup={(scope) => scope.provide(OrderId, id)} fallback={<p>Opening</p>}>
        <Suspense fallback={<p>Loading</p>}>
          <Order />
        </Suspense>
      </ChildScope>
    </>
  );
}

export function App({ scope }) {
  return (
    <StrictMode>
      <ScopeProvider scope={scope}>
        <Suspense>
          <Greeting />
        </Suspense>
        <Orders />
      </ScopeProvider>
    </StrictMode>
  );
}
