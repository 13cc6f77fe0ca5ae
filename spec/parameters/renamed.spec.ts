// Parameters that a compiler, a base class or a stale list would otherwise leave with the wrong value in silence.
import { EventEmitter } from 'node:events';
import { PassThrough, Transform } from 'node:stream';
import { inherits } from 'node:util';
import { compileFunction } from 'node:vm';
import { expect } from 'chai';
import { transformSync } from 'esbuild';
import { constant, type Constructor, NamedParametersModule, parameter, token } from 'tenon-di';
import ts from 'typescript';
import { expectNoSlip, slipsOf, thrownSlipsOf, warnedBy } from '../support/slips.js';
import { build, expectWords, problem, type Wiring } from '../support/wiring.js';

function run(code: string) {
  let result;
  compileFunction(code, ['output'])((value) => (result = value));
  return result;
}

/** The one slip of the wiring, which a plain `build()` must log too. */
function loggedSlip(wire: Wiring): string {
  const code = 'undeclared-parameter';
  const slips = slipsOf(wire);
  expect(slips.map((slip) => slip.code)).to.eql([code]);
  expect(warnedBy(() => build(wire)).join()).to.include(`[${code}]`);
  return slips[0]!.message;
}

describe('a parameter that NamedParametersModule answers', () => {
  const Db = token<string>('Db');
  const wiring =
    (create, dependency: unknown = Db) =>
    (b) => {
      b.registerModule(new NamedParametersModule());
      b.registerInstance('the primary').as(Db);
      b.registerInstance('the replica').named(Db, 'replica');
      b.registerAsyncFactory([dependency], create).as('pool');
    };

  const compilers = {
    tsc: (source) => ts.transpileModule(source, { compilerOptions: { target: ts.ScriptTarget.ES2016 } }).outputText,
    esbuild: (source) => transformSync(source, { target: 'es2016' }).code,
  };
  const sources = [
    'async (replica, size = 5) => [replica, size]',
    'async (replica, size = Number(5)) => [replica, size]',
    'async function (replica, size = Number(5)) { return [replica, size]; }',
    '{ async open(replica, { size = 5 } = {}) { return [replica, size]; } }.open',
  ];
  for (const [name, compile] of Object.entries(compilers)) {
    for (const source of sources) {
      it(`keeps its name when ${name} compiles ${source} to ES2016`, async () => {
        const container = build(wiring(run(compile(`output(${source})`))), { warnings: 'throw' });
        expect(await container.resolveAsync('pool')).to.eql(['the replica', 5]);
      });
    }
  }

  const renamed = {
    'a minifier': run('output(async e => e)'),
    Babel: run('output(function (_x) { return Promise.resolve(arguments[0]); })'),
    'a bundler that numbers it': run('output(async (replica2) => replica2)'),
    'bind()': run('output((async (replica) => replica).bind(null))'),
  };
  for (const [cause, create] of Object.entries(renamed)) {
    it(`is a slip where ${cause} has taken its name, and parameter() mends that`, async () => {
      expectWords(loggedSlip(wiring(create)), 'the unnamed Db', 'parameter(name, Db)');
      const mended = build(wiring(create, parameter('replica', Db)), { warnings: 'throw' });
      expect(await mended.resolveAsync('pool')).to.equal('the replica');
    });
  }

  for (const source of ['async (db) => db', 'async (db2) => db2', 'async ({ length }) => length']) {
    it(`is no slip where ${source} means the default`, () => expectNoSlip(wiring(run(`output(${source})`))));
  }
});

describe('a subclass of an ES5 emitter, with no list', () => {
  const Client = run('output(function Client(url) { this.url = url; })');
  inherits(Client, EventEmitter);
  class Orders extends Client {}

  it('is a slip, since the base gets no arguments', () => {
    expectWords(
      loggedSlip((b) => b.register(Orders)),
      'its base Client will get undefined',
    );
  });

  it('gets the arguments once they are listed, or given by name', () => {
    for (const wire of [
      (b) => b.register(Orders, [constant('a url')]),
      (b) => b.register(Orders).withParameter('url', 'a url'),
    ]) {
      expect(build(wire, { warnings: 'throw' }).resolve(Orders).url).to.equal('a url');
    }
  });

  it('is no slip with the list []', () => expectNoSlip((b) => b.register(Orders, [])));

  it("is no slip where the base is one of Node's streams", () => {
    expectNoSlip((b) => b.registerTypes([class Upper extends Transform {}, class Tap extends PassThrough {}]));
  });
});

describe('a list that names its parameters in another order than the source', () => {
  const Mailer: Constructor = run('output(class Mailer { constructor(log, db) { this.got = [log, db]; } })');
  const [log, db] = ['log', 'db'].map((name) => parameter(name, constant(name)));
  const thrownSlip = (wire) => thrownSlipsOf(() => build(wire, { warnings: 'throw' })).join();
  const generated =
    (dependencies, Class = Mailer) =>
    (b) =>
      b.register(Class).withDefaults({ dependencies });

  it('is a slip that asks for tenon generate, where a module gave the list', () => {
    expectWords(thrownSlip(generated([db, log])), '"db" as parameter 2', 'tenon generate');
    expect(build(generated([log, db]), { warnings: 'throw' }).resolve(Mailer).got).to.eql(['log', 'db']);
  });

  it('is a slip where it was written by hand', () => {
    expectWords(
      thrownSlip((b) => b.register(Mailer, [db, log])),
      'Put the list in',
    );
    expectNoSlip((b) => b.register(Mailer, [log, db]));
  });

  it('is a slip where a new parameter with a default has pushed the others along', () => {
    const Grown = run('output(class { constructor(clock, log, db = null) {} })');
    expectWords(thrownSlip(generated([log, db], Grown)), '[misplaced-parameter]');
  });

  it('is no slip where a minifier has chosen the names', () => {
    const list = ['t', 'e'].map((name) => parameter(name, constant(name)));
    expectNoSlip(generated(list, run('output(class { constructor(e, t) {} })')));
    expectNoSlip(generated([db, log], run('output(class { constructor(e, t) {} })')));
  });
});

describe('a comment that speaks of a constructor', () => {
  for (const comment of ['', '/* It has no constructor. */']) {
    it(`changes nothing about a subclass's parameters: { ${comment} }`, () => {
      const Paged = run(
        `output(class extends class { constructor(size = 5, title) { this.size = size; } } { ${comment} })`,
      );
      expect(build((b) => b.register(Paged)).resolve(Paged).size).to.equal(5);
    });
  }

  it('is not needed to find a required parameter after a default', () => {
    problem('unresolved-parameter', (b) => b.register(run('output(class { constructor(size = 5, title) {} })')));
  });
});
