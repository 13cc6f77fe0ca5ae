import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AppSetting, AppSettingsModule, parameter, setting } from 'tenon-di';
import { settingsFile } from 'tenon-di/node';
import { Checkout, describeAdvice } from '../support/advice.js';

// The advice on what a source or a file holds is followed in spec/settings.
const settings = (b, source: object = { method: 'card' }) => b.registerModule(new AppSettingsModule(source));
const byAppSetting = (method: AppSetting) => ({ pay: () => method.value });

/** A program that pays by what `methodOf` makes of a dependency. */
const reading = (source: () => unknown, dependency: () => unknown, methodOf = (value): unknown => value) => ({
  wire: (b) => [
    settings(b, source()),
    b.registerFactory([dependency()], (value) => ({ pay: () => methodOf(value) })).as(Checkout),
  ],
});
const from = (source: () => unknown) => reading(source, () => setting('method', String));
const sound = from(() => ({ method: 'card' }));

const taking = (dependency: unknown, make) => (b) => b.registerFactory([dependency], make).as(Checkout);
describeAdvice(
  'an AppSetting with no module',
  { wire: taking(AppSetting, byAppSetting) },
  {
    'Register AppSettingsModule': { wire: (b) => [settings(b), taking(AppSetting, byAppSetting)(b)] },
  },
);
const asProperty = (dependency: unknown) => ({
  wire: (b) => [
    settings(b),
    b
      .register(
        class {
          method;
          pay() {
            return this.method;
          }
        },
      )
      .as(Checkout)
      .withProperty('method', dependency),
  ],
});
describeAdvice('an AppSetting as a property', asProperty(AppSetting), {
  'use setting(name, type)': asProperty(setting('method', String)),
});
const through = (dependency: unknown, make) => ({ wire: (b) => [settings(b), taking(dependency, make)(b)] });
const destructuring = ({ value }) => ({ pay: () => value });
const minified = (a) => byAppSetting(a);
describeAdvice('a destructured AppSetting', through(AppSetting, destructuring), {
  "parameter('name', AppSetting)": through(parameter('method', AppSetting), destructuring),
});
describeAdvice('an AppSetting that a bundler has renamed', through(AppSetting, minified), {
  'parameter(name, …) gives one a lasting name': through(parameter('method', AppSetting), minified),
});

class Passing {
  readonly args: unknown[];
  constructor(...args: unknown[]) {
    this.args = args;
  }
  pay() {
    return this.args[0];
  }
}
const traced =
  (make) =>
  (...args: unknown[]) =>
    make(...args);
for (const [title, register] of Object.entries({
  'a constructor of ...args': (b, list) => b.register(Passing, list),
  'a subclass of one': (b, list) => b.register(class extends Passing {}, list),
  'a wrapped factory': (b, list) =>
    b.registerFactory(
      list,
      traced((method) => new Passing(method)),
    ),
  'a factory that reads arguments': (b, list) =>
    b.registerFactory(list, function () {
      return new Passing(arguments[0]); // eslint-disable-line prefer-rest-params
    }),
  'a bound factory': (b, list) => b.registerFactory(list, ((method) => new Passing(method)).bind(null)),
})) {
  const given = (source: object) => ({
    wire: (b) => [settings(b, source), register(b, [setting('method', String)]).as(Checkout)],
  });
  describeAdvice(`a missing setting of ${title}`, given({}), {
    'Give AppSettingsModule one of "method", "METHOD"': given({ METHOD: 'card' }),
  });
}

const converting = (text: string, convert: unknown, isRight: (value) => boolean = () => true) =>
  reading(
    () => ({ limit: text }),
    () => setting('limit', convert),
    (value) => isRight(value) && 'card',
  );
const long = '12345678901234567890';
describeAdvice('a number with a comma', converting('-1,5', Number), {
  'like 25 or -1.5': converting('-1.5', Number, (value) => value === -1.5),
});
describeAdvice('a very long number', converting(long, Number), {
  'with String': converting(long, String, (value) => value === long),
  BigInt: converting(long, BigInt, (value) => value === BigInt(long)),
});
describeAdvice('a BigInt with a unit', converting('25kB', BigInt), {
  'like 25': converting('25', BigInt, (value) => value === 25n),
});
describeAdvice('an unknown boolean', converting('disabled', Boolean), {
  'on/off': converting('off', Boolean, (value) => value === false),
});
const parsedDate = converting(
  '2030-01-01',
  (text) => new Date(text),
  (value) => value.getUTCFullYear() === 2030,
);
describeAdvice('a class as a parser', converting('2030-01-01', Date), { '(text) => new Date(text)': parsedDate });
describeAdvice(
  'a value that its parser refuses',
  converting('soon', (text) => new Date(text)),
  { 'Check the value': parsedDate },
);
describeAdvice('a setting with no type', converting('25', undefined), {
  'then Number': converting('25', Number, (value) => value === 25),
});
const byHand = (value: unknown) => ({ use: () => new AppSetting('limit', value).asNumber() === 25 && 'card' });
describeAdvice('an AppSetting made of a number', byHand(25), { 'Pass its value as text': byHand('25') });

describe('with settings files,', () => {
  let folder: string;
  const at = (name: string): string => join(folder, name);
  const file = (name: string, options?: object) => from(() => settingsFile(at(name), options));
  before(() => {
    folder = mkdtempSync(join(tmpdir(), 'tenon-'));
    for (const name of ['.env.local', 'shop.conf']) writeFileSync(at(name), 'METHOD=card');
    writeFileSync(at('shop.txt'), '{ "method": "card" }');
  });
  after(() => rmSync(folder, { recursive: true }));

  describeAdvice(
    'a path as a source',
    from(() => at('.env.local')),
    { 'settingsFile(path)': file('.env.local'), 'such as process.env': sound },
  );
  describeAdvice('a file of an unknown kind', file('shop.conf'), {
    "{ format: 'env' }": file('shop.conf', { format: 'env' }),
    "{ format: 'json' }": file('shop.txt', { format: 'json' }),
    'name it like settings.json or .env.local': file('.env.local'),
  });
  describeAdvice('a file that does not exist', file('.env'), {
    'Check the path': file('.env.local'),
    '{ optional: true }': { wire: (b) => [sound.wire(b), settings(b, settingsFile(at('.env'), { optional: true }))] },
  });
  describeAdvice('a folder', file('.', { format: 'env' }), { 'Give the path of a file': file('.env.local') });
  describeAdvice(
    'no path',
    from(() => settingsFile(undefined)),
    {
      'a file: URL': from(() => settingsFile(pathToFileURL(at('.env.local')))),
    },
  );
});
