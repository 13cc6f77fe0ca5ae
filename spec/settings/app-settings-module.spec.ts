import 'reflect-metadata';
import { inspect } from 'node:util';
import { expect } from 'chai';
import {
  AppSetting,
  AppSettingsModule,
  ContainerBuilder,
  optional,
  parameter,
  setting,
  toDot,
  toMermaid,
  toText,
} from 'tenon-di';
import { errorOf, problemOf, problemsOf, withMetadata } from '../parameters/support/wiring.js';

class Mailer {
  constructor(readonly smtpHost: AppSetting) {}
}

function builderWith(...sources: object[]): ContainerBuilder {
  return new ContainerBuilder().registerModule(new AppSettingsModule(...sources));
}

function mailerWith(...sources: object[]): ContainerBuilder {
  const builder = builderWith(...sources);
  builder.register(Mailer, [AppSetting]);
  return builder;
}

const hostFrom = (...sources: object[]): string =>
  mailerWith(...sources)
    .build()
    .resolve(Mailer).smtpHost.value;

describe('AppSettingsModule', () => {
  it("gives an AppSetting in a list the setting of the parameter's name", () => {
    const { smtpHost } = mailerWith({ SMTP_HOST: 'mail' }).build().resolve(Mailer);
    expect(smtpHost).to.be.instanceOf(AppSetting).and.include({ name: 'smtpHost', value: 'mail' });
  });

  it('does the same through decorator metadata, for a subclass too', () => {
    @withMetadata
    class Decorated {
      constructor(readonly smtpHost: AppSetting) {}
    }
    class Subclass extends Decorated {}
    const builder = builderWith({ smtpHost: 'mail' });
    builder.registerTypes([Decorated, Subclass]);
    const container = builder.build();
    expect([Decorated, Subclass].map((Class) => container.resolve(Class).smtpHost.value)).to.eql(['mail', 'mail']);
  });

  it('is suggested when an AppSetting is wanted without it', () => {
    const builder = new ContainerBuilder();
    builder.register(Mailer, [AppSetting]);
    expect(problemOf(builder).message).to.include('AppSettingsModule');
  });

  it('could have been written by a user, with the public hook', () => {
    const values: Record<string, string> = { smtpHost: 'mail' };
    const builder = new ContainerBuilder().registerModule({
      attachToRegistration: (registration) =>
        void registration.withParameterRule(({ service, name }) =>
          service === AppSetting && name ? setting(name, (value) => new AppSetting(name, value)) : undefined,
        ),
      readSetting: (name) => values[name],
    });
    builder.register(Mailer, [AppSetting]);
    expect(builder.build().resolve(Mailer).smtpHost.value).to.equal('mail');
  });

  it('reads process.env', () => {
    process.env.TENON_SPEC_HOST = 'mail';
    try {
      expect(builderWith(process.env).build().resolve(setting('tenonSpecHost', String))).to.equal('mail');
    } finally {
      delete process.env.TENON_SPEC_HOST;
    }
  });

  it("serves a child scope's registrations", () => {
    const scope = builderWith({ smtpHost: 'mail' })
      .build()
      .beginScope((child) => void child.register(Mailer, [AppSetting]));
    expect(scope.resolve(Mailer).smtpHost.value).to.equal('mail');
  });

  for (const source of [
    { SmtpHost: 'mail' },
    { SMTP_HOST: 'mail' },
    { 'smtp-host': 'mail' },
    { SMTP__HOST: 'mail' },
    { 'Smtp:Host': 'mail' },
    { smtp: { host: 'mail' } },
    { SMTP: 'on', Smtp: { port: 25, HOST: 'mail' } },
  ]) {
    it(`finds smtpHost in ${JSON.stringify(source)}`, () => {
      expect(hostFrom(source)).to.equal('mail');
    });
  }

  it('matches accented names in any case and either Unicode form', () => {
    const container = builderWith({ ['GRÖSSE'.normalize('NFD')]: '3' }).build();
    expect(container.resolve(setting('größe', Number))).to.equal(3);
  });

  it('prefers the exact name within a source', () => {
    expect(hostFrom({ SMTP_HOST: 'a', smtpHost: 'exact', smtp: { host: 'b' } })).to.equal('exact');
  });

  it('prefers a later source, however it spells the name', () => {
    expect(hostFrom({ smtpHost: 'earlier' }, { SMTP_HOST: 'later' }, { other: 1 })).to.equal('later');
  });

  it('prefers a later module, and falls back to an earlier one', () => {
    const builder = mailerWith({ smtpHost: 'earlier', port: 25 }).registerModule(
      new AppSettingsModule({ smtpHost: 'later' }),
    );
    const container = builder.build();
    expect([container.resolve(Mailer).smtpHost.value, container.resolve(setting('port', Number))]).to.eql([
      'later',
      25,
    ]);
  });

  it('names both keys when two spellings in one source differ', () => {
    const { code, message } = problemOf(mailerWith({ SMTP_HOST: 'a', smtp: { host: 'b' } }));
    expect(code).to.equal('invalid-setting');
    expect(message).to.include('Mailer').and.include('"SMTP_HOST", "smtp.host"');
  });

  it('accepts two spellings that agree', () => {
    expect(hostFrom({ SMTP_HOST: '1', smtp: { host: 1 } })).to.equal('1');
  });

  for (const value of [0, false, '']) {
    it(`counts ${JSON.stringify(value)} as a value`, () => {
      expect(hostFrom({ smtpHost: 'earlier' }, { smtpHost: value })).to.equal(String(value));
    });
  }

  it('leaves a key that is undefined or null to the earlier sources', () => {
    expect(hostFrom({ smtpHost: 'earlier' }, { smtpHost: undefined }, { smtpHost: null })).to.equal('earlier');
  });

  it('counts only own properties', () => {
    expect(problemOf(mailerWith(Object.create({ smtpHost: 'inherited' }))).code).to.equal('missing-setting');
    expect(
      builderWith({})
        .build()
        .resolve(optional(setting('constructor', String))),
    ).to.equal(undefined);
  });

  it('reads a source that contains itself', () => {
    const source: Record<string, unknown> = { host: 'mail' };
    source.smtp = source._ = source;
    expect(hostFrom(source)).to.equal('mail');
  });

  it('hands an array to asList', () => {
    expect(
      mailerWith({ smtpHost: ['a', 2] })
        .build()
        .resolve(Mailer)
        .smtpHost.asList(),
    ).to.eql(['a', '2']);
  });

  it('finds an item of an array by its position, however the name is spelt', () => {
    const module = new AppSettingsModule({ Log: { WriteTo: [{ Name: 'Console' }, { Name: 'File', Levels: [3, 4] }] } });
    const names = ['Log:WriteTo:0:Name', 'LOG__WRITE_TO__1__NAME', 'logWriteTo1Levels1', 'log.writeTo.1.levels'];
    expect(names.map((name) => module.readSetting(name))).to.eql(['Console', 'File', '4', '3,4']);
    for (const name of ['Log:WriteTo:2:Name', 'Log:WriteTo:length'])
      expect(module.readSetting(name)).to.equal(undefined);
  });

  it('never splits or joins the numbers that stand for positions', () => {
    const rows = Array.from({ length: 12 }, (_, row) => Array.from({ length: 12 }, (_, column) => `${row}/${column}`));
    const module = new AppSettingsModule({ rows, pairs: [['a'], ['b']] });
    const names = ['rows:1:11', 'rows:11:1', 'pairs:10'];
    expect(names.map((name) => module.readSetting(name))).to.eql(['1/11', '11/1', undefined]);
  });

  it("lists a source's keys once for a build, however many settings are asked for", () => {
    const settings = Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`LIMIT_${at}`, at]));
    let listings = 0;
    const builder = builderWith(new Proxy(settings, { ownKeys: (target) => (listings++, Reflect.ownKeys(target)) }));
    for (let at = 0; at < 300; at++) {
      const dependencies = [setting(`limit${at}`, Number), optional(setting(`absent${at}`, Number))] as const;
      builder.registerFactory(dependencies, (limit) => limit).as(`limit ${at}`);
    }
    expect(builder.build().resolve('limit 299')).to.equal(299);
    expect(listings).to.equal(1);
  });

  it('sees what a source gains and loses between builds, and after the last', () => {
    const source: Record<string, unknown> = { SMTP_HOST: 'first' };
    const module = new AppSettingsModule({ smtpHost: 'default' }, source);
    const build = () => {
      const builder = new ContainerBuilder().registerModule(module);
      builder.register(Mailer, [AppSetting]);
      return builder.build();
    };
    expect(build().resolve(Mailer).smtpHost.value).to.equal('first');
    delete source.SMTP_HOST;
    expect(build().resolve(Mailer).smtpHost.value).to.equal('default');
    source.Smtp = { Host: 'nested' };
    const container = build();
    expect(container.resolve(Mailer).smtpHost.value).to.equal('nested');
    source.SMTP_PORT = '25';
    expect(container.resolve(setting('smtpPort', Number))).to.equal(25);
  });

  it('gives advice that mends a source', () => {
    const cases: [broken: object, advice: string, mended: object][] = [
      [{ SMTP_HOST: 'mail', smtp: { host: 'other' } }, 'Keep one of them', { SMTP_HOST: 'mail' }],
      [{ smtpHost: { name: 'mail' } }, 'Give it a string', { smtpHost: 'mail' }],
      [{}, 'one of "smtpHost", "SMTP_HOST"', { SMTP_HOST: 'mail' }],
    ];
    for (const [broken, advice, mended] of cases) {
      expect(problemOf(mailerWith(broken)).message).to.include(advice);
      expect(hostFrom(mended)).to.equal('mail');
    }
  });

  it('refuses an object, a function, and an array that asList would not give back', () => {
    for (const smtpHost of [{ name: 'a' }, () => 'a', ['a,b'], [' a'], [''], [{}], [null]]) {
      expect(problemOf(mailerWith({ smtpHost })).code, inspect(smtpHost)).to.equal('invalid-setting');
    }
  });

  it('refuses a source that is no plain object, by position', () => {
    for (const source of [undefined, null, '.env', [], new Map(), Promise.resolve({})]) {
      const { code, message } = errorOf(() => new AppSettingsModule({}, source as never));
      expect(code).to.equal('invalid-registration');
      expect(message).to.include('Source 2');
    }
  });

  it('lets a missing setting pass when the parameter is optional or has a default', () => {
    class Server {
      constructor(
        readonly host: AppSetting | undefined,
        readonly port = 80,
        readonly mode = new AppSetting('mode', 'plain'),
      ) {}
    }
    const builder = builderWith({});
    builder.register(Server, [optional(AppSetting), setting('port', Number), AppSetting]);
    expect(builder.build().resolve(Server)).to.nested.include({ host: undefined, port: 80, 'mode.value': 'plain' });
  });

  it('never hides a malformed setting behind a default', () => {
    class Server {
      constructor(readonly port = 80) {}
    }
    const builder = builderWith({ port: 'eighty' });
    builder.register(Server, [optional(setting('port', Number))]);
    expect(problemOf(builder).code).to.equal('invalid-setting');
  });

  it('asks for parameter() when the parameter is destructured', () => {
    class Destructured {
      readonly host: string;
      constructor({ value }: AppSetting) {
        this.host = value;
      }
    }
    const unnamed = builderWith({ host: 'mail' });
    unnamed.register(Destructured, [AppSetting]);
    expect(problemOf(unnamed).message).to.include('Destructured').and.include('parameter(');

    const named = builderWith({ host: 'mail' });
    named.register(Destructured, [parameter('host', AppSetting)]);
    expect(named.build().resolve(Destructured).host).to.equal('mail');
  });
});

describe('setting()', () => {
  it('works in factories, properties and resolve', () => {
    class Server {
      secure = false;
    }
    const builder = builderWith({ PORT: '25', SECURE: 'yes', ORIGIN: 'https://example.com/a' });
    builder.register(Server).withProperty('secure', setting('secure', Boolean));
    builder.registerFactory([setting('port', Number)], (port) => port + 1).as('next');
    const container = builder.build();
    expect(container.resolve(Server).secure).to.equal(true);
    expect(container.resolve('next')).to.equal(26);
    expect(container.resolve(setting('origin', (text) => new URL(text))).pathname).to.equal('/a');
  });

  it("is answered by a user's own module", () => {
    const builder = new ContainerBuilder().registerModule({ readSetting: (name) => `${name.length}` });
    expect(builder.build().resolve(setting('port', Number))).to.equal(4);
  });

  it("treats a parser's NaN as a refusal", () => {
    const container = builderWith({ port: 'none' }).build();
    expect(errorOf(() => container.resolve(setting('port', parseInt))).code).to.equal('invalid-setting');
  });

  it('treats an invalid date as a refusal', () => {
    const container = builderWith({ start: '31.01.2024', end: '2024-01-31' }).build();
    const dateOf = (name: string): Date => container.resolve(setting(name, (text) => new Date(text)));
    expect(dateOf('end').getUTCDate()).to.equal(31);
    expect(errorOf(() => dateOf('start')).code).to.equal('invalid-setting');
  });

  it('reads a BigInt as strictly as a number', () => {
    const read = (id: string): bigint => builderWith({ id }).build().resolve(setting('id', BigInt));
    expect(read(' -12345678901234567890 ')).to.equal(-12345678901234567890n);
    for (const text of ['', ' ', '0x10', '010', '1,5', '1.5', '12px']) {
      expect(errorOf(() => read(text)).code, text).to.equal('invalid-setting');
    }
  });

  it("takes null from a user's module as not set", () => {
    const container = new ContainerBuilder().registerModule({ readSetting: () => null as never }).build();
    expect(errorOf(() => container.resolve(setting('host', String))).code).to.equal('missing-setting');
  });

  it('refuses a call with no name or no type', () => {
    expect(errorOf(() => setting(undefined as never, Number)).code).to.equal('invalid-registration');
    expect(errorOf(() => setting('port', undefined as never)).code).to.equal('invalid-registration');
  });
});

describe('five settings that are missing or malformed', () => {
  const source = { POOL_SIZE: 'secret-1', USE_TLS: 'secret-2', RULES: '{secret-3', API_KEY: 'secret-4' };

  class Database {
    constructor(databaseURLPrefix: AppSetting, poolSize: number, apiKey: AppSetting) {}
  }
  class Gateway {
    constructor(useTls: boolean, rules: unknown) {}
  }

  function wire(): ContainerBuilder {
    const builder = mailerWith(source);
    builder.register(Database, [AppSetting, setting('poolSize', Number), AppSetting]);
    builder.register(Gateway, [setting('useTls', Boolean), setting('rules', (text): unknown => JSON.parse(text))]);
    return builder;
  }

  it('are all in one build error, each with its class, and the spellings of the missing ones', () => {
    const expected = [
      ['missing-setting', 'Mailer', 'smtpHost', 'SMTP_HOST', 'smtp-host', 'smtp.host'],
      ['missing-setting', 'Database', 'databaseURLPrefix', 'DATABASE_URL_PREFIX'],
      ['invalid-setting', 'Database', 'poolSize', 'not a number'],
      ['invalid-setting', 'Gateway', 'useTls', 'not a boolean'],
      ['invalid-setting', 'Gateway', 'rules', 'parser'],
    ];
    const problems = problemsOf(wire());
    expect(problems.map(({ code }) => code)).to.eql(expected.map(([code]) => code));
    expected.forEach(([, ...parts], at) => parts.forEach((part) => expect(problems[at]!.message).to.include(part)));
  });

  it('show no value in the error, the graph or anything printed', () => {
    const graph = wire().inspect();
    const container = mailerWith({ smtpHost: 'secret-5' }).build();
    const printed = [
      errorOf(() => wire().build()),
      graph,
      ...[toText, toDot, toMermaid].map((draw) => draw(graph)),
      wire(),
      new AppSettingsModule(source),
      container,
      container.inspect(),
      container.resolve(Mailer),
    ];
    for (const value of printed) expect(inspect(value, { depth: null, showHidden: true })).not.to.include('secret');
    for (const value of [printed[0], graph, new AppSettingsModule(source), container.resolve(Mailer)]) {
      expect(JSON.stringify(value)).not.to.include('secret');
    }
  });
});
