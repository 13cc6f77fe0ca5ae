import { expect } from 'chai';
import {
  all,
  anyKey,
  AppSetting,
  AppSettingsModule,
  argument,
  constant,
  factory,
  fields,
  forwardRef,
  keyed,
  lazy,
  NamedParametersModule,
  optional,
  owned,
  parameter,
  Scope,
  serviceKey,
  setting,
  toDot,
  toMermaid,
} from 'tenon-di';
import { describeEachEngine } from '../support/engines.js';
import { Card, gate, idle, Invoice, IPayments, paid, probes } from '../support/fixtures.js';
import {
  expectWords,
  failure,
  problem,
  problemsOf,
  refusalOf,
  repeatedly,
  repeatedlyAsync,
} from '../support/wiring.js';
import { edgesOf, graphOf } from '../support/drawing.js';
import { minified } from '../support/minified.js';

describeEachEngine('fields', (build) => {
  it('gives each instance a new plain object, whose fields keep their own lifetimes', () => {
    const { Orders, Database, Query } = probes();
    const container = build((builder) => {
      builder.register(Database).singleton();
      builder.register(Query);
      builder.register(Orders, [fields({ db: Database, query: Query })]);
    });
    const seen = new Set();
    repeatedly(() => {
      const [needs] = container.resolve(Orders).args;
      expect(Object.getPrototypeOf(needs)).to.equal(Object.prototype);
      expect(Object.keys(needs)).to.eql(['db', 'query']);
      expect(needs.db).to.equal(container.resolve(Database));
      seen.add(needs).add(needs.query);
    });
    expect(seen.size).to.equal(6);
  });

  it('serves factories, properties, static inject and resolve', () => {
    class Declared {
      static inject = [fields({ size: 'size' })];
      constructor(readonly needs) {}
    }
    const container = build((builder) => {
      builder.registerInstance(4).as('size');
      builder.register(Declared).withProperty('more', fields({ again: 'size' }));
      builder.registerFactory([fields({ size: 'size' })], ({ size }) => size * 2).as('double');
    });
    repeatedly(() => {
      expect({ ...container.resolve(Declared) }).to.eql({ needs: { size: 4 }, more: { again: 4 } });
      expect(container.resolve('double')).to.equal(8);
      expect(container.resolve(fields({ size: 'size', double: 'double' }))).to.eql({ size: 4, double: 8 });
    });
  });

  it('nests, and takes any relationship in a field', () => {
    const { Checkout, Late } = probes();
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      builder.register(Invoice).as(IPayments).keyed(IPayments, 'invoice');
      builder.register(Late);
      builder.register(Checkout, [
        fields({
          payments: fields({ every: all(IPayments), invoice: keyed(IPayments, 'invoice') }),
          late: lazy(forwardRef(() => Late)),
          scope: Scope,
          nothing: fields({}),
        }),
      ]);
    });
    repeatedly(() => {
      const scope = container.beginScope();
      const [needs] = scope.resolve(Checkout).args;
      expect(paid(needs.payments.every)).to.eql(['card', 'invoice']);
      expect(needs.payments.invoice.pay()).to.equal('invoice');
      expect(needs.scope).to.equal(scope);
      expect(needs.nothing).to.eql({});
    });
    expect(Late.made).to.equal(0);
  });

  it('goes inside lazy, factory and owned', async () => {
    const log = [];
    const { Job, Work } = probes(log);
    const container = build((builder) => {
      builder.register(Work).scoped();
      builder.register(Job, [factory(owned(fields({ first: Work, second: lazy(Work) })))]).singleton();
    });
    await repeatedlyAsync(async () => {
      const { value, dispose } = container.resolve(Job).args[0]();
      expect(value.first).to.equal(value.second.value);
      await dispose();
      expect(log.splice(0)).to.eql(['Work']);
    });
  });

  it('lets a default value apply to an optional field that is unregistered', () => {
    const container = build((builder) => {
      builder.registerFactory([fields({ size: optional('size') })], ({ size = 10 }) => size).as('page');
    });
    repeatedly(() => expect(container.resolve('page')).to.equal(10));
  });

  it('is undefined inside optional() if any field is unregistered, and then builds none of them', () => {
    const { Database, Cache, Orders } = probes();
    const container = build((builder) => {
      builder.register(Database);
      builder.register(Orders, [
        optional(fields({ db: Database, inner: fields({ cache: Cache }) })),
        optional(fields({ size: constant(1), cache: optional(Cache) })),
      ]);
    });
    repeatedly(() => expect(container.resolve(Orders).args).to.eql([undefined, { size: 1, cache: undefined }]));
    expect(Database.made).to.equal(0);
    expect(container.isRegistered(fields({ db: Database }))).to.equal(true);
    expect(container.isRegistered(fields({ db: Database, cache: Cache }))).to.equal(false);
  });

  it('takes symbols, numbers, __proto__ and the names of Object.prototype as field names', () => {
    const { Orders } = probes();
    const secret = Symbol('secret');
    const odd = { polluted: true };
    const list = fields({ [secret]: 'odd', ['__proto__']: 'odd', constructor: 'odd', 1: 'odd', '': 'odd' });
    const container = build((builder) => {
      builder.registerInstance(odd).as('odd');
      builder.register(Orders, [list]);
      builder.register(Orders, [list]).withParameter('__proto__', odd).as('with a parameter');
    });
    repeatedly(() => {
      for (const service of [Orders, 'with a parameter']) {
        const [needs] = container.resolve(service).args;
        expect(Object.getPrototypeOf(needs)).to.equal(Object.prototype);
        expect(Reflect.ownKeys(needs)).to.eql(['1', '__proto__', 'constructor', '', secret]);
        for (const name of Reflect.ownKeys(needs)) expect(needs[name]).to.equal(odd);
      }
    });
  });

  it('counts a field with a symbol as its name when optional() asks what is registered', () => {
    const { Orders, Cache } = probes();
    const container = build((builder) => builder.register(Orders, [optional(fields({ [Symbol('cache')]: Cache }))]));
    repeatedly(() => expect(container.resolve(Orders).args).to.eql([undefined]));
  });

  it('takes a frozen list, and one that several classes share', () => {
    const { Orders, Users } = probes();
    const shared = fields(Object.freeze({ size: 'size' }));
    const container = build((builder) => {
      builder.registerInstance(1).as('size');
      builder.register(Orders, [shared]).withParameter('size', 2);
      builder.register(Users, [shared]);
    });
    repeatedly(() => {
      expect(container.resolve(Orders).args).to.eql([{ size: 2 }]);
      expect(container.resolve(Users).args).to.eql([{ size: 1 }]);
    });
  });

  it('gives a field the key that was asked for', () => {
    const { Queue } = probes();
    const container = build((builder) =>
      builder.register(Queue, [fields({ name: serviceKey() })]).keyed(Queue, anyKey),
    );
    for (const name of ['mail', 'sms', 'push', 'mail'])
      expect(container.resolveKeyed(Queue, name).args).to.eql([{ name }]);
  });

  it('awaits async fields side by side', async () => {
    const { Orders } = probes();
    let started = [];
    let connection = gate();
    const connect = (name) => async () => (started.push(name), await connection.opened, name);
    const container = build((builder) => {
      builder.registerAsyncFactory([], connect('db')).as('db');
      builder.registerAsyncFactory([], connect('cache')).as('cache');
      builder.register(Orders, [fields({ db: 'db', inner: fields({ cache: 'cache' }) })]);
    });
    await repeatedlyAsync(async () => {
      [started, connection] = [[], gate()];
      const orders = container.resolveAsync(Orders);
      await idle();
      expect(started).to.eql(['db', 'cache']);
      connection.open();
      expect((await orders).args).to.eql([{ db: 'db', inner: { cache: 'cache' } }]);
      expect(failure('async-required', () => container.resolve(Orders)).path).to.eql(['Orders', 'db']);
    });
  });

  it('does not take an object with a field called then for a promise', async () => {
    const { Orders } = probes();
    const then = () => expect.fail('It was awaited.');
    const container = build((builder) => {
      builder.registerAsyncFactory([], async () => 'db').as('db');
      builder.register(Orders, [fields({ db: 'db', then: constant(then) })]);
    });
    await repeatedlyAsync(async () => expect((await container.resolveAsync(Orders)).args[0].then).to.equal(then));
  });

  it('disposes a consumer before its fields, and never the object, even with a field called dispose', async () => {
    const log = [];
    const { Orders, Database } = probes(log);
    const container = build((builder) => {
      builder.register(Database).scoped();
      builder.register(Orders, [fields({ db: Database, dispose: constant(() => log.push('object')) })]).scoped();
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      scope.resolve(Orders);
      await scope.dispose();
      expect(log.splice(0)).to.eql(['Orders', 'Database']);
    });
  });

  it('sees what a child scope registers, while the parent does not', () => {
    const { Orders } = probes();
    const container = build((builder) => {
      builder.registerInstance('real').as('db');
      builder.register(Orders, [fields({ db: 'db', log: optional('log') })]);
    });
    const child = container.beginScope((builder) => {
      builder.registerInstance('fake').as('db');
      builder.registerInstance('log').as('log');
    });
    repeatedly(() => {
      expect(child.resolve(Orders).args).to.eql([{ db: 'fake', log: 'log' }]);
      expect(container.resolve(Orders).args).to.eql([{ db: 'real', log: undefined }]);
    });
  });

  describe('by name', () => {
    it('takes withParameter, at any depth, in place of a service that need not be registered', () => {
      const { Server } = probes();
      const container = build((builder) => {
        builder.register(Card).keyed(IPayments, 'card');
        builder
          .register(Server, [fields({ port: Number, inner: fields({ payments: IPayments }) })])
          .withParameter('port', 80)
          .withParameter('payments', keyed(IPayments, 'card'));
      });
      repeatedly(() => expect(container.resolve(Server).args).to.eql([{ port: 80, inner: { payments: new Card() } }]));
    });

    it('takes a value at resolve, for that call alone', () => {
      const { Server } = probes();
      const container = build((builder) => {
        builder
          .register(Server, [fields({ port: Number, inner: fields({ host: constant('localhost') }) })])
          .withParameter('port', 80);
      });
      repeatedly(() => {
        expect(container.resolve(Server, { port: 1, host: 'a' }).args).to.eql([{ port: 1, inner: { host: 'a' } }]);
        expect(container.resolve(Server).args).to.eql([{ port: 80, inner: { host: 'localhost' } }]);
      });
    });

    it('gives a value to every field of that name, at build and at resolve alike', () => {
      const { Proxy } = probes();
      const list = [fields({ port: constant(0), upstream: fields({ port: constant(0) }) })];
      const container = build((builder) => {
        builder.register(Proxy, list);
        builder.register(Proxy, list).withParameter('port', 80).as('configured');
      });
      repeatedly(() => {
        expect(container.resolve('configured').args).to.eql([{ port: 80, upstream: { port: 80 } }]);
        expect(container.resolve(Proxy, { port: 80 }).args).to.eql([{ port: 80, upstream: { port: 80 } }]);
      });
    });

    it('calls a field what parameter() calls it', () => {
      const { Proxy } = probes();
      const container = build((builder) => {
        builder
          .register(Proxy, [fields({ port: parameter('port'), upstream: fields({ port: parameter('upstreamPort') }) })])
          .withParameter('port', 80);
      });
      repeatedly(() =>
        expect(container.resolve(Proxy, { upstreamPort: 81 }).args).to.eql([{ port: 80, upstream: { port: 81 } }]),
      );
    });

    it('takes an argument in a field that has another name', () => {
      const { Report } = probes();
      const container = build((builder) => {
        builder.register(Report, [fields({ heading: argument('title'), pages: optional(argument('pages')) })]);
      });
      repeatedly(() => {
        expect(container.resolve(factory(Report))({ title: 'Sales' }).args).to.eql([
          { heading: 'Sales', pages: undefined },
        ]);
        failure('unresolved-parameter', () => container.resolve(Report));
      });
    });

    it('takes a value at resolve for a field whose name is also that of an argument', () => {
      const { Report } = probes();
      const container = build((builder) => {
        builder.register(Report, [argument('title'), fields({ title: optional(parameter('title')) })]);
      });
      repeatedly(() => expect(container.resolve(Report, { title: 'A' }).args).to.eql(['A', { title: 'A' }]));
    });

    it('shows each field to the rules, once', () => {
      const { Server } = probes();
      const seen = [];
      const container = build((builder) => {
        builder
          .register(Server, [constant(0), fields({ port: Number, log: optional('log') })])
          .withParameterRule(({ name, position, service, isOptional }) => {
            if (service) seen.push([name, position, service, isOptional]);
            return name === 'port' ? constant(80) : undefined;
          });
      });
      repeatedly(() => expect(container.resolve(Server).args).to.eql([0, { port: 80, log: undefined }]));
      expect(seen).to.eql([
        ['port', 1, Number, false],
        ['log', 1, 'log', true],
      ]);
    });

    it('takes settings and named registrations by field name, after a minifier has renamed everything else', () => {
      const Mailer = minified(`class Mailer {
        constructor({ smtpHost, smtpPort, retries, sender = 'nobody' }) {
          Object.assign(this, { host: smtpHost.value, port: smtpPort, retries, sender });
        }
      }`);
      expect(String(Mailer)).to.match(/smtpHost:\w\b/);
      const container = build((builder) => {
        builder.registerModule(new AppSettingsModule({ SMTP_HOST: 'mail', PORT: '25' }));
        builder.registerModule(new NamedParametersModule());
        builder.registerInstance(3).named(Number, 'retries');
        const sender = optional(setting('sender', String));
        builder.register(Mailer, [
          fields({ smtpHost: AppSetting, smtpPort: setting('port', Number), retries: Number, sender }),
        ]);
      });
      repeatedly(() =>
        expect({ ...container.resolve(Mailer) }).to.eql({ host: 'mail', port: 25, retries: 3, sender: 'nobody' }),
      );
    });

    it('lists the fields when a name at resolve matches nothing', () => {
      const { Server } = probes();
      const container = build((builder) => builder.register(Server, [fields({ port: constant(80) })]));
      repeatedly(() =>
        expectWords(failure('unknown-parameter', () => container.resolve(Server, { prot: 1 })).message, '"port"'),
      );
    });
  });
});

describe('fields at build', () => {
  const { Orders, Database, Work } = probes();

  it('names each missing field, at any depth', () => {
    const problems = problemsOf((builder) =>
      builder.register(Orders, [fields({ db: Database, inner: fields({ work: lazy(Work) }) })]),
    );
    expect(problems.map(({ code, path }) => [code, ...path])).to.eql([
      ['missing-service', 'Orders', 'Database'],
      ['missing-service', 'Orders', 'Work'],
    ]);
    expectWords(problems[0].message, 'parameter 1', 'field "db"');
    expectWords(problems[1].message, 'field "work"');
  });

  it('finds a cycle through a field, unless the field is lazy', () => {
    const wire = (back) => (builder) => {
      builder.register(Orders, [fields({ db: Database })]);
      builder.register(Database, [fields({ orders: back })]);
    };
    expect(problem('circular-dependency', wire(Orders)).path).to.eql(['Orders', 'Database', 'Orders']);
    expect(graphOf(wire(lazy(Orders))).problems).to.eql([]);
  });

  it('finds a singleton that holds a scoped field', () => {
    const { path } = problem('captive-dependency', (builder) => {
      builder.register(Work).scoped();
      builder.register(Orders, [fields({ inner: fields({ work: Work }) })]).singleton();
    });
    expect(path).to.eql(['Orders', 'Work']);
  });

  it('suggests the field that a misspelt withParameter was meant for', () => {
    const { message } = problem('unknown-parameter', (builder) =>
      builder.register(Orders, [fields({ table: constant('orders') })]).withParameter('tabel', 'x'),
    );
    expectWords(message, '"tabel"', '"table"');
  });

  it('draws an edge for each field', () => {
    const graph = graphOf((builder) => {
      builder.register(Database);
      builder.register(Work);
      builder.register(Orders, [fields({ db: Database, work: lazy(Work) })]);
    });
    expect(edgesOf(graph)).to.eql(['Orders -> Database (parameter fields)', 'Orders -> Work (parameter fields lazy)']);
    expectWords(toDot(graph), 'n2 -> n0 [label=< fields >]\n', 'n2 -> n1 [label=< fields lazy >] [style=dashed]');
    expectWords(toMermaid(graph), 'n2 -->|"fields"| n0', 'n2 -.->|"fields lazy"| n1');
  });

  for (const [what, given] of Object.entries({
    nothing: undefined,
    null: null,
    'an array': [Database],
    'a Map': new Map([['db', Database]]),
    'a class': Database,
    'a string': 'db',
    'a relationship': lazy(Database),
  })) {
    it(`names the call when it is given ${what}, also inside optional()`, () => {
      for (const dependency of [fields(given), optional(fields(given))]) {
        expectWords(
          refusalOf((builder) => builder.register(Orders, [dependency])),
          'Orders',
          'fields() needs an object',
        );
      }
    });
  }

  it('names a field that an import cycle left undefined, also inside optional()', () => {
    for (const dependency of [fields({ db: undefined }), optional(fields({ db: undefined }))]) {
      expectWords(
        refusalOf((builder) => builder.register(Orders, [dependency])),
        'field "db"',
        'forwardRef',
      );
    }
  });

  it('names a field that holds a value in place of a service, also inside optional()', () => {
    for (const dependency of [fields({ port: 80 }), optional(fields({ port: 80 }))]) {
      expectWords(
        refusalOf((builder) => builder.register(Orders, [dependency])),
        'field "port"',
        'constant(value)',
      );
    }
  });

  it('points an object in the list to fields()', () => {
    expectWords(
      refusalOf((builder) => builder.register(Orders, [{ db: Database }])),
      'fields({',
    );
  });

  it('points an object in place of the list to fields()', () => {
    expectWords(
      refusalOf((builder) => builder.register(Orders, { db: Database })),
      'register()',
      'fields(',
    );
  });
});
