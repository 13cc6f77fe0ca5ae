import { expect } from 'chai';
import { Suspense } from 'react';
import { all, constant, ContainerBuilder, factory, fields, forwardRef, keyed, lazy, optional } from 'tenon-di';
import { ChildScope, ScopeProvider, useScope, useService } from 'tenon-di/react';
import { Boundary, deferred, h, settle, withPage } from './support.js';

describe('useService', () => {
  const page = withPage(true);
  let builder, built, seen;
  beforeEach(() => {
    [builder, built, seen] = [new ContainerBuilder(), [], []];
  });

  const counted = (name) => () => ({ name, number: built.push(name) });
  /** It makes its dependency anew at each render. */
  function Shows({ dependency }) {
    const value = useService(dependency());
    seen.push(value);
    return `[${value?.name}]`;
  }
  const shows = (dependency) => h(Shows, { dependency });
  const within = (scope, ...children) =>
    h(ScopeProvider, { scope }, h(Boundary, null, h(Suspense, { fallback: 'waiting' }, ...children)));

  it('gives every render and every component of a scope the same value, even of a transient', async () => {
    builder.registerFactory([], counted('model')).as('model');
    const container = builder.build();
    const tree = () =>
      within(
        container,
        shows(() => 'model'),
        shows(() => 'model'),
      );
    await page.render(tree());
    await page.render(tree());
    expect([page.text(), built, new Set(seen).size]).to.deep.equal(['[model][model]', ['model'], 1]);
  });

  it('gives each scope a value of its own, and all of them the singleton', async () => {
    builder.registerFactory([], counted('model')).as('model').scoped();
    builder.registerFactory([], counted('api')).as('api').singleton();
    const child = () =>
      h(
        ChildScope,
        null,
        shows(() => 'model'),
        shows(() => 'api'),
      );
    await page.render(within(builder.build(), child(), child()));
    expect(built).to.deep.equal(['model', 'api', 'model']);
  });

  const alike = {
    keyed: () => keyed('store', 'a'),
    'a key that is NaN': () => keyed('store', NaN),
    'nested relationships': () => all(lazy(keyed('store', 'a'))),
    factory: () => factory(keyed('store', 'a')),
    fields: () => fields({ a: keyed('store', 'a'), b: optional('none'), c: constant(1) }),
    forwardRef: () => forwardRef(() => keyed('store', 'a')),
  };
  for (const [title, dependency] of Object.entries(alike)) {
    it(`knows ${title} again, though each render makes it anew`, async () => {
      builder.registerFactory([], counted('store')).keyed('store', 'a').keyed('store', NaN);
      const container = builder.build();
      await page.render(within(container, shows(dependency)));
      await page.render(within(container, shows(dependency)));
      expect([seen.length > 1, new Set(seen).size]).to.deep.equal([true, 1]);
    });
  }

  it('tells apart dependencies that differ in any part', async () => {
    const keys = ['1', 1, {}, {}];
    keys.forEach((key, position) => builder.registerInstance({ name: position }).keyed('store', key));
    builder.registerInstance({ name: 'a' }).as('a');
    builder.registerInstance({ name: 'b' }).as('b');
    const dependencies = [
      ...keys.map((key) => keyed('store', key)),
      'a',
      all('a'),
      lazy('a'),
      fields({ x: 'a', y: 'b' }),
      fields({ x: 'b', y: 'a' }),
      fields({ x: fields({ y: 'a' }), z: 'b' }),
      fields({ x: fields({ y: 'a', z: 'b' }) }),
    ];
    await page.render(within(builder.build(), ...dependencies.map((each) => shows(() => each))));
    expect(page.text()).to.match(/^\[0\]\[1\]\[2\]\[3\]\[a\]/);
    expect(new Set(seen).size).to.equal(dependencies.length);
  });

  it('follows a key that changes', async () => {
    for (const key of ['a', 'b']) builder.registerFactory([], counted(key)).keyed('store', key);
    const container = builder.build();
    for (const key of ['a', 'b', 'a']) {
      await page.render(
        within(
          container,
          shows(() => keyed('store', key)),
        ),
      );
      expect(page.text()).to.equal(`[${key}]`);
    }
    expect(built).to.deep.equal(['a', 'b']);
  });

  it('suspends for an async service, and builds neither it nor what comes before it twice', async () => {
    const connection = deferred();
    builder.registerFactory([], counted('log')).as('log');
    builder.registerAsyncFactory([], () => (built.push('db'), connection.promise)).as('db');
    builder.registerFactory(['log', 'db'], counted('model')).as('model');
    const container = builder.build();
    await page.render(
      within(
        container,
        shows(() => 'model'),
      ),
    );
    expect(page.text()).to.equal('waiting');
    await settle(connection.resolve);
    await page.render(
      within(
        container,
        shows(() => 'model'),
        shows(() => 'model'),
      ),
    );
    expect([page.text(), built]).to.deep.equal(['[model][model]', ['log', 'db', 'model']]);
  });

  it('does not suspend for an async singleton that has started', async () => {
    builder
      .registerAsyncFactory([], async () => ({ name: 'db' }))
      .as('db')
      .singleton();
    const container = builder.build();
    await container.start();
    const Never = () => expect.fail('It suspended.');
    await page.render(
      h(
        ScopeProvider,
        { scope: container },
        h(
          Suspense,
          { fallback: h(Never) },
          shows(() => 'db'),
        ),
      ),
    );
    expect(page.text()).to.equal('[db]');
  });

  it('gives a service that is a promise as it is, as resolve does', async () => {
    const { promise } = deferred();
    builder.registerInstance(promise).as('later');
    await page.render(
      within(
        builder.build(),
        shows(() => 'later'),
      ),
    );
    expect([page.text(), seen[0] === promise]).to.deep.equal(['[undefined]', true]);
  });

  for (const method of ['registerFactory', 'registerAsyncFactory']) {
    it(`throws the failure of ${method} to a boundary, and tries again only in a new scope`, async () => {
      const create = () => (built.push('db') === 1 ? expect.fail('down') : { name: 'db' });
      builder[method]([], method === 'registerFactory' ? create : async () => create())
        .as('db')
        .singleton();
      const scope = builder.build();
      const attempt = (key, child) => h(ScopeProvider, { scope }, h(Boundary, { key }, h(Suspense, null, child)));
      for (const key of [1, 2])
        await page.render(
          attempt(
            key,
            shows(() => 'db'),
          ),
        );
      expect([page.text(), built.length]).to.deep.equal(['caught activation-failed', 1]);
      await page.render(
        attempt(
          3,
          h(
            ChildScope,
            null,
            shows(() => 'db'),
          ),
        ),
      );
      expect(page.text()).to.equal('[db]');
    });
  }

  const circular = forwardRef(() => circular);
  for (const [title, dependency, code] of [
    ['a missing service', 'gone', 'missing-service'],
    ['undefined', undefined, 'invalid-registration'],
    ['a forwardRef to itself', circular, 'invalid-registration'],
    ['a forwardRef that is given a class', forwardRef(class {}), 'invalid-registration'],
  ]) {
    it(`refuses ${title} as resolve does`, async () => {
      await page.render(
        within(
          builder.build(),
          shows(() => dependency),
        ),
      );
      expect(page.text()).to.equal(`caught ${code as string}`);
    });
  }

  it('says what is missing, with no provider or one that has no scope', async () => {
    await page.render(
      h(
        Boundary,
        { key: 1 },
        shows(() => 'model'),
      ),
    );
    expect(page.text()).to.equal('caught no-scope');
    await page.render(h(Boundary, { key: 2 }, h(ScopeProvider, { scope: builder })));
    expect(page.text()).to.equal('caught no-scope');
  });

  it("leaves the provider's scope open, and gives it to useScope", async () => {
    builder.registerInstance(1).as('one');
    const container = builder.build();
    const Peeks = () => void seen.push(useScope());
    await page.render(within(container, h(Peeks)));
    await page.render(null);
    expect([seen[0] === container, container.resolve('one')]).to.deep.equal([true, 1]);
  });
});
