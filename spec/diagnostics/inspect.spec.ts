import { expect } from 'chai';
import {
  all,
  AppSetting,
  AppSettingsModule,
  attribute,
  constant,
  ContainerBuilder,
  factory,
  index,
  fields,
  keyed,
  lazy,
  owned,
  parameter,
  token,
} from 'tenon-di';

const IStore = token('IStore');
class Store {}
class Connection {
  dispose() {}
}
class Consumer {
  constructor(...needs) {}
}

function edgesOf({ nodes, edges }) {
  const nameOf = (id) => nodes.find((node) => node.id === id).name;
  return edges.map(({ from, to, role, via, key }) =>
    [nameOf(from), role, ...via, key, nameOf(to)].filter(Boolean).join(' '),
  );
}

function warningsOf(configure) {
  const builder = new ContainerBuilder();
  configure(builder);
  return builder.inspect().warnings.map(({ code, path }) => `${code} ${path}`);
}

describe('inspect', () => {
  it('describes each registration as plain data', () => {
    class Timing {
      intercept(invocation) {}
    }
    class Tracking {}
    const builder = new ContainerBuilder().registerModule(function storage(builder) {
      builder
        .register(Store)
        .keyed(IStore, 'main')
        .keyed(IStore, 1)
        .scoped('request')
        .interceptedBy(Timing)
        .withMixin(Tracking);
    });
    const graph = builder.inspect();
    expect(graph.nodes[0]).to.deep.equal({
      id: graph.nodes[0].id,
      name: 'Store',
      kind: 'class',
      lifetime: 'scoped',
      tag: '"request"',
      module: 'storage',
      services: ['IStore'],
      keys: ['"main"', '1'],
      interceptors: ['Timing'],
      mixins: ['Tracking'],
      problems: [],
    });
    expect(edgesOf(graph)).to.deep.equal(['Store mixin Tracking', 'Store interceptor Timing']);
    expect(graph.nodes.map(({ module }) => module)).to.deep.equal(['storage', 'storage', 'storage']);
    expect(JSON.parse(JSON.stringify(graph))).to.deep.equal(graph);
  });

  it('says through which relationships, and by which key, one node needs another', () => {
    const builder = new ContainerBuilder();
    builder.register(Store).asSelf().keyed(IStore, 'main');
    builder.register(Consumer, [all(lazy(Store)), keyed(IStore, 'main')]).withProperty('more', factory(owned(Store)));
    expect(edgesOf(builder.inspect())).to.deep.equal([
      'Consumer parameter all lazy Store',
      'Consumer parameter "main" Store',
      'Consumer property factory owned Store',
    ]);
  });

  describe('the parameter of an edge [names]', () => {
    function parametersOf(configure) {
      const builder = new ContainerBuilder();
      builder.register(Store).asSelf().keyed(IStore, 'a').keyed(IStore, 'b');
      configure(builder);
      return builder.inspect().edges.map((edge) => edge.parameter);
    }
    class Copier {
      constructor(source, target, spare) {}
    }

    it('is the name in the constructor or factory', () => {
      expect(parametersOf((builder) => builder.register(Copier, [Store, Store, Store]))).to.deep.equal([
        'source',
        'target',
        'spare',
      ]);
      expect(parametersOf((builder) => builder.registerFactory([Store], (db) => db).as('db'))).to.deep.equal(['db']);
    });

    it('stays with its dependency, after one that has no edge or several', () => {
      const wire = (builder) => builder.register(Copier, [constant(1), index(IStore), Store]);
      expect(parametersOf(wire)).to.deep.equal(['target', 'target', 'spare']);
    });

    it('is there for a missing service', () => {
      const wire = (builder) => builder.register(Copier, [Store, 'gone', Store]);
      expect(parametersOf(wire)).to.deep.equal(['source', 'spare', 'target']);
    });

    it('is the declared name, the field or the property, and else the position', () => {
      const wire = (builder) =>
        builder
          .register(Consumer, [parameter('main', Store), fields({ backup: Store }), Store])
          .withProperty('late', Store);
      expect(parametersOf(wire)).to.deep.equal(['main', 'backup', '#3', 'late']);
    });

    it("names a decorator's inner one, and no interceptor, choice or dependency of a hook", () => {
      class Timing {
        intercept(invocation) {}
      }
      expect(parametersOf((builder) => builder.registerDecorator(Store, [Store], (inner) => inner))).to.include(
        'inner',
      );
      const others = parametersOf((builder) => {
        builder.registerSelector(IStore, [], () => 'a');
        builder
          .register(Connection)
          .interceptedBy(Timing)
          .onActivated([Store], () => {});
      });
      expect(others).to.deep.equal([undefined, undefined, undefined, undefined]);
    });
  });

  it('lists an interceptor that a mark brings, before the own ones, and only where the mark is', () => {
    const Guarded = attribute('Guarded');
    class Vault {
      @Guarded() open() {}
    }
    const named = (name) => Object.defineProperty((call) => call.proceed(), 'name', { value: name });
    const builder = new ContainerBuilder();
    builder.registerInterceptor(named('guard'), Guarded);
    builder.register(Vault).interceptedBy(named('timing'));
    builder.register(Store);
    builder.registerFactory([], () => ({})).as(IStore);
    expect(builder.inspect().nodes.map(({ interceptors }) => interceptors)).to.deep.equal([
      ['guard', 'timing'],
      [],
      [],
    ]);
  });

  it('shows a service that only a declared scope misses, with no edge', () => {
    const builder = new ContainerBuilder();
    builder.registerScope('request', { resolves: [IStore] });
    const { nodes, edges } = builder.inspect();
    expect([nodes.map(({ kind }) => kind), edges]).to.deep.equal([['missing'], []]);
  });

  it('gives the problems that build throws, and marks the nodes that take part', () => {
    const builder = new ContainerBuilder();
    builder.register(Connection).scoped();
    builder.register(Consumer, [IStore, Connection]).singleton();
    const { nodes, problems } = builder.inspect();
    expect(() => builder.build())
      .to.throw()
      .with.deep.property('problems', problems);
    expect(
      nodes.map(({ name, kind, problems: marks }) => [name, kind, ...marks.map((at) => problems[at].code)]),
    ).to.deep.equal([
      ['Connection', 'class', 'captive-dependency'],
      ['Consumer', 'class', 'missing-service', 'captive-dependency'],
      ['IStore', 'missing', 'missing-service'],
    ]);
  });

  it('constructs nothing, and leaves the builder open', () => {
    let made = 0;
    const builder = new ContainerBuilder();
    builder.register(Consumer, [IStore]).singleton();
    expect(builder.inspect().problems).to.have.length(1);
    builder.registerFactory([], () => ++made).as(IStore);
    const graph = builder.inspect();
    expect(graph.problems).to.deep.equal([]);
    expect(builder.build().inspect()).to.deep.equal(graph);
    expect(made).to.equal(0);
  });

  it('leaves a mixin that is added afterwards in force', () => {
    class Tracking {
      changes() {
        return 0;
      }
    }
    const builder = new ContainerBuilder();
    const registrations = [builder.register(Store, []), builder.registerInstance({}).as(IStore)];
    for (const each of registrations) each.interceptedBy((call) => call.proceed());
    builder.inspect();
    for (const each of registrations) each.withMixin(Tracking);
    const container = builder.build();
    expect([Store, IStore].map((service) => container.resolve(service).changes())).to.deep.equal([0, 0]);
  });

  it("shows no setting's value", () => {
    class Mailer {
      constructor(password) {}
    }
    const builder = new ContainerBuilder().registerModule(new AppSettingsModule({ PASSWORD: 'hunter2' }));
    builder.register(Mailer, [AppSetting]);
    expect(JSON.stringify(builder.inspect())).to.include('Mailer').and.not.include('hunter2');
  });

  describe('warnings', () => {
    it('warns of a factory that takes the scope, and not of one with a list', () => {
      expect(warningsOf((builder) => builder.registerFactory(() => 1).as(IStore))).to.deep.equal([
        'opaque-factory IStore',
      ]);
      expect(warningsOf((builder) => builder.registerFactory([], () => 1).as(IStore))).to.deep.equal([]);
    });

    it('warns of a class registered twice as a singleton, and not of one exposed twice', () => {
      const twice = (builder) => [IStore, Store].forEach((service) => builder.register(Store).as(service).singleton());
      expect(warningsOf(twice)).to.deep.equal(['duplicate-singleton Store']);
      expect(warningsOf((builder) => builder.register(Store).as(IStore, Store).singleton())).to.deep.equal([]);
    });

    it('warns of a disposable transient that nothing shorter-lived than the root holds', () => {
      const heldBy = (lifetime, dependency = Connection) =>
        warningsOf((builder) => {
          builder.register(Connection);
          builder.register(Consumer, [dependency]).withLifetime(lifetime);
        });
      expect(heldBy('singleton')).to.deep.equal(['disposable-transient Connection']);
      expect(heldBy('singleton', factory(Connection))).to.deep.equal(['disposable-transient Connection']);
      expect(heldBy('singleton', factory(owned(Connection)))).to.deep.equal([]);
      expect(heldBy('scoped')).to.deep.equal([]);
      expect(warningsOf((builder) => builder.register(Connection).externallyOwned())).to.deep.equal([]);
    });
  });
});
