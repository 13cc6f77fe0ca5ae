import { expect } from 'chai';
import {
  all,
  anyKey,
  argument,
  constant,
  type ContainerBuilder,
  factory,
  forwardRef,
  index,
  keyed,
  lazy,
  named,
  optional,
  owned,
  parameter,
  Scope,
} from 'tenon-di';
import { Card, Cash, Invoice, IPayments, paid, probes, raise } from '../../support/fixtures.js';
import { build, expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../../support/wiring.js';

function cardAndCash(builder: ContainerBuilder): void {
  builder.register(Card).as(IPayments).singleton();
  builder.register(Cash).as(IPayments);
}

describe('all', () => {
  it('is a new array each time, with each member under its own lifetime', () => {
    const { Till } = probes();
    const container = build((b) => [cardAndCash(b), b.register(Till, [all(IPayments)])]);
    const [card, cash] = container.resolveAll(IPayments);
    repeatedly(() => {
      const members = container.resolve(Till).args[0].splice(0);
      expect(members).to.have.length(2).and.include(card).and.not.include(cash);
    });
  });

  it('is a new empty array when nothing matches', () => {
    const { Till } = probes();
    const container = build((b) => b.register(Till, [all(IPayments), all(keyed(IPayments, 1)), all(lazy(Card))]));
    repeatedly(() => expect(container.resolve(Till).args.map((members) => members.push('mine'))).to.eql([1, 1, 1]));
  });

  it('keeps members that are arrays or undefined', () => {
    const container = build((b) => [[1], undefined].map((value) => b.registerInstance(value).as('value')));
    repeatedly(() => expect(container.resolveAll('value')).to.eql([[1], undefined]));
  });
});

describe('optional', () => {
  it('lets a default apply, unless the service is registered', () => {
    class Server {
      constructor(readonly port = 80) {}
    }
    const server = (b: ContainerBuilder) => b.register(Server, [optional(Number)]);
    expect(build(server).resolve(Server).port).to.equal(80);
    expect(build((b) => [server(b), b.registerInstance(0).as(Number)]).resolve(Server).port).to.equal(0);
  });

  it('does not hide what a registered service lacks', () => {
    const { App, Cache } = probes();
    const { path } = problem('missing-service', (b) => [
      b.register(App, [optional(Cache)]),
      b.register(Cache, ['redis']),
    ]);
    expect(path).to.eql(['App', 'Cache', 'redis']);
  });

  it('does not hide a failure, and nor does tryResolve', () => {
    const container = build((b) => {
      b.registerFactory((scope) => scope.resolve('missing')).as('lacking');
      b.register(Card).scoped();
    });
    failure('missing-service', () => container.tryResolve('lacking'));
    failure('no-scope', () => container.tryResolve(Card));
    expect(container.tryResolve('missing')).to.equal(undefined);
  });
});

describe('lazy', () => {
  it('builds at the first read, once, even a value that is undefined', () => {
    let runs = 0;
    const held = build((b) => b.registerFactory([], () => void runs++).as('value')).resolve(lazy('value'));
    expect(runs).to.equal(0);
    repeatedly(() => expect(held.value).to.equal(undefined));
    expect(runs).to.equal(1);
  });

  it('is separate for each consumer', () => {
    const { Till } = probes();
    const container = build((b) => [b.register(Card), b.register(Till, [lazy(Card)])]);
    expect(new Set([1, 2, 3].map(() => container.resolve(Till).args[0].value)).size).to.equal(3);
  });

  it('tries again after a failure', () => {
    let runs = 0;
    const container = build((b) => b.registerFactory([], () => runs++ || raise(new Error('first'))).as('value'));
    const held = container.resolve(lazy('value'));
    failure('activation-failed', () => held.value);
    expect(held.value).to.equal(1);
  });

  for (const lifetime of ['singleton', 'scoped', 'transient'] as const) {
    it(`breaks a cycle of ${lifetime} services`, () => {
      const { Orders, Billing } = probes();
      const container = build((b) => {
        b.register(Orders, [lazy(Billing)]).withLifetime(lifetime);
        b.register(Billing, [Orders]).withLifetime(lifetime);
      });
      repeatedly(() => {
        const orders = container.beginScope().resolve(Orders);
        expect(orders.args[0].value.args[0] === orders).to.equal(lifetime !== 'transient');
      });
    });

    it(`names the loop when a ${lifetime} reads it too early, also after a success`, () => {
      let early = true;
      class Orders {
        constructor(billing: { value: unknown }) {
          if (early) void billing.value;
        }
      }
      const { Billing } = probes();
      const container = build((b) => [
        b.register(Orders, [lazy(Billing)]).withLifetime(lifetime),
        b.register(Billing, [Orders]),
      ]);
      const expectLoop = () => {
        const { path } = failure('circular-dependency', () => container.beginScope().resolve(Orders));
        expect(path).to.eql(['Orders', 'Billing', 'Orders']);
      };
      repeatedly(expectLoop);
      if (lifetime === 'singleton') return;
      early = false;
      repeatedly(() => container.beginScope().resolve(Billing));
      early = true;
      repeatedly(expectLoop);
    });
  }
});

describe('factory', () => {
  it("resolves at each call, under the service's lifetime", () => {
    const container = build((b) => [b.register(Card), b.register(Cash).singleton()]);
    const [card, cash] = [container.resolve(factory(Card)), container.resolve(factory(Cash))];
    expect([card() === card(), cash() === cash()]).to.eql([false, true]);
  });

  it("is bound to its consumer's scope: each sees its own user", () => {
    const { Controller, Greeting } = probes();
    const container = build((b) => {
      b.registerScopeValue('user');
      b.register(Greeting, ['user']);
      b.register(Controller, [factory(Greeting)]).scoped();
    });
    const users = ['ada', 'bob', 'cy'];
    const factories = users.map((user) => container.beginScope().provide('user', user).resolve(Controller).args[0]);
    repeatedly(() => expect(factories.map((greet) => greet().args[0])).to.eql(users));
  });

  it('lets a class build a tree of itself', () => {
    class Tree {
      readonly children: Tree[];
      constructor(depth: number, grow: (parameters: { depth: number }) => Tree) {
        this.children = depth ? [grow({ depth: depth - 1 }), grow({ depth: depth - 1 })] : [];
      }
    }
    const container = build((b) => b.register(Tree, [argument('depth'), factory(Tree)]));
    repeatedly(() => expect(container.resolve(Tree, { depth: 2 }).children[1]!.children).to.have.length(2));
  });
});

describe('owned', () => {
  function setUp() {
    const log: string[] = [];
    const { Job, UnitOfWork, Pool } = probes(log);
    const container = build((b) => {
      b.register(Pool).singleton();
      b.register(UnitOfWork, [Pool]).scoped();
      b.register(Job, [UnitOfWork]);
    });
    return { log, container, Job, UnitOfWork };
  }

  it('has a scope of its own, which dispose() ends', async () => {
    const { log, container, Job, UnitOfWork } = setUp();
    const scope = container.beginScope();
    const job = scope.resolve(owned(Job));
    expect(job.value.args[0]).not.to.equal(scope.resolve(UnitOfWork));
    await job.dispose();
    expect(log).to.eql(['Job', 'UnitOfWork']);
    await container.dispose();
    expect(log).to.eql(['Job', 'UnitOfWork', 'UnitOfWork', 'Pool']);
  });

  it('works with await using, from a factory in the root', async () => {
    const { log, container, Job } = setUp();
    const createJob = container.resolve(factory(owned(Job)));
    await repeatedlyAsync(async () => {
      {
        await using job = createJob();
        expect([job.value instanceof Job, log]).to.eql([true, []]);
      }
      expect(log.splice(0)).to.eql(['Job', 'UnitOfWork']);
    });
  });

  it('ends with its parent if nobody disposed it', async () => {
    const { log, container, Job } = setUp();
    container.resolve(owned(Job));
    await container.dispose();
    expect(log).to.eql(['Job', 'UnitOfWork', 'Pool']);
  });

  it('sees the values and tagged scopes above it', () => {
    const { Job } = probes();
    const scope = build((b) => [
      b.registerScopeValue('user'),
      b.register(Card).scoped('request'),
      b.register(Job, ['user', Card]),
    ])
      .beginScope('request')
      .provide('user', 'ada');
    expect(scope.resolve(owned(Job)).value.args).to.have.ordered.members(['ada', scope.resolve(Card)]);
  });
});

describe('argument', () => {
  it('takes the value passed to resolve or to a factory, falsy ones too', () => {
    const { Page } = probes();
    const container = build((b) =>
      b
        .register(Page, [argument('id')])
        .asSelf()
        .named(Page, 'a'),
    );
    for (const id of [7, 0, '', null, undefined]) {
      expect(container.resolve(Page, { id }).args).to.eql([id]);
      expect(container.resolveNamed(Page, 'a', { id }).args).to.eql([id]);
      expect(container.resolve(factory(Page))({ id }).args).to.eql([id]);
      expect(container.resolve(factory(owned(Page)))({ id }).value.args).to.eql([id]);
    }
  });

  it('is not remembered from an earlier call', () => {
    class Page {
      constructor(readonly id: unknown) {}
    }
    const container = build((b) => b.register(Page, [argument('id')]));
    repeatedly(() => {
      container.resolve(Page, { id: 1 });
      expectWords(failure('unresolved-parameter', () => container.resolve(Page)).message, 'Page', '"id"');
    });
  });

  it('may be optional, and is never inherited from Object.prototype', () => {
    const { Page } = probes();
    const container = build((b) => b.register(Page, [argument('id'), optional(argument('toString'))]));
    expect(container.resolve(Page, { id: 1 }).args).to.eql([1, undefined]);
  });

  it('fails the build where nobody can pass it', () => {
    class Page {
      constructor(readonly id: unknown) {}
    }
    const { Site } = probes();
    problem('unresolved-parameter', (b) => b.register(Page, [argument('id')]).singleton());
    const wire = (b: ContainerBuilder) => [b.register(Page, [argument('id')]), b.register(Site, [Page])];
    expectWords(problem('unresolved-parameter', wire).message, 'Page', '"id"', 'factory(');
  });

  it('that is misspelt gets the right name', () => {
    const { Page } = probes();
    const container = build((b) => b.register(Page, [optional(argument('title'))]));
    expectWords(
      failure('unknown-parameter', () => container.resolve(Page, { titel: 1 })).message,
      '"titel"',
      '"title"',
    );
  });

  it('is refused for a shared service', () => {
    const scope = build((b) => [b.register(Card).singleton(), b.register(Cash).scoped()]).beginScope();
    for (const Class of [Card, Cash]) {
      scope.resolve(Class);
      failure('unknown-parameter', () => scope.resolve(Class, { id: 1 }));
    }
  });
});

describe('constant, parameter and forwardRef', () => {
  it('constant injects its value, even a service, a relationship or undefined', () => {
    const { Consumer } = probes();
    const values = [Card, IPayments, all(Card), undefined];
    const container = build((b) => b.register(Consumer, values.map(constant)));
    repeatedly(() => expect(container.resolve(Consumer).args).to.have.ordered.members(values));
  });

  it('parameter injects its dependency, and names it for resolve()', () => {
    const { Server } = probes();
    const container = build((b) => b.register(Server, [parameter('port', constant(80))]));
    repeatedly(() =>
      expect([container.resolve(Server).args, container.resolve(Server, { port: 1 }).args]).to.eql([[80], [1]]),
    );
  });

  it('forwardRef names a service that is defined later', () => {
    class Early {
      static inject = [
        forwardRef(() => Late),
        keyed(
          forwardRef(() => Late),
          1,
        ),
        all(forwardRef(() => Late)),
      ] as const;
      readonly args: unknown[];
      constructor(...args: unknown[]) {
        this.args = args;
      }
    }
    class Late {}
    const container = build((b) => [b.register(Early), b.register(Late).asSelf().keyed(Late, 1)]);
    expect(container.resolve(Early).args).to.eql([new Late(), new Late(), [new Late()]]);
  });

  it('forwardRef does not break a cycle of instances', () => {
    const { Egg, Hen } = probes();
    problem('circular-dependency', (b) => [b.register(Egg, [forwardRef(() => Hen)]), b.register(Hen, [Egg])]);
  });

  it('forwardRef that throws, or gives undefined, is a problem of its class', () => {
    const { Early } = probes();
    const cause = new ReferenceError('Late is not defined');
    expect(problem('invalid-registration', (b) => b.register(Early, [forwardRef(() => raise(cause))])).cause).to.equal(
      cause,
    );
    expectWords(
      refusalOf((b) => b.register(Early, [forwardRef(() => undefined as never)])),
      'Early',
      'parameter 1',
    );
  });

  it('forwardRef that gives itself is a problem, not an endless loop', () => {
    const { Early } = probes();
    let calls = 0;
    const endless: ReturnType<typeof forwardRef> = forwardRef(() => (++calls < 1e5 ? endless : raise(new Error())));
    failure('invalid-container', () => build((b) => b.register(Early, [endless])));
    expect(calls).to.be.below(1e5);
  });
});

describe('Scope as a dependency', () => {
  it('is the scope that owns the consumer', () => {
    const { Shared, PerRequest, PerScope, Fresh } = probes();
    const container = build((b) => {
      b.register(Shared, [Scope]).singleton();
      b.register(PerRequest, [Scope]).scoped('request');
      b.register(PerScope, [Scope]).scoped();
      b.register(Fresh, [Scope]);
    });
    repeatedly(() => {
      const request = container.beginScope('request');
      const inner = request.beginScope();
      const owners = [Shared, PerRequest, PerScope, Fresh].map((Class) => inner.resolve(Class).args[0]);
      expect(owners).to.have.ordered.members([container, request, inner, inner]);
    });
  });
});

describe('nested relationships', () => {
  const container = () =>
    build((b) => {
      cardAndCash(b);
      b.register(Invoice).named(IPayments, 'invoice');
    });

  it('all(lazy), all(factory) and all(owned) wrap each member', () => {
    const scope = container();
    expect(paid(scope.resolve(all(lazy(IPayments))).map(({ value }) => value))).to.eql(['card', 'cash']);
    expect(paid(scope.resolve(all(factory(IPayments))).map((create) => create()))).to.eql(['card', 'cash']);
    expect(paid(scope.resolve(all(factory(owned(IPayments)))).map((create) => create().value))).to.eql([
      'card',
      'cash',
    ]);
    expect(scope.resolve(all(lazy(keyed(IPayments, anyKey))))[0]!.value.pay()).to.equal('invoice');
  });

  it('lazy(all), factory(all) and owned(all) wrap the collection', () => {
    const scope = container();
    expect(paid(scope.resolve(lazy(all(IPayments))).value)).to.eql(['card', 'cash']);
    expect(paid(scope.resolve(factory(all(IPayments)))())).to.eql(['card', 'cash']);
    expect(paid(scope.resolve(owned(all(IPayments))).value)).to.eql(['card', 'cash']);
  });

  it('optional applies at the level where it stands', () => {
    const scope = container();
    expect(scope.resolve(optional(lazy('missing')))).to.equal(undefined);
    expect(scope.resolve(optional(factory(owned(named(IPayments, 'missing')))))).to.equal(undefined);
    expect(scope.resolve(lazy(optional('missing'))).value).to.equal(undefined);
    expect(scope.resolve(factory(optional('missing')))()).to.equal(undefined);
    expect(scope.resolve(optional(all('missing')))).to.eql([]);
  });

  it('a key may stand inside or outside, also for an index', () => {
    const scope = container();
    expect(scope.resolve(lazy(keyed(IPayments, 'invoice'))).value.pay()).to.equal('invoice');
    expect(scope.resolve(lazy(index(IPayments))).value.keys()).to.eql(['invoice']);
    expect(scope.resolve(keyed(lazy(IPayments), 'invoice')).value.pay()).to.equal('invoice');
    expect(
      scope
        .resolve(index(factory(IPayments)))
        .get('invoice')()
        .pay(),
    ).to.equal('invoice');
    expectWords(failure('invalid-registration', () => scope.resolve(index(constant(1)))).message, 'index(');
  });

  it('isRegistered looks through them, and constructs nothing', () => {
    const { Database } = probes();
    const scope = build((b) => b.register(Database));
    const present = [Database, lazy(Database), factory(owned(Database)), forwardRef(() => Database), Scope, all(Card)];
    const absent = [Card, lazy(Card), factory(owned(Card)), keyed(Database, 1)];
    expect(present.filter((each) => !scope.isRegistered(each))).to.eql([]);
    expect(absent.filter((each) => scope.isRegistered(each))).to.eql([]);
    expect(Database.made).to.equal(0);
  });
});
