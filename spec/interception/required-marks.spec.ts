import { inherits } from 'node:util';
import { expect } from 'chai';
import { all, attribute, BuildError, compose, constant, ContainerBuilder, optional, TenonError, token } from 'tenon-di';
import type { Attribute, Constructor, Invocation } from 'tenon-di';
import { generic, GenericsModule } from 'tenon-di/generics';
import { autoMock } from 'tenon-di/testing';
import { describeEachEngine } from '../support/engines.js';
import { compilers, evaluate } from './support/compilers.js';
import { passThrough, problemsOf, rejectionOf } from './support/wrapping.js';

type Wire = (b: ContainerBuilder) => unknown;

const Authorize = attribute<{ role?: string }>('Authorize', { required: true });
const deny = (): string => 'denied';

class Guard {
  static handlesAttributes = [Authorize];
  intercept(invocation: Invocation): unknown {
    return invocation.attribute(Authorize) ? deny() : invocation.proceed();
  }
}

class Admin {
  @Authorize({ role: 'admin' })
  erase(): string {
    return 'erased';
  }
}

class Plain {
  erase(): string {
    return 'erased';
  }
}

function builderOf(wire: Wire): ContainerBuilder {
  const builder = new ContainerBuilder();
  wire(builder);
  return builder;
}

const codesOf = (wire: Wire): string[] => problemsOf(builderOf(wire)).map(({ code }) => code);
const erase = (subject: unknown): string => (subject as Admin).erase();

describe('a required mark with no interceptor fails the build', () => {
  const IAdmin = token<Plain>('IAdmin');
  Authorize.on(IAdmin, 'erase');
  const Handler = generic<Plain>(token('Handler'));
  Authorize.on(Handler, 'erase');

  function Es5Heir(): void {}
  inherits(Es5Heir, Admin);
  class Copy {}
  Object.defineProperty(Copy.prototype, 'erase', Object.getOwnPropertyDescriptor(Admin.prototype, 'erase')!);

  const wirings: Record<string, Wire> = {
    'on a method': (b) => b.register(Admin).as('subject'),
    'on the class': (b) => {
      @Authorize()
      class Whole extends Plain {}
      b.register(Whole).as('subject');
    },
    'of a base class': (b) => b.register(class extends Admin {}).as('subject'),
    'of a base class, inherited as in ES5': (b) => b.register(Es5Heir as never, []).as('subject'),
    'on a method that was copied to another class': (b) => b.register(Copy).as('subject'),
    'of an instance': (b) => b.registerInstance(new Admin()).as('subject'),
    'of a part of a composed instance': (b) => b.registerInstance(compose({}, new Admin())).as('subject'),
    'of a mixin': (b) =>
      b
        .register(class Host {})
        .withMixin(Admin)
        .as('subject'),
    'of a service': (b) => b.register(Plain).as('subject', IAdmin),
    "of a factory's class service": (b) => b.registerFactory(() => new Admin()).as('subject', Admin),
    'of an open generic service': (b) =>
      b.registerModule(new GenericsModule()).register(Plain).as('subject', generic<Plain>(Handler, Plain)),
    'from withAttribute': (b) => b.register(Plain).withAttribute(Authorize).as('subject'),
    'of a decorator': (b) => (
      b.register(Plain).as('subject'),
      b.registerDecorator('subject', Admin, ['subject'] as never)
    ),
    'of a composite': (b) => b.registerComposite('subject', Admin, [all('subject')] as never),
  };
  for (const [where, wire] of Object.entries(wirings)) {
    it(`${where}, with advice that works`, () => {
      const [problem, ...others] = problemsOf(builderOf(wire));
      expect([problem!.code, others]).to.eql(['missing-interceptor', []]);
      expect(problem!.message).to.match(/has a @Authorize mark[^]*registerInterceptor\(interceptor, Authorize\)/);
      for (const mend of [[deny, Authorize], [Guard]] as [never][]) {
        const builder = builderOf(wire).registerInterceptor(...mend);
        expect(erase(builder.build({ warnings: 'throw' }).resolve('subject'))).to.equal('denied');
      }
    });
  }

  it('whatever the option for warnings, and in a child scope too', () => {
    const wire: Wire = (b) => b.register(Admin);
    expect(() => builderOf(wire).build({ warnings: 'ignore' })).to.throw(BuildError, /@Authorize/);
    expect(() => new ContainerBuilder().build().beginScope(wire)).to.throw(BuildError, /@Authorize/);
  });

  it('if withAttribute is the only use of the mark', () => {
    const Audited = attribute('Audited', { required: true });
    expect(codesOf((b) => b.register(Plain).withAttribute(Audited))).to.eql(['missing-interceptor']);
  });

  const shams: Record<string, Wire> = {
    'the listed interceptor does not say that it handles the mark': (b) => b.register(Admin).interceptedBy(passThrough),
    'the interceptor is registered for another mark': (b) =>
      b.registerInterceptor(Guard, attribute('Other')).register(Admin),
    'the interceptor is optional, and absent': (b) =>
      b.registerInterceptor(optional('guard') as never, Authorize).register(Admin),
    'all() finds no interceptor': (b) => b.registerInterceptor(all('guard') as never, Authorize).register(Admin),
    'only a decorator has the interceptor': (b) => {
      b.register(Admin).as('subject');
      b.registerDecorator('subject', ['subject'], (inner) => inner).interceptedBy(Guard);
    },
    'only the host of a registered mixin has the interceptor': (b) => {
      b.register(Admin);
      b.register(class Host {})
        .withMixin(Admin)
        .interceptedBy(Guard);
    },
    "a convention's interceptor is left out of its own dependency": (b) => {
      class Dependent extends Guard {
        static inject = [Admin] as const;
      }
      b.registerModule({ attachToRegistration: (it) => void it.interceptedBy(Dependent) });
      b.register(Admin);
    },
  };
  for (const [why, wire] of Object.entries(shams)) {
    it(`if ${why}`, () => expect(codesOf(wire)).to.eql(['missing-interceptor']));
  }

  it('but not besides the missing service that is the cause', () => {
    expect(codesOf((b) => b.registerInterceptor('guard', Authorize).register(Admin))).to.eql(['missing-service']);
  });
});

describeEachEngine('a required mark', (build) => {
  const listings: Record<string, Wire> = {
    'a class': (b) => b.register(Admin).interceptedBy(Guard),
    'an object': (b) => b.register(Admin).interceptedBy(new Guard()),
    'a function': (b) =>
      b.register(Admin).interceptedBy(Object.assign(() => deny(), { handlesAttributes: [Authorize] })),
    'one of all()': (b) => (b.register(Guard), b.register(Admin).interceptedBy(all(Guard))),
    'made by a factory': (b) => (
      b.registerFactory(() => new Guard()).as('guard'),
      b.register(Admin).interceptedBy('guard')
    ),
    "the host's, for a mixin": (b) =>
      b
        .register(class Host {})
        .withMixin(Admin, { dependencies: [] })
        .as(Admin)
        .interceptedBy(Guard),
  };
  for (const [how, wire] of Object.entries(listings)) {
    it(`is content with a listed interceptor that handles it: ${how}`, () => {
      const container = build(wire);
      for (let round = 0; round < 3; round++) expect(erase(container.resolve(Admin))).to.equal('denied');
    });
  }

  const lateWirings: Record<string, Wire> = {
    "a factory's result": (b) => b.registerFactory(() => new Admin()).as('subject'),
    "a singleton factory's result": (b) =>
      b
        .registerFactory([], () => new Admin())
        .as('subject')
        .singleton(),
    "a factory's result, beside another interceptor": (b) =>
      b
        .registerFactory(() => new Admin())
        .as('subject')
        .interceptedBy(passThrough),
    "a part of a factory's composed result": (b) => b.registerFactory(() => compose({}, new Admin())).as('subject'),
    "a decorator function's result": (b) => {
      b.register(Plain).as('subject');
      b.registerDecorator('subject', ['subject'], () => new Admin());
    },
    'the object that a constructor returns': (b) => {
      class Disguise {
        constructor() {
          return new Admin();
        }
      }
      b.register(Disguise).as('subject').singleton();
    },
    'a scope value': (b) => b.registerScopeValue('subject'),
    'a constant mixin': (b) =>
      b
        .register(class Host {})
        .withMixin(constant(new Admin()))
        .as('subject'),
    'what a source registers': (b) =>
      b.registerSource((service, late) => void (service === 'subject' && late.register(Admin).as(service))),
    'a class whose listed interceptor, from a factory, does not handle it': (b) => {
      b.registerFactory(() => passThrough).as('guard');
      b.register(Admin).as('subject').interceptedBy('guard');
    },
    'a class whose registered interceptor turns out undefined': (b) => {
      b.registerFactory(() => undefined).as('guard');
      b.registerInterceptor('guard', Authorize).register(Admin).as('subject');
    },
  };
  for (const [what, wire] of Object.entries(lateWirings)) {
    it(`fails every resolve of ${what}`, () => {
      const scope = build(wire).beginScope();
      if (what === 'a scope value') scope.provide('subject', new Admin());
      for (let round = 0; round < 4; round++) {
        expect(() => scope.resolve('subject'))
          .to.throw(TenonError, /@Authorize/)
          .with.property('code', 'missing-interceptor');
      }
    });
  }

  it('fails a later result of a factory or a scope, whose earlier ones had no mark', () => {
    let next: object = new Plain();
    const container = build((b) => (b.registerFactory([], () => next).as('made'), b.registerScopeValue('given')));
    const resolveBoth = ['made', 'given'].map(
      (name) => () => container.beginScope().provide('given', next).resolve(name),
    );
    for (let round = 0; round < 4; round++) for (const resolve of resolveBoth) expect(resolve()).to.equal(next);
    next = new Admin();
    for (const resolve of resolveBoth) expect(resolve).to.throw(TenonError, /@Authorize/);
  });

  it("fails an async factory's result, whose mark is made after the build, and still disposes it", async () => {
    let disposals = 0;
    const container = build((b) =>
      b
        .registerAsyncFactory(async () => {
          @(attribute('Late', { required: true })())
          class Plugin {
            dispose(): void {
              disposals++;
            }
          }
          return new Plugin();
        })
        .as('subject'),
    );
    expect(await rejectionOf(container.resolveAsync('subject'))).to.have.property('code', 'missing-interceptor');
    await container.dispose();
    expect(disposals).to.equal(1);
  });

  it('stays in force on the this that a promise gives, however the method is written or compiled', async () => {
    class Session extends Admin {
      async open(): Promise<this> {
        return this;
      }
      ready(): Promise<this> {
        return Promise.resolve(this);
      }
    }
    const session = build((b) => b.registerInterceptor(Guard).register(Session)).resolve(Session);
    expect([erase(await session.open()), erase(await session.ready())]).to.eql(['denied', 'denied']);
  });

  it('asks nothing of a mock', () => {
    const mock = Object.create(Admin.prototype) as Admin;
    expect(build((b) => b.registerModule(autoMock(() => mock))).resolve(Admin)).to.equal(mock);
  });
});

for (const [how, compile] of Object.entries(compilers)) {
  describe(`a required mark, compiled with ${how},`, () => {
    const members = {
      method: `@Mark() erase() { return 'erased'; }`,
      'method that another decorator replaces': `@replace @Mark() erase() { return 'erased'; }`,
      field: `@Mark() erase = () => 'erased';`,
      getter: `@Mark() get erase() { return () => 'erased'; }`,
    };
    let define: (Mark: Attribute<true>) => Record<string, () => Constructor>;
    before(async () => {
      const all = { ...members, static: '@Mark() static erase() {}' };
      const makers = Object.entries(all).map(
        ([name, code]) => `'${name}'() { class Subject { ${code} } return Subject; }`,
      );
      define = await evaluate(
        compile(`
          function replace(target: any, context: any, descriptor?: any): any {
            const method = descriptor?.value ?? target;
            const value = function (this: unknown) { return method.call(this); };
            return descriptor ? { ...descriptor, value } : value;
          }
          export default (Mark: any) => ({ ${makers.join()} });`),
      );
    });

    for (const name of Object.keys(members)) {
      /** Each case has a class of its own, since a standard decorator tells more once there is an instance. */
      function resolved(wire: (b: ContainerBuilder, Mark: Attribute<true>) => unknown): unknown {
        const Mark = attribute('Mark', { required: true });
        const builder = builderOf((b) => wire(b, Mark));
        builder.register(class extends define(Mark)[name]!() {}).as('subject');
        return builder.build().resolve('subject');
      }

      it(`is never passed over on a ${name}`, () => {
        expect(() => resolved(() => {})).to.throw(TenonError, /has a @Mark mark/);
        const guard = ({ kind }: Invocation) => (kind === 'get' ? deny : deny());
        expect(erase(resolved((b, Mark) => b.registerInterceptor(guard, Mark)))).to.equal('denied');
      });
    }

    it('is refused on a static member, which nothing intercepts', () => {
      expect(define(attribute('Mark', { required: true })).static).to.throw(TenonError, /never be intercepted/);
    });
  });
}

describe('attribute()', () => {
  it('refuses options that it does not know, since a misspelt required would guard nothing', () => {
    for (const options of [{ require: true }, { required: 'yes' }, true]) {
      expect(() => attribute('Mark', options as never)).to.throw(TenonError, /required: true/);
    }
  });

  it('refuses a required mark on a #private method', async () => {
    const source = `export default (Mark: any) => class { @Mark() #erase() {} }`;
    const define = await evaluate<(Mark: unknown) => unknown>(compilers['standard decorators']!(source));
    expect(() => define(Authorize)).to.throw(TenonError, /#erase would never be intercepted/);
  });
});
