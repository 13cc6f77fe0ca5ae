import { expect } from 'chai';
import { AppSetting, AppSettingsModule, optional, parameter, setting } from 'tenon-di';
import { environment } from 'tenon-di/node';
import { build, expectWords, failure } from '../support/wiring.js';

const layouts = {
  'one module': (sources: object[]) => [new AppSettingsModule(...sources)],
  'a module each': (sources: object[]) => sources.map((source) => new AppSettingsModule(source)),
};

for (const [layout, modulesOf] of Object.entries(layouts)) {
  const over = (...sources: object[]) =>
    build((builder) => modulesOf(sources).forEach((module) => builder.registerModule(module)));
  const read = (name: string, ...sources: object[]) => over(...sources).resolve(optional(setting(name, String)));

  describe(`lists in several sources, in ${layout}`, () => {
    const admins = { Users: ['root', 'ops'].map((Name) => ({ Name, IsAdmin: true })) };
    const guests = { Users: [{ Name: 'guest' }] };

    it('lets a later list hide the whole earlier one', () => {
      const names = ['Users:0:Name', 'Users:0:IsAdmin', 'users0IsAdmin', 'Users:1:Name'];
      expect(names.map((name) => read(name, admins, guests))).to.eql(['guest', undefined, undefined, undefined]);
      expect(read('Users:0:IsAdmin', { USERS__0__ISADMIN: 'true' }, guests)).to.equal(undefined);
      expect(read('Users:0:Name', admins, { Users: [] })).to.equal(undefined);
      expect(read('origins:1', { origins: ['dev', 'test'] }, { ORIGINS: 'shop' })).to.equal(undefined);
      expect(read('origins', { ORIGINS__0: 'dev', ORIGINS__1: 'test' }, { origins: ['shop'] })).to.equal('shop');
    });

    it('lets a name with a position change that item alone', () => {
      expect(read('origins', { origins: ['dev'] }, { ORIGINS__0: 'shop' })).to.equal('shop');
      expect(read('origins', { origins: ['a', 'b'] }, { ORIGINS_1: 'c', 'origins.2': 'd' })).to.equal('a,c,d');
      expect(read('origins', { origins: ['a', 'b'] }, { origins: { 1: 'c' } })).to.equal('a,c');
      expect(read('origins', { ORIGINS: 'a,b' }, { ORIGINS__0: 'c' })).to.equal('c,b');
      expect(read('origins', { ORIGINS__1: 'b', ORIGINS__0: 'a' })).to.equal('a,b');
      expect(read('Users:0:Name', admins, { USERS__0__PASSWORD: 'x' })).to.equal('root');
    });

    it('refuses a position that leaves a gap', () => {
      const { message } = failure('invalid-setting', () => read('origins', { origins: ['a'] }, { ORIGINS__2: 'c' }));
      expectWords(message, 'position 2', 'none at 1');
    });

    it('takes no other number in a name for a position', () => {
      expect(read('hosts', { hosts: ['a', 'b', 'c'] }, { hosts2: 'x' })).to.equal('a,b,c');
      expect(read('hosts2', { hosts2: 'x' }, { hosts: ['a'] })).to.equal('x');
      expect(read('limit1', { LIMIT_1: 'x' }, { LIMIT: 'y' })).to.equal('x');
      expect(read('port', { port: 80 }, { PORT_0: '1', PORT_8080_TCP: 'x', 'port.443': 'y' })).to.equal('80');
    });
  });
}

describe('a malformed setting', () => {
  class Server {
    constructor(readonly port: AppSetting) {}
  }
  before(() => void (process.env.TENON_SHOP_PORT = 'tcp://10.0.0.11:8080'));
  after(() => void delete process.env.TENON_SHOP_PORT);

  it('names the variable that it comes from, and not its value', () => {
    const container = build((builder) =>
      builder
        .registerModule(new AppSettingsModule({ port: 8080 }, environment('TENON_SHOP_'), process.env))
        .register(Server, [parameter('port', AppSetting)]),
    );
    const readings = [
      () => container.resolve(setting('port', Number)),
      () => container.resolve(setting('tenonShopPort', BigInt)),
      () => container.resolve(setting('port', (text): unknown => JSON.parse(text))),
      () => container.resolve(Server).port.asBoolean(),
    ];
    for (const reading of readings) {
      expect(failure('invalid-setting', reading).message)
        .to.include('the variable TENON_SHOP_PORT')
        .and.not.include('tcp');
    }
  });
});

describe('a missing setting', () => {
  const messageFor = (name: string, ...sources: object[]) => {
    const container = build((builder) => builder.registerModule(new AppSettingsModule(...sources)));
    return failure('missing-setting', () => container.resolve(setting(name, String))).message;
  };

  it('names a key that has a prefix, or that is a typo away', () => {
    expectWords(messageFor('apiUrl', { VITE_API_URL: 'a' }), 'ask for "VITE_API_URL"');
    expectWords(messageFor('apiUrl', { API_ULR: 'a' }), '"API_ULR"', 'misspelt');
    expect(messageFor('dbHost', { DB_PORT: 1 })).not.to.include('There is');
    expect(messageFor('port', { EXPORT_ALL: 'a', SUPPORT: 'a' })).not.to.include('There is');
  });

  it('names the later list that hides it', () => {
    expectWords(messageFor('users:1', { users: ['a', 'b'] }, { USERS: 'c' }), '"USERS" in source 2', 'hides');
  });
});
