// The tokens and facts here are written as `tenon generate` writes them. Its own specs run the command itself.
import { expect } from 'chai';
import { all, constant, type ContainerBuilder, index, type Service, token } from 'tenon-di';
import { generic, GenericsModule, typeArgument, type TypeArgument } from 'tenon-di/generics';
import { build, expectWords, failure, problem, refusalOf } from '../support/wiring.js';
import { described, generated, Labelled, Order, Sql, T, withGenerics } from './fixtures.js';

type Facts = ReturnType<NonNullable<ConstructorParameters<typeof GenericsModule>[0]>>;

class Place {}
class Cancel {}
const Handler = generated('bus#Handler<?>');
const Audited = generated('bus#Audited');
const [PlaceType, CancelType] = [generated('shop#Place'), generated('shop#Cancel')];
const HandlerOfPlace = generated('bus,shop#Handler<Place, number>');
const HandlerOfCancel = generated('bus,shop#Handler<Cancel>');
const HandlerOfAny = generated('bus#Handler<any>');
const R = typeArgument(1);

class Auditing {
  constructor(
    readonly inner: Labelled,
    readonly result: TypeArgument<unknown>,
  ) {}
  describe() {
    return `audit(${this.inner.describe()}): ${this.result.name}`;
  }
}

const libraryFacts: Facts = [
  { type: Handler, defaults: [undefined, generated('#void')] },
  { type: Auditing, implements: [generic(Handler, typeArgument(0, Audited), R)] },
];
const shopFacts: Facts = [
  { type: PlaceType, class: Place, isNot: [Audited], keyOf: [Handler] },
  { type: CancelType, class: Cancel, is: [Audited], keyOf: [Handler] },
];
const facts = () => [...libraryFacts, ...shopFacts];

const handler = (b: ContainerBuilder, label: string) => b.register(Labelled, [constant(label)]);
const handlers = (b: ContainerBuilder) => [
  handler(b, 'place').as(HandlerOfPlace),
  handler(b, 'cancel').as(HandlerOfCancel),
];
const auditing = (b: ContainerBuilder) =>
  b.registerDecorator(Handler, Auditing).withDefaults({ dependencies: [generic(Handler, T, R), R] });
const bus = (b: ContainerBuilder, dependency = index(Handler)) =>
  b.registerFactory([dependency], (each) => each).as('bus');

describe('a generated type', () => {
  it('is served by an open registration, with no facts', () => {
    const Repository = generated('db#Repository<?>');
    const Mapper = generated('#Mapper<?>');
    const cases = [
      ['db#Repository<Order>', ',db#Mapper<Order>', 'Order'],
      ['db,shop:a#Repository<Ns.Order>', ',shop:a#Mapper<Ns.Order>', 'Ns.Order'],
      ['db#Repository<string>', '#Mapper<string>', 'string'],
      ['db,,shop#Repository<Array<Order>>', ',,shop#Mapper<Array<Order>>', 'Array<Order>'],
      ['db,a,b#Repository<A | B<-1>>', ',a,b#Mapper<A | B<-1>>', 'A | B<-1>'],
      ['db#Repository<"a, <b> \\" ?%23">', '#Mapper<"a, <b> \\" ?%23">', '"a, <b> \\" ?#"'],
    ] as const;
    for (const [repository, mapper, name] of cases) {
      const container = build(
        withGenerics((b) => {
          b.registerInstance('mapper').as(generated(mapper));
          b.registerFactory([generic(Mapper, T), T], (found, type) => [found, type.name]).as(Repository);
        }),
      );
      expect(container.resolve(generated(repository))).to.eql(['mapper', name]);
    }
  });

  it('has its class as a type argument, none if it is an interface, and an error if nobody has said', () => {
    const Box = generated('db#Box<?>');
    const container = build(
      withGenerics(
        (b) => b.register(Sql, [T]).as(Box),
        () => [...shopFacts, { type: Audited }],
      ),
    );
    const classOf = (type: Service) => container.resolve(generic<Sql>(Box, type)).type.class;
    expect([PlaceType, Audited, generated('#string')].map(classOf)).to.eql([Place, undefined, undefined]);
    failure('invalid-registration', () => classOf(generated('old#Unknown')));
  });

  it('stands for its class on a hand-made token', () => {
    const Validator = generic<string>(token('Validator'));
    const wire = (b: ContainerBuilder) => {
      b.registerInstance('strict').as(generic(Validator, Cancel));
      b.register(Labelled, [generic<string>(Validator, T)]).as(Handler);
    };
    expect(build(withGenerics(wire, facts)).resolve(HandlerOfCancel).describe()).to.equal('strict');
  });

  it('takes no hand-made argument', () => {
    expectWords(failure('invalid-registration', () => generic(Handler, Order)).message, 'generated token');
  });

  it('closes a class by what it implements, in the order of its own type parameters', () => {
    const Pair = generated('db#Pair<?>');
    const swapped = () => [{ type: Sql, implements: [generic(Pair, R, T)] }];
    const closed = generated('db#Pair<string, number>');
    for (const service of [Pair, closed]) {
      const container = build(
        withGenerics(
          (b) =>
            b
              .register(Sql)
              .withDefaults({ dependencies: [T] })
              .as(service),
          swapped,
        ),
      );
      expect(container.resolve(closed).describe()).to.equal('sql number');
    }
    const other = withGenerics(
      (b) =>
        b
          .register(Sql)
          .withDefaults({ dependencies: [T] })
          .as(Handler),
      swapped,
    );
    expectWords(
      failure('invalid-registration', () => build(other).resolve(HandlerOfPlace)).message,
      'implements Handler',
    );
  });
});

describe("a library's decorator", () => {
  it("wraps the application's handlers that meet its constraint, with the defaults filled in", () => {
    const container = build((b) => {
      b.registerModule(new GenericsModule(() => libraryFacts));
      auditing(b);
      b.registerModule(new GenericsModule(() => shopFacts));
      handlers(b);
      handler(b, 'any').as(HandlerOfAny);
    });
    expect(described(container.resolveAll(Handler))).to.eql(['place', 'audit(cancel): void', 'audit(any): void']);
  });

  it('fails the build where nobody has judged its constraint', () => {
    const wire = withGenerics(
      (b) => [auditing(b), handler(b, '').as(HandlerOfCancel)],
      () => libraryFacts,
    );
    expectWords(refusalOf(wire), 'not known whether Cancel extends Audited', 'tenon generate');
  });

  it('uses the facts that a child scope brings', () => {
    const container = build(
      withGenerics(
        (b) => auditing(b).suppressWarning('no-effect'),
        () => libraryFacts,
      ),
    );
    const child = container.beginScope((b) => void withGenerics(handlers, () => shopFacts)(b));
    expect(child.resolve(HandlerOfCancel).describe()).to.equal('audit(cancel): void');
  });
});

describe('an index over generated types', () => {
  it("has each command's class, and the keys of the handler of any", () => {
    const container = build(
      withGenerics((b) => [handlers(b), handler(b, 'old').keyed(HandlerOfAny, Order), bus(b)], facts),
    );
    const byClass = container.resolve(index(Handler));
    expect(byClass.keys()).to.eql([Place, Cancel, Order]);
    expect(described(byClass.keys().map((key) => byClass.get(key)))).to.eql(['place', 'cancel', 'old']);
  });

  it('fails the build for a command with no handler, unless an open one serves it or the index gives arrays', () => {
    const some = (b: ContainerBuilder) => handler(b, 'place').as(HandlerOfPlace);
    expectWords(
      problem(
        'missing-service',
        withGenerics((b) => [some(b), bus(b)], facts),
      ).message,
      'no Handler for Cancel',
    );
    build(withGenerics((b) => [some(b), bus(b, index(all(Handler)))], facts));
    const container = build(withGenerics((b) => [some(b), bus(b), b.register(Sql, [T]).as(Handler)], facts));
    expect(container.resolve(index(Handler)).get(Cancel).describe()).to.equal('sql Cancel');
  });

  it('leaves out what a pattern with a wildcard does not match', () => {
    const container = build(withGenerics(handlers, facts));
    const returning = (type: string) =>
      described(container.resolveAll(generic(Handler, generated('#?'), generated(type))));
    expect(['#number', '#void', '#string'].map(returning)).to.eql([['place'], ['cancel'], []]);
  });
});
