import { AsyncLocalStorage } from 'node:async_hooks';
import { expect } from 'chai';
import { anyKey, index, owned, serviceKey } from 'tenon-di';
import { withScope } from 'tenon-di/fetch';
import { describeEachEngine } from '../../support/engines.js';
import { gate, idle, raise } from '../../support/fixtures.js';
import { failure, reasonOf, rejection, repeatedlyAsync } from '../../support/wiring.js';

describeEachEngine('callers that wait for one async singleton', (build) => {
  const request = new AsyncLocalStorage<string>();
  after(() => request.disable());

  it('each go on in their own async context', async () => {
    const container = build((b) => {
      b.registerAsyncFactory([], idle).as('pool').singleton();
      b.registerFactory(['pool'], () => request.getStore())
        .as('work')
        .scoped();
      b.registerFactory(['work'], (work) => [work, request.getStore()]).as('handler');
    });
    const served = ['a', 'b', 'c'].map((name) =>
      request.run(name, () => container.beginScope().resolveAsync('handler')),
    );
    expect((await Promise.all(served)).join(' ')).to.equal('a,a b,b c,c');
  });

  it('each clean up after its failure in their own async context', async () => {
    const cleaned: unknown[] = [];
    const container = build((b) => {
      b.registerAsyncFactory([], () => idle().then(() => raise(new Error('Down'))))
        .as('pool')
        .singleton();
      b.registerFactory([], () => ({ dispose: () => cleaned.push(request.getStore()) })).as('file');
      b.registerFactory(['file', 'pool'], () => ({})).as('handler');
    });
    await Promise.allSettled(
      ['a', 'b'].map((name) => request.run(name, () => container.resolveAsync(owned('handler')))),
    );
    await idle();
    expect(cleaned).to.eql(['a', 'b']);
  });

  it("have it handed to the host's waitUntil, even if the request that began it is refused", async () => {
    const connected = gate();
    const container = build((b) => {
      b.registerAsyncFactory([], () => connected.opened)
        .as('pool')
        .singleton();
      b.registerFactory([], () => raise(new Error('Refused'))).as('guard');
      b.registerFactory(['pool', 'guard'], () => new Response()).as('answer');
    });
    const handed: Promise<unknown>[] = [];
    const serve = withScope(container, (scope) => scope.resolveAsync('answer'));
    await reasonOf(serve(new Request('http://localhost/'), {}, { waitUntil: (work) => handed.push(work) }));
    const kept = Promise.all(handed).then(() => 'let go');
    expect(await Promise.race([kept, idle().then(idle)])).to.equal(undefined);
    connected.open();
    expect(await kept).to.equal('let go');
  });
});

describeEachEngine('getAsync of an index', (build) => {
  it('awaits an async service, where get refuses, and shares one construction', async () => {
    const container = build((b) =>
      b
        .registerAsyncFactory([serviceKey()], async (key) => ({ key }))
        .keyed('db', anyKey)
        .scoped(),
    );
    await repeatedlyAsync(async () => {
      const databases = container.beginScope().resolve(index('db'));
      failure('async-required', () => databases.get('eu'));
      const [first, second] = await Promise.all([databases.getAsync('eu'), databases.getAsync('eu')]);
      expect(first).to.eql({ key: 'eu' }).and.equal(second).and.equal(databases.get('eu'));
    });
  });

  it('gives a sync service too, and rejects for an unknown key or a disposed scope', async () => {
    const scope = build((b) => b.registerFactory([], () => 1).keyed('db', 'eu')).beginScope();
    const databases = scope.resolve(index('db'));
    expect(await databases.getAsync('eu')).to.equal(1);
    await rejection('missing-service', databases.getAsync('us'));
    await scope.dispose();
    await rejection('scope-disposed', databases.getAsync('eu'));
  });

  it('rejects, and does not hang, when a factory waits for itself through it', async () => {
    const container = build((b) =>
      b
        .registerAsyncFactory([index('db')], (all) => idle().then(() => all.getAsync('eu')))
        .keyed('db', 'eu')
        .singleton(),
    );
    await rejection('circular-dependency', container.start());
  });
});
