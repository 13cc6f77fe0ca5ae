import { expect } from 'chai';
import { all, fields, host, type Invocation, meta, optional } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { gate, idle, probes } from '../../support/fixtures.js';
import { rejection } from '../../support/wiring.js';

describeEachEngine('requests that arrive before an async singleton is ready', (build) => {
  class Audit {
    constructor(readonly work: unknown) {}
    intercept(call: Invocation) {
      return call.proceed();
    }
  }
  // Each gives `repository` a second way to the scoped `work`, which is followed after the instance exists.
  const ways = {
    'an interceptor': (b, each) => [b.register(Audit, ['work']), each.interceptedBy(Audit)],
    'a class interceptor': (b, each) => [
      b.register(Audit, ['work']),
      each.interceptedBy(Audit).enableClassInterception(),
    ],
    'a collection of interceptors': (b, each) => [b.register(Audit, ['work']).scoped(), each.interceptedBy(all(Audit))],
    'a mixin': (b, each) => each.withMixin(Audit, { dependencies: ['work'] }),
    'a mixin that takes its host': (b, each) => each.withMixin(Audit, { dependencies: ['work', host()] }),
    'a property': (b, each) => each.withProperty('work', 'work'),
    'a property in fields': (b, each) => each.withProperty('needs', fields({ work: meta(optional('work')) })),
    'a hook': (b, each) => each.onActivated(['work'], () => {}),
    'an async hook': (b, each) => each.onActivatedAsync(['work'], idle),
    'a decorator': (b) => b.registerDecorator('repository', ['repository', 'work'], (inner) => inner),
    'a selector': (b, each) => [
      each.withProperty('work', 'choice'),
      b.registerSelector('choice', [], () => 1),
      b.registerFactory(['work'], (work) => work).keyed('choice', 1),
    ],
  };

  for (const [title, attach] of Object.entries(ways)) {
    function wire(connect: () => Promise<unknown>) {
      const { Work, Repository, Handler } = probes();
      const container = build((b) => {
        b.registerAsyncFactory([], connect).as('database').singleton();
        b.register(Work, ['database']).as('work').scoped();
        attach(b, b.register(Repository, ['database']).as('repository').scoped());
        b.register(Handler, ['repository', 'work']);
      });
      const request = async () => (await container.beginScope().resolveAsync(Handler)).args[1];
      return { request, Work };
    }

    it(`all succeed, each with its own unit of work, when ${title} needs that too`, async () => {
      const connected = gate<string>();
      const { request, Work } = wire(() => connected.opened);
      const first = [request(), request(), request(), request()];
      // These come in just as the waiting ones go on.
      const overtaking = connected.opened.then(() => Promise.all([request(), request(), request()]));
      connected.open('connection');
      const works = [...(await Promise.all(first)), ...(await overtaking), await request()];
      expect(works.map(({ args }) => args[0])).to.eql(new Array(8).fill('connection'));
      expect([new Set(works).size, Work.made]).to.eql([8, 8]);
    });

    it(`all fail with it, and the next ones succeed, when ${title} needs the unit of work too`, async () => {
      const refusal = new Error('refused');
      const attempts = [() => Promise.reject(refusal), async () => (await idle(), 'connection')];
      const { request } = wire(() => attempts.shift()!());
      const errors = await Promise.all([1, 2, 3].map(() => rejection('activation-failed', request())));
      for (const { cause } of errors) expect(cause).to.equal(refusal);
      const works = await Promise.all([1, 2, 3].map(request));
      expect(works.map(({ args }) => args[0])).to.eql(['connection', 'connection', 'connection']);
    });
  }
});
