import { Cache, CacheInterceptor, Evict, Retry } from 'tenon-di/interceptors';
import { TracingInterceptor } from 'tenon-di/opentelemetry';

export class Prices {
  region = 'north';

  @Cache({ seconds: 5, name: 'prices', shared: true, tags: (item: string) => ['prices', `price:${item}`] })
  @Retry({ attempts: 3, jitter: true })
  async of(item: string) {}

  @Evict({
    tags(this: Prices, item: string) {
      return [this.region, item];
    },
  })
  async change(item: string) {}
}

// @ts-expect-error An eviction needs tags.
Evict.on(Prices, 'change', {});
// @ts-expect-error A tag is a string.
Evict.on(Prices, 'change', { tags: (id: number) => [id] });

new CacheInterceptor({ store: new Map<string, string>(), onStoreError: (error) => String(error) });
// @ts-expect-error A URL is not a store.
new CacheInterceptor({ store: 'redis://localhost' });
export const evictions: Promise<void>[] = [new CacheInterceptor().evict('a', 'b'), new CacheInterceptor().clear()];

// @ts-expect-error The name of a tracer is not a tracer.
new TracingInterceptor({ tracer: 'shop' });

Cache({ seconds: 60, keepFor: (token: { secondsLeft: number }) => token.secondsLeft });
// @ts-expect-error It gives seconds, and no verdict.
Cache({ seconds: 60, keepFor: (found: unknown) => !!found });
