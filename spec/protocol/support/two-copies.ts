// An app and a plug-in that each have a copy of Tenon, and what must hold between them.
import { expect } from 'chai';
import { Project } from '../../support/installed.js';

// The plug-in imports everything from its own copy of Tenon, and hands the app a module.
export const plugIn = `
  const { all, anyKey, AppSetting, attribute, compose, ContainerBuilder, conformsTo, factory, fields, index, keyed, lazy,
    meta, mixinOf, Module, optional, owned, Scope, serviceKey, setting, TenonError } = tenon;

  const log = [];
  const Audited = attribute('Audited');
  class Part { dispose() { log.push('Part'); } }
  class Extra { extra() { return 'extra'; } dispose() { log.push('Extra'); } }
  class Keyed { constructor(key) { this.key = key; } }
  class Consumer { constructor(needs, title) { this.needs = needs; this.title = title; } }
  class Prices { runs = 0; price() { return ++this.runs; } }
  class Unintercepted { price() {} }
  class Host {}
  Audited.on(Prices, 'price', 'yes');
  interceptors.Cache.on(Prices, 'price', { seconds: 60 });
  interceptors.Cache.on(Unintercepted, 'price', { seconds: 60 });

  class PlugIn extends Module {
    load(builder) {
      builder.register(Part).scoped();
      builder.register(Keyed, [serviceKey()]).keyed(Keyed, anyKey);
      builder.register(Host).withMixin(Extra);
      builder.registerFactory([Part], (part) => compose(part, new Extra())).as('composed');
      builder.registerFactory([], () => { throw new TenonError('missing-setting', 'No key.'); }).as('broken');
      builder.register(Consumer, [
        fields({
          scope: Scope, lazy: lazy(Part), factory: factory(Part), owned: owned(Part), all: all(meta(Part)),
          absent: optional('absent'), keyed: keyed(Keyed, 'a'), index: index(Keyed), port: setting('port', Number),
          ambient: ambient.ambient(Part),
        }),
        AppSetting,
      ]);
    }
  }
  const exported = { log, Audited, Part, Extra, Consumer, Prices, Unintercepted, Host, PlugIn, ContainerBuilder, conformsTo,
    mixinOf, currentScope: ambient.currentScope };
`;

export const app = (plugInPath: string) => `
  import { AppSettingsModule, ContainerBuilder } from 'tenon-di';
  import { runInScope } from 'tenon-di/ambient';
  import { CacheInterceptor } from 'tenon-di/interceptors';
  import { jit } from 'tenon-di/jit';
  import plugIn from '${plugInPath}';

  const engines = [{ ...jit, skipsShortcuts: true }, undefined, { ...jit, usesBeforeCopy: 0 }];
  const rounds = [];
  for (const compiler of engines) {
    const builder = new ContainerBuilder();
    builder.registerModule(new AppSettingsModule({ port: '80', title: 'Shop' })).registerModule(new plugIn.PlugIn());
    let mark;
    const audit = (call) => ((mark = call.attribute(plugIn.Audited)), call.proceed());
    builder.register(plugIn.Prices).interceptedBy(audit, CacheInterceptor);
    const container = builder.build({ warnings: 'throw', compiler });
    for (let round = 0; round < 4; round++) {
      const scope = container.beginScope();
      const { needs, title } = scope.resolve(plugIn.Consumer);
      const part = scope.resolve(plugIn.Part);
      const prices = scope.resolve(plugIn.Prices);
      const host = scope.resolve(plugIn.Host);
      scope.resolve('composed');
      const { code, path } = await scope.resolveAsync('broken').catch((error) => error);
      const facts = {
        scope: needs.scope === scope,
        relationships: [needs.lazy.value === part, needs.factory() === part, needs.owned.value !== part,
          needs.all[0].value === part, needs.absent === undefined, needs.keyed.key, needs.index.get('b').key],
        settings: [needs.port, title.value],
        ambient: runInScope(scope, () => [needs.ambient() === part, plugIn.currentScope() === scope]),
        marks: [prices.price() === prices.price(), mark],
        mixins: [plugIn.conformsTo(host, plugIn.Extra), plugIn.mixinOf(host, plugIn.Extra) instanceof plugIn.Extra],
        error: { code, path },
      };
      await scope.dispose();
      rounds.push({ ...facts, disposed: plugIn.log.splice(0).sort() });
    }
  }
  const forgetful = new ContainerBuilder();
  forgetful.register(plugIn.Unintercepted);
  const slips = forgetful.inspect().warnings.map(({ code }) => code);
  console.log(JSON.stringify({ hasTwoCopies: plugIn.ContainerBuilder !== ContainerBuilder, rounds, slips }));
`;

const imports = { tenon: 'tenon-di', interceptors: 'tenon-di/interceptors', ambient: 'tenon-di/ambient' };
export const importing = (line: (name: string, path: string) => string) =>
  Object.entries(imports)
    .map(([name, path]) => line(name, path))
    .join('\n');

/** Runs the app and the plug-in, as ES modules, on the copies that are installed for each. */
export function runWithInstalledCopies(project: Project) {
  const head = importing((name, path) => `import * as ${name} from '${path}';`);
  project.write('plug-in/index.mjs', `${head}\n${plugIn}\nexport default exported;`);
  project.write('app.mjs', app('./plug-in/index.mjs'));
  return project.run('app.mjs');
}

export function describeTwoCopies(title: string, run: (project: Project) => ReturnType<Project['run']>): void {
  describe(title, () => {
    let project: Project;
    let result: { hasTwoCopies: boolean; rounds: Record<string, unknown>[]; slips: string[] };
    before(async () => {
      project = new Project();
      result = await run(project);
      expect(result.hasTwoCopies, 'the plug-in has a copy of its own').to.equal(true);
    });
    after(() => project.remove());

    /** The app makes four requests under each of the three engines. */
    const expectAlways = (fact: string, value: unknown) =>
      expect(result.rounds.map((round) => round[fact])).to.eql(new Array(12).fill(value));

    it("injects the scope for the plug-in's Scope", () => expectAlways('scope', true));
    it("knows the plug-in's relationships", () =>
      expectAlways('relationships', [true, true, true, true, true, 'a', 'b']));
    it("answers the plug-in's setting() and AppSetting", () => expectAlways('settings', [80, 'Shop']));
    it('has one current scope', () => expectAlways('ambient', [true, true]));
    it("acts on the plug-in's marks", () => expectAlways('marks', [true, 'yes']));
    it("lets the plug-in look into the app's mixins", () => expectAlways('mixins', [true, true]));
    it("keeps the code of the plug-in's TenonError", () =>
      expectAlways('error', { code: 'missing-setting', path: ['broken'] }));
    it('disposes each part that the plug-in composed, once', () =>
      expectAlways('disposed', ['Extra', 'Extra', 'Part', 'Part']));
    it("reports a mark of the plug-in's that nothing reads", () => expect(result.slips).to.eql(['unused-attribute']));
  });
}
