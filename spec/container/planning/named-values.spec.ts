import { expect } from 'chai';
import { all, argument, constant, type ContainerBuilder, factory, fields, keyed, optional, parameter } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { build, expectWords, problem, refusalOf, repeatedly } from '../../support/wiring.js';

class Page {
  seen: unknown;
  constructor(readonly size: unknown = 10) {}
}
const page = (b: ContainerBuilder) => b.register(Page, [parameter('size')]);
const remember = (instance: Page, value: unknown) => (instance.seen = value);

describeEachEngine('a name in a property or a hook', (build) => {
  it('gets the value that is passed to resolve, as the constructor does', () => {
    const container = build((b) => page(b).withProperty('seen', parameter('size')));
    repeatedly(() => expect(container.resolve(Page, { size: 5 })).to.include({ size: 5, seen: 5 }));
  });

  it("gets withParameter's value, unless one is passed to resolve", () => {
    for (const dependency of [parameter('size'), argument('size'), parameter('size', constant(1))]) {
      const container = build((b) => page(b).withParameter('size', 20).onActivated([dependency], remember));
      repeatedly(() => expect(container.resolve(Page)).to.include({ size: 20, seen: 20 }));
      repeatedly(() => expect(container.resolve(Page, { size: 5 })).to.include({ size: 5, seen: 5 }));
    }
  });

  it('gets its own dependency if nothing gives it a value', () => {
    const container = build((b) => page(b).withProperty('seen', parameter('size', constant(1))));
    repeatedly(() => expect(container.resolve(Page)).to.include({ size: 10, seen: 1 }));
  });

  it('need not be a name of the constructor, and may be given a relationship', () => {
    const container = build((b) => {
      b.registerInstance('dark').keyed('theme', 'night');
      const given = keyed('theme', 'night');
      page(b)
        .singleton()
        .withParameter('theme', given)
        .withProperty('seen', fields({ theme: parameter('theme') }));
      b.registerFactory(() => new Page())
        .as('made')
        .withParameter('theme', given)
        .onActivated([parameter('theme')], remember);
    });
    expect(container.resolve(Page).seen).to.eql({ theme: 'dark' });
    expect(container.resolve<Page>('made').seen).to.equal('dark');
  });
});

describe('withParameter', () => {
  it('is still refused if neither the constructor nor a hook has its name', () => {
    problem('unknown-parameter', (b) =>
      page(b)
        .withParameter('sise', 20)
        .onActivated([optional(parameter('size'))], remember),
    );
  });
});

describe('a source that answers everything', () => {
  const wire = (b: ContainerBuilder) =>
    b.registerSource((service, late) => late.registerInstance('sourced').as(service));
  const generated = { dependencies: [parameter('size', optional(Number))] };

  it("never takes the place of a primitive's default, even once a list has demanded that type", () => {
    const container = build((b) => {
      wire(b)
        .registerFactory([Number], (value) => value)
        .as('demanding');
      b.register(Page).withDefaults(generated);
    });
    expect(container.resolve('demanding')).to.equal('sourced');
    expect(container.resolve(Page).size).to.equal(10);
  });

  it('answers an inferred primitive that has no default, and one under a key', () => {
    class Server {
      constructor(readonly host: unknown) {}
    }
    const container = build((b) => {
      b.registerSource((service, late) => late.registerInstance('sourced').as(service).keyed(service, 'port'));
      b.register(Server).withDefaults({ dependencies: [String] });
    });
    expect(container.resolve(Server).host).to.equal('sourced');
    expect(container.tryResolve(keyed(Number, 'port'))).to.equal('sourced');
  });
});

describe('a factory with a function that gives its scope', () => {
  it('is refused at build if that is no function', () => {
    const wire = (b: ContainerBuilder) => b.register(Page, [factory(constant(1), 'scope' as never)]);
    expectWords(refusalOf(wire), 'factory() needs a function');
  });

  it('uses that scope inside all() too', () => {
    const container = build((b) => b.registerScopeValue('user'));
    const scope = container.beginScope().provide('user', 'ada');
    expect(container.resolve(all(factory('user', () => scope))).map((make) => make())).to.eql(['ada']);
  });
});
