import { expect } from 'chai';
import {
  constant,
  ContainerBuilder,
  factory,
  forwardRef,
  keyed,
  optional,
  parameter,
  type ParameterRule,
  TenonError,
  token,
} from 'tenon-di';
import { evaluate } from './support/evaluate.js';
import { errorOf, problemOf } from './support/wiring.js';

// Its parameter keeps its name when the specs are minified.
const Greeter = evaluate("class Greeter { constructor(greeting = 'default') { this.greeting = greeting; } }");

const always =
  (value: unknown): ParameterRule =>
  () =>
    constant(value);

describe('the order of parameter sources', () => {
  const order = [
    'resolve',
    'withParameter',
    'own rule',
    'later own rule',
    'module',
    'later module',
    'declared',
    'default',
  ];

  order.forEach((winner, rank) => {
    it(`puts "${winner}" before ${order.slice(rank + 1).join(', ') || 'nothing'}`, () => {
      const has = (source: string): boolean => order.indexOf(source) >= rank;
      const builder = new ContainerBuilder();
      for (const name of ['module', 'later module'].filter(has)) {
        builder.registerModule({
          attachToRegistration: (registration) => void registration.withParameterRule(always(name)),
        });
      }
      const registration = builder.register(Greeter, has('declared') ? [constant('declared')] : undefined);
      for (const name of ['own rule', 'later own rule'].filter(has)) registration.withParameterRule(always(name));
      if (has('withParameter')) registration.withParameter('greeting', 'withParameter');
      const greeter = builder.build().resolve(Greeter, has('resolve') ? { greeting: 'resolve' } : undefined);
      expect(greeter.greeting).to.equal(winner);
    });
  });
});

describe('a parameter rule', () => {
  it('sees the name, position, service, optionality and owner of each parameter [names]', () => {
    const IClock = token<object>('IClock');
    class Report {
      constructor(greeter: Greeter, clock: object | undefined, renamed: Greeter, count = 1) {}
    }
    const seen: unknown[] = [];
    const builder = new ContainerBuilder();
    builder.register(Greeter);
    builder
      .register(Report, [
        Greeter,
        optional(IClock),
        parameter(
          'other',
          forwardRef(() => Greeter),
        ),
      ])
      .withParameterRule((p) => void seen.push([p.name, p.position, p.service, p.isOptional, p.owner]));
    builder.build();
    expect(seen.slice(0, 3)).to.eql([
      ['greeter', 0, Greeter, false, Report],
      ['clock', 1, IClock, true, Report],
      ['other', 2, Greeter, false, Report],
    ]);
    expect(seen[3]).to.eql(['count', 3, undefined, true, Report]);
  });

  it('tells a relationship, which has no service either, from a parameter with nothing declared [names]', () => {
    class Report {
      constructor(plain: Greeter, later: unknown, fixed: unknown, undeclared = 1) {}
    }
    const seen: unknown[] = [];
    const builder = new ContainerBuilder();
    builder.register(Greeter);
    builder
      .register(Report, [Greeter, factory(Greeter), constant(undefined)])
      .withParameterRule((p) => void seen.push([p.name, p.service, p.isDeclared]));
    builder.build();
    expect(seen).to.eql([
      ['plain', Greeter, true],
      ['later', undefined, true],
      ['fixed', undefined, true],
      ['undeclared', undefined, false],
    ]);
  });

  it('may pass with null too', () => {
    const builder = new ContainerBuilder();
    builder.register(Greeter).withParameterRule(() => null as never);
    expect(builder.build().resolve(Greeter).greeting).to.equal('default');
  });

  it('is told to use constant() when it returns a plain value', () => {
    for (const answer of [{ log() {} }, 3, false, Promise.resolve(Greeter)]) {
      const builder = new ContainerBuilder();
      builder.register(Greeter).withParameterRule(() => answer as never);
      const { code, message } = problemOf(builder);
      expect(code).to.equal('invalid-registration');
      expect(message).to.include('"greeting"').and.include('rule').and.include('constant(');
    }
  });

  it('runs once per parameter, never per resolve', () => {
    let runs = 0;
    const builder = new ContainerBuilder();
    builder.register(Greeter).withParameterRule(() => constant(++runs));
    const container = builder.build();
    expect(runs).to.equal(1);
    expect([container, container.beginScope()].map((scope) => scope.resolve(Greeter).greeting)).to.eql([1, 1]);
    expect(runs).to.equal(1);
  });

  it('can ask about registrations that come later', () => {
    const builder = new ContainerBuilder();
    builder
      .register(Greeter)
      .withParameterRule((_, registry) =>
        ['de', 'fr'].map((key) => keyed(String, key)).find((d) => registry.isRegistered(d)),
      );
    builder.registerInstance('salut').keyed(String, 'fr');
    expect(builder.build().resolve(Greeter).greeting).to.equal('salut');
  });

  it('has its answer checked by the build', () => {
    const builder = new ContainerBuilder();
    builder.register(Greeter).withParameterRule(() => token('IMissing'));
    expect(problemOf(builder)).to.deep.include({ code: 'missing-service', path: ['Greeter', 'IMissing'] });
  });

  it('turns what it throws into a build problem that names the class and parameter', () => {
    const cause = new Error('no greeting today');
    const builder = new ContainerBuilder();
    builder.register(Greeter).withParameterRule(() => {
      throw cause;
    });
    const problem = problemOf(builder);
    expect(problem.cause).to.equal(cause);
    expect(problem.message).to.include('Greeter').and.include('"greeting"').and.include('no greeting today');
  });

  it('chooses the code of the problem by throwing a TenonError', () => {
    const builder = new ContainerBuilder();
    builder.register(Greeter).withParameterRule(() => {
      throw new TenonError('missing-setting', 'The vault has no greeting.');
    });
    expect(problemOf(builder).code).to.equal('missing-setting');
  });
});

describe('parameters given by name', () => {
  const Letter = evaluate(
    'class Letter { constructor(greeter, greeting) { this.greeter = greeter; this.greeting = greeting; } }',
  );

  function letters(): ContainerBuilder {
    const builder = new ContainerBuilder();
    builder.register(Greeter);
    builder.register(Letter, [Greeter, constant('declared')]);
    return builder;
  }

  for (const value of [0, false, '', null, undefined]) {
    it(`count as supplied when they are ${JSON.stringify(value)}`, () => {
      const builder = letters();
      expect(builder.build().resolve(Letter, { greeting: value }).greeting).to.equal(value);
      const other = letters();
      other.register(Letter, [Greeter, constant('declared')]).withParameter('greeting', value);
      expect(other.build().resolve(Letter).greeting).to.equal(value);
    });
  }

  it('reach that component alone, never its dependencies', () => {
    const builder = letters();
    builder.register(Letter, [Greeter, constant('')]).withParameter('greeting', 'fixed');
    const container = builder.build();
    expect(container.resolve(Letter)).to.nested.include({ greeting: 'fixed', 'greeter.greeting': 'default' });
    expect(container.resolve(Letter, { greeting: 'hi' })).to.nested.include({
      greeting: 'hi',
      'greeter.greeting': 'default',
    });
  });

  it('last for one resolve', () => {
    const container = letters().build();
    container.resolve(Letter, { greeting: 'hi' });
    expect(container.resolve(Letter).greeting).to.equal('declared');
  });

  it('pass through an injected factory', () => {
    expect(letters().build().resolve(factory(Letter))({ greeting: 'hi' }).greeting).to.equal('hi');
  });

  it('reach the parameters of a factory function [names]', () => {
    const builder = new ContainerBuilder();
    builder
      .registerFactory([constant(1), constant(2)], (width, height) => [width, height])
      .as('size')
      .withParameter('height', 5);
    expect(builder.build().resolve('size', { width: 4 })).to.eql([4, 5]);
  });

  it('are resolved when withParameter is given a relationship, and kept when it is given a class', () => {
    const builder = letters();
    builder.registerInstance('salut').keyed(String, 'fr');
    builder.register(Letter).withParameter('greeting', keyed(String, 'fr')).withParameter('greeter', Greeter);
    expect(builder.build().resolve(Letter)).to.include({ greeting: 'salut', greeter: Greeter });
  });

  for (const lifetime of ['scoped', 'singleton'] as const) {
    it(`are refused at resolve for a ${lifetime} service`, () => {
      const builder = new ContainerBuilder();
      builder.register(Greeter).withLifetime(lifetime);
      const scope = builder.build().beginScope();
      expect(errorOf(() => scope.resolve(Greeter, { greeting: 'hi' })).message)
        .to.include('Greeter')
        .and.include(lifetime);
    });
  }

  it('fail the build, with the names there are, when withParameter matches none', () => {
    const builder = letters();
    builder.register(Letter, [Greeter, constant('')]).withParameter('greting', 'hi');
    const { code, message } = problemOf(builder);
    expect(code).to.equal('unknown-parameter');
    expect(message).to.include('"greting"').and.include('"greeter", "greeting"').and.include('parameter(');
  });

  it('fail the resolve, with the names there are, when one matches none', () => {
    const { code, message } = errorOf(() => letters().build().resolve(Letter, { title: 'Dr' }));
    expect(code).to.equal('unknown-parameter');
    expect(message).to.include('"title"').and.include('"greeter", "greeting"');
  });

  it('are never taken from Object.prototype [names]', () => {
    class Odd {
      constructor(
        readonly valueOf: unknown,
        readonly other: unknown,
      ) {}
    }
    const builder = new ContainerBuilder();
    builder.register(Odd, [constant('declared'), constant(1)]);
    expect(builder.build().resolve(Odd, { other: 2 }).valueOf).to.equal('declared');
  });
});
