import { expect } from 'chai';
import { ContainerBuilder } from 'tenon-di';
import { jit } from 'tenon-di/jit';
import { describeEachEngine } from '../support/engines.js';
import { probe, probes, raise } from '../support/fixtures.js';
import { Project } from '../support/installed.js';
import { build, failure, repeatedly } from '../support/wiring.js';

// Every text of the user's holds the word "secret". The program records each source that is given to `Function`.
const program = `
  import { constant, ContainerBuilder, keyed, token } from 'tenon-di';
  import { jit } from 'tenon-di/jit';

  const sources = [];
  globalThis.Function = new Proxy(Function, {
    construct: (target, args) => (sources.push(args.join()), new target(...args)),
  });

  const odd = 'secret"\\'\\n*/ \${1} })';
  const ISecret = token(odd);
  class SecretPart {}
  class SecretWhole {
    constructor(secretPart, secretValue) {
      this.isRight = secretPart instanceof SecretPart && secretValue === odd;
      this.isGenerated = /eval at/.test(new Error().stack);
    }
  }
  Object.defineProperty(SecretWhole, 'name', { value: odd });

  const builder = new ContainerBuilder();
  builder.register(SecretPart).keyed(ISecret, odd).scoped(odd);
  builder.register(SecretWhole, [keyed(ISecret, odd), constant(odd)]);
  const container = builder.build(process.argv[2] === 'plain' ? {} : { compiler: jit });

  const request = () => container.beginScope(odd).resolve(SecretWhole);
  const early = Array.from({ length: 100 }, request);
  const earlySources = sources.length;
  const late = Array.from({ length: 1000 }, request);
  console.log(JSON.stringify({
    sources,
    earlySources,
    isRight: [...early, ...late].every(({ isRight }) => isRight),
    isGenerated: late.at(-1).isGenerated,
  }));
`;

describe('jit', () => {
  let project: Project;
  let usual: { sources: string[]; earlySources: number; isRight: boolean; isGenerated: boolean };
  before(async () => {
    project = new Project();
    await project.install();
    project.write('main.mjs', program);
    usual = await project.run('main.mjs');
  });
  after(() => project.remove());

  it('constructs a service that is resolved often from generated code', () => {
    expect(usual).to.include({ isRight: true, isGenerated: true });
  });

  it('generates nothing for a service that is seldom resolved', () => {
    expect(usual.earlySources).to.equal(0);
  });

  it('generates code once for each service, each time from a different source', () => {
    expect(usual.sources.length).to.be.within(2, 6);
    expect(new Set(usual.sources).size).to.equal(usual.sources.length);
  });

  it('puts no name, key, tag or value of the user into the source', () => {
    expect(usual.sources.join())
      .to.include('new ')
      .and.not.match(/secret/i);
  });

  it('generates nothing unless it is asked for', async () => {
    expect(await project.run('main.mjs', 'plain')).to.deep.include({ sources: [], isRight: true, isGenerated: false });
  });

  it('gives the same services where code generation is forbidden, and tries only once', async () => {
    const result = await project.run('--disallow-code-generation-from-strings', 'main.mjs');
    expect(result).to.include({ isRight: true, isGenerated: false });
    expect(result.sources).to.have.length(1);
  });

  for (const [title, options] of Object.entries({
    minified: { minify: true },
    'minified with kept names': { minify: true, keepNames: true },
    'compiled for older runtimes': { target: 'es2017' },
  })) {
    it(`gives the same services from generated code once Tenon is ${title}`, async () => {
      await project.install(title, options);
      project.write(`${title}/main.mjs`, program);
      expect(await project.run(`${title}/main.mjs`)).to.include({ isRight: true, isGenerated: true });
    });
  }
});

describe('the option compiler', () => {
  for (const compiler of ['jit', true, false, null, {}, { jit }, () => jit]) {
    it(`is refused as ${JSON.stringify(compiler) ?? 'a function'}, and the builder can still build with jit`, () => {
      const { Orders } = probes();
      const builder = new ContainerBuilder();
      builder.register(Orders);
      const { message } = failure('invalid-registration', () => builder.build({ compiler }));
      expect(message).to.include('jit, from tenon-di/jit');
      expect(builder.build({ compiler: jit }).resolve(Orders)).to.be.instanceOf(Orders);
    });
  }

  it('is named when jit is passed in another way', () => {
    for (const options of [jit, { jit }, { jit: true }]) {
      expect(failure('invalid-registration', () => new ContainerBuilder().build(options)).message).to.include(
        'compiler',
      );
    }
  });

  it('keeps the instances of a scope that was open before the code was generated', () => {
    const { Work } = probes();
    const container = build((b) => b.register(Work).scoped(), { compiler: jit });
    const scope = container.beginScope();
    const first = scope.resolve(Work);
    for (let count = 0; count < 1000; count++) container.beginScope().resolve(Work);
    expect(scope.resolve(Work)).to.equal(first);
    expect(Work.made).to.equal(1001);
  });
});

describeEachEngine('a constructor', (build) => {
  for (const count of [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 40]) {
    it(`gets exactly its ${count} arguments in order, and reports its failure with the path`, () => {
      const parts = Array.from({ length: count }, (_, position) => probe(`Part${position}`));
      const { Outer } = probes();
      const fault = new Error('no luck');
      let isBroken = false;
      class Whole extends probe('Base') {
        readonly check = isBroken && raise(fault);
      }
      const container = build((b) => {
        parts.forEach((Part, position) =>
          b.register(Part).withLifetime(['transient', 'scoped', 'singleton'][position % 3]),
        );
        b.register(Whole, parts);
        b.register(Outer, [Whole]);
      });
      const request = () => container.beginScope().resolve(Outer).args[0];
      repeatedly(() => expect(request().args.map((each) => each.constructor)).to.eql(parts));
      isBroken = true;
      repeatedly(() =>
        expect(failure('activation-failed', request)).to.deep.include({ cause: fault, path: ['Outer', 'Whole'] }),
      );
    });
  }
});
