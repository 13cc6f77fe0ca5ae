import { mkdirSync, symlinkSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { expect } from 'chai';
import { write } from '../../../scripts/support/check.js';
import { installedCommand } from './installed-command.js';

const [tsx, tsNode] = [['tsx'], ['ts-node', 'typescript']];
const drawn = { status: 0, stdout: 'Orders  [transient]\n└─ Store  [transient]\n', stderr: '' };
const compilerOptions = { module: 'nodenext', target: 'es2022', experimentalDecorators: true };

/** It has a decorator, so stripping types will not do. */
function wiring({ from = './store.js', list = ', [Store]', first = '' } = {}) {
  return `${first}
    import { ContainerBuilder } from 'tenon-di';
    import { Store } from '${from}';
    @((Class: unknown) => {}) class Orders { constructor(store: Store) {} }
    const builder = new ContainerBuilder();
    builder.register(Store);
    builder.register(Orders${list});
    export default builder;`;
}

describe('the command line, given a TypeScript file', () => {
  const { tenon, newFolder } = installedCommand();

  /** Draws src/wiring.ts in a new project, which has these packages installed. */
  function graphIn(packages, type, changes = {}) {
    const folder = newFolder();
    const files = {
      'package.json': { type },
      'tsconfig.json': { compilerOptions },
      'src/store.ts': 'export enum Kind { Sql } export class Store {}',
      'src/wiring.ts': wiring(),
      ...changes,
    };
    for (const [name, content] of Object.entries(files))
      write(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    mkdirSync(join(folder, 'node_modules'), { recursive: true });
    for (const name of packages)
      symlinkSync(resolve('node_modules', name), join(folder, 'node_modules', name), 'junction');
    const { status, stdout, stderr } = tenon(`graph ${join(basename(folder), 'src/wiring.ts')}`);
    return { stderr, stdout, status };
  }

  for (const packages of [tsx, tsNode]) {
    for (const type of ['module', 'commonjs']) {
      it(`runs it quietly with the project's ${packages[0]}, as ${type}`, () => {
        expect(graphIn(packages, type)).to.deep.equal(drawn);
      });

      it(`follows the paths that a tsconfig.json inherits, with ${packages[0]}, as ${type}`, () => {
        const files = {
          'config/base.json': { compilerOptions: { ...compilerOptions, paths: { '@/*': ['../gone/*', '../src/*'] } } },
          'tsconfig.json': { extends: './config/base.json' },
          'src/wiring.ts': wiring({ from: '@/store.js' }),
        };
        expect(graphIn(packages, type, files)).to.deep.equal(drawn);
      });
    }
  }

  it("follows baseUrl with ts-node, and leaves Node's modules and a package's own imports alone", () => {
    const files = {
      'tsconfig.json': { compilerOptions: { ...compilerOptions, baseUrl: 'src', ignoreDeprecations: '6.0' } },
      'src/wiring.ts': wiring({ from: 'store', first: "import 'os'; import 'library';" }),
      'src/os.ts': "throw new Error('not the module of Node');",
      'src/helper.ts': "throw new Error('not the package');",
      'node_modules/library/index.js': "require('helper');",
      'node_modules/helper/index.js': '',
    };
    expect(graphIn(tsNode, 'commonjs', files)).to.deep.equal(drawn);
  });

  it('takes the options of the referenced project that holds the file', () => {
    const files = {
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
      'tsconfig.node.json': { include: ['vite.config.ts'] },
      'vite.config.ts': '',
      'tsconfig.app.json': { compilerOptions: { ...compilerOptions, paths: { '@/*': ['./src/*'] } }, include: ['src'] },
      'src/wiring.ts': wiring({ from: '@/store' }),
    };
    expect(graphIn([...tsx, 'typescript'], 'module', files)).to.deep.equal(drawn);
  });

  it('prefers ts-node where the project emits decorator metadata, even by inheritance', () => {
    const files = {
      'base.json': { compilerOptions: { ...compilerOptions, emitDecoratorMetadata: true } },
      'tsconfig.json': { extends: './base.json' },
      'src/wiring.ts': wiring({ list: '', first: "import 'reflect-metadata';" }),
    };
    expect(graphIn([...tsx, ...tsNode, 'reflect-metadata'], 'module', files)).to.deep.equal(drawn);
  });

  it('runs a file that uses both import and __dirname, in a package with no type', () => {
    const source = `import { ContainerBuilder } from 'tenon-di';
      const builder: ContainerBuilder = new ContainerBuilder();
      builder.registerInstance(__dirname).as('folder');
      export default builder;`;
    const outcome = { status: 0, stdout: 'folder  [instance]\n', stderr: '' };
    expect(graphIn(tsx, undefined, { 'src/wiring.ts': source })).to.deep.equal(outcome);
  });

  it('passes on the exit status, and the error of a file that fails under the loader too', () => {
    const refused = graphIn(tsx, 'module', { 'src/wiring.ts': `${wiring()} builder.register(undefined);` });
    expect(refused.status).to.equal(1);
    const { status, stderr } = graphIn(tsx, 'module', { 'src/wiring.ts': "import './gone.js';" });
    expect([status, stderr.includes('gone.js'), stderr.includes('Install')]).to.deep.equal([2, true, false]);
  });
});
