import { expect } from 'chai';
import {
  all,
  ContainerBuilder,
  factory,
  fields,
  index,
  keyed,
  lazy,
  optional,
  owned,
  type Scope,
  token,
} from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { describeAdvice } from '../../support/advice.js';
import { Card, probe, probes } from '../../support/fixtures.js';
import { expectNoSlip } from '../../support/slips.js';
import { build, expectWords, problem, problemsOf, repeatedly, type Wiring } from '../../support/wiring.js';

const { Reports, Query, Work, Session, Controller, Sweeper, Wrapper } = probes();
const [Tenant, User] = [token('Tenant'), token('User')];

/** Requests and jobs lie side by side in a tenant. */
const declared =
  (wire: Wiring): Wiring =>
  (b) => {
    b.registerScope('tenant', { provides: [Tenant] });
    b.registerScope('request', { inside: 'tenant', provides: [User] });
    b.registerScope('job', { inside: 'tenant' });
    wire(b);
  };

const requestIn = (container: Scope) =>
  container.beginScope('tenant').provide(Tenant, 'acme').beginScope('request').provide(User, 'ada');

describe('declared scopes', () => {
  it('build, and resolve what they list, where each service needs only its own scope and those around it', () => {
    const wire = declared((b) => {
      b.register(Work, [Tenant]).scoped();
      b.register(Reports, [Tenant, factory(owned(Work))]).scoped('tenant');
      b.register(Session, [User, Work, Reports]).scoped('request');
      b.register(Controller, [Session, Work]);
      b.register(Sweeper, [Reports, Work]);
      b.registerScope('request', { resolves: [Controller] });
      b.registerScope('job', { resolves: [Sweeper] });
      b.registerScope('tenant', { resolves: [Work] });
    });
    expectNoSlip(wire);
    const container = build(wire);
    repeatedly(() => expect(requestIn(container).resolve(Controller).args[0].args[0]).to.equal('ada'));
  });

  it('leave wiring that declares none as it was', () => {
    const container = build((b) => [b.register(Work).scoped(), b.register(Reports, [Work]).scoped('tenant')]);
    expect(container.beginScope('tenant').resolve(Reports).args[0]).to.be.instanceOf(Work);
  });

  it('may be declared in any order, and with any value as a tag', () => {
    const [outer, inner] = [Symbol('outer'), 0];
    const { message } = problem('captive-dependency', (b) => {
      b.registerScope(inner, { inside: outer }).registerScope(outer);
      b.register(Work).scoped(inner);
      b.register(Reports, [Work]).scoped(outer);
    });
    expect(message).to.include('Reports is scoped(outer) but needs Work, which is scoped(0).');
  });

  describe('refuse a service of an outer scope that holds', () => {
    const captives = {
      'a service of an inner scope': (b) => b.register(Work).scoped('request'),
      'a service of a scope two levels down': (b) =>
        b.registerScope('step', { inside: 'job' }).register(Work).scoped('step'),
      'a plain scoped() service': (b) => b.register(Work).scoped(),
      'a value that only an inner scope provides': (b) => b.registerScope('job', { provides: [Work] }),
    };
    for (const [title, register] of Object.entries(captives)) {
      it(`${title}, through transients`, () => {
        const wire = declared((b) => [
          register(b),
          b.register(Query, [Work]),
          b.register(Reports, [Query]).scoped('tenant'),
        ]);
        const { path, message } = problem('captive-dependency', wire);
        expect(path).to.eql(['Reports', 'Query', 'Work']);
        expectWords(message, 'Reports is scoped("tenant")', 'Reports -> Query -> Work');
      });
    }

    const ways = {
      lazy: (b) => b.register(Reports, [lazy(Work)]),
      factory: (b) => b.register(Reports, [factory(Work)]),
      all: (b) => b.register(Reports, [all(Work)]),
      optional: (b) => b.register(Reports, [optional(Work)]),
      index: (b) => b.register(Reports, [index(Work)]),
      fields: (b) => b.register(Reports, [fields({ work: Work })]),
      'a property': (b) => b.register(Reports).withProperty('work', Work),
      'a hook': (b) => b.register(Reports).onActivated([Work], () => {}),
      'a mixin': (b) => b.register(Reports).withMixin(Wrapper, { dependencies: [Work] }),
      'a decorator': (b) => (b.registerDecorator(Reports, Wrapper, [Reports, Work]), b.register(Reports)),
    };
    for (const [title, register] of Object.entries(ways)) {
      it(`an inner one by way of ${title}`, () => {
        const work = (b) => b.register(Work).asSelf().keyed(Work, 1).scoped('request');
        const wire = declared((b) => [work(b), register(b).scoped('tenant')]);
        expect(problem('captive-dependency', wire).path.at(-1)).to.equal('Work');
      });
    }

    it("a service that needs only the holder's own values, for which owned() is the advice", () => {
      const wire = declared((b) => [b.register(Work, [Tenant]).scoped(), b.register(Reports, [Work]).scoped('tenant')]);
      expect(problem('captive-dependency', wire).message).to.include('depend on factory(owned(Work))');
    });

    it('one captive once, and each holder of it', () => {
      const problems = problemsOf(
        declared((b) => {
          b.register(Work, [User]).scoped();
          b.register(Query, [Work]);
          b.register(Reports, [Query, Work]).scoped('tenant');
          b.register(Sweeper, [Query]).scoped('tenant');
        }),
      );
      expect(problems.map(({ code, path }) => `${code} ${path[0]}`)).to.eql([
        'captive-dependency Reports',
        'captive-dependency Sweeper',
      ]);
    });
  });

  describe('accept', () => {
    const sound = {
      'a plain scoped() service in a service of an innermost scope': (b) => [
        b.register(Work).scoped(),
        b.register(Session, [Work]).scoped('request'),
      ],
      "an inner scope's value through ambient()": (b) => b.register(Reports, [ambient(User)]).scoped('tenant'),
      'a service with several tags, if one of them is around': (b) => [
        b.register(Work).scoped('request', 'job'),
        b.register(Sweeper, [Work]).scoped('job'),
      ],
      'a value that both the outer and the inner scope provide': (b) => [
        b.registerScope('tenant', { provides: [User] }),
        b.register(Reports, [User]).scoped('tenant'),
      ],
      'a value that no declared scope provides': (b) => [
        b.registerScopeValue('region'),
        b.register(Reports, ['region']).scoped('tenant'),
      ],
      "a decorator around the scope's own value": (b) => [
        b.registerDecorator(Tenant, Wrapper, [Tenant]),
        b.register(Reports, [Tenant]).scoped('tenant'),
      ],
      'whatever a service of an undeclared scope needs': (b) => b.register(Reports, [User]).scoped('socket'),
      'an optional or a collection in resolves that nothing answers': (b) =>
        b.registerScope('job', { resolves: [optional(Work), all(Work)] }),
    };
    for (const [title, wire] of Object.entries(sound)) it(title, () => expectNoSlip(declared(wire)));
  });

  describe('refuse a need that the scope cannot meet', () => {
    const lacks = {
      "a sibling's tag": ['no-scope', (b) => b.register(Work).scoped('request')],
      'an undeclared tag': ['no-scope', (b) => b.register(Work).scoped('socket')],
      "a sibling's value": ['missing-scope-value', (b) => b.registerScope('request', { provides: [Work] })],
    } as const;
    const askers = {
      'a service of it': (b) => b.register(Sweeper, [Query]).scoped('job'),
      'an owned value': (b) => b.register(Sweeper, [factory(owned(Query))]).scoped('job'),
      'a service in its resolves': (b) => b.registerScope('job', { resolves: [Sweeper] }).register(Sweeper, [Query]),
      'a relationship in its resolves': (b) =>
        b
          .registerScope('job', { resolves: [fields({ sweepers: index(lazy(Sweeper)) })] })
          .register(Sweeper, [Query])
          .keyed(Sweeper, 'nightly'),
      "a singleton's owned value": (b) => b.register(Sweeper, [factory(owned(Query))]).singleton(),
    };
    for (const [lack, [code, register]] of Object.entries(lacks)) {
      for (const [asker, ask] of Object.entries(askers)) {
        it(`${asker} needs ${lack}`, () => {
          const wire = declared((b) => [register(b), b.register(Query, [Work]).scoped(), ask(b)]);
          expect(problem(code, wire).path).to.eql(['Sweeper', 'Query', 'Work']);
          expect(() => build(wire, { warnings: 'throw' })).to.throw('1 problem in');
        });
      }
    }

    it("an outer scope resolves an inner one's service or value, which nothing then holds", () => {
      const resolving = (service) => (b) => b.registerScope('tenant', { resolves: [service] });
      problem(
        'no-scope',
        declared((b) => resolving(Work)(b).register(Work).scoped('request')),
      );
      problem('missing-scope-value', declared(resolving(User)));
    });

    it("a singleton holds a scope's service, which is reported once", () => {
      problem(
        'captive-dependency',
        declared((b) => [b.register(Query, [User]), b.register(Reports, [Query]).singleton()]),
      );
    });
  });

  it('refuse a service in resolves that is not registered, and name its other consumers', () => {
    const wire = (b) => b.registerScope('job', { resolves: [keyed(Work, 1)] }).register(Sweeper, [keyed(Work, 1)]);
    expectWords(problem('missing-service', wire).message, 'The scope "job" resolves Work with the key 1', 'by Sweeper');
    const builder = new ContainerBuilder();
    wire(builder);
    expect(builder.inspect().problems).to.have.length(1);
  });

  it('ask a source for a service in resolves, and check its answer', () => {
    const source = (service, more) => service === Sweeper && more.register(Sweeper, [User]);
    problem(
      'missing-scope-value',
      declared((b) => b.registerScope('job', { resolves: [Sweeper] }).registerSource(source)),
    );
  });

  describe('refuse declarations that do not make a tree', () => {
    const insides = {
      'an undeclared scope': [{ request: 'tenat', tenant: undefined }, 'Did you mean "tenant"?'],
      itself: [{ request: 'request' }, 'inside itself'],
      'a circle': [{ a: 'b', b: 'c', c: 'a' }, 'inside itself'],
    } as const;
    for (const [title, [outers, words]] of Object.entries(insides)) {
      it(`a scope inside ${title}`, () => {
        const wire = (b) => Object.entries(outers).map(([tag, inside]) => b.registerScope(tag, { inside }));
        expect(problem('invalid-registration', wire).message).to.include(words);
      });
    }
  });

  describe("check a child scope's own registrations", () => {
    const container = () => build(declared((b) => b.register(Work).scoped('request')));

    it('against what the container declared', () => {
      const configure = (b) => b.register(Reports, [Work]).scoped('tenant');
      expect(() => container().beginScope('tenant', configure)).to.throw('Reports is scoped("tenant")');
      container().beginScope('tenant', (b) => b.register(Session, [Work]).scoped('request'));
    });

    it('and what the child declares', () => {
      const configure = (b) => b.registerScope('step', { inside: 'job', resolves: [Work] });
      expect(() => container().beginScope('tenant', configure)).to.throw('The scope "step" resolves Work');
    });
  });

  it('report each of a thousand holders of one long chain, in a report of bounded length', () => {
    const links = Array.from({ length: 900 }, (_, at) => probe(`Link${at}`));
    const problems = problemsOf(
      declared((b) => {
        links.forEach((Link, at) => b.register(Link, [links[at + 1] ?? User]));
        for (let at = 0; at < 1000; at++) b.register(probe(`Holder${at}`), [links[0]]).scoped('tenant');
      }),
    );
    expect(problems).to.have.length(1000);
    expect(problems[999]!.path).to.have.length.below(110).and.include('User');
  });
});

// Each program pays by card: `Reports` gets the payments, or a way to them.
const payFrom = (open: (container: Scope) => Scope, take = (payments) => payments) => ({
  use: async (_, container) => {
    await using scope = open(container);
    return await runInScope(scope, () => take(scope.resolve(Reports).args[0]).pay());
  },
});
const jobIn = (container: Scope) => container.beginScope('tenant').provide(Tenant, 'acme').beginScope('job');
const payments = (b) => b.registerFactory([], () => new Card()).as(Work);
const program = (wire: Wiring) => ({ wire: declared(wire), ...payFrom(requestIn) });

describeAdvice(
  "a tenant's service that holds a plain scoped one",
  program((b) => [payments(b).scoped(), b.register(Reports, [Work]).scoped('tenant')]),
  {
    'Make Reports scoped()': program((b) => [payments(b).scoped(), b.register(Reports, [Work]).scoped()]),
    'depend on factory(owned(Work))': {
      ...program((b) => [payments(b).scoped(), b.register(Reports, [factory(owned(Work))]).scoped('tenant')]),
      ...payFrom(requestIn, (open) => open().value),
    },
    'make that scoped("tenant")': program((b) => [
      payments(b).scoped('tenant'),
      b.register(Reports, [Work]).scoped('tenant'),
    ]),
  },
);
describeAdvice(
  "a tenant's service that holds a request's",
  program((b) => [payments(b).scoped('request'), b.register(Reports, [Work]).scoped('tenant')]),
  {
    'Make Reports scoped("request")': program((b) => [
      payments(b).scoped('request'),
      b.register(Reports, [Work]).scoped('request'),
    ]),
    'depend on ambient(Work)': {
      ...program((b) => [payments(b).scoped('request'), b.register(Reports, [ambient(Work)]).scoped('tenant')]),
      ...payFrom(requestIn, (current) => current()),
    },
  },
);

const inJob = (wire: Wiring, open = jobIn) => ({
  wire: declared((b) => [wire(b), b.register(Reports, [Work]).scoped('job')]),
  ...payFrom(open),
});
describeAdvice(
  "a job's service that needs a request's",
  inJob((b) => payments(b).scoped('request')),
  { 'Make Work scoped("request", "job")': inJob((b) => payments(b).scoped('request', 'job')) },
);
describeAdvice(
  "a job's service that needs an undeclared tag",
  inJob((b) => payments(b).scoped('region')),
  {
    'declare "region" as a scope around "job"': inJob(
      (b) => payments(b.registerScope('region').registerScope('tenant', { inside: 'region' })).scoped('region'),
      (container) => jobIn(container.beginScope('region')),
    ),
  },
);
describeAdvice(
  "a job's service that needs a request's value",
  inJob((b) => b.registerScope('request', { provides: [Work] })),
  {
    'Add Work to the provides of "job", and provide it there': inJob(
      (b) => b.registerScope('request', { provides: [Work] }).registerScope('job', { provides: [Work] }),
      (container) => jobIn(container).provide(Work, new Card()),
    ),
  },
);
describeAdvice(
  "a singleton's owned value that needs a request",
  program((b) => [payments(b).scoped('request'), b.register(Reports, [factory(owned(Work))]).singleton()]),
  {
    'Put ambient() in place of that owned()': {
      ...program((b) => [payments(b).scoped('request'), b.register(Reports, [ambient(Work)]).singleton()]),
      ...payFrom(requestIn, (current) => current()),
    },
  },
);

const nesting = (...declarations: [tag: string, inside?: string][]) => ({
  wire: (b) => [declarations.map(([tag, inside]) => b.registerScope(tag, { inside })), payments(b)],
  use: (scope) => scope.resolve(Work).pay(),
});
describeAdvice('a scope inside an undeclared one', nesting(['request', 'tenant']), {
  'Add registerScope("tenant")': nesting(['request', 'tenant'], ['tenant']),
});
describeAdvice('scopes inside each other', nesting(['request', 'tenant'], ['tenant', 'request']), {
  'Leave out the inside of the outermost scope': nesting(['request', 'tenant'], ['tenant']),
});
describeAdvice('a scope inside two others', nesting(['a'], ['b'], ['job', 'a'], ['job', 'b']), {
  'Keep one': nesting(['a'], ['b'], ['job', 'a']),
  'give the two kinds a tag each': nesting(['a'], ['b'], ['job', 'a'], ['other job', 'b']),
});
