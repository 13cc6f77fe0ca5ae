// Uses each outer entry that a browser can load. It resolves often enough for `jit` to try to generate code.
import { trace } from '@opentelemetry/api';
import { inject } from 'inversify';
import { ContainerBuilder } from 'tenon-di';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { InversifyModule } from 'tenon-di/inversify';
import { jit } from 'tenon-di/jit';
import { TracingInterceptor } from 'tenon-di/opentelemetry';

let runs = 0;
let spans = 0;

class Prices {
  latest() {
    return ++runs;
  }
}
Cache.on(Prices, 'latest', { seconds: 60 });

class Basket {
  constructor(prices) {
    this.total = prices.latest();
  }
}
inject(Prices)(Basket, undefined, 0);

const tracer = {
  startSpan(name) {
    spans++;
    return trace.getTracer('consumer').startSpan(name);
  },
};

const builder = new ContainerBuilder().registerModule(new InversifyModule());
builder.register(Prices).singleton().interceptedBy(new TracingInterceptor({ tracer }), new CacheInterceptor());
builder.register(Basket);
const container = builder.build({ compiler: jit });
for (let count = 0; count < 1000; count++) container.resolve(Basket);

export const result = `${runs} run, ${spans} spans`;
