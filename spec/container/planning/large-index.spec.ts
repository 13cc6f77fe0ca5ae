import { expect } from 'chai';
import { ContainerBuilder, index, type Index, lazy, type Lazy, serviceKey } from 'tenon-di';
import { slipsOf } from '../../support/slips.js';
import { build, problem } from '../../support/wiring.js';

class Plugin {
  constructor(readonly key: unknown) {}
}

const keys = Array.from({ length: 150 }, (_, key) => key);
const plugins = (b: ContainerBuilder) => keys.map((key) => b.register(Plugin, [serviceKey()]).keyed('plugin', key));
const consumer = (b: ContainerBuilder, name: string, each = 'plugin') =>
  b.registerFactory([index(each)], (byKey) => byKey).as(name);

describe('an index with many keys', () => {
  it('has an edge for each key and one for each consumer, not one for each pair', () => {
    const builder = new ContainerBuilder();
    plugins(builder);
    for (const name of ['a', 'b', 'c']) consumer(builder, name);
    const { nodes, edges } = builder.inspect();
    expect(edges).to.have.length(keys.length + 3);
    expect(nodes.map(({ name }) => name)).to.include('index(plugin)');
  });

  it("resolves from each consumer's own scope, with each consumer's relationships", () => {
    const container = build((b) => [
      plugins(b).map((each) => each.scoped()),
      consumer(b, 'a'),
      consumer(b, 'b', lazy('plugin')),
    ]);
    const [first, second] = [container.beginScope(), container.beginScope()];
    const plugin = first.resolve<Index<Plugin>>('a').get(7);
    expect(plugin.key).to.equal(7);
    expect(first.resolve<Index<Lazy<Plugin>>>('b').get(7).value).to.equal(plugin);
    expect(second.resolve<Index<Plugin>>('a').get(7)).not.to.equal(plugin);
  });

  it('has the keys of a child scope there alone', () => {
    const container = build((b) => [plugins(b), consumer(b, 'a')]);
    const child = container.beginScope((b) => b.registerInstance('own').keyed('plugin', 'new'));
    expect([child, container].map((each) => each.resolve<Index<unknown>>('a').has('new'))).to.eql([true, false]);
  });

  it('is checked for a captive, for each consumer', () => {
    const { path } = problem('captive-dependency', (b) => [
      plugins(b)[9]!.scoped(),
      consumer(b, 'a'),
      consumer(b, 'b').singleton(),
    ]);
    expect(path.slice(0, 2)).to.eql(['b', 'index(plugin)']);
  });

  it('lets a member depend on it', () => {
    const container = build((b) => [plugins(b), consumer(b, 'a').keyed('plugin', 'self')]);
    expect(container.resolve<Index<Index<Plugin>>>('a').get('self').get(3).key).to.equal(3);
  });

  it('has the slips of a small one, which a consumer can suppress', () => {
    const slow = (b: ContainerBuilder) => [
      plugins(b),
      b.registerAsyncFactory([], async () => 1).keyed('plugin', 'slow'),
    ];
    expect(slipsOf((b) => [slow(b), consumer(b, 'a', lazy('plugin'))]).map(({ code }) => code)).to.eql([
      'never-resolves',
    ]);
    expect(slipsOf((b) => [slow(b), consumer(b, 'a', lazy('plugin')).suppressWarning('never-resolves')])).to.eql([]);
  });
});
