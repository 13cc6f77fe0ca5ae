import { expect } from 'chai';
import { installedCommand, version } from './installed-command.js';

const prelude = `
  import { AppSetting, AppSettingsModule, ContainerBuilder } from 'tenon-di';
  class Store { constructor() { throw new Error('constructed'); } }
  class Orders { constructor(store) {} }
  class Mailer { constructor(smtpPassword) {} }
  const builder = new ContainerBuilder().registerModule(new AppSettingsModule({}));
  builder.register(Orders, [Store]);
`;
const sound = `${prelude} builder.register(Store).singleton();`;
const secret = `${sound} builder.register(Mailer, [AppSetting]);`;

describe('the command line', () => {
  const { tenon } = installedCommand();

  for (const exported of ['builder', '() => builder', 'async () => builder', 'builder.build()']) {
    it(`passes sound wiring exported as ${exported}, and constructs nothing`, () => {
      const result = tenon('check', `${sound} export default ${exported};`);
      expect(result).to.include({ status: 0, stdout: 'The wiring is sound: 2 components.\n', stderr: '' });
    });
  }

  it('reads a default export that was compiled to CommonJS', () => {
    const source = "exports.__esModule = true; exports.default = new (require('tenon-di').ContainerBuilder)();";
    expect(tenon('check', source, 'wiring.cjs').status).to.equal(0);
  });

  it('exits with 1 and lists every problem', () => {
    const { status, stderr } = tenon(
      'check',
      `${prelude} builder.register(Mailer, [AppSetting]); export default builder;`,
    );
    expect(status).to.equal(1);
    expect(stderr).to.include('Orders needs Store').and.include('smtpPassword').and.include('2 problems.');
  });

  it('counts what a registration or a build throws as problems', () => {
    expect(tenon('check', `${sound} builder.register(undefined);`)).to.include({ status: 1 });
    const { status, stderr } = tenon('check', `${prelude} export default builder.build();`);
    expect([status, stderr.includes('Orders needs Store')]).to.deep.equal([1, true]);
  });

  it('shows warnings without failing', () => {
    const { status, stdout } = tenon(
      'check',
      `${sound} builder.registerFactory(() => 1).as('one'); export default builder;`,
    );
    expect(status).to.equal(0);
    expect(stdout).to.include('opaque-factory').and.include('1 warning.');
  });

  it('fails on a slip only with --strict, and never on advice', () => {
    const slip = `${sound} builder.register(class Clock {}).replacing('clock')`;
    const lenient = tenon('check', `${slip}; export default builder;`);
    expect(lenient.status).to.equal(0);
    expect(lenient.stdout).to.include('no-effect').and.include('The wiring builds: 3 components, 1 slip.');
    const strict = tenon('check --strict', `${slip}; export default builder;`);
    expect(strict.status).to.equal(1);
    expect(strict.stderr).to.include('no-effect').and.include('suppressWarning');
    expect(tenon('check --strict', `${slip}.suppressWarning('no-effect'); export default builder;`).status).to.equal(0);
    const advice = `${sound} builder.registerFactory(() => 1).as('one'); export default builder;`;
    expect(tenon('check --strict', advice).status).to.equal(0);
  });

  it('passes over absent settings with --ignore-settings, and over nothing else', () => {
    expect(tenon('check', `${secret} export default builder;`).stderr).to.include('add --ignore-settings');
    expect(tenon('check --ignore-settings', `${secret} export default builder;`).stdout).to.include(
      '1 setting ignored',
    );
    const broken = `${secret} builder.register(Orders, ['gone']); export default builder;`;
    expect(tenon('check --ignore-settings', broken).status).to.equal(1);
    expect(tenon('graph --ignore-settings', broken).stdout).to.include('gone  [missing; problem 1: missing-service]');
  });

  it("passes over a schema's settings too, and still checks what needs them", () => {
    const source = `${sound}
      import { setting, TypedSettingsModule } from 'tenon-di';
      import { z } from ${JSON.stringify(import.meta.resolve('zod'))};
      builder.registerModule(new AppSettingsModule({ DB_PORT: 'none' }));
      const schema = z.object({ db: z.object({ host: z.string(), port: z.number() }) });
      builder.registerModule(new TypedSettingsModule('config', schema));
      builder.register(Mailer, [setting('smtpUrl', z.url())]);
      builder.registerFactory(['config', 'gone'], () => 1).as('pool');
      export default builder;`;
    const { status, stderr } = tenon('check --ignore-settings', source);
    expect(status).to.equal(1);
    expect(stderr).to.include('pool needs gone').and.include('1 problem, 3 settings ignored.');
  });

  it('never calls wiring sound that it could not load for want of settings', () => {
    const { status, stderr } = tenon('check --ignore-settings', `${secret} export default builder.build();`);
    expect([status, stderr.includes('nothing was checked')]).to.deep.equal([2, true]);
  });

  it('draws each format, with what the file logs kept apart', () => {
    const source = `${sound} console.log('hello'); setInterval(() => {}, 1000); export default builder;`;
    expect(tenon('graph', source)).to.include({
      stdout: 'Orders  [transient]\n└─ Store  [singleton]\n',
      stderr: 'hello\n',
    });
    expect(tenon('graph --format mermaid', source).stdout).to.match(/^flowchart/);
    expect(tenon('graph --format=dot', source).stdout).to.match(/^digraph/);
    expect(JSON.parse(tenon('graph --format json', source).stdout).edges).to.have.length(1);
  });

  it("keeps what a hook threw out of the page, and a setting's value", () => {
    const source = `${secret}
      builder.registerModule(new AppSettingsModule({ smtpPassword: 'hunter2' }));
      builder.registerModule({ attachToRegistration() { throw Object.assign(new Error('refused'), { key: 'hunter2' }); } });
      export default builder;`;
    expect(tenon('graph --format html', source).stdout)
      .to.match(/^<!doctype html>/)
      .and.include('refused')
      .and.not.include('hunter2');
  });

  it('cuts the graph down to a root or to the problems', () => {
    const source = `${secret} export default builder;`;
    expect(tenon('graph --root Store', source)).to.include({ status: 0, stdout: 'Store  [singleton]\n' });
    expect(tenon('graph --problems', source).stdout).to.include('Mailer').and.not.include('Orders');
  });

  it('has --help and --version', () => {
    expect(tenon('--help').stdout).to.include('tenon check <file>');
    expect(tenon('--version')).to.include({ status: 0, stdout: `${version}\n` });
  });
});
