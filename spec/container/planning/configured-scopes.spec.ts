import { expect } from 'chai';
import {
  all,
  attribute,
  constant,
  type ContainerBuilder,
  type Dependency,
  factory,
  index,
  keyed,
  optional,
  type Scope,
} from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { build, repeatedly } from '../../support/wiring.js';

/** The same numbers for the same seed. */
function randomBelow(seed: number): (limit: number) => number {
  return (limit) => (seed = (seed * 48271) % 2147483647) % limit;
}

const names = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

/** Reads what each relationship gives, so that a value shows all that it was made from. */
const relationships: [(name: string) => Dependency, (value: never) => unknown][] = [
  [(name) => optional(name), (value) => value],
  [(name) => optional(keyed(name, 'key')), (value) => value],
  [(name) => all(name), (values) => values.join('+')],
  [(name) => factory(optional(name)), (make) => make()],
  [(name) => index(name), (byKey) => byKey.has('key') && byKey.get('key')],
];

/** A few registrations, each of which needs only services that come earlier in the alphabet. */
function randomWiring(below: (limit: number) => number, label: string, count: number) {
  const steps = Array.from({ length: count }, (_, step) => {
    const at = below(names.length);
    const name = names[at]!;
    const needs = Array.from(
      { length: at && below(3) },
      () => [names[below(at)]!, ...relationships[below(5)]!] as const,
    );
    const [kind, isScoped] = [below(5), below(2)];
    const list = needs.map(([need, relate]) => relate(need));
    const make = (...values: unknown[]) => `${label}${step}(${needs.map(([, , read], each) => read(values[each]))})`;
    return (b: ContainerBuilder) => {
      if (kind === 0) return b.registerDecorator(name, [name, ...list], (inner, ...rest) => make(...rest) + inner);
      const registration = b.registerFactory(list, make).withLifetime(isScoped ? 'scoped' : 'transient');
      return kind === 1
        ? registration.keyed(name, 'key')
        : kind === 2
          ? registration.replacing(name)
          : registration.as(name);
    };
  });
  return (b: ContainerBuilder) => steps.forEach((step) => step(b));
}

describeEachEngine('a configured scope', (build) => {
  it('gives what one container with all the registrations would, whatever its ancestors have resolved', () => {
    const quiet = { warnings: 'ignore' } as const;
    const valuesIn = (scope: Scope) =>
      names.map((name) => [scope.beginScope().tryResolve(name), scope.beginScope().resolveAll(name)]);
    for (let seed = 1; seed <= 40; seed++) {
      const below = randomBelow(seed * 7919);
      const wirings = [
        randomWiring(below, 'root', 10),
        randomWiring(below, 'tenant', 2),
        randomWiring(below, 'job', 1),
      ];
      const scopes: Scope[] = [build(wirings[0]!, quiet)];
      for (const wire of wirings.slice(1)) {
        if (below(2)) valuesIn(scopes.at(-1)!);
        scopes.push(scopes.at(-1)!.beginScope(wire));
      }
      for (const depth of [2, 0, 1, 2]) {
        const flat = build((b) => wirings.slice(0, depth + 1).forEach((wire) => wire(b)), quiet);
        expect(valuesIn(scopes[depth]!), `seed ${seed}, depth ${depth}`).to.eql(valuesIn(flat));
      }
    }
  });

  it('keeps its scoped instances apart from those of its parent and its siblings', () => {
    const container = build((b) =>
      b
        .registerFactory([], () => ({}))
        .as('work')
        .scoped(),
    );
    const tenant = () =>
      container.beginScope((b) =>
        b
          .registerFactory([], () => ({}))
          .as('own')
          .scoped(),
      );
    const scopes = [container.beginScope(), tenant(), tenant()];
    repeatedly(() =>
      expect(new Set(scopes.flatMap((each) => [each.resolve('work'), each.tryResolve('own')])).size).to.equal(6),
    );
  });
});

describe('what a configured scope adds', () => {
  class Report {
    constructor(readonly theme: unknown) {}
    title() {
      return 'report';
    }
  }

  it('reaches an inherited consumer through its source', () => {
    const container = build((b) => b.register(Report, [optional('theme')]));
    const child = container.beginScope((b) =>
      b.registerSource((service, late) => late.registerInstance('dark').as(service)),
    );
    expect([container, child].map((each) => each.resolve(Report).theme)).to.eql([undefined, 'dark']);
  });

  it('reaches an inherited class through its registered interceptor', () => {
    const Loud = attribute('Loud');
    Loud.on(Report, 'title');
    const container = build((b) => b.register(Report, [constant(1)]));
    const child = container.beginScope((b) => b.registerInterceptor((call) => `${call.proceed()}!`, Loud));
    expect([container, child].map((each) => each.resolve(Report).title())).to.eql(['report', 'report!']);
  });

  it('reaches an inherited class whose interceptor class it registers', () => {
    class Signing {
      constructor(readonly signature = 'root') {}
      intercept() {
        return this.signature;
      }
    }
    const container = build((b) => b.register(Report, [constant(1)]).interceptedBy(Signing));
    const child = container.beginScope((b) => b.register(Signing, [constant('child')]));
    expect([container, child].map((each) => each.resolve(Report).title())).to.eql(['root', 'child']);
  });
});
