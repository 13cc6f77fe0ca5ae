import { expect } from 'chai';
import { anyKey, toDot, toMermaid } from 'tenon-di';
import { describeEachEngine } from '../support/engines.js';
import { probes } from '../support/fixtures.js';
import { expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../support/wiring.js';
import { graphOf } from '../support/drawing.js';

describeEachEngine('scoped with several tags', (build) => {
  const job = Symbol('job');

  it('gives one instance per scope with any of the tags, which its descendants share', () => {
    const { Work } = probes();
    const container = build((builder) => builder.register(Work).scoped('request', job));
    repeatedly(() => {
      for (const tag of ['request', job]) {
        const scope = container.beginScope(tag);
        expect(scope.beginScope('other').beginScope().resolve(Work)).to.equal(scope.resolve(Work));
      }
    });
    expect(Work.made).to.equal(6);
  });

  it('chooses the nearest scope, whatever the order of the tags, and disposes the instance with it', async () => {
    const log = [];
    const { Work } = probes(log);
    const container = build((builder) => builder.register(Work).scoped('request', job));
    await repeatedlyAsync(async () => {
      for (const [outerTag, innerTag] of [
        ['request', job],
        [job, 'request'],
      ]) {
        const outer = container.beginScope(outerTag);
        const inner = outer.beginScope(innerTag);
        expect(inner.beginScope().resolve(Work)).not.to.equal(outer.resolve(Work));
        await inner.dispose();
        expect(log.splice(0)).to.eql(['Work']);
      }
    });
  });

  it('names every tag when no scope has one', () => {
    const { Work } = probes();
    const container = build((builder) => builder.register(Work).scoped('request', job));
    repeatedly(() => {
      container.beginScope(job).resolve(Work);
      expectWords(failure('no-scope', () => container.beginScope('other').resolve(Work)).message, '"request"', 'job');
    });
  });

  it('takes 0, false, null and the empty string as tags', () => {
    const { Work } = probes();
    const tags = [0, false, null, ''];
    const container = build((builder) => builder.register(Work).scoped(...tags));
    repeatedly(() => {
      for (const tag of tags) {
        const scope = container.beginScope(tag);
        expect(scope.beginScope().resolve(Work)).to.equal(scope.resolve(Work));
      }
    });
  });

  it('forgets the tags when a later call sets the lifetime', () => {
    const { Work } = probes();
    const container = build((builder) => builder.register(Work).scoped('request', job).scoped());
    repeatedly(() => {
      const scope = container.beginScope(job);
      expect(scope.beginScope().resolve(Work)).not.to.equal(scope.resolve(Work));
    });
  });

  it('gives a decorator the same tags, and each key an instance of its own', () => {
    const { Work } = probes();
    const container = build((builder) => {
      builder.register(Work).keyed(Work, anyKey).scoped('request', job);
      builder.registerDecorator(Work, [Work], (inner) => ({ inner }));
    });
    repeatedly(() => {
      const scope = container.beginScope(job);
      expect(scope.beginScope().resolveKeyed(Work, 1)).to.equal(scope.resolveKeyed(Work, 1));
      expect(scope.resolveKeyed(Work, 2).inner).not.to.equal(scope.resolveKeyed(Work, 1).inner);
    });
  });

  it('shares one async construction between the children of the tagged scope', async () => {
    const { Work } = probes();
    const container = build((builder) =>
      builder
        .registerAsyncFactory([], async () => new Work())
        .as(Work)
        .scoped('request', job),
    );
    await repeatedlyAsync(async () => {
      const scope = container.beginScope(job);
      const [first, second] = await Promise.all([1, 2].map(() => scope.beginScope().resolveAsync(Work)));
      expect(first).to.equal(second);
    });
    expect(Work.made).to.equal(3);
  });

  it('builds from the registrations of the tagged scope, not of the child that asks', () => {
    const { Work } = probes();
    const container = build((builder) => {
      builder.registerInstance('real').as('db');
      builder.register(Work, ['db']).scoped('request', job);
    });
    const fake = (builder) => builder.registerInstance('fake').as('db');
    repeatedly(() => {
      expect(container.beginScope(job).beginScope(fake).resolve(Work).args).to.eql(['real']);
      expect(container.beginScope(job, fake).beginScope().resolve(Work).args).to.eql(['fake']);
    });
  });

  it("keeps a child's own registration in that child, even when the tagged scope is above it", async () => {
    const log = [];
    const { Work } = probes(log);
    const container = build(() => {});
    await repeatedlyAsync(async () => {
      const child = container.beginScope(job).beginScope((builder) => builder.register(Work).scoped('request', job));
      expect(child.beginScope().resolve(Work)).to.equal(child.resolve(Work));
      await child.dispose();
      expect(log.splice(0)).to.eql(['Work']);
    });
  });
});

describe('scoped with several tags at build', () => {
  const { Work, Cache } = probes();

  it('cannot be held by a singleton', () => {
    problem('captive-dependency', (builder) => {
      builder.register(Work).scoped('request', 'job');
      builder.register(Cache, [Work]).singleton();
    });
  });

  it('is drawn with all its tags', () => {
    const graph = graphOf((builder) => builder.register(Work).scoped('request', 'job'));
    expect(graph.nodes[0].tag).to.equal('"request", "job"');
    for (const drawing of [toDot(graph), toMermaid(graph)]) expect(drawing).to.match(/scoped.*request.*job/);
  });

  it('names the call when an import cycle left one of the tags undefined', () => {
    for (const tags of [
      ['request', undefined],
      [undefined, 'job'],
    ]) {
      expectWords(
        refusalOf((builder) => builder.register(Work).scoped(...tags)),
        'scoped()',
        'import cycle',
      );
    }
  });
});
