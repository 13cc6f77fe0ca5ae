import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import Fastify from 'fastify';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { rejectionOf, wrap } from '../../interception/support/wrapping.js';
import { cachedAsync, gated, useClock } from '../support/calls.js';

describe('CacheInterceptor, with calls that overlap', () => {
  const clock = useClock();

  for (const [seconds, wait] of [
    [5, 5],
    [0, 10],
  ] as const) {
    it(`runs afresh ${wait} seconds after a call that never settles, with seconds: ${seconds}`, async () => {
      const { runs, body } = gated();
      const find = cachedAsync({ seconds }, body);
      void find();
      clock.advance(wait - 1);
      void find();
      expect(runs).to.have.length(1);
      clock.advance(1);
      const late = find();
      runs[1]!.open('fresh');
      expect(await late).to.equal('fresh');
    });
  }

  it('keeps the result of a method that is slower than its seconds, but never over a newer one', async () => {
    const { runs, body } = gated();
    const find = cachedAsync({ seconds: 5 }, body);
    const calls = [1, 2, 3].map(() => (clock.advance(6), find()));
    const answers = [];
    for (const position of [1, 0, 2]) {
      runs[position]!.open(position);
      await calls[position];
      answers.push(await find());
    }
    expect(answers).to.eql([1, 1, 2]);
  });

  it('keeps nothing with 0 seconds', async () => {
    const find = cachedAsync({ seconds: 0 });
    expect([await Promise.all([find(), find()]), await find()]).to.eql([[1, 1], 2]);
  });

  const letters = () => Readable.from(['a', 'b', 'c', 'd']);
  const readableOnce: Record<string, [make: () => unknown, read: (result: never) => unknown]> = {
    'a Node stream': [letters, text],
    'a web stream': [() => new Blob(['abcd']).stream(), text],
    'a Response': [() => new Response('abcd'), (response: Response) => response.text()],
    'a Request': [() => new Request('http://localhost', { method: 'PUT', body: 'abcd' }), (it: Request) => it.text()],
    'an iterator': [() => [...'abcd'].values(), (iterator: string[]) => [...iterator].join('')],
    'an async generator': [() => letters()[Symbol.asyncIterator](), text],
    'a stream inside plain data': [() => ({ files: [{ body: letters() }] }), ({ files }) => text(files[0]['body'])],
    'a stream in a map': [() => new Map([[1, letters()]]), (map: Map<number, Readable>) => text(map.get(1)!)],
    'a stream in a field of a class': [
      () =>
        new (class Download {
          body = letters();
        })(),
      ({ body }) => text(body),
    ],
  };
  for (const [what, [make, read]] of Object.entries(readableOnce)) {
    it(`gives each caller ${what} of its own`, async () => {
      const find = cachedAsync({}, make);
      const results = [...(await Promise.all([find(), find(), find()])), await find()];
      expect(await Promise.all(results.map((result) => read(result as never)))).to.eql(Array(4).fill('abcd'));
    });
  }

  it('keeps an entity whose client has a socket, and a result that refuses unknown names', async () => {
    class Client {
      socket = new PassThrough();
    }
    class Entity {
      client = new Client();
    }
    const strict = new Proxy({}, { get: (_target, name) => expect.fail(`${String(name)} was read.`) });
    const find = cachedAsync({}, () => [new Entity(), strict]);
    expect((await find()) === (await find())).to.equal(true);
  });

  const waysToPass: Record<string, (signal: AbortSignal) => unknown> = {
    'as an argument': (signal) => signal,
    'in an options object': (signal) => ({ signal }),
    'in a Request': (signal) => new Request('http://localhost', { signal }),
  };
  for (const [how, pass] of Object.entries(waysToPass)) {
    it(`runs once more for the others when the first caller aborts, with the signal ${how}`, async () => {
      const { runs, body, untilRuns } = gated();
      const find = cachedAsync({ key: () => 'same' }, body);
      const controller = new AbortController();
      const first = rejectionOf(find(pass(controller.signal)));
      const others = Promise.all([find(pass(new AbortController().signal)), find()]);
      controller.abort('gave up');
      runs[0]!.fail('gave up');
      await untilRuns(2);
      runs[1]!.open('answer');
      expect([await first, await others, runs.length]).to.eql(['gave up', ['answer', 'answer'], 2]);
    });
  }

  it('does not pass on the AbortError of a signal that was not an argument', async () => {
    let runs = 0;
    const find = cachedAsync({}, () => (++runs === 1 ? AbortSignal.abort().throwIfAborted() : 'answer'));
    const [first, second] = await Promise.all([rejectionOf(find()), find()]);
    expect([(first as Error).name, second]).to.eql(['AbortError', 'answer']);
  });

  it('does not keep what an aborted run returns', async () => {
    const find = cachedAsync({ key: () => 'same' }, (signal?: AbortSignal) => (signal?.aborted ? 'part' : 'whole'));
    expect([await find(AbortSignal.abort()), await find()]).to.eql(['part', 'whole']);
  });

  it('lets a waiting caller abort alone, and leaves no listener on its signal', async () => {
    const { runs, body } = gated();
    const find = cachedAsync({ key: () => 'same' }, body);
    const [aborting, patient] = [new AbortController(), new AbortController()];
    const calls = [find(), ...Array.from({ length: 20 }, () => find(patient.signal))];
    const aborted = rejectionOf(find(aborting.signal));
    aborting.abort('gave up');
    expect(await aborted).to.equal('gave up');
    expect(getEventListeners(patient.signal, 'abort')).to.have.length(1);
    runs[0]!.open(1);
    expect(await Promise.all(calls)).to.eql(Array(21).fill(1));
    expect(getEventListeners(patient.signal, 'abort')).to.eql([]);
  });
});

describe('CacheInterceptor, with plain data from elsewhere', () => {
  it("caches by Fastify's query and params", async () => {
    const find = cachedAsync({});
    const app = Fastify().get('/:id', (request) => find(request.query, request.params));
    const answers = [];
    for (const url of ['/1?q=tea', '/1?q=tea', '/1?q=jam', '/2?q=tea']) answers.push((await app.inject(url)).body);
    await app.close();
    expect(answers).to.eql(['1', '1', '2', '3']);
  });

  it('takes objects, arrays and dates from another realm for its own', async () => {
    const find = cachedAsync({});
    const foreign = (time: number) => runInNewContext(`({ ids: [1, { at: new Date(${time}) }] })`);
    const answers = [await find(foreign(0)), await find({ ids: [1, { at: new Date(0) }] }), await find(foreign(1))];
    expect(answers).to.eql([1, 1, 2]);
  });

  it('is not misled by a class that only looks plain', async () => {
    for (const source of [
      'new (class Object { #id = 1 })()',
      'new (class Date { #id = 1 })()',
      'new (class extends Array { #id = 1 })()',
      'Object.create({ id: 1 })',
      'Object.create(Object.assign(Object.create(null), { id: 1 }))',
    ]) {
      const [find, value] = [cachedAsync({}), runInNewContext(source)];
      expect([await find(value), await find(value)], source).to.eql([1, 2]);
    }
  });

  it('shares the promises of another realm, and of a promise library', async () => {
    class LibraryPromise {
      static resolve() {}
      static all() {}
      constructor(readonly value: number) {}
      then(resolve: (value: number) => void) {
        resolve(this.value);
      }
    }
    const foreign = runInNewContext('(value) => Promise.resolve(value)');
    for (const promiseOf of [foreign, (value: number) => new LibraryPromise(value)]) {
      let runs = 0;
      class Query {
        @Cache({ seconds: 60 })
        find(): unknown {
          return promiseOf(++runs);
        }
      }
      const { find } = wrap(new Query(), new CacheInterceptor());
      expect([await find(), await find()]).to.eql([1, 1]);
    }
  });
});
