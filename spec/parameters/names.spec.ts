import { expect } from 'chai';
import { AppSetting, AppSettingsModule, constant, ContainerBuilder, parameter } from 'tenon-di';
import { evaluate } from './support/evaluate.js';
import { errorOf, parametersOf, problemOf } from './support/wiring.js';

const read = (source: string): string[] => parametersOf(evaluate(source));

describe('parameter names', () => {
  const lookAlikes = {
    'a comment': '/* constructor(no) {} */ // constructor(no) {}\n',
    'a string': 'text = "constructor(no) {}";',
    'a template': 'text = `${`}`} constructor(no) {}`;',
    'a regular expression': 'pattern = /constructor(no) {/;',
    'a static method': 'static constructor(no) {}',
    'a computed method': '["constructor"](no) {}',
    'a nested class': 'static Inner = class { constructor(no) {} };',
    'a call with no semicolon': 'copy = this.constructor(no)\n',
  };
  for (const [place, code] of Object.entries(lookAlikes)) {
    it(`come from the real constructor when the word also stands in ${place}`, () => {
      expect(read(`class { ${code} constructor(host, port) {} }`)).to.eql(['host', 'port']);
    });
  }

  it('are read past defaults that hold commas and brackets', () => {
    const source = 'class { constructor(a = [1, 2], b = f("),", { c, d }), e = /[,)]/, g = (h, i) => j) {} }';
    expect(read(source)).to.eql(['a?', 'b?', 'e?', 'g?']);
  });

  it('are absent for destructured and rest parameters', () => {
    expect(read('class { constructor({ a, b = 1 }, last, [c] = [], ...others) {} }')).to.eql(['{}', 'last', '{}?']);
  });

  it('come from a quoted constructor', () => {
    expect(read(`class { 'constructor'(host) {} }`)).to.eql(['host']);
  });

  it('are not taken from a class expression after extends', () => {
    expect(read('class extends class { constructor(no) {} } { constructor(host) { super(1); } }')).to.eql(['host']);
  });

  it('have their escapes undone', () => {
    expect(read(String.raw`class { constructor(gr\u00F6\u{DF}e) {} }`)).to.eql(['größe']);
  });

  it('come from an ES5 constructor', () => {
    expect(read('function Mailer(/* (a, */ host, port) { this.host = host; }')).to.eql(['host', 'port']);
  });

  it('are not taken from a static toString', () => {
    expect(read('class { static toString() { return "class { constructor(no) {} }"; } constructor(host) {} }')).to.eql([
      'host',
    ]);
  });

  it('come from parameter() before the source', () => {
    class Server {
      constructor(readonly p: number) {}
    }
    const builder = new ContainerBuilder();
    builder.register(Server, [parameter('port', constant(1))]).withParameter('port', 2);
    expect(builder.build().resolve(Server).p).to.equal(2);
  });

  describe('of a subclass', () => {
    const extend = (body: string): string[] => read(`class extends class { constructor(host, port) {} } { ${body} }`);

    for (const body of [
      '',
      'clone() { return new this.constructor(); }',
      'constructor() { super(...arguments); this.ready = true; }',
      'constructor(...args) { super(...args); }',
    ]) {
      it(`are its base's when its body is { ${body} }`, () => {
        expect(extend(body)).to.eql(['host', 'port']);
      });
    }

    for (const body of [
      'constructor() { super(1); }',
      'constructor(...args) { super(1, ...args); }',
      'constructor(...args) { super(...args.slice(1)); }',
      'constructor() { super(...defaults); }',
      'constructor() { super(1); class Inner extends Base { constructor() { super(...arguments); } } }',
    ]) {
      it(`are none when its body is { ${body} }`, () => {
        expect(extend(body)).to.eql([]);
      });
    }

    const inEs5 = (body: string): string[] =>
      parametersOf(Object.setPrototypeOf(evaluate(`function () { ${body} }`), evaluate('function (host, port) {}')));

    it("are its base's when an ES5 constructor applies its arguments to the base", () => {
      expect(inEs5('events.Base.apply(this, arguments);')).to.eql(['host', 'port']);
    });

    it('are none when an ES5 constructor passes its arguments elsewhere', () => {
      expect(inEs5('Base.call(this, 1); this.init.apply(this, arguments);')).to.eql([]);
      expect(inEs5('Base.call(this, 1); this.run = function () { run.apply(this, arguments); };')).to.eql([]);
    });
  });

  describe('of a factory', () => {
    for (const source of [
      'port => port',
      'async port => port',
      '(port) => port',
      'function named(port) {}',
      'async function (port) {}',
      '{ class(port) {} }.class',
      '{ [String("a")](port) {} }.anything',
    ]) {
      it(`come from ${source}`, () => {
        const names: unknown[] = [];
        const builder = new ContainerBuilder();
        builder
          .registerFactory([constant(1)], evaluate(source) as never)
          .as('made')
          .withParameterRule(({ name }) => void names.push(name));
        builder.build();
        expect(names).to.eql(['port']);
      });
    }
  });

  describe('that cannot be read for certain', () => {
    const unreadable = {
      'a proxied class': new Proxy(evaluate('class { constructor(port) { this.port = port; } }'), {}),
      'a slash that has two readings': evaluate(
        'class { test(a) { return "a" in /[{]/; } constructor(port) { this.port = port; } }',
      ),
    };
    for (const [what, Class] of Object.entries(unreadable)) {
      const wire = (dependency: unknown): ContainerBuilder => {
        const builder = new ContainerBuilder().registerModule(new AppSettingsModule({ port: 25 }));
        builder.register(Class, [dependency] as never).as('server');
        return builder;
      };

      it(`are refused for ${what}, and parameter() mends it`, () => {
        const { code, message } = problemOf(wire(AppSetting));
        expect(code).to.equal('unresolved-parameter');
        expect(message).to.include('parameter(');
        expect(wire(parameter('port', AppSetting)).build().resolve('server')).to.have.nested.property(
          'port.value',
          '25',
        );
      });
    }

    it('are refused for a bound factory, and parameter() mends it', () => {
      const wire = (dependency: unknown): ContainerBuilder => {
        const builder = new ContainerBuilder().registerModule(new AppSettingsModule({ port: 25 }));
        builder.registerFactory([dependency as never], ((port: AppSetting) => port.value).bind(null)).as('port');
        return builder;
      };
      expect(problemOf(wire(AppSetting)).code).to.equal('unresolved-parameter');
      expect(wire(parameter('port', AppSetting)).build().resolve('port')).to.equal('25');
    });

    it('never arise for a bound class, which register() sends to registerFactory', () => {
      const { code, message } = errorOf(() => new ContainerBuilder().register(evaluate('class {}').bind(null)));
      expect(code).to.equal('invalid-registration');
      expect(message).to.include('registerFactory');
    });

    class Base {
      static inject = [constant('for the base')];
      constructor(readonly host: unknown) {}
    }

    it("are not replaced by the base's, nor are its dependencies", () => {
      class Own extends Base {
        constructor(readonly port = 25) {
          super('own');
        }
      }
      const Hidden = new Proxy(Own, {});
      expect(parametersOf(Hidden)).to.eql(['{}']);

      const unlisted = new ContainerBuilder();
      unlisted.register(Hidden);
      expect(problemOf(unlisted).code).to.equal('unresolved-parameter');

      const listed = new ContainerBuilder();
      listed.register(Hidden, []);
      expect(listed.build().resolve(Hidden)).to.include({ host: 'own', port: 25 });
    });

    for (const [what, Unreadable] of Object.entries(unreadable)) {
      it(`still count as required in a subclass of ${what}`, () => {
        const builder = new ContainerBuilder();
        builder.register(class Subclass extends Unreadable {});
        expect(problemOf(builder).code).to.equal('unresolved-parameter');
      });
    }

    it('count as optional in a subclass of a built-in', () => {
      class Failure extends TypeError {}
      const builder = new ContainerBuilder();
      builder.register(Failure);
      expect(builder.build().resolve(Failure)).to.be.instanceOf(Failure);
    });
  });

  describe('and the source', () => {
    /** How often `action` takes the source of `Class`. Nothing else shows this from outside. */
    function readsOf(Class: unknown, action: () => void): number {
      const { toString } = Function.prototype;
      let reads = 0;
      Function.prototype.toString = function (this: unknown) {
        if (this === Class) reads++;
        return toString.call(this);
      };
      try {
        action();
      } finally {
        Function.prototype.toString = toString;
      }
      return reads;
    }

    function resolveWith(Class: new (port: unknown) => unknown, dependency: unknown): void {
      const builder = new ContainerBuilder().registerModule(new AppSettingsModule({ port: 25 }));
      builder.register(Class, [dependency as never]);
      builder.build().resolve(Class);
    }

    it('is left unread when no name is needed', () => {
      class Server {
        constructor(readonly port: unknown) {}
      }
      expect(readsOf(Server, () => resolveWith(Server, constant(1)))).to.equal(0);
    });

    it('is left unread for a subclass whose list covers its base', () => {
      class Base {
        constructor(readonly port: unknown) {}
      }
      class Server extends Base {}
      expect(readsOf(Server, () => resolveWith(Server, constant(1)))).to.equal(0);
    });

    it('is read once, however many containers need the names [names]', () => {
      class Server {
        constructor(readonly port: unknown) {}
      }
      expect(readsOf(Server, () => [1, 2, 3].forEach(() => resolveWith(Server, AppSetting)))).to.equal(1);
    });
  });
});
