import { expect } from 'chai';
import fc from 'fast-check';
import { AppSetting } from 'tenon-di';
import { errorOf } from '../parameters/support/wiring.js';

const of = (value: string): AppSetting => new AppSetting('limit', value);

describe('AppSetting', () => {
  it('reads decimal numbers, with spaces around them', () => {
    const texts = ['0', '25', ' 25\u00a0', '-1.5', '+3', '.5', '12.0', '1E3', '9007199254740991'];
    expect(texts.map((text) => of(text).asNumber())).to.eql([0, 25, 25, -1.5, 3, 0.5, 12, 1000, 2 ** 53 - 1]);
  });

  it('reads back any number that JavaScript prints, up to the safe integers', () => {
    const numbers = fc.double({ min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER, noNaN: true });
    fc.assert(
      fc.property(numbers, (number) => of(String(number)).asNumber() === number),
      { seed: 4 },
    );
  });

  for (const text of [
    '',
    ' ',
    '1,5',
    '1,000',
    '1 000',
    '1_000',
    '0x10',
    '0b1',
    '0755',
    '12px',
    '5%',
    'NaN',
    'Infinity',
    '1e999',
    '9007199254740993',
  ]) {
    it(`refuses "${text}" as a number`, () => {
      const { code, message } = errorOf(() => of(text).asNumber());
      expect(code).to.equal('invalid-setting');
      expect(message).to.include('"limit"');
    });
  }

  it('reads true/false, 1/0, yes/no and on/off in any case', () => {
    for (const text of ['true', 'TRUE', '1', 'Yes', ' on ']) expect(of(text).asBoolean(), text).to.equal(true);
    for (const text of ['false', 'False', '0', 'NO', 'oFF']) expect(of(text).asBoolean(), text).to.equal(false);
  });

  it('refuses any other text as a boolean', () => {
    for (const text of ['', '2', 'y', 'truely', 'not']) {
      expect(errorOf(() => of(text).asBoolean()).code, text).to.equal('invalid-setting');
    }
  });

  it('splits a list at commas, trims the items and drops empty ones', () => {
    expect(of(' a, b c ,,d,').asList()).to.eql(['a', 'b c', 'd']);
    expect(of('').asList()).to.eql([]);
  });

  it('refuses a value that is not text', () => {
    expect(errorOf(() => of(undefined as never)).code).to.equal('invalid-setting');
  });
});
