import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect, isDeepStrictEqual, parseEnv } from 'node:util';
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
    'Ctrl-Z at the end': (text) => `${text.trimEnd()}\x1a`,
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

  it('knows the format by a word anywhere in the name', () => {
    for (const name of ['.env-local', '.env_test', 'env.local', 'app.env-prod', 'json.env']) {
      expect(load(name, 'A=1'), name).to.eql({ A: '1' });
    }
    for (const name of ['settings.json.example', 'env.json']) expect(load(name, '{"A":1}'), name).to.eql({ A: 1 });
    expectRefusal('environment', 'A=secret', 'no known format');
  });

  it('takes the format as an option, whatever the name', () => {
    expectRefusal('keys', 'A=secret', 'no known format');
    expect(settingsFile(save('keys', 'A=1'), { format: 'env' })).to.eql({ A: '1' });
    expect(settingsFile(save('a.env', '{"A":1}'), { format: 'json' })).to.eql({ A: 1 });
    const { message } = errorOf(() => settingsFile(save('a.env', 'A=1'), { format: 'yaml' as never }));
    expect(message).to.include('format is unknown').and.include("{ format: 'env' }");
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

    it('reads any number of comments that are written as keys', () => {
      for (const key of ['//', '// note', '#', '_comment', '__comment__', '$comment', 'comment', '']) {
        const source = load('a.json', `{ "${key}": "first", "a": 1, "${key}": ["second"], "b": 2 }`);
        expect(settingsOf(source, 'a', 'b'), key).to.eql(['1', '2']);
      }
    });

    it('keeps in a string what JSON.parse keeps, in a file of one line or of many', () => {
      for (const value of ['a\u2028b', 'a\u2029b', 'a\u0085b', 'a\x7fb']) {
        for (const indent of [0, 2]) expect(load('a.json', JSON.stringify({ value }, null, indent))).to.eql({ value });
      }
    });

    it('finds a setting inside an array', () => {
      const source = load('a.json', '{"Log":{"WriteTo":[{"Name":"Console"}]}}');
      expect(settingsOf(source, 'Log:WriteTo:0:Name')).to.eql(['Console']);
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
      ['A=3000\n\nA=4000', '4000'],
      ['A=b\nA=', ''],
      ['A=# from the dashboard', ''],
      ['A="localhost\\SQLEXPRESS"', 'localhost\\SQLEXPRESS'],
      ['A="C:\\temp\\"', 'C:\\temp\\'],
      ['A="\\\\server\\share"', '\\\\server\\share'],
      ['A="^\\d+\\t$"', '^\\d+\\t$'],
      ['A="b\\r\\nc"', 'b\r\nc'],
      ['A="Plan B:\\nwait"', 'Plan B:\nwait'],
      ['A="b\u2028c"', 'b\u2028c'],
      ['A=b\u2028c', 'b\u2028c'],
      ['A=\x1b[1m', '\x1b[1m'],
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
      ['A=#secret', 'a # may be'],
      ['A=secret# 1', 'a # may be'],
      ['A="D:\\reports\\new\\secret"', 'backslash'],
      ['A="C:\\new secret"', 'backslash'],
      ['A="Data Source=c:\\new secret"', 'backslash'],
      ['A=".\\new secret"', 'backslash'],
      ['A="%APPDATA%\\new secret"', 'backslash'],
      ['A="\\\\nas\\secret"', 'backslash'],
      ['A="secret\\robert"', 'backslash'],
      ['A=“secret”', 'curly quote'],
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

    it("reads each generated file on which dotenv and Node's parser agree, and of which they lose nothing", () => {
      const text = fc.string({
        unit: fc.constantFrom('a', 'é', ' ', '#', '=', '$', '\\', ':', '"', "'"),
        maxLength: 6,
      });
      const line = fc.record({
        key: fc.constantFrom('A', 'B', 'C.d'),
        quote: fc.constantFrom('', '"', "'", '`'),
        text,
        end: fc.constantFrom('', ' ', ' # note'),
      });
      let compared = 0;
      fc.assert(
        fc.property(fc.array(line, { minLength: 1, maxLength: 3 }), (lines) => {
          const written = lines.map(({ key, quote, text, end }) => `${key}=${quote}${text}${quote}${end}`);
          const isKeptWhole = lines.every(({ key, quote, text }, at) =>
            [dotenv.parse, parseEnv].every(
              (parse) => Reflect.get(parse(written[at]!), key) === (quote ? text : text.trim()),
            ),
          );
          // A bare value that starts with a quote looks like a quote that was never closed.
          const hasOpenQuote = lines.some(({ quote, text }) => !quote && /^\s*["']/.test(text));
          const file = written.join('\n');
          if (!isKeptWhole || hasOpenQuote || !isDeepStrictEqual(dotenv.parse(file), { ...parseEnv(file) })) return;
          expect(load('a.env', file)).to.eql(dotenv.parse(file));
          compared++;
        }),
        { seed: 12, numRuns: 600 },
      );
      expect(compared).to.be.above(250);
    });
  });

  describe('gives advice that leads to a file that it reads:', () => {
    const deep = `${'{"a":'.repeat(101)}1${'}'.repeat(101)}`;
    const cases: [name: string, broken: string | Buffer, advice: string, mended: string, value: string][] = [
      ['a.env', 'A B=1', 'Use letters, digits, _ . : or - in a name', 'A_B=1\nA=1', '1'],
      ['a.env', '; note\nA=1', 'start a comment with #', '# note\nA=1', '1'],
      ['a.env', 'A=b#c', 'Put the value in quotes', 'A="b#c"', 'b#c'],
      ['a.env', 'A=b#c', 'a space before the comment', 'A=b #c', 'b'],
      ['a.env', 'A=“b”', 'Use straight quotes instead', 'A="b"', 'b'],
      ['a.env', 'A=“b”', 'around it to keep it', 'A="“b”"', '“b”'],
      ['a.env', 'A="b', 'End the value with "', 'A="b"', 'b'],
      ['a.env', 'A="say "b""', 'a kind of quote that it does not hold', `A='say "b"'`, 'say "b"'],
      ['a.env', 'A="D:\\reports\\new"', 'Use single quotes', "A='D:\\reports\\new'", 'D:\\reports\\new'],
      ['a.env', 'A="\\d\\n\\w"', 'may span lines', "A='\\d\n\\w'", '\\d\n\\w'],
      ['a.env', 'A=b\0', 'Remove the character', 'A=b', 'b'],
      ['a.env', Buffer.from('A=é', 'latin1'), 'Save it as UTF-8', 'A=é', 'é'],
      ['a.json', "{a: 'b'}", 'straight double quotes', '{"a": "b"}', 'b'],
      ['a.json', '{"a": 1,5}', 'write numbers like 25 or -1.5', '{"a": 1.5}', '1.5'],
      ['a.json', '{"a": }', 'Add one', '{"a": 1}', '1'],
      ['a.json', '{"a" 1}', 'Put one between the key and its value', '{"a": 1}', '1'],
      ['a.json', '{"a": 1 "b": 2}', 'Add the comma', '{"a": 1, "b": 2}', '1'],
      ['a.json', '{"a": 010}', 'put the number in quotes', '{"a": "010"}', '010'],
      ['a.json', '{"a": 1', 'Close the object', '{"a": 1}', '1'],
      ['a.json', '{"a": [1', 'Close the array', '{"a": [1]}', '1'],
      ['a.json', '{"a": 1} {"b": 2}', 'Keep all settings in one object', '{"a": 1, "b": 2}', '1'],
      ['a.json', '{"a": 1} /* note', 'End it with */', '{"a": 1} /* note */', '1'],
      ['a.json', '{"a": "b\n}', 'End it with a quote', '{"a": "b"\n}', 'b'],
      ['a.json', '{"a": 1.}', 'Write it like 25', '{"a": 1}', '1'],
      ['a.json', '{"a": "C:\\users"}', 'Write a backslash as \\\\', '{"a": "C:\\\\users"}', 'C:\\users'],
      ['a.json', '{"a": "b\tc"}', 'such as \\t', '{"a": "b\\tc"}', 'b\tc'],
      ['a.json', '{"a": 1, "a": 2}', 'Keep one of the two', '{"a": 2}', '2'],
      ['a.json', '"a": 1', 'Put the settings between { and }', '{"a": 1}', '1'],
      ['a.json', deep, 'Flatten it', '{"a": 1}', '1'],
    ];
    for (const [name, broken, advice, mended, value] of cases) {
      it(advice, () => {
        expect(errorOf(() => load(name, broken)).message).to.include(advice);
        expect(settingsOf(load(name, mended), 'a')).to.eql([value]);
      });
    }
  });
});
