import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { main, TestProject, tsconfig, typescript } from './support/workspace.js';

const shop = {
  'src/mail.ts': `import type { AppSetting } from 'tenon-di';
    export interface IPrimary { send(): void } export interface IBackup { send(): void }
    export class Mailer { constructor(host: AppSetting, first?: IPrimary, second?: IBackup) {} }`,
  'src/main.ts': main(
    "import { AppSettingsModule } from 'tenon-di'; import { Mailer } from './mail.js';",
    "builder.registerModule(new AppSettingsModule({ host: 'a', server: 'b' })).register(Mailer); export default builder;",
  ),
};

describe('tenon generate: the command', () => {
  it('writes the files, and --check only says whether they are stale', () => {
    const project = new TestProject(shop);
    const stale = project.tenon('generate', '--check');
    expect([stale.status, project.has('src/tenon.tokens.ts')]).to.deep.equal([1, false]);
    const advised = /Run: npx tenon (.*)/.exec(stale.stderr)![1]!.split(' ');
    expect(project.tenon(...advised)).to.include({
      status: 0,
      stdout: 'Wrote src/tenon.tokens.ts and src/tenon.wiring.ts: 1 class, 2 tokens.\n',
    });
    expect(project.tenon('generate', '--check')).to.include({ status: 0, stderr: '' });
  });

  it('fails tenon check on changes that the compiler cannot see', async () => {
    const project = await new TestProject(shop).generate();
    project.write({ 'dist/main.cjs': project.bundle() });
    expect(project.tenon('check', 'dist/main.cjs')).to.include({ status: 0, stderr: '' });
    project.edit('src/mail.ts', 'first?: IPrimary, second?: IBackup', 'first?: IBackup, second?: IPrimary');
    expect(project.tenon('check', 'dist/main.cjs').status).to.equal(1);
    (await project.generate()).edit('src/mail.ts', 'host:', 'server:');
    const { status, stderr } = project.tenon('check', 'dist/main.cjs');
    expect([status, stderr.split('\n')[0]]).to.deep.equal([1, 'src/tenon.wiring.ts is stale.']);
  });

  it('lets tenon check go on where the files cannot be checked, and says so', async () => {
    const project = await new TestProject(shop).generate();
    rmSync(project.write({ 'dist/main.cjs': project.bundle() }).path('tsconfig.json'));
    const { status, stderr } = project.tenon('check', 'dist/main.cjs');
    expect([status, stderr.includes('could not be checked')]).to.deep.equal([0, true]);
  });

  it('never writes over a file that it did not write', () => {
    const project = new TestProject({ ...shop, 'src/tenon.wiring.ts': 'export const mine = 1;' });
    const { status, stderr } = project.tenon('generate');
    expect([status, stderr.includes('was not written by tenon generate')]).to.deep.equal([2, true]);
    expect(project.has('src/tenon.tokens.ts')).to.equal(false);
    expect(project.tenon('generate', '--out', 'src/di').status).to.equal(0);
    expect(project.read('src/tenon.wiring.ts')).to.equal('export const mine = 1;');
  });

  it('says what to install where the project has a TypeScript that is too old', () => {
    const project = new TestProject({ ...shop, 'node_modules/typescript/package.json': { version: '5.3.3' } });
    const { status, stderr } = project.tenon('generate');
    expect(status).to.equal(2);
    expect(stderr).to.include('5.3.3, which is too old').and.include('npm install --save-dev typescript');
  });

  it('borrows the TypeScript that npx puts on the PATH where the project has 7.0, which has no checker', () => {
    const project = new TestProject({ ...shop, 'node_modules/typescript/package.json': { version: '7.0.2' } });
    const generateWith = (PATH: string) =>
      spawnSync(process.execPath, [project.command, 'generate'], {
        cwd: project.folder,
        encoding: 'utf8',
        env: { PATH },
      });
    const { status, stderr } = generateWith(project.path('node_modules/.bin'));
    expect(status).to.equal(2);
    expect(stderr).to.include('no type checker').and.include('npx -p typescript@6 tenon generate');
    expect(generateWith(project.path('../node_modules/.bin'))).to.include({ status: 0, stderr: '' });
  });

  it('says so where TypeScript or Tenon is not installed at all', () => {
    const project = new TestProject(shop);
    const outside = `${dirname(project.folder)}-outside`;
    try {
      cpSync(project.folder, outside, { recursive: true });
      expect(project.tenon('generate', '-p', outside).stderr).to.include('needs TypeScript, and the project has none');
      mkdirSync(`${outside}/node_modules`);
      symlinkSync(typescript, `${outside}/node_modules/typescript`, 'junction');
      expect(project.tenon('generate', '-p', outside).stderr).to.include(
        'mail.ts:1: The compiler cannot find tenon-di',
      );
    } finally {
      rmSync(outside, { recursive: true });
    }
  });

  const misuses: [string, string, Record<string, string | object>, string][] = [
    ['a file', 'src/main.ts', {}, 'takes no file'],
    ['--watch with --check', '--watch --check', {}, 'give only one'],
    ['an option of another command', '--strict', {}, 'belongs to tenon check'],
    ['a project that is not there', '-p gone.json', {}, 'There is no gone.json'],
    ['a tsconfig.json that does not parse', '-p .', { 'tsconfig.json': '{ "include": [' }, 'cannot be read'],
    ['a base config that is not there', '-p .', { 'tsconfig.json': { extends: './gone.json' } }, 'cannot be read'],
    [
      'a project of references alone',
      '-p .',
      { 'tsconfig.json': { files: [], references: [] } },
      'has no source files',
    ],
    ['a folder that is a file', '--out package.json', {}, 'could not be written'],
  ];
  for (const [title, args, files, advice] of misuses) {
    it(`exits with 2 on ${title}, and says what to do`, () => {
      const { status, stderr } = new TestProject({ ...shop, ...files }).tenon('generate', ...args.split(' '));
      expect(stderr).to.include(advice);
      expect(status).to.equal(2);
    });
  }

  describe('--watch [compiler]', () => {
    let project: TestProject;
    let child: ChildProcess;
    let printed = '';

    async function until(test: () => boolean) {
      for (const end = Date.now() + 40_000; !test(); await setTimeout(20)) {
        if (Date.now() > end || child.exitCode !== null)
          expect.fail(`It never happened. The command said:\n${printed}`);
      }
    }
    const wiringHas = (text: string) => () =>
      project.has('src/tenon.wiring.ts') && project.read('src/tenon.wiring.ts').includes(text);

    before(() => {
      project = new TestProject(shop);
      child = spawn(process.execPath, [project.command, 'generate', '--watch'], { cwd: project.folder });
      for (const stream of [child.stdout!, child.stderr!]) stream.on('data', (data) => (printed += data));
      return until(() => printed.includes('Watching'));
    });
    after(() => child.kill());

    it('follows an edit', () => {
      project.edit('src/mail.ts', 'host:', 'server:');
      return until(wiringHas("'server'"));
    });

    it('survives a file that does not parse', async () => {
      project.edit('src/mail.ts', 'first?:', 'main?::');
      await until(() => printed.includes('src/mail.ts:3: '));
      project.edit('src/mail.ts', '::', ':');
      await until(wiringHas("'main'"));
    });

    it('survives a tsconfig.json that does not parse', async () => {
      project.write({ 'tsconfig.json': '{ "include": [' });
      await until(() => printed.includes('cannot be read'));
      project.write({ 'tsconfig.json': tsconfig() }).edit('src/mail.ts', 'second?', 'spare?');
      await until(wiringHas("'spare'"));
    });

    it('sees a file in a new folder, and sees it go', async () => {
      const late = `import { ContainerBuilder } from 'tenon-di';
        export class Late { constructor(count: number) {} } new ContainerBuilder().register(Late);`;
      project.write({ 'src/new/deep/late.ts': late });
      await until(wiringHas("'count'"));
      project.edit('src/new/deep/late.ts', 'count', 'total');
      await until(wiringHas("'total'"));
      rmSync(project.path('src/new'), { recursive: true });
      await until(() => !wiringHas('Late')());
    });

    it('writes a deleted file again', () => {
      rmSync(project.path('src/tenon.wiring.ts'));
      return until(wiringHas('Mailer'));
    });
  });
});
