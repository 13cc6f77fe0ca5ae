import { expect } from 'chai';
import { constant, factory, fields, keyed, NamedParametersModule, optional, parameter } from 'tenon-di';
import { describeEachEngine } from '../support/engines.js';
import { Card, IPayments, probes } from '../support/fixtures.js';
import { expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../support/wiring.js';
import { edgesOf, graphOf } from '../support/drawing.js';
import { minified } from '../support/minified.js';

// It is minified, so that only the names in the list can be at work.
const Server = minified(`class Server {
  constructor(port, host = 'localhost') { this.address = host + ':' + port; }
}`);
const names = [parameter('port'), parameter('host')];

describeEachEngine('parameter(name)', (build) => {
  it('is needed after a minifier, which leaves withParameter no name to find', () => {
    failure('invalid-container', () => build((builder) => builder.register(Server).withParameter('port', 80)));
  });

  it('takes withParameter, and otherwise leaves the default value', () => {
    const container = build((builder) => builder.register(Server, names).withParameter('port', 80));
    repeatedly(() => expect(container.resolve(Server).address).to.equal('localhost:80'));
  });

  it('serves a singleton once something supplies it', () => {
    const container = build((builder) => builder.register(Server, names).withParameter('port', 80).singleton());
    repeatedly(() => expect(container.resolve(Server).address).to.equal('localhost:80'));
  });

  it('shows the name to a rule, with nothing declared', () => {
    const seen = [];
    const container = build((builder) =>
      builder.register(Server, names).withParameterRule(({ name, service, isDeclared, isOptional }) => {
        seen.push([name, service, isDeclared, isOptional]);
        return constant(name);
      }),
    );
    repeatedly(() => expect(container.resolve(Server).address).to.equal('host:port'));
    expect(seen).to.eql([
      ['port', undefined, false, false],
      ['host', undefined, false, true],
    ]);
  });

  it('gets the string service of its name from NamedParametersModule', () => {
    const container = build((builder) => {
      builder.registerModule(new NamedParametersModule());
      builder.registerInstance(80).as('port');
      builder.register(Server, names);
    });
    repeatedly(() => expect(container.resolve(Server).address).to.equal('localhost:80'));
  });

  it('acts as an argument when nothing supplies it', () => {
    const container = build((builder) => builder.register(Server, names));
    repeatedly(() => {
      expect(container.resolve(Server, { port: 1 }).address).to.equal('localhost:1');
      expect(container.resolve(factory(Server))({ port: 2, host: 'a' }).address).to.equal('a:2');
      expectWords(failure('unresolved-parameter', () => container.resolve(Server)).message, '"port"');
    });
  });

  it('lets a value at resolve win over withParameter, for that call alone', () => {
    const container = build((builder) => builder.register(Server, names).withParameter('port', 80));
    repeatedly(() => {
      expect(container.resolve(Server, { port: 0 }).address).to.equal('localhost:0');
      expect(container.resolve(Server).address).to.equal('localhost:80');
    });
  });

  it('gives undefined inside optional() when nothing supplies it, even to a singleton', () => {
    const { Report } = probes();
    const list = [optional(parameter('title')), fields({ pages: optional(parameter('pages')) })];
    const container = build((builder) => {
      builder.register(Report, list);
      builder.register(Report, list).as('shared').singleton();
    });
    repeatedly(() => {
      expect(container.resolve('shared').args).to.eql([undefined, { pages: undefined }]);
      expect(container.resolve(Report, { title: 'A', pages: 2 }).args).to.eql(['A', { pages: 2 }]);
    });
  });

  it('serves an async factory, and may be given an async service', async () => {
    const container = build((builder) => {
      builder.registerAsyncFactory([], async () => 80).keyed(Number, 'port');
      builder
        .registerAsyncFactory(names, async (a, b) => `${b}:${a}`)
        .withParameter('port', keyed(Number, 'port'))
        .as('address');
    });
    await repeatedlyAsync(async () => expect(await container.resolveAsync('address', { host: 'a' })).to.equal('a:80'));
  });

  it('works for what a child scope registers, and for what it inherits', () => {
    const container = build((builder) => builder.register(Server, names));
    const child = container.beginScope((builder) =>
      builder.register(Server, names).withParameter('port', 81).as('own'),
    );
    repeatedly(() => {
      expect(child.resolve('own').address).to.equal('localhost:81');
      expect(child.resolve(Server, { port: 82 }).address).to.equal('localhost:82');
    });
  });

  it('reaches through a decorator and an interceptor', () => {
    const container = build((builder) => {
      builder.register(Server, names).interceptedBy((invocation) => invocation.proceed());
      builder.registerDecorator(Server, [Server, parameter('scheme')], (inner, text) => ({
        address: `${text}://${inner.address}`,
      }));
    });
    repeatedly(() =>
      expect(container.resolve(Server, { port: 1, scheme: 'ftp' }).address).to.equal('ftp://localhost:1'),
    );
  });
});

describe('parameter(name) at build', () => {
  const { Host, Checkout } = probes();

  it('refuses a singleton that nothing supplies', () => {
    const { message } = problem('unresolved-parameter', (builder) => builder.register(Server, names).singleton());
    expectWords(message, '"port"', 'withParameter()');
  });

  it('refuses a consumer that has no way to pass the value, and accepts one with a factory', () => {
    const wire = (dependency) => (builder) => {
      builder.register(Server, names).as('server');
      builder.register(Host, [dependency]);
    };
    expect(problem('unresolved-parameter', wire('server')).path).to.eql(['Host', 'server']);
    expect(graphOf(wire(factory('server'))).problems).to.eql([]);
  });

  it('checks and draws the dependency that it is given', () => {
    const wire = (builder) =>
      builder.register(Checkout, [parameter('payments')]).withParameter('payments', keyed(IPayments, 'card'));
    expect(problem('missing-service', wire).path).to.eql(['Checkout', 'IPayments']);
    const graph = graphOf((builder) => [wire(builder), builder.register(Card).keyed(IPayments, 'card')]);
    expect(edgesOf(graph)).to.eql(['Checkout -> Card (parameter "card")']);
  });

  it('does not take a dependency that an import cycle left undefined for none', () => {
    expectWords(
      refusalOf((builder) => builder.register(Host, [parameter('db', undefined)])),
      '"db"',
      'forwardRef',
    );
  });

  it('names the call when the name is no string', () => {
    for (const dependency of [parameter(), parameter(Card), parameter(Card, 'card')]) {
      expectWords(
        refusalOf((builder) => builder.register(Host, [dependency])),
        'parameter() needs a name',
      );
    }
  });
});
