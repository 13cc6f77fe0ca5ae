import { ContainerBuilder } from 'tenon-di';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { expect, test } from 'vitest';

class Counter {
  count = 0;

  @Cache({ seconds: 60 })
  next(): number {
    return ++this.count;
  }
}

test('a decorator marks its method', async () => {
  const builder = new ContainerBuilder();
  builder.register(Counter).interceptedBy(new CacheInterceptor());
  await using container = builder.build();
  const counter = container.resolve(Counter);
  expect([counter.next(), counter.next()]).toEqual([1, 1]);
});
