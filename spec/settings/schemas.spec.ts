import { inspect } from 'node:util';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { expect } from 'chai';
import { AppSettingsModule, type ContainerBuilder, optional, setting, token, TypedSettingsModule } from 'tenon-di';
import * as v from 'valibot';
import * as z from 'zod';
import { build, expectWords, failure, problem, problemsOf, refusalOf, type Wiring } from '../support/wiring.js';

const Config = token<unknown>('Config');
type Schema = ConstructorParameters<typeof TypedSettingsModule>[1];

const typed =
  (schema: Schema, ...sources: object[]): Wiring =>
  (builder) =>
    builder.registerModule(new TypedSettingsModule(Config, schema)).registerModule(new AppSettingsModule(...sources));
const read = (schema: Schema, ...sources: object[]) => build(typed(schema, ...sources)).resolve(Config);

class Server {
  constructor(readonly value: unknown) {}
}
const single =
  (name: string, schema: Schema, ...sources: object[]): Wiring =>
  (builder) =>
    builder.registerModule(new AppSettingsModule(...sources)).register(Server, [setting(name, schema)]);
const readOne = (name: string, schema: Schema, ...sources: object[]) =>
  build(single(name, schema, ...sources)).resolve(Server).value;

const shops = {
  zod: z.object({
    db: z.object({ host: z.string(), port: z.number().int().max(65535), tls: z.boolean().default(true) }),
    level: z.enum(['debug', 'info']).default('info'),
    origins: z.array(z.url()).optional(),
    cache: z.object({ seconds: z.number().default(60) }),
    mail: z.object({ host: z.string() }).optional(),
  }),
  valibot: toStandardJsonSchema(
    v.object({
      db: v.object({
        host: v.pipe(v.string(), v.check(Boolean)),
        port: v.pipe(v.number(), v.integer(), v.maxValue(65535)),
        tls: v.optional(v.boolean(), true),
      }),
      level: v.optional(v.picklist(['debug', 'info']), 'info'),
      origins: v.optional(v.array(v.pipe(v.string(), v.url()))),
      cache: v.object({ seconds: v.optional(v.number(), 60) }),
      mail: v.optional(v.object({ host: v.string() })),
    }),
  ),
};

for (const [library, Shop] of Object.entries(shops)) {
  describe(`TypedSettingsModule, with ${library}`, () => {
    it('reads each setting from the usual sources, with their conversions and the defaults of the schema', () => {
      const file = { Db: { Host: 10, Port: 1 } };
      const variables = { DB_PORT: '5432', DB__TLS: 'off', ORIGINS: 'https://a.test, https://b.test', PATH: '/bin' };
      expect(read(Shop, file, variables)).to.eql({
        db: { host: '10', port: 5432, tls: false },
        level: 'info',
        origins: ['https://a.test', 'https://b.test'],
        cache: { seconds: 60 },
      });
    });

    it('names each required setting when there is none at all', () => {
      const problems = problemsOf(typed(Shop));
      expect(problems.map(({ code }) => code)).to.eql(['missing-setting', 'missing-setting']);
      expectWords(problems[0]!.message, '"db.host" is missing', '"DB_HOST"');
      expectWords(problems[1]!.message, '"db.port" is missing', '"DB_PORT"');
    });

    it('gives one problem for each issue, with its path, its source and the reason, and no value', () => {
      const wire = typed(
        Shop,
        { db: { port: 987654 }, origins: ['https://a.test', 'hunter2'] },
        { DB_TLS: 'swordfish', LEVEL: 'Open "Sesame"' },
      );
      const problems = problemsOf(wire);
      const expected = [
        ['invalid-setting', '"db.tls" is not a boolean', '"DB_TLS" in source 2'],
        ['missing-setting', '"db.host"'],
        ['invalid-setting', '"db.port"', '65535', '"db.port" in source 1'],
        ['invalid-setting', '"level"', '"debug"', '"LEVEL" in source 2'],
        ['invalid-setting', '"origins.1"', 'Invalid URL', '"origins" in source 1'],
      ];
      expect(problems.map(({ code }) => code)).to.eql(expected.map(([code]) => code));
      expected.forEach(([, ...words], at) => expectWords(problems[at]!.message, ...words));
      const error = failure('invalid-container', () => build(wire));
      expect(inspect(error, { depth: null, showHidden: true })).not.to.match(/987654|hunter2|swordfish|sesame/i);
    });
  });
}

describe('TypedSettingsModule', () => {
  it('puts a prefix before each name, however the prefix ends', () => {
    for (const prefix of ['mail', 'MAIL_']) {
      const container = build((builder) =>
        builder
          .registerModule(new AppSettingsModule({ port: 80, mail: { port: 25 } }, { MAIL_HOST: 'smtp' }))
          .registerModule(
            new TypedSettingsModule(Config, z.object({ host: z.string(), port: z.number() }), { prefix }),
          ),
      );
      expect(container.resolve(Config)).to.eql({ host: 'smtp', port: 25 });
    }
  });

  it('gives every scope the one object, which a child scope does not change', () => {
    const container = build(typed(z.object({ port: z.number() }), { port: 1 }));
    const child = container.beginScope((builder) => void builder.registerModule(new AppSettingsModule({ port: 2 })));
    expect(child.resolve(Config)).to.equal(container.resolve(Config)).and.eql({ port: 1 });
  });

  it("asks a user's own module, and a subclass that changes values", () => {
    class Decrypting extends AppSettingsModule {
      override readSetting(name: string) {
        return super.readSetting(name)?.replace('sealed:', '');
      }
    }
    const container = build((builder) =>
      builder
        .registerModule(new TypedSettingsModule(Config, z.object({ key: z.string(), ports: z.array(z.number()) })))
        .registerModule(new Decrypting({ key: 'sealed:abc' }))
        .registerModule({ readSetting: (name) => (name === 'ports' ? '1,2' : undefined) }),
    );
    expect(container.resolve(Config)).to.eql({ key: 'abc', ports: [1, 2] });
  });

  const Users = z.object({ users: z.array(z.object({ name: z.string(), isAdmin: z.boolean().default(false) })) });
  const admins = { Users: ['root', 'ops'].map((Name) => ({ Name, IsAdmin: true })) };

  it('lets a later list hide the whole earlier one', () => {
    expect(read(Users, admins, { Users: [{ Name: 'guest' }] })).to.eql({ users: [{ name: 'guest', isAdmin: false }] });
    expect(read(Users, admins, { users: [] })).to.eql({ users: [] });
    expect(read(Users, admins, { USERS: '' })).to.eql({ users: [] });
  });

  it('changes and adds items by position', () => {
    expect(read(Users, admins, { USERS__1__IS_ADMIN: 'no', USERS_2_NAME: 'guest' })).to.eql({
      users: [
        { name: 'root', isAdmin: true },
        { name: 'ops', isAdmin: false },
        { name: 'guest', isAdmin: false },
      ],
    });
    expect(problem('invalid-setting', typed(Users, admins, { USERS__3__NAME: 'x' })).message).to.include('none at 2');
  });

  it('keeps items that hold commas, tuples and lists of lists', () => {
    const Lists = z.object({
      names: z.array(z.string()),
      pair: z.tuple([z.string(), z.number()]),
      rows: z.array(z.array(z.number())),
    });
    expect(read(Lists, { names: ['Doe, J', ''], rows: [[1, 2], []] }, { PAIR: '1,2', ROWS__0__1: '5' })).to.eql({
      names: ['Doe, J', ''],
      pair: ['1', 2],
      rows: [[1, 5], []],
    });
  });

  it("finds a record's keys in every source, and keeps the spelling of the first", () => {
    const Limits = z.object({ limits: z.record(z.string(), z.number()), limitsOn: z.boolean() });
    const file = { limits: { free: 1, 'shop.test': 2 } };
    expect(read(Limits, file, { LIMITS_FREE: '5', LIMITS__gold: '9', LIMITS_ON: '1' })).to.eql({
      limits: { free: 5, 'shop.test': 2, gold: 9 },
      limitsOn: true,
    });
    expect(read(Limits, { limits: {}, limitsOn: false })).to.eql({ limits: {}, limitsOn: false });
  });

  it('follows unions, and schemas that contain themselves', () => {
    const Menu = z.object({
      title: z.string(),
      get next() {
        return Menu.optional();
      },
    });
    const Mixed = z.object({
      workers: z.union([z.number(), z.literal('auto')]),
      threads: z.union([z.number(), z.literal('auto')]),
      store: z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('disk'), path: z.string() }),
        z.object({ kind: z.literal('redis'), port: z.number() }),
      ]),
      menu: Menu,
    });
    const variables = { WORKERS: '4', THREADS: 'auto', STORE_KIND: 'redis', STORE_PORT: '1', MENU_NEXT_TITLE: 'b' };
    expect(read(Mixed, { menu: { title: 'a' } }, variables)).to.eql({
      workers: 4,
      threads: 'auto',
      store: { kind: 'redis', port: 1 },
      menu: { title: 'a', next: { title: 'b' } },
    });
  });

  it('hands on as it is what the schema gives no type', () => {
    const Loose = z.object({ id: z.coerce.bigint(), since: z.date(), driver: z.unknown() });
    const source = { id: '12345678901234567890', since: new Date(5), driver: { pool: { max: 2 }, hosts: ['a'] } };
    expect(read(Loose, source)).to.eql({ ...source, id: 12345678901234567890n });
  });

  it('is stricter than a coercing schema', () => {
    const Coerced = z.object({ port: z.coerce.number(), debug: z.coerce.boolean() });
    expect(read(Coerced, { PORT: '80', DEBUG: 'false' })).to.eql({ port: 80, debug: false });
    expectWords(problem('invalid-setting', typed(Coerced, { PORT: '', DEBUG: '1' })).message, 'is not a number');
  });

  it('refuses a single value for a section, and a list or a section for a single value', () => {
    const Db = z.object({ db: z.object({ port: z.number() }) });
    for (const source of [{ db: 'x' }, { db: [1] }, { db: { port: [1] } }, { db: { port: { a: 1 } } }]) {
      problem('invalid-setting', typed(Db, source));
    }
  });

  it('refuses an async schema', () => {
    const Waiting = z.object({ port: z.number().refine(async () => true) });
    expectWords(refusalOf(typed(Waiting, { port: 1 })), 'async');
  });

  it('refuses what it cannot work with, and says how to mend it', () => {
    const refusal = (...args: unknown[]) =>
      failure('invalid-registration', () => Reflect.construct(TypedSettingsModule, args)).message;
    expectWords(refusal(Config, v.object({})), 'toStandardJsonSchema');
    expectWords(refusal(Config, z.number()), 'setting(name, schema)');
    expectWords(refusal(z.object({})), 'a service and a schema');
    expectWords(refusal(Config, z.object({}), { prefixes: 'a' }), 'bad options');
  });
});

describe('setting(name, schema)', () => {
  it('converts the text to the type that the schema takes, and injects its output', () => {
    expect(readOne('port', z.number().transform(BigInt), { PORT: '80' })).to.equal(80n);
    expect(readOne('ports', z.array(z.number()), { PORTS: '1, 2' })).to.eql([1, 2]);
    expect(readOne('db', z.object({ port: z.number() }), { DB_PORT: '1' })).to.eql({ port: 1 });
  });

  it('gives text to a schema that has no JSON Schema, and says so when that fails', () => {
    expect(readOne('port', v.pipe(v.string(), v.transform(Number)), { port: 80 })).to.equal(80);
    expectWords(problem('invalid-setting', single('port', v.number(), { port: 80 })).message, 'is given text');
  });

  it("takes the schema's default, and is otherwise missing like any setting", () => {
    expect(readOne('port', z.number().default(80))).to.equal(80);
    expect(readOne('port', v.optional(v.string()))).to.equal(undefined);
    expectWords(problem('missing-setting', single('port', z.number())).message, '"port"', '"PORT"');
    expectWords(problem('missing-setting', single('db', z.object({ port: z.number() }))).message, '"db.port"');
  });

  it('may be optional, and then still refuses a wrong value', () => {
    const container = build((builder) => builder.registerModule(new AppSettingsModule({ size: '0', DB_PORT: 1 })));
    const Section = z.object({ port: z.number() });
    expect(container.resolve(optional(setting('port', z.number())))).to.equal(undefined);
    expect(container.resolve(optional(setting('mail', Section)))).to.equal(undefined);
    expect(['db', 'mail'].map((name) => container.isRegistered(setting(name, Section)))).to.eql([true, false]);
    failure('invalid-setting', () => container.resolve(optional(setting('size', z.number().min(1)))));
  });

  it('takes a schema that is a function as a schema, and not as a parser', () => {
    const callable = Object.assign(() => 'parsed', { '~standard': z.number()['~standard'] });
    expect(readOne('port', callable, { port: '1' })).to.equal(1);
  });

  it('refuses an async schema', () => {
    expectWords(refusalOf(single('key', v.pipeAsync(v.string()), { key: 'a' })), '"key" is async');
  });
});

describe("a schema's message", () => {
  const secret = ' Hunter2 "x"\\ Swordfish ';
  const fails = (message: (text: string) => string) =>
    z.string().superRefine((text, context) => context.addIssue(`Bad: ${message(text)}`));
  const throwing = (text: string): never => {
    throw new Error(text);
  };
  const quoting: Record<string, Schema> = {
    'as it is': fails((text) => text),
    'as JSON': fails((text) => JSON.stringify(text)),
    'in upper case': fails((text) => text.toUpperCase()),
    'in part': fails((text) => `${text.slice(0, 7)}...`),
    'after a transform': v.pipe(v.string(), v.transform(btoa), v.email()),
    'in an error that a valibot transform throws': v.pipe(v.string(), v.transform(throwing)),
    'in an error that a zod transform throws': z.string().transform(throwing),
    'in the path of a transformed value': z
      .string()
      .transform((text) => ({ [text]: 1 }))
      .pipe(z.record(z.string(), z.string())),
  };
  const printed = (wire: (builder: ContainerBuilder) => unknown) =>
    inspect(
      failure('invalid-container', () => build(wire)),
      { depth: null, showHidden: true },
    );

  for (const [how, schema] of Object.entries(quoting)) {
    it(`loses a value that it quotes ${how}`, () => {
      expect(printed(single('key', schema, { key: secret })))
        .to.include('"key"')
        .and.not.match(new RegExp(`hunter|swordfish|${btoa(secret).slice(0, 8)}`, 'i'));
    });
  }

  it("loses another setting's value, and keeps its own words", () => {
    const Pair = z
      .object({ password: z.string(), repeat: z.string() })
      .superRefine(({ password }, context) =>
        context.addIssue({ code: 'custom', path: ['repeat'], message: `Expected it to equal ${password}` }),
      );
    expect(printed(typed(Pair, { password: 'hunter2', repeat: 'e' })))
      .to.include('Expected it to equal [hidden]')
      .and.not.include('hunter2');
  });
});

describe('a selector whose key is a typed setting', () => {
  it('keeps an unknown key out of its error', () => {
    const Payments = token<string>('Payments');
    const container = build((builder) => {
      typed(z.object({ provider: z.string() }), { provider: 'hunter2' })(builder);
      builder.registerInstance('card').keyed(Payments, 'card');
      builder.registerSelector(Payments, [Config], (config) => (config as { provider: string }).provider);
    });
    const error = failure('missing-service', () => container.resolve(Payments));
    expect(inspect(error, { depth: null })).not.to.include('hunter2');
  });
});
