import { mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { expect } from 'chai';
import { main, TestProject } from './support/workspace.js';

function packageOf(name: string, files: Record<string, string>, ...needs: TestProject[]) {
  const manifest = {
    name: `@acme/${name}`,
    type: 'module',
    exports: './dist/index.js',
    peerDependencies: { 'tenon-di': '*' },
  };
  const project = new TestProject(
    { 'package.json': manifest, ...files },
    { declaration: true, rootDir: 'src', outDir: 'dist' },
  );
  mkdirSync(project.path('node_modules/@acme'), { recursive: true });
  for (const each of needs) {
    symlinkSync(each.folder, project.path(`node_modules/${JSON.parse(each.read('package.json')).name}`), 'junction');
  }
  return project;
}

async function built(project: TestProject) {
  expect((await project.generate()).compile('--build')).to.equal('');
  return project;
}

describe('tenon generate: open generics across the packages of a workspace [compiler]', () => {
  // The decorator and its constraint stay inside the library, and the interface leaves it only as its open token.
  let bus: TestProject;
  // This one knows nothing of open generics, and keeps its command and handler to itself.
  let billing: TestProject;
  let contracts: TestProject;

  const handlers = `import type { Command, Handler } from '@acme/bus';
    export class Place implements Command { kind = 1; user = 'Ada'; } export class Ping implements Command { kind = 2; }
    export class PlaceHandler implements Handler<Place> { handle() { return 'placed'; } }
    export class PingHandler implements Handler<Ping> { handle() { return 'pong'; } }`;
  const application = () =>
    packageOf(
      'app',
      {
        'src/handlers.ts': handlers,
        'src/main.ts': main(
          "import { Bus, busModule } from '@acme/bus'; import * as h from './handlers.js';",
          `builder.registerModule(busModule).registerTypes([h.PlaceHandler, h.PingHandler]).asImplementedInterfaces();
        try {
          const bus = builder.build({ warnings: 'throw' }).resolve(Bus);
          console.log(bus.send(new h.Place()), bus.send(new h.Ping()));
        } catch (error) { console.log(String(error)); }`,
        ),
      },
      bus,
    );

  before(async () => {
    bus = await built(
      packageOf('bus', {
        'src/bus.ts': `import type { Index } from 'tenon-di';
          export interface Command { kind: number } export interface Audited { user: string }
          export interface Handler<C extends Command> { handle(command: C): string }
          export class Auditing<C extends Command & Audited> implements Handler<C> {
            constructor(readonly inner: Handler<C>) {} handle(command: C) { return command.user + ':' + this.inner.handle(command); }
          }
          export class Bus {
            constructor(private handlers: Index<Handler<any>, Function>) {}
            send(command: Command) { return this.handlers.get(command.constructor).handle(command); }
          }`,
        'src/index.ts': `import type { ContainerBuilder } from 'tenon-di';
          import { Auditing, Bus } from './bus.js'; import { Handler } from './tenon.tokens.js'; import { autowire } from './tenon.wiring.js';
          export { Bus, Handler }; export type { Command } from './bus.js';
          export function busModule(builder: ContainerBuilder): void {
            builder.registerModule(autowire).register(Bus);
            builder.registerDecorator(Handler, Auditing);
          }`,
      }),
    );
    contracts = packageOf('contracts', { 'src/index.ts': 'export interface Job<T> { run(): string; input?: T }' });
    expect(contracts.compile('--build')).to.equal('');
    billing = await built(
      packageOf(
        'billing',
        {
          'src/jobs.ts': `import type { Job } from '@acme/contracts';
          export interface Charge { amount: number } export interface Remind { text: string }
          export class Charging implements Job<Charge> { run() { return 'charged'; } }
          export class Reminding implements Job<Remind> { run() { return 'reminded'; } }`,
          'src/index.ts': `import type { ContainerBuilder } from 'tenon-di';
          import { Charging, Reminding } from './jobs.js'; import { autowire } from './tenon.wiring.js';
          export function billingModule(builder: ContainerBuilder): void {
            builder.registerModule(autowire).registerTypes([Charging, Reminding]).asImplementedInterfaces();
          }`,
        },
        contracts,
      ),
    );
  });

  it('lets a library decorate and index handlers that it has never seen', async () => {
    const app = await application().generate();
    expect([app.run(), app.compile()]).to.deep.equal(['Ada:placed pong', '']);
    expect(await app.tryGenerate({ mode: 'check' })).to.include({ status: 0 });
    await app.edit('src/main.ts', ', h.PingHandler', '').generate();
    expect(app.run()).to.match(/has no Handler.* for Ping/);
  });

  it('decorates the closed types in the format 1 files of a library', async () => {
    expect(billing.read('src/tenon.wiring.ts')).to.include('(format 1)');
    const app = await packageOf(
      'app',
      {
        'src/a.ts': `import type { Job } from '@acme/contracts'; export interface Money { amount: number }
        export class Checked<T extends Money> implements Job<T> { constructor(readonly inner: Job<T>) {} run() { return 'checked ' + this.inner.run(); } }
        export class Runner { constructor(readonly jobs: Job<any>[]) {} }`,
        'src/main.ts': main(
          "import { billingModule } from '@acme/billing'; import { Checked, Runner } from './a.js'; import { Job } from './tenon.tokens.js';",
          `builder.registerModule(billingModule).registerDecorator(Job, Checked);
        builder.register(Runner);
        console.log(builder.build({ warnings: 'throw' }).resolve(Runner).jobs.map((job) => job.run()).join());`,
        ),
      },
      billing,
      contracts,
    ).generate();
    expect([app.run(), app.compile()]).to.deep.equal(['checked charged,reminded', '']);
  });

  it('fails the build, and never passes a decorator over, where bundled declarations hide its constraint', async () => {
    for (const name of ['bus', 'tenon.tokens', 'tenon.wiring']) rmSync(bus.path(`dist/${name}.d.ts`));
    const bundled = `import type { ContainerBuilder, Index, Token } from 'tenon-di';
      interface Command { kind: number } interface Handler$1<C extends Command> { handle(command: C): string }
      type OpenToken$1<T> = Token<T>; type Handler<C extends Command> = Handler$1<C>; declare const Handler: OpenToken$1<Handler<any>>;
      declare class Bus { constructor(handlers: Index<Handler$1<any>, Function>); send(command: Command): string }
      declare function busModule(builder: ContainerBuilder): void;
      export { Bus, busModule, Handler, type Command };`;
    bus.write({ 'dist/index.d.ts': bundled });
    expect((await application().generate()).run()).to.match(/not known whether Place .*Audited/);

    // The advice is to export the class and its constraint.
    bus.edit(
      'src/index.ts',
      'export { Bus, Handler };',
      "export { Auditing, Bus, Handler }; export type { Audited } from './bus.js';",
    );
    await built(bus);
    for (const name of ['bus', 'tenon.tokens', 'tenon.wiring']) rmSync(bus.path(`dist/${name}.d.ts`));
    bus.write({
      'dist/index.d.ts': `${bundled} export interface Audited { user: string }
        export declare class Auditing<C extends Command & Audited> implements Handler$1<C> { constructor(inner: Handler$1<C>); handle(command: C): string }`,
    });
    expect((await application().generate()).run()).to.equal('Ada:placed pong');
  });
});
