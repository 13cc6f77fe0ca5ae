import { inspect } from 'node:util';
import { expect } from 'chai';
import { AppSettingsModule } from 'tenon-di';
import { environment } from 'tenon-di/node';
import { errorOf } from '../parameters/support/wiring.js';

describe('environment', () => {
  const variables = { TENON_SPEC_SMTP__HOST: 'secret', TENON_SPEC_EMPTY: '', TENON_SPEC_: 'nameless' };
  beforeEach(() => Object.assign(process.env, variables));
  afterEach(() => [...Object.keys(variables), 'TENON_SPEC_PATH'].forEach((name) => delete process.env[name]));

  it('gives the variables that have the prefix, without it', () => {
    expect(environment('TENON_SPEC_')).to.eql({ SMTP__HOST: 'secret', EMPTY: '' });
    expect(new AppSettingsModule(environment('TENON_SPEC_')).readSetting('smtpHost')).to.equal('secret');
  });

  it("keeps the system's PATH from overriding a setting called path", () => {
    const pathWith = (source: object) => new AppSettingsModule({ path: '/srv/uploads' }, source).readSetting('path');
    expect(pathWith(process.env)).to.equal(process.env.PATH);
    expect(pathWith(environment('TENON_SPEC_'))).to.equal('/srv/uploads');
    process.env.TENON_SPEC_PATH = '/mnt/uploads';
    expect(pathWith(environment('TENON_SPEC_'))).to.equal('/mnt/uploads');
  });

  it('shows no value when it is printed', () => {
    const source = environment('TENON_SPEC_');
    expect(inspect(source, { showHidden: true }) + JSON.stringify(source)).not.to.include('secret');
  });

  it('refuses a call with no prefix, and points to process.env, which works', () => {
    for (const prefix of ['', undefined, { prefix: 'APP_' }]) {
      expect(errorOf(() => environment(prefix as never)).message).to.include('use process.env itself');
    }
    expect(new AppSettingsModule(process.env).readSetting('tenonSpecSmtpHost')).to.equal('secret');
  });
});
