// The ready interceptors are files of their own, and must work with the main entry's marks and wrappers.
const assert = require('node:assert/strict');
const { trace } = require('@opentelemetry/api');
const { ContainerBuilder } = require('tenon-di');
const { Cache, CacheInterceptor } = require('tenon-di/interceptors');
const { TracingInterceptor } = require('tenon-di/opentelemetry');

let runs = 0;
class Prices {
  latest() {
    return ++runs;
  }
}
Cache.on(Prices, 'latest', { seconds: 60 });

const spans = [];
const tracer = {
  startSpan(name) {
    spans.push(name);
    return trace.getTracer('consumer').startSpan(name);
  },
};

const builder = new ContainerBuilder();
builder.register(Prices).interceptedBy(new TracingInterceptor({ tracer }), new CacheInterceptor());
const prices = builder.build({ warnings: 'throw' }).resolve(Prices);

assert.deepEqual([prices.latest(), prices.latest()], [1, 1]);
assert.deepEqual(spans, ['Prices.latest', 'Prices.latest']);
