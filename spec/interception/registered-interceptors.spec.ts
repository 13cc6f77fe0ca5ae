import { expect } from 'chai';
import {
  all,
  anyKey,
  attribute,
  compose,
  ContainerBuilder,
  keyed,
  optional,
  serviceKey,
  TenonError,
  token,
} from 'tenon-di';
import type { Interceptor, Invocation, ModuleLike } from 'tenon-di';
import { Cache, CacheInterceptor, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { describeEachEngine } from '../support/engines.js';
import { problemsOf } from './support/wrapping.js';

const Audit = attribute<{ level?: string }>('Audit');
const Limit = attribute<number>('Limit');

class Orders {
  @Audit({ level: 'high' })
  cancel(): string {
    return 'cancelled';
  }
  @Audit()
  @Limit(3)
  place(): string {
    return this.cancel() && 'placed';
  }
  list(): string {
    return 'listed';
  }
}

class Plain {
  cancel(): string {
    return 'plain';
  }
}

let seen: string[];
const noting = (label: string) => (invocation: Invocation) => {
  seen.push(`${label} ${String(invocation.method)}`);
  return invocation.proceed();
};

/** What the interceptors see of a call on each of three instances, which must all act alike. */
function seenOf<T>(resolve: () => T, call: (instance: T) => unknown): string[] {
  const rounds = [0, 1, 2].map(() => ((seen = []), call(resolve()), seen));
  expect(rounds).to.eql([rounds[0], rounds[0], rounds[0]]);
  return seen;
}
const callAll = (orders: Orders) => [orders.cancel(), orders.place(), orders.list()];
const cancel = (orders: unknown) => (orders as Orders).cancel();

describeEachEngine('registerInterceptor', (build) => {
  beforeEach(() => (seen = []));

  it('intercepts the marked members only, and leaves other registrations unwrapped', () => {
    const [plain, made] = [new Plain(), new Plain()];
    const container = build((b) => {
      b.register(Orders);
      b.registerInstance(plain);
      b.registerFactory(() => made).as('made');
      b.registerInterceptor(noting('audit'), Audit);
    });
    expect(seenOf(() => container.resolve(Orders), callAll)).to.eql(['audit cancel', 'audit place']);
    for (let round = 0; round < 3; round++) {
      expect([container.resolve(Plain), container.resolve('made')]).to.have.ordered.members([plain, made]);
    }
  });

  const IOrders = token<Plain>('IOrders');
  Audit.on(IOrders, 'cancel');
  const wirings: Record<string, (b: ContainerBuilder) => unknown> = {
    'a base class': (b) => b.register(class extends Orders {}).as('subject'),
    'an override of a marked method': (b) =>
      b
        .register(
          class extends Orders {
            override cancel = () => 'field';
          },
        )
        .as('subject'),
    'an instance': (b) => b.registerInstance(new Orders()).as('subject'),
    'a mixin': (b) =>
      b
        .register(class Host {})
        .withMixin(Orders)
        .as('subject'),
    'a registered mixin': (b) => (
      b.register(Orders),
      b
        .register(class Host {})
        .withMixin(Orders)
        .as('subject')
    ),
    'another service of the registration': (b) => b.register(Plain).as('subject', IOrders),
    'the service of a factory': (b) => b.registerFactory(() => new Plain()).as('subject', IOrders),
    withAttribute: (b) => b.register(Plain).withAttribute(Audit).as('subject'),
    "a module's withAttribute": (b) => {
      b.registerModule({ attachToRegistration: (it) => void (it.implementation === Plain && it.withAttribute(Audit)) });
      b.register(Plain).as('subject');
    },
    'a scanned class': (b) => b.registerTypes([Orders]).as('subject'),
    'what a source registers': (b) =>
      b.registerSource((service, late) => void (service === 'subject' && late.register(Orders).as(service))),
    'a decorator': (b) => (
      b.register(Plain).as('subject'),
      b.registerDecorator('subject', Orders, ['subject'] as never)
    ),
    'what a factory hands on': (b) => (b.register(Orders), b.registerFactory([Orders], (it) => it).as('subject')),
    'what a selector chooses': (b) => {
      b.register(Plain).keyed(IOrders, 1);
      b.registerSelector(IOrders, [], () => 1).as('subject');
    },
    'an instance that another container has intercepted': (b) => {
      const other = new ContainerBuilder().registerInterceptor(noting('audit'), Audit);
      other.register(Orders);
      b.registerInstance(other.build().resolve(Orders)).as('subject');
    },
  };
  class Auditor {
    static handlesAttributes = [Audit];
    intercept = noting('audit');
    static inject = [] as const;
  }
  for (const [what, wire] of Object.entries(wirings)) {
    it(`runs once for the mark of ${what}`, () => {
      for (const interceptor of [new Auditor(), Auditor]) {
        const container = build((b) => (wire(b), b.registerInterceptor(interceptor)));
        expect(seenOf(() => container.resolve('subject'), cancel)).to.eql(['audit cancel']);
      }
    });
  }

  const results: Record<string, () => object> = {
    'a marked instance': () => new Orders(),
    'an object composed of one': () => compose({}, new Orders()),
  };
  for (const [what, make] of Object.entries(results)) {
    it(`reaches ${what} that a factory gives, if the interceptor is an object or a function`, async () => {
      const container = build((b) => {
        b.registerFactory(make).as('sync');
        b.registerAsyncFactory(async () => make()).as('async');
        b.registerInterceptor(noting('audit'), Audit);
      });
      expect(seenOf(() => container.resolve('sync'), cancel)).to.eql(['audit cancel']);
      cancel(await container.resolveAsync('async'));
      expect(seen).to.eql(['audit cancel', 'audit cancel']);
    });

    it(`refuses ${what} that a factory gives, if the interceptor has to be built, with advice that works`, () => {
      const wire = (b: ContainerBuilder) => b.registerInterceptor(Auditor).registerFactory(make).as('subject');
      const container = build(wire);
      for (let round = 0; round < 3; round++) {
        expect(() => container.resolve('subject'))
          .to.throw(TenonError, /subject has a @Audit mark that only its instance shows[^]*interceptedBy/)
          .with.property('code', 'missing-interceptor');
      }
      const mended = build((b) => wire(b).interceptedBy(Auditor));
      expect(seenOf(() => mended.resolve('subject'), cancel)).to.eql(['audit cancel']);
    });
  }

  it("follows a factory whose results' classes differ", () => {
    const made = [new Plain(), new Plain(), new Plain(), new Orders(), new Plain()];
    const container = build((b) => {
      b.registerInterceptor(noting('audit'), Audit);
      b.registerFactory(() => made.shift()).as('subject');
    });
    const counts = [...made].map(() => (cancel(container.resolve('subject')), seen.length));
    expect(counts).to.eql([0, 0, 0, 1, 1]);
  });

  it("puts the first call outermost, and all outside a registration's own interceptors", () => {
    const container = build((b) => {
      b.registerInterceptor(noting('limit'), Limit);
      b.register(Orders).interceptedBy(noting('own'));
      b.registerInterceptor(noting('audit'), Audit);
    });
    const order = seenOf(
      () => container.resolve(Orders),
      (orders) => [orders.place(), orders.list()],
    );
    expect(order).to.eql(['limit place', 'audit place', 'own place', 'own list']);
  });

  it("guards a registered mixin's method ahead of its host's cache", () => {
    class Reports {
      @Audit()
      @Cache({ seconds: 60 })
      total(): number {
        return 1;
      }
    }
    const container = build((b) => {
      b.registerInterceptor(noting('audit'), Audit);
      b.register(Reports);
      b.register(Plain).withMixin(Reports).interceptedBy(new CacheInterceptor()).singleton();
    });
    const reports = container.resolve(Plain) as unknown as Reports;
    reports.total();
    expect(
      seenOf(
        () => reports,
        (it) => it.total(),
      ),
    ).to.eql(['audit total']);
  });

  it('runs an interceptor that the registration lists itself once, where it is listed', () => {
    const [asFunction, asObject] = [noting('audit'), new Auditor()];
    const pairs = [
      [asFunction, asFunction],
      [asObject, asObject],
      [Auditor, Auditor],
      [asObject, 'auditor'],
      [keyed('auditor', 1), keyed('auditor', 1)],
    ] as [never, never][];
    for (const [registered, listed] of pairs) {
      const container = build((b) => {
        b.registerInstance(asObject).as('auditor');
        b.register(Auditor).keyed('auditor', 1);
        b.registerInterceptor(registered, Audit);
        b.register(Orders).interceptedBy(noting('own'), listed);
      });
      expect(seenOf(() => container.resolve(Orders), cancel)).to.eql(['own cancel', 'audit cancel']);
    }
  });

  it('does not take the interceptor of one key for that of another', () => {
    const container = build((b) => {
      b.registerFactory([serviceKey()], (key) => ({ intercept: noting(key as string) })).keyed('auditor', anyKey);
      b.registerInterceptor(keyed('auditor', 'audit') as never, Audit);
      b.register(Orders).interceptedBy(keyed('auditor', 'own') as never);
    });
    expect(seenOf(() => container.resolve(Orders), cancel)).to.eql(['audit cancel', 'own cancel']);
  });

  it('runs an interceptor once for a member, however many calls name its marks', () => {
    const audit = noting('audit');
    const container = build((b) => {
      b.registerInterceptor(audit, Limit).registerInterceptor(audit, Audit).registerInterceptor(audit, Audit, Limit);
      b.register(Orders);
    });
    expect(seenOf(() => container.resolve(Orders), callAll)).to.eql(['audit cancel', 'audit place']);
  });

  it('takes all() and optional(), and asks appliesTo about the marked members', () => {
    const picky: Interceptor = { appliesTo: ({ method }) => method !== 'place', intercept: noting('picky') };
    const container = build((b) => {
      b.registerInstance(picky).as('audits');
      b.register(Auditor).as('audits');
      b.registerInterceptor(all('audits') as never, Audit).registerInterceptor(optional('none') as never, Limit);
      b.register(Orders);
    });
    expect(seenOf(() => container.resolve(Orders), callAll)).to.eql(['picky cancel', 'audit cancel', 'audit place']);
  });

  it('sees calls on this under class interception', () => {
    const container = build((b) => b.registerInterceptor(Auditor).register(Orders).enableClassInterception());
    expect(
      seenOf(
        () => container.resolve(Orders),
        (it) => it.place(),
      ),
    ).to.eql(['audit place', 'audit cancel']);
  });

  it("sees a property that is marked itself, but a class's mark covers only methods", () => {
    @Audit()
    class Account {
      owner = 'Ann';
      @Audit()
      get balance(): number {
        return 5;
      }
      close(): void {}
    }
    const use = (account: Account) => [account.owner, account.balance, account.close()];
    const registered = build((b) => b.registerInterceptor(Auditor).register(Account));
    const listed = build((b) => b.register(Account).interceptedBy(Auditor));
    for (const container of [registered, listed]) {
      expect(seenOf(() => container.resolve(Account), use)).to.eql(['audit balance', 'audit close']);
    }
  });

  it("is inherited by child scopes, whose own calls stand inside their parent's and reach no further", () => {
    const container = build((b) => (b.registerInterceptor(noting('root'), Audit), b.register(Orders)));
    const child = container.beginScope((b) => {
      b.registerInterceptor(noting('child'), Audit);
      b.register(Orders).as('own');
    });
    const grandchild = child.beginScope((b) => b.register(Plain));
    for (const resolve of [() => child.resolve('own'), () => child.resolve(Orders), () => grandchild.resolve(Orders)]) {
      expect(seenOf(resolve, cancel)).to.eql(['root cancel', 'child cancel']);
    }
    expect(seenOf(() => container.resolve(Orders), cancel)).to.eql(['root cancel']);
  });

  it('takes the ready interceptors with no list of marks, and leaves no slip', async () => {
    let runs = 0;
    class Rates {
      @Cache({ seconds: 60 })
      @Retry({ attempts: 2, delayMs: 0 })
      async current(): Promise<number> {
        if (++runs === 1) throw new Error('busy');
        return runs;
      }
    }
    const container = build((b) => {
      b.registerInterceptor(new CacheInterceptor()).registerInterceptor(RetryInterceptor);
      b.register(Rates);
    });
    expect([await container.resolve(Rates).current(), await container.resolve(Rates).current()]).to.eql([2, 2]);
  });
});

describe('the build, with registerInterceptor,', () => {
  const codesOf = (wire: (b: ContainerBuilder) => unknown): string[] => {
    const builder = new ContainerBuilder();
    wire(builder);
    return problemsOf(builder).map(({ code }) => code);
  };

  it("checks the interceptor's dependencies where it applies, and only there", () => {
    class Auditor {
      static inject = ['user'] as const;
      intercept = noting('audit');
    }
    const codes = codesOf((b) => {
      b.registerScopeValue('user');
      b.registerInterceptor(Auditor, Audit);
      b.register(Plain).singleton();
      b.registerFactory(() => 1)
        .as('one')
        .singleton();
      b.register(Orders).singleton();
    });
    expect(codes).to.eql(['captive-dependency']);
  });

  it('reports a cycle, and never leaves the interceptor out, if it depends on a marked class', () => {
    class Auditor {
      static inject = [Orders] as const;
      intercept = noting('audit');
    }
    expect(codesOf((b) => b.registerInterceptor(Auditor, Audit).register(Orders))).to.eql(['circular-dependency']);
  });

  it('refuses an interceptor whose marks it cannot tell', () => {
    class FieldList {
      handlesAttributes = [Audit];
      intercept = noting('audit');
    }
    const notMarks = { handlesAttributes: ['Audit'], intercept: noting('audit') };
    for (const interceptor of [noting('audit'), FieldList, notMarks, 'unregistered']) {
      const builder = new ContainerBuilder().registerInterceptor(interceptor as never);
      const [problem, ...others] = problemsOf(builder);
      expect([problem!.code, others]).to.eql(['invalid-registration', []]);
      expect(problem!.message).to.match(/cannot tell which marks[^]*handlesAttributes/);
    }
  });

  it('[names] shows the interceptor on the marked registrations alone', () => {
    const builder = new ContainerBuilder().registerInterceptor(new RetryInterceptor(), Audit);
    builder.register(Orders).interceptedBy(CacheInterceptor);
    builder.registerFactory(() => new Plain()).as('made');
    const shown = builder.inspect().nodes.filter(({ interceptors }) => interceptors.length);
    expect(shown.map(({ name, interceptors }) => [name, ...interceptors])).to.eql([
      ['Orders', 'RetryInterceptor', 'CacheInterceptor'],
    ]);
  });
});

describe("registration.attribute, in a module's hook,", () => {
  it("gives the registration's mark, else the class's", () => {
    @Limit(1)
    class Limited {}
    const limits: unknown[] = [];
    const module: ModuleLike = { attachToRegistration: (it) => void limits.push(it.attribute(Limit)) };
    const builder = new ContainerBuilder().registerModule(module);
    builder.register(Limited).withAttribute(Limit, 2);
    builder.register(class extends Limited {});
    builder.register(Orders);
    builder.build();
    expect(limits).to.eql([2, 1, undefined]);
  });
});
