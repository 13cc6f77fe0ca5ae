import { expect } from 'chai';
import {
  attribute,
  type Attribute,
  type Constructor,
  ContainerBuilder,
  type Invocation,
  type Service,
  TenonError,
} from 'tenon-di';
import { compilers, evaluate } from './support/compilers.js';
import { wrap } from './support/wrapping.js';

/** One program, whose marks stand either as decorators or as calls after the classes. */
function program(withDecorators: boolean): string {
  const calls: string[] = [];
  const mark = (Class: string, member: string | undefined, value: string): string => {
    calls.push(member ? `Audit.on(${Class}, ${member}, '${value}');` : `Audit('${value}')(${Class});`);
    return withDecorators ? `@Audit('${value}')` : '';
  };
  const only = (decorator: string): string => (withDecorators ? decorator : '');
  const classes = `
    class Base {
      ${mark('Base', "'own'", 'base')} own() {}
      ${mark('Base', "'inherited'", 'base')} inherited() {}
      ${mark('Base', "'overridden'", 'base')} overridden() {}
      ${mark('Base', "'replaced'", 'base')} replaced() {}
    }
    ${mark('Orders', undefined, 'class')}
    class Orders extends Base {
      ${mark('Orders', "'own'", 'own')} own() {}
      overridden() {}
      ${only('@replace')} ${mark('Orders', "'replaced'", 'own')} replaced() {}
      ${mark('Orders', "'arrow'", 'field')} arrow = () => {};
      ${mark('Orders', "'total'", 'accessor')} get total() { return 0; }
      ${mark('Orders', 'tag', 'symbol')} [tag]() {}
      ${only("@Audit('static')")} static plain() {}
      promised() {}
      plain() {}
    }
    class Heir extends Orders {}
    class Sibling extends Base { plain() {} }
    abstract class Contract { ${mark('Contract', "'plain'", 'contract')} plain() {} }`;
  return `
    import { attribute, token } from 'tenon-di';
    const Audit = attribute<string>('Audit');
    const IOrders = token('IOrders');
    const tag = Symbol.for('tag');
    function replace(target: any, context: any, descriptor?: any): any {
      const method = descriptor?.value ?? target;
      const value = function (this: unknown) { return method.call(this); };
      return descriptor ? { ...descriptor, value } : value;
    }
    ${classes}
    ${withDecorators ? '' : calls.join('\n')}
    for (const name of ['own', 'inherited', 'overridden', 'promised']) Audit.on(IOrders, name, 'service');
    export default { Audit, IOrders, Base, Orders, Heir, Sibling, Contract };`;
}

type Program = Record<'Base' | 'Orders' | 'Heir' | 'Sibling' | 'Contract', Constructor> & {
  Audit: Attribute<string>;
  IOrders: Service;
};

const compilations: Record<string, () => string> = {
  ...Object.fromEntries(Object.entries(compilers).map(([how, compile]) => [how, () => compile(program(true))])),
  'no decorators': () => compilers['standard decorators']!(program(false)),
};

for (const [how, compile] of Object.entries(compilations)) {
  describe(`an attribute, compiled with ${how},`, () => {
    let loaded: Program;
    before(async () => (loaded = await evaluate(compile())));

    /** An instance whose every member gives its attribute. */
    function marksOf(Class: Constructor, service: Service = Class, selfCalls = false) {
      const builder = new ContainerBuilder();
      const registration = builder
        .register(Class, [])
        .as(service)
        .interceptedBy({ appliesTo: () => true, intercept: ({ attribute }) => attribute(loaded.Audit) });
      if (selfCalls) registration.enableClassInterception();
      return builder.build().resolve(service) as Record<PropertyKey, () => unknown>;
    }

    for (const selfCalls of [false, true]) {
      const suffix = selfCalls ? ', under class interception' : '';
      it(`is looked up on the method, the base's method, the service's method, then the class${suffix}`, () => {
        const orders = marksOf(loaded.Orders, loaded.IOrders, selfCalls);
        const marks = ['own', 'inherited', 'overridden', 'promised', 'plain'].map((name) => orders[name]!());
        expect(marks).to.eql(['own', 'base', 'base', 'service', 'class']);
      });
    }

    it('stands on fields, accessors and symbol methods', () => {
      const orders = marksOf(loaded.Orders);
      expect([orders.arrow!(), orders.total, orders[Symbol.for('tag')]!()]).to.eql(['field', 'accessor', 'symbol']);
    });

    it('survives another decorator that replaces the method', () => {
      expect(marksOf(loaded.Orders).replaced!()).to.equal('own');
    });

    it('reaches subclasses', () => {
      const heir = marksOf(loaded.Heir);
      expect([heir.own!(), heir.arrow!(), heir.plain!()]).to.eql(['own', 'field', 'class']);
    });

    it('does not reach the base class or its other subclasses', () => {
      const [base, sibling] = [marksOf(loaded.Base), marksOf(loaded.Sibling)];
      expect([base.own!(), sibling.replaced!(), sibling.plain!()]).to.eql(['base', 'base', undefined]);
    });

    it('is found on an abstract class that serves as the service', () => {
      expect(marksOf(loaded.Orders, loaded.Contract).plain!()).to.equal('contract');
    });
  });
}

describe('an attribute', () => {
  class Job {
    run(): unknown {
      return undefined;
    }
  }
  const read = (wanted: Attribute<never>): unknown => wrap(new Job(), ({ attribute }) => attribute(wanted)).run();

  it('with no value is a marker, and reads as true', () => {
    const Marker = attribute('Marker');
    Marker.on(Job, 'run');
    expect(read(Marker as never)).to.equal(true);
  });

  it('may carry a falsy value, which hides the mark of the class', () => {
    const Enabled = attribute<boolean>('Enabled');
    Enabled(true)(Job);
    Enabled.on(Job, 'run', false);
    expect(read(Enabled as never)).to.equal(false);
  });

  it('is not another of the same name', () => {
    attribute('Twin').on(Job, 'run');
    expect(read(attribute('Twin') as never)).to.equal(undefined);
  });

  it('says so when it is misused', () => {
    const Marker = attribute('Marker');
    expect(() => Marker.on(undefined as never, 'run')).to.throw(TenonError, /Marker.on got undefined/);
    expect(() => Marker.on(Job, {} as never)).to.throw(TenonError, /member's name/);
    expect(() => read('Marker' as never)).to.throw(TenonError, /not an attribute/);
    expect(() => Reflect.apply(Marker, undefined, [Job.prototype, 'run', {}])).to.throw(TenonError, /@Marker\(\)/);
  });
});

describe("a registration's attribute", () => {
  const Level = attribute<string | null>('Level');
  const readLevel = (invocation: Invocation): unknown => invocation.attribute(Level);

  @Level('class')
  class Reports {
    unmarked(): unknown {
      return 'not intercepted';
    }
    @Level('method')
    marked(): unknown {
      return 'not intercepted';
    }
    @Level(null)
    exempt(): unknown {
      return 'not intercepted';
    }
  }

  it("wins over the class's mark, and gives way to a member's", () => {
    const builder = new ContainerBuilder();
    builder.register(Reports).withAttribute(Level, 'registration').interceptedBy(readLevel);
    const reports = builder.build().resolve(Reports);
    expect([reports.unmarked(), reports.marked(), reports.exempt()]).to.eql(['registration', 'method', null]);
  });

  it('does not reach another registration of the class', () => {
    const builder = new ContainerBuilder();
    builder.register(Reports).withAttribute(Level, 'registration').interceptedBy(readLevel);
    builder.register(Reports).interceptedBy(readLevel);
    const all = builder.build().resolveAll(Reports);
    expect(all.map((reports) => reports.unmarked())).to.eql(['registration', 'class']);
  });

  it('covers the members of its mixins', () => {
    class Host {}
    const builder = new ContainerBuilder();
    builder.register(Host).withMixin(Reports).withAttribute(Level, 'registration').interceptedBy(readLevel);
    const reports = builder.build().resolve(Host) as Reports;
    expect([reports.unmarked(), reports.marked()]).to.eql(['registration', 'method']);
  });
});
