import fc from 'fast-check';

const gap = fc.constantFrom('', ' ', '\n', '\r\n', '/* constructor(no) { */', '// constructor(no) {\n', '/*\n)*/');

const plainExpressions = [
  '1',
  '1. / 2',
  '"), constructor(no) {"',
  "'\\', (['",
  '`constructor(no) {`',
  '`a${{ b: `}${(1, 2)}` }.b}, )${[1, 2]}`',
  '/[/)},]constructor(no){/g',
  '/\\/\\(/.source',
  '(a) / 2 / (b)',
  '(a[0] / b, c / 2)',
  'a.constructor(no)',
  'a.\nconstructor(no)',
  'constructor(no)',
  'new constructor(no)',
  'function constructor(no) {}',
  '{ constructor(no) {}, b: [1, 2] }',
  '(no, nor = 1) => { if (no) /[{(]/.test(nor); }',
  'class { constructor(no, nor) {} }',
  'a ? (b, c) : d == e',
];

/** Valid code in which a tokenizer alone cannot tell a division from a regular expression. */
const doubtfulExpressions = [
  'a.default / 2 + (b / 3)',
  'function () {} / (1 / 2)',
  '"a" in /[{(]/',
  '() => { for (const a of /[{(]/.exec(b)); }',
  'async () => { for await (const a of b) /[{(]/.test(a); }',
  '() => { a: for (;;) { break a\n/[{(]/.test(b); } }',
  '() => { let a\n/[{(]/.test(b); }',
  '() => { a.new++ / (1 / 2); }',
  '() => { switch (a) { case 1: {} /[{(]/.test(b); } }',
];

const heritage = fc.constantFrom(
  '',
  'extends Base',
  'extends mix(A, class { constructor(no) {} })',
  'extends class { constructor(no) {} }',
  'extends class extends class { constructor(no) {} } { constructor(nor) {} }',
  'extends function (no) {}',
  'extends { class: Base, constructor(no) {} }.class',
  'extends a.function',
  'extends constructor(no)',
);

const names = ['host', '$', '_port2', 'größe', 'gr\\u00F6n', '\\u{61}b', 'async', 'of', 'get', 'constructor', '設定'];

function classes(expressions: string[]): fc.Arbitrary<string> {
  const expression = fc.constantFrom(...expressions);
  const member = fc.oneof(
    fc.tuple(fc.constantFrom('field', '#own', 'async', '"text"'), expression, fc.constantFrom(';', '\n')).map(
      // A private name may be declared only once, so it is numbered below.
      ([name, value, end]) => `${name} = ${value}${end}`,
    ),
    expression.map((value) => `method(no = ${value}) { return ${value}; }`),
    fc.constantFrom(
      'static constructor(no) {}',
      'static async constructor(no) {}',
      'static *\nconstructor(no) {}',
      'static get constructor() {}',
      'static "constructor"(no) {}',
      ';["constructor"](no) {}',
      'constructors(no) {}',
      'static { class Inner { constructor(no) {} } }',
      'async\n',
      'bare\n',
    ),
  );
  const parameter = fc.record({
    shape: fc.constantFrom('NAME', 'NAME', 'NAME', '{ a: NAME = 1 }', '[, NAME]', '{ ...NAME }'),
    value: fc.option(expression, { freq: 2 }),
    before: gap,
    after: gap,
  });
  return fc
    .record({
      name: fc.constantFrom('', 'Named', 'constructors'),
      heritage,
      above: fc.array(member, { maxLength: 3 }),
      below: fc.array(member, { maxLength: 1 }),
      keyword: fc.constantFrom('constructor', "'constructor'", '"constructor"', 'constr\\u0075ctor'),
      names: fc.shuffledSubarray(names, { minLength: 4 }),
      parameters: fc.array(parameter, { minLength: 1, maxLength: 4 }),
      end: fc.constantFrom('', ',', ', ...rest', ', ...[first, second = 1]'),
      gap,
    })
    .map((parts) => {
      const list = parts.parameters.map(
        ({ shape, value, before, after }, position) =>
          `${before}${shape.replace('NAME', () => parts.names[position]!)}${after}${value ? `= ${value} ` : ''}`,
      );
      const constructor = `${parts.gap}${parts.keyword}${parts.gap}(${list.join()}${parts.end})${parts.gap}{}`;
      const body = [...parts.above, constructor, ...parts.below].map((text, at) => text.replace('#own', `#own${at}`));
      return `class ${parts.name} ${parts.heritage} ${parts.gap}{${body.join(' ')}}`;
    });
}

/** Classes that hide their constructor among look-alikes. */
export const trickyClasses = classes(plainExpressions);

/** The same, with code that may be refused but must never be misread. */
export const doubtfulClasses = classes([...plainExpressions, ...doubtfulExpressions]);
