import { expect } from 'chai';
import { all, argument, factory, fields, keyed, owned, parameter } from 'tenon-di';
import { describeEachEngine } from '../support/engines.js';
import { probes } from '../support/fixtures.js';
import { expectWords, failure, repeatedly, repeatedlyAsync } from '../support/wiring.js';

// The compiler's part is in spec/types/features.types.ts.
describeEachEngine('a factory with parameters', (build) => {
  /** What a consumer gets for the dependency. */
  function injected(dependency, wire) {
    const { Consumer } = probes();
    const container = build((builder) => [wire(builder), builder.register(Consumer, [dependency])]);
    return container.resolve(Consumer).args[0];
  }

  it('passes each call its own values, to parameters and to fields', () => {
    const { Report } = probes();
    const create = injected(factory(Report), (builder) =>
      builder.register(Report, [argument('title'), fields({ pages: parameter('pages') })]),
    );
    for (const pages of [1, 2, 3]) expect(create({ title: `T${pages}`, pages }).args).to.eql([`T${pages}`, { pages }]);
  });

  it('passes null, undefined and a relationship as they are', () => {
    const { Report } = probes();
    const create = injected(factory(Report), (builder) => builder.register(Report, [argument('title')]));
    for (const title of [null, undefined, keyed(Report, 1)]) expect(create({ title }).args[0]).to.equal(title);
  });

  it('names a value that is missing, and one that nothing takes', () => {
    const { Report } = probes();
    const create = injected(factory(Report), (builder) => builder.register(Report, [argument('title')]));
    repeatedly(() => {
      expectWords(failure('unresolved-parameter', () => create()).message, 'Report', '"title"');
      expectWords(failure('unknown-parameter', () => create({ title: 'A', titel: 'B' })).message, '"titel"');
    });
  });

  it('gives the values to that component alone, not to its dependencies', () => {
    const { Report } = probes();
    const create = injected(factory(Report), (builder) => {
      builder.registerFactory([parameter('title')], (title = 'untitled') => title).as('cover');
      builder.register(Report, [argument('title'), fields({ cover: 'cover' })]);
    });
    repeatedly(() => expect(create({ title: 'A' }).args).to.eql(['A', { cover: 'untitled' }]));
  });

  it('passes them through keys, collections and owned', async () => {
    const log = [];
    const { Report } = probes(log);
    const [create] = injected(all(factory(owned(keyed(Report, 'pdf')))), (builder) =>
      builder.register(Report, [argument('title')]).keyed(Report, 'pdf'),
    );
    await repeatedlyAsync(async () => {
      const report = create({ title: 'A' });
      await report.dispose();
      expect([report.value.args, log.splice(0)]).to.eql([['A'], ['Report']]);
    });
  });

  it('refuses values for a shared instance, which could not take them', () => {
    const { Report } = probes();
    const create = injected(factory(Report), (builder) =>
      builder
        .register(Report, [parameter('title')])
        .withParameter('title', 'A')
        .singleton(),
    );
    repeatedly(() => {
      expect(create().args).to.eql(['A']);
      failure('unknown-parameter', () => create({ title: 'B' }));
    });
  });
});
