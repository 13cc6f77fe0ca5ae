import 'reflect-metadata';
import { compileFunction } from 'node:vm';
import { transformSync as swc } from '@swc/core';
import { expect } from 'chai';
import { transformSync as esbuild } from 'esbuild';
import { AppSetting, AppSettingsModule, type Constructor, ContainerBuilder, parameter } from 'tenon-di';
import ts from 'typescript';
import { parametersOf, problemOf } from './support/wiring.js';

const program = `
  function mark(...args: unknown[]): any {}
  @mark class Base {
    @mark field = 1;
    constructor(public smtpHost: unknown, public größe: unknown) {}
    @mark send() {}
  }
  class Bare extends Base {}
  @mark class WithFields extends Base { @mark other = 2; handler = () => this.other; }
  class Forwarding extends Bare { constructor(...args: [unknown, unknown]) { super(...args); this.field = 3; } }
  class Fixed extends Base { constructor() { super(1, 2); } }
  class Shifting extends Base { constructor(...args: [unknown]) { super(1, ...args); } }
  class Own extends Base { constructor(public port: unknown) { super(1, 2); } }
  output({ Base, Bare, WithFields, Forwarding, Fixed, Shifting, Own });
`;

function run(code: string): Record<string, Constructor> {
  let classes = {};
  compileFunction(code, ['output'])((exported: object) => (classes = exported));
  return classes;
}

const tsc = (target: ts.ScriptTarget, experimentalDecorators: boolean) => (source: string) =>
  ts.transpileModule(source, { compilerOptions: { target, experimentalDecorators, ignoreDeprecations: '6.0' } })
    .outputText;

const viaEsbuild = (experimentalDecorators: boolean, minifyWhitespace: boolean) => (source: string) =>
  esbuild(source, {
    loader: 'ts',
    target: 'es2022',
    minifyWhitespace,
    minifySyntax: minifyWhitespace,
    tsconfigRaw: { compilerOptions: { experimentalDecorators } },
  }).code;

const viaSwc = (target: 'es5' | 'es2022', legacyDecorator: boolean) => (source: string) =>
  swc(source, {
    jsc: {
      target,
      parser: { syntax: 'typescript', decorators: true },
      transform: legacyDecorator ? { legacyDecorator } : { decoratorVersion: '2022-03' },
    },
  }).code;

describe('parameter names in compiled code', () => {
  const compilers = {
    'tsc with legacy decorators': tsc(ts.ScriptTarget.ES2022, true),
    'tsc with standard decorators': tsc(ts.ScriptTarget.ES2022, false),
    'tsc for ES2015': tsc(ts.ScriptTarget.ES2015, true),
    'tsc for ES5': tsc(ts.ScriptTarget.ES5, true),
    'esbuild with legacy decorators': viaEsbuild(true, false),
    'esbuild with standard decorators': viaEsbuild(false, false),
    'esbuild, minified but for names': viaEsbuild(false, true),
    'swc with legacy decorators': viaSwc('es2022', true),
    'swc with standard decorators': viaSwc('es2022', false),
    'swc for ES5': viaSwc('es5', true),
  };
  for (const [name, compile] of Object.entries(compilers)) {
    it(`survive ${name}`, () => {
      const read = Object.entries(run(compile(program))).map(([key, Class]) => [key, parametersOf(Class)]);
      const inherited = ['smtpHost', 'größe'];
      expect(Object.fromEntries(read)).to.eql({
        Base: inherited,
        Bare: inherited,
        WithFields: inherited,
        Forwarding: inherited,
        Fixed: [],
        Shifting: [],
        Own: ['port'],
      });
    });
  }

  const server = 'output({ Server: class Server { constructor(port) { this.port = port; } } });';
  const renamers = {
    'a minifier': () => esbuild(server, { minify: true }).code,
    'a bundler that turns port into port2': () =>
      esbuild(`const port = 1; output(port); ${server}`, { format: 'iife' }).code,
  };
  for (const [name, rename] of Object.entries(renamers)) {
    function wire(dependency: unknown): ContainerBuilder {
      const builder = new ContainerBuilder().registerModule(new AppSettingsModule({ PORT: '25' }));
      builder.register(run(rename()).Server!, [dependency] as never).as('server');
      return builder;
    }

    it(`fail with a pointer to parameter() after ${name}`, () => {
      const { code, message } = problemOf(wire(AppSetting));
      expect(code).to.equal('missing-setting');
      expect(message)
        .to.match(/bundlers/i)
        .and.include('parameter(');
    });

    it(`work with parameter() after ${name}`, () => {
      expect(wire(parameter('port', AppSetting)).build().resolve('server')).to.have.nested.property('port.value', '25');
    });
  }
});

describe('emitted parameter types under a decorated class mixin', () => {
  const source = `
    function mark(...args: unknown[]): any {}
    class Db {}
    class Log {}
    @mark class Orders { constructor(public db: Db, public log: Log) {} }
    function Stamped<T extends new (...args: any[]) => object>(Base: T) {
      @mark class Mixin extends Base { stamp = 1; constructor(...args: any[]) { super(...args); } }
      return Mixin;
    }
    @mark class Twice extends Stamped(Stamped(Orders)) {}
    @mark class Own extends Stamped(Orders) { constructor(log: Log) { super(new Db(), log); } }
    output({ Db, Log, Once: Stamped(Orders), Twice, Own });
  `;
  const withTsc = (target: ts.ScriptTarget) => () => {
    const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true };
    return ts.transpileModule(source, { compilerOptions: { target, ...decorators, ignoreDeprecations: '6.0' } })
      .outputText;
  };
  const withSwc = (target: 'es5' | 'es2022') => () => {
    const transform = { legacyDecorator: true, decoratorMetadata: true };
    return swc(source, { jsc: { target, parser: { syntax: 'typescript', decorators: true }, transform } }).code;
  };
  const compilers = {
    tsc: withTsc(ts.ScriptTarget.ES2022),
    'tsc for ES5': withTsc(ts.ScriptTarget.ES5),
    swc: withSwc('es2022'),
    'swc for ES5': withSwc('es5'),
  };
  for (const [name, compile] of Object.entries(compilers)) {
    it(`are inherited from the base, as compiled by ${name}`, () => {
      const { Db, Log, ...mixed } = run(compile());
      const builder = new ContainerBuilder();
      for (const Class of [Db!, Log!, ...Object.values(mixed)]) builder.register(Class, undefined);
      const container = builder.build();
      for (const Class of Object.values(mixed)) {
        expect(container.resolve(Class)).to.have.property('db').that.is.instanceOf(Db);
        expect(container.resolve(Class)).to.have.property('log').that.is.instanceOf(Log);
      }
    });
  }
});
