import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { expect } from 'chai';
import dotenv from 'dotenv';
import fc from 'fast-check';
import { AppSettingsModule, TenonError } from 'tenon-di';
import { settingsFile } from 'tenon-di/node';
import { errorOf } from '../parameters/support/wiring.js';

describe('settingsFile', () => {
  let folder: string;
  before(() => (folder = mkdtempSync(join(tmpdir(), 'tenon-settings-'))));
  after(() => rmSync(folder, { recursive: true }));

  function save(name: string, content: string | Buffer): string {
    const path = join(folder, name);
    writeFileSync(path, content);
    return path;
  }

  const load = (name: string, content: string | Buffer): object => settingsFile(save(name, content));

  function settingsOf(source: object, ...names: string[]): unknown[] {
    const module = new AppSettingsModule(source);
    return names.map((name) => module.readSetting(name));
  }

  function expectRefusal(name: string, content: string | Buffer, cause: string, line?: number): void {
    const error = errorOf(() => load(name, content));
    expect(error.code).to.equal('invalid-setting');
    expect(error.message)
      .to.include(`${name}${line ? `, line ${line}` : ''}:`)
      .and.include(cause);
    expect(inspect(error)).not.to.include('secret');
  }

  const clean = {
    'a.json': '{\n  // Mail\n  "smtp": { "host": "mail", "port": 25, },\n  "größe": "Zoë 😀", /* last */\n}\n',
    'a.env': '# Mail\nSMTP_HOST=mail\nSMTP_PORT=25\nGRÖSSE="Zoë 😀"\n',
  };
  const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
  const forms: Record<string, (text: string) => string | Buffer> = {
    'plain UTF-8': (text) => text,
    'UTF-8 with a byte-order mark': (text) => `\uFEFF${text}`,
    'UTF-8 with two marks': (text) => `\uFEFF\uFEFF${text}`,
    'UTF-16 LE with a mark and CRLF': (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
    'UTF-16 BE with a mark': (text) => utf16(`\uFEFF${text}`).swap16(),
    'UTF-16 LE with no mark': utf16,
    'UTF-16 BE with no mark': (text) => utf16(text).swap16(),
    'CR line ends': (text) => text.replaceAll('\n', '\r'),
    'CR CR LF line ends': (text) => text.replaceAll('\n', '\r\r\n'),
    'Unicode line separators': (text) => text.replaceAll('\n', '\u2028'),
    'no last line end': (text) => text.trimEnd(),
    'blank lines and stray spaces': (text) => text.replaceAll('\n', ' \t\n\n  ').replaceAll('=', ' = '),
    'keys in another case': (text) => text.replace(/smtp/gi, 'Smtp'),
  };

  for (const [name, text] of Object.entries(clean)) {
    for (const [form, convert] of Object.entries(forms)) {
      it(`reads ${name} saved with ${form}`, () => {
        expect(settingsOf(load(name, convert(text)), 'smtpHost', 'smtpPort', 'größe')).to.eql(['mail', '25', 'Zoë 😀']);
      });
    }

    it(`names the line where ${name} is in a Windows code page`, () => {
      expectRefusal(name, Buffer.from(text.replace('😀', ''), 'latin1'), 'encoding', 4);
    });

    it(`refuses ${name} in UTF-32, in cut-off UTF-16, and with UTF-16 appended`, () => {
      expectRefusal(
        name,
        Buffer.from(Uint32Array.from(`\uFEFF${text}`, (letter) => letter.codePointAt(0)!).buffer),
        'UTF-32',
      );
      expectRefusal(name, utf16(text).subarray(0, -1), 'UTF-16', text.split('\n').length - 1);
      expectRefusal(name, Buffer.concat([Buffer.from(text), utf16('A=secret')]), 'mixed', text.split('\n').length);
    });
  }

  it('knows the format by the name, in any case', () => {
    for (const name of ['.env', '.env.local', 'PROD.ENV']) expect(load(name, 'A=1'), name).to.eql({ A: '1' });
    for (const name of ['B.JSON', 'b.jsonc', '.env.json']) expect(load(name, '{"A":1}'), name).to.eql({ A: 1 });
    expectRefusal('a.yaml', 'a: secret', 'no known format');
  });

  it('takes a file URL', () => {
    const url = pathToFileURL(save('with space.env', 'A=1'));
    expect([settingsFile(url), settingsFile(url.href)]).to.eql([{ A: '1' }, { A: '1' }]);
  });

  it('refuses a call with no path', () => {
    expect(errorOf(() => settingsFile(undefined as never)).message).to.include('no path');
  });

  it('reports a missing file unless it is optional', () => {
    const path = join(folder, 'absent.json');
    const { code, message } = errorOf(() => settingsFile(path));
    expect(code).to.equal('missing-setting');
    expect(message).to.include(path).and.include('optional');
    expect(settingsFile(path, { optional: true })).to.eql({});
  });

  it('reports a malformed file or a folder even when it is optional', () => {
    mkdirSync(join(folder, 'folder.env'));
    expect(errorOf(() => settingsFile(join(folder, 'folder.env'), { optional: true })).message).to.include(
      'is a folder',
    );
    expect(errorOf(() => settingsFile(save('a.json', '{'), { optional: true })).code).to.equal('invalid-setting');
  });

  it('reads 10 MB and refuses a byte more', () => {
    const full = 'A=1\n#'.padEnd(10 * 1024 * 1024, 'x');
    expect(load('big.env', full)).to.eql({ A: '1' });
    expectRefusal('big.env', `${full}x`, '10 MB');
  });

  it('treats __proto__, constructor and toJSON as plain keys', () => {
    const json = load('a.json', '{ "__proto__": { "polluted": "a" }, "constructor": "b", "toJSON": "c" }');
    expect(settingsOf(json, '__proto__.polluted', 'constructor', 'toJSON', 'polluted')).to.eql([
      'a',
      'b',
      'c',
      undefined,
    ]);
    expect(settingsOf(load('a.env', '__proto__=a'), '__proto__')).to.eql(['a']);
    expect({}).not.to.have.property('polluted');
  });

  it('shows no value when it is printed', () => {
    for (const source of [
      load('a.json', '{ "a": "secret", "b": { "c": ["secret"] } }'),
      load('a.json', '{ "a": "secret", "toJSON": "secret" }'),
      load('a.env', 'A=secret'),
    ]) {
      expect(settingsOf(source, 'a')).to.eql(['secret']);
      expect(inspect(source, { depth: null, showHidden: true }) + JSON.stringify(source)).not.to.include('secret');
    }
  });

  describe('in JSON', () => {
    it('keeps numbers as they were written', () => {
      const source = load('a.json', '{ "version": 1.10, "id": 12345678901234567890, "port": 25 }');
      expect(settingsOf(source, 'version', 'id', 'port')).to.eql(['1.10', '12345678901234567890', '25']);
    });

    it('reads booleans and arrays, and takes null as not set', () => {
      const source = load('a.json', '{ "on": false, "hosts": ["a", "b",], "none": null }');
      expect(settingsOf(source, 'on', 'hosts', 'none')).to.eql(['false', 'a,b', undefined]);
    });

    it('reads 100 levels and refuses more, however many', () => {
      const nested = (levels: number): string => `${'{"a":'.repeat(levels)}1${'}'.repeat(levels)}`;
      expect(settingsOf(load('a.json', nested(100)), 'a'.repeat(100))).to.eql(['1']);
      for (const text of [nested(101), `{"a":${'['.repeat(100_000)}`]) expectRefusal('a.json', text, '100 levels', 1);
    });

    for (const [member, cause] of [
      ['"a": 1,5', 'a key is expected'],
      ['"a": 0x10', 'does not allow'],
      ['"a": 12px', 'does not allow'],
      ['"a": 010', 'leading zero'],
      ['"a": NaN', 'does not allow'],
      ['"a": True', 'does not allow'],
      [`"a": 'secret'`, 'straight double quotes'],
      ['"a": “secret”', 'straight double quotes'],
      ['"a": "secret', 'not closed'],
      ['"a": "C:\\secret"', 'backslash'],
      ['"a": "secret" "b": 1', 'comma is missing'],
      ['"a": 1 } { "b": "secret"', 'after the last }'],
      ['"first": "secret"', 'already set on line 1'],
    ] as const) {
      it(`names the line and cause for ${member}`, () => {
        expectRefusal('a.json', `{ "first": 1,\n${member}\n}`, cause, 2);
      });
    }

    it('refuses a file that holds no object', () => {
      for (const text of ['', '// nothing', '["secret"]', '"secret"', 'null'])
        expectRefusal('a.json', text, 'no JSON object');
    });
  });

  describe('in .env', () => {
    for (const [line, value] of [
      ['A=', ''],
      ['A= # comment', ''],
      ['export A=b c # comment', 'b c'],
      ['A=b=c==', 'b=c=='],
      ["A=it's", "it's"],
      ['A=C:\\new', 'C:\\new'],
      ['A=${HOME}', '${HOME}'],
      ['A=" b#c " # comment', ' b#c '],
      ['A="b\\nc"', 'b\nc'],
      [`A='b\\n"c"'`, 'b\\n"c"'],
      ['A=`b\'"c`', 'b\'"c'],
      ['A="b\r\n# c\r\nD=e"', 'b\n# c\nD=e'],
      ['A=b\nA=b', 'b'],
    ] as const) {
      it(`reads ${JSON.stringify(line)}`, () => {
        expect(load('a.env', line)).to.eql({ A: value });
      });
    }

    for (const [line, cause] of [
      ['secret', 'NAME=value'],
      ['A B=secret', 'NAME=value'],
      ['A: secret', 'NAME=value'],
      ['A=secret#1', 'a # may be'],
      ['A="secret\nB=1', 'not closed'],
      ['A="secret\nB="1"', 'after the closing quote'],
      ['A="C:\\secret"', 'backslash'],
      ['A=“secret”', 'curly quote'],
      ['FIRST=secret', 'already set on line 1'],
    ] as const) {
      it(`names the line and cause for ${JSON.stringify(line)}`, () => {
        expectRefusal('a.env', `FIRST=1\n${line}\n`, cause, 2);
      });
    }

    it('refuses a line of millions of letters like any other', () => {
      expectRefusal('a.env', `設${'x'.repeat(9_000_000)}`, 'NAME=value', 1);
    });

    it('gives what the dotenv package gives for each generated file that it accepts', () => {
      const text = fc.string({ unit: fc.constantFrom('a', 'é', ' ', '#', '=', '$', '\\n', '"', "'"), maxLength: 5 });
      const value = fc.tuple(fc.constantFrom('', '"', "'", '`'), text, fc.constantFrom('', ' ', ' # note'));
      let accepted = 0;
      fc.assert(
        fc.property(fc.array(value, { minLength: 1, maxLength: 3 }), (values) => {
          const file = values.map(([quote, text, end], at) => `KEY${at}=${quote}${text}${quote}${end}`).join('\n');
          try {
            expect(load('a.env', file)).to.eql(dotenv.parse(file));
            accepted++;
          } catch (error) {
            if (!(error instanceof TenonError)) throw error;
          }
        }),
        { seed: 4, numRuns: 500 },
      );
      expect(accepted).to.be.above(200);
    });
  });
});
