import { rmSync } from 'node:fs';
import { relative } from 'node:path';
import { expect } from 'chai';
import { main, TestProject, tsconfig } from './support/workspace.js';

const classes = `export interface IName { name: string }
  export class Ada implements IName { name = 'Ada'; }
  export class Greeter { constructor(readonly who: IName) {} }`;
const shop = {
  'src/a.ts': classes,
  'src/main.ts': main("import { Greeter } from './a.js';", 'builder.register(Greeter);'),
};
const refusalOf = (project: TestProject, options = {}) => project.tryGenerate(options).catch(({ message }) => message);

describe('tenon generate: following the advice', () => {
  it('mends a build that can see neither a type nor an interface', async () => {
    const project = new TestProject({
      'src/a.ts': classes,
      'src/main.ts': `import { ContainerBuilder } from 'tenon-di'; import { Ada, Greeter } from './a.js';
        declare const console: { log(value: unknown): void };
        const builder = new ContainerBuilder();
        builder.register(Ada).asImplementedInterfaces();
        builder.register(Greeter);
        try { console.log(builder.build().resolve(Greeter).who.name); } catch (error) { console.log(String(error)); }`,
    });
    expect(project.run().match(/run tenon generate and register autowire/gi)).to.have.length(2);
    project.edit('src/main.ts', /^/, "import { autowire } from './tenon.wiring.js';");
    await project.edit('src/main.ts', 'new ContainerBuilder()', '$&.registerModule(autowire)').generate();
    expect(project.run()).to.equal('Ada');
  });

  it('wires the class once its builder has a type', async () => {
    const project = new TestProject(shop).edit('src/main.ts', 'const builder', 'const builder: any');
    expect((await project.tryGenerate()).errors).to.include('give it the type ContainerBuilder');
    await project.edit('src/main.ts', ': any', ': ContainerBuilder').generate();
    expect(project.entryOf('Greeter')).to.equal("dependencies: [parameter('who', IName)]");
  });

  it("makes a token for a package's interface once the package is installed and the type is imported", async () => {
    const project = new TestProject({
      'src/main.ts': main(
        "import { Queue } from 'kit'; import { IJob } from './tenon.tokens.js';",
        'builder.register(Queue);',
      ),
    });
    expect((await project.tryGenerate()).errors).to.include('install or build it first');
    project.write({
      'node_modules/kit/package.json': { name: 'kit' },
      'node_modules/kit/index.d.ts': 'export class Queue {} export interface IJob { id: number }',
    });
    expect((await project.tryGenerate()).errors).to.include('import that type in any file');
    await project.write({ 'src/jobs.ts': "import type { IJob } from 'kit';" }).generate();
    expect(project.tokens()).to.deep.equal({ IJob: 'tenon:kit#IJob' });
  });

  it('accepts a class that the compiler cannot find once it has a list', async () => {
    const project = new TestProject({
      'src/main.ts': main("import { Old } from 'untyped';", 'builder.register(Old);'),
    });
    expect((await project.tryGenerate()).errors).to.include('give the class a list of dependencies');
    await project.edit('src/main.ts', '(Old)', '(Old, [])').generate();
  });

  it('writes its own format once the files of a later one are deleted', async () => {
    const project = (await new TestProject(shop).generate()).edit('src/tenon.tokens.ts', '(format 1)', '(format 3)');
    expect(await refusalOf(project)).to.include('delete both generated files');
    for (const name of ['tokens', 'wiring']) rmSync(project.path(`src/tenon.${name}.ts`));
    expect((await project.generate()).read('src/tenon.tokens.ts')).to.include('(format 1)');
  });

  it('finds the project that uses Tenon where tsconfig.json only refers to others, and asks if several do [compiler]', async () => {
    const project = new TestProject({
      ...shop,
      'vite.config.ts': 'export default {};',
      'tsconfig.json': { files: [], references: [{ path: './tsconfig.node.json' }, { path: './tsconfig.app.json' }] },
      'tsconfig.app.json': tsconfig({}, { include: ['src'] }),
      'tsconfig.node.json': tsconfig({}, { include: ['vite.config.ts'] }),
    });
    expect((await project.generate()).read('src/tenon.wiring.ts')).to.include('for "../tsconfig.app.json"');
    project.write({ 'vite.config.ts': "import './src/tenon.tokens.js';" });
    const [, advised] = /-p ([^,]*app\.json)/.exec(await refusalOf(project))!;
    await project.generate({ project: relative(project.folder, advised!) });
  });
});
