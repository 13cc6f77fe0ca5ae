import { expect } from 'chai';
import { main, TestProject } from './support/workspace.js';

describe('tenon generate: factories [compiler]', () => {
  const factories = `import type { AppSetting, Scope } from 'tenon-di';
    export interface Config { size: number } export class Db { url = 'db'; }
    export function createPool(config: Config, poolName: AppSetting) { return poolName.value + config.size; }
    export const connect = async (db: Db) => db.url;
    export default function ({ db }: { db: Db }) { return db.url.length; }
    export const fromScope = (scope: Scope) => scope.resolve(Db).url;
    export const fromPart = (scope: Pick<Scope, 'resolve'>) => scope.resolve(Db).url;
    export const withBoth = (scope: Scope, db: Db) => scope.resolve(Db).url + db.url;
    export const listed = (db: Db) => db.url;`;
  const imports = `import { AppSettingsModule } from 'tenon-di'; import * as f from './factories.js'; import { Config } from './tenon.tokens.js';`;

  it('gives an exported function its list, and the scope to one that takes only that', async () => {
    const project = await new TestProject({
      'src/factories.ts': factories,
      'src/main.ts': main(
        imports,
        `builder.registerModule(new AppSettingsModule({ POOL_NAME: 'pool' }));
        builder.register(f.Db);
        builder.registerInstance({ size: 4 }).as(Config);
        builder.registerInstance({ url: 'other' }).as('other');
        builder.registerFactory(f.createPool).as('text');
        builder.registerAsyncFactory(f.connect).as('text');
        builder.registerFactory(f.default).as('text');
        builder.registerFactory(f.fromScope).as('text');
        builder.registerFactory(f.fromPart).as('text');
        builder.registerFactory(f.withBoth).as('text');
        builder.registerFactory(['other'], f.listed).as('text');
        builder.registerFactory((scope) => scope.resolve(f.Db).url).as('text');
        builder.build({ warnings: 'throw' }).resolveAsync(all('text')).then((texts) => console.log(texts.join()));`,
      ).replace('{ ContainerBuilder', '{ all, ContainerBuilder'),
    }).generate();
    expect([project.run(), project.compile()]).to.deep.equal(['pool4,db,2,db,db,dbdb,other,db', '']);
    expect(project.read('src/tenon.wiring.ts')).to.include('(format 2)').and.not.include('fromScope');
    project.edit('src/factories.ts', 'async (db: Db)', 'async (db: Db, more: Db)');
    expect(project.compile()).to.include('tenon.wiring.ts');
  });

  it('refuses a function that it cannot import, which would get the scope in place of what it needs', async () => {
    const project = new TestProject({
      'src/factories.ts': factories,
      'src/main.ts': main(
        imports,
        `const local = (db: f.Db) => db.url; builder.registerFactory(local).as('a');
        builder.registerFactory((db: f.Db) => db.url).as('b');
        const lenient = (scope: unknown, retries = 3) => retries; builder.registerFactory(lenient).as('c');`,
      ),
    });
    const { status, errors } = await project.tryGenerate();
    expect(status).to.equal(1);
    expect(errors)
      .to.include('main.ts:6: local cannot be wired: local is not exported')
      .and.include('main.ts:7: The factory cannot be wired: it is not an exported function')
      .and.include('2 problems');
    await project
      .edit('src/main.ts', 'const local', 'export $&')
      .edit('src/main.ts', '((db', '([f.Db], (db')
      .generate();
    expect(project.compile()).to.equal('');
  });
});

describe('tenon generate: marks', () => {
  it('wires a class that is given to registerInterceptor', async () => {
    const project = await new TestProject({
      'src/a.ts': `import { attribute } from 'tenon-di'; export const Stamped = attribute('Stamped');
        export class Clock { now = 7; } export class Db { @Stamped() name() { return 0; } }
        export class Stamp { constructor(readonly clock: Clock) {} intercept() { return this.clock.now; } }`,
      'src/main.ts': main(
        "import { Clock, Db, Stamp, Stamped } from './a.js';",
        `builder.registerInterceptor(Stamp, Stamped);
        builder.registerTypes([Clock, Db]);
        console.log(builder.build({ warnings: 'throw' }).resolve(Db).name());`,
      ),
    }).generate();
    expect(project.run()).to.equal('7');
  });
});

describe('tenon generate: names [compiler]', () => {
  let project: TestProject;

  before(async () => {
    project = await new TestProject({
      'src/a.ts': `import type { Invocation } from 'tenon-di';
        export abstract class Clock {} export class Missing {}
        export class Orders { constructor(clock?: Clock) {} place() { return ''; } }
        export class Broken { constructor(missing: Missing) {} }
        export class Listed { place() { return ''; } }
        export class Namer { intercept(call: Invocation) { return call.component.name; } }
        class Inner { place() { return ''; } } export { Inner as Outer };
        export const Held = class Declared { place() { return ''; } };
        export class Chosen { static readonly name = 'own'; place() { return ''; } }`,
      'src/b.ts': "export class Orders { place() { return ''; } }",
      'src/lazy.ts': 'export class Late {}',
      'src/main.ts': main(
        "import * as a from './a.js'; import * as b from './b.js';",
        `const classes = [a.Orders, b.Orders, a.Outer, a.Held, a.Chosen];
        builder.registerTypes(classes).interceptedBy(a.Namer);
        builder.register(a.Listed, []).interceptedBy(a.Namer);
        const container = builder.build();
        console.log([...classes, a.Listed].map((each) => container.resolve<{ place(): string }>(each).place()).join());
        const broken = new ContainerBuilder().registerModule(autowire);
        broken.register(a.Broken);
        console.log(broken.inspect().problems[0]!.path.join());
        export const later = () => import('./lazy.js').then(({ Late }) => builder.register(Late, []));`,
      ),
    }).generate();
  });

  it('keeps the name that each class was declared with in a minified bundle, a missing one too', () => {
    expect(project.run().split('\n')).to.deep.equal(['Orders,Orders,Inner,Declared,own,Listed', 'Broken,Missing']);
  });

  it('does not load a file only to name a class that has a list', () => {
    expect(project.read('src/tenon.wiring.ts')).not.to.include('lazy.js');
  });

  it('writes files that compile', () => expect(project.compile()).to.equal(''));
});
