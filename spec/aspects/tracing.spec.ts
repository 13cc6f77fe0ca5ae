import { setTimeout as sleep } from 'node:timers/promises';
import { context, SpanStatusCode, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { expect } from 'chai';
import { ContainerBuilder, TenonError } from 'tenon-di';
import { TracingInterceptor } from 'tenon-di/opentelemetry';
import { rejectionOf } from '../interception/support/wrapping.js';

describe('TracingInterceptor', () => {
  class Stock {
    count(item: string): number {
      return item.length;
    }
    fail(error: unknown): never {
      throw error;
    }
  }
  class Orders {
    constructor(readonly stock: Stock) {}
    async place(item: string, error?: unknown) {
      await sleep(1);
      trace.getActiveSpan()?.setAttribute('own', item.length);
      return error ? this.stock.fail(error) : this.stock.count(item);
    }
    async *list(error?: unknown) {
      try {
        yield this.stock.count('a');
        await sleep(1);
        yield error ? this.stock.fail(error) : this.stock.count('b');
      } finally {
        this.stock.count('cleanup');
      }
    }
  }

  let exporter: InMemorySpanExporter;
  let provider: BasicTracerProvider;
  let orders: Orders;
  function ordersWith(tracing: TracingInterceptor | typeof TracingInterceptor) {
    const builder = new ContainerBuilder();
    builder.register(Stock).interceptedBy(tracing);
    builder.register(Orders, [Stock]).interceptedBy(tracing);
    return builder.build({ warnings: 'throw' }).resolve(Orders);
  }
  beforeEach(() => {
    exporter = new InMemorySpanExporter();
    provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    orders = ordersWith(new TracingInterceptor({ tracer: provider.getTracer('shop') }));
  });
  afterEach(() => {
    context.disable();
    trace.disable();
  });

  const spans = () => exporter.getFinishedSpans();
  const parentOf = (span: ReturnType<typeof spans>[number]) =>
    spans().find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId);
  /** Each finished span, after the name of its parent. */
  const tree = () => spans().map((span) => (parentOf(span) ? `${parentOf(span)!.name} > ${span.name}` : span.name));

  it('keeps a sync method sync, and ends its span at once', () => {
    expect([orders.stock.count('tea'), tree()]).to.eql([3, ['Stock.count']]);
    expect(spans()[0]!.status.code).to.equal(SpanStatusCode.UNSET);
  });

  it('nests spans across await, and keeps concurrent calls apart', async () => {
    expect(await Promise.all([orders.place('tea'), orders.place('coffee')])).to.eql([3, 6]);
    expect(tree().sort()).to.eql(['Orders.place', 'Orders.place', ...Array(2).fill('Orders.place > Stock.count')]);
    expect(spans().flatMap((span) => parentOf(span)?.attributes.own ?? [])).to.eql([3, 6]);
  });

  it('nests what an async generator does under its span, but not what its reader does between steps', async () => {
    for await (const count of orders.list()) orders.stock.count(`${count}`);
    const [inside, outside] = ['Orders.list > Stock.count', 'Stock.count'];
    expect(tree()).to.eql([inside, outside, inside, outside, inside, 'Orders.list']);
  });

  it('ends the span of a generator that is closed early', async () => {
    for await (const count of orders.list()) if (count) break;
    expect(tree()).to.eql(['Orders.list > Stock.count', 'Orders.list > Stock.count', 'Orders.list']);
  });

  it('records a throw, a rejection and the error of a generator, and passes each on', async () => {
    const error = new RangeError('sold out');
    const list = orders.list(error);
    await list.next();
    expect([await rejectionOf(list.next()), await rejectionOf(orders.place('tea', error))]).to.eql([error, error]);
    const failed = spans().filter(({ status }) => status.code === SpanStatusCode.ERROR);
    expect(failed.map(({ name }) => name)).to.eql(['Stock.fail', 'Orders.list', 'Stock.fail', 'Orders.place']);
    for (const { status, events } of failed) {
      expect(status.message).to.equal('sold out');
      expect(events[0]!.attributes).to.include({ 'exception.type': 'RangeError', 'exception.message': 'sold out' });
    }
  });

  it('records a thrown value that is no error', async () => {
    for (const thrown of ['sold out', Object.create(null), undefined]) {
      expect(await rejectionOf((async () => orders.stock.fail(thrown))())).to.equal(thrown);
    }
    expect(spans().map(({ status }) => status.message)).to.eql(['sold out', 'an object', 'undefined']);
  });

  it("records an error's type, and its causes after its stack", async () => {
    class SoldOut extends Error {}
    const root = Object.assign(new TypeError('no stock row'), { code: 'E_ROW' });
    const error = new SoldOut('sold out', { cause: new RangeError('count failed', { cause: root }) });
    root.cause = error;
    for (const thrown of [error, root, 'sold out']) await rejectionOf((async () => orders.stock.fail(thrown))());
    expect(spans().map(({ attributes }) => attributes['error.type'])).to.eql([SoldOut.name, 'TypeError', '_OTHER']);
    const [first, second] = spans().map(({ events }) => events[0]!.attributes!);
    expect(`${first!['exception.stacktrace']}`.split('\n').filter((line) => /^\S/.test(line))).to.eql([
      error.stack!.split('\n')[0],
      'Caused by: RangeError: count failed',
      'Caused by: TypeError: no stock row',
    ]);
    expect(second).to.include({ 'exception.type': 'E_ROW', 'exception.message': 'no stock row' });
  });

  it('records no argument and no result', () => {
    orders.stock.count('secret');
    expect(spans().map(({ attributes, events }) => [attributes, events])).to.eql([[{}, []]]);
  });

  it('uses the global provider by default, even one that is set after the first call', () => {
    const { stock } = ordersWith(TracingInterceptor);
    expect(stock.count('untraced')).to.equal(8);
    trace.setGlobalTracerProvider(provider);
    stock.count('tea');
    expect(spans().map(({ instrumentationScope }) => instrumentationScope.name)).to.eql(['tenon-di']);
  });

  it('refuses bad options', () => {
    for (const options of [null, 'shop', { tracer: 'shop' }, { tracer: provider }, provider.getTracer('shop')]) {
      expect(() => new TracingInterceptor(options as never)).to.throw(TenonError, /Pass nothing, or { tracer }/);
    }
  });
});
