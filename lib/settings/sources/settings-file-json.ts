import { printParseErrorCode, visit } from 'jsonc-parser';
import type { Refusal } from './settings-file-error.js';
import { SectionBuilder } from './settings-file-section.js';
import { withUnicodeLineEnds } from './settings-file-text.js';

const maxDepth = 100;

const quoteStrings = 'Put keys and text in straight double quotes, and write numbers like 25 or -1.5';

const faults: Partial<Record<ReturnType<typeof printParseErrorCode>, [fault: string, remedy: string]>> = {
  InvalidSymbol: ['there is a word or character that JSON does not allow', `${quoteStrings}. Indent with plain spaces`],
  PropertyNameExpected: ['a key is expected', quoteStrings],
  ValueExpected: ['a value is missing', 'Add one, or remove the key or comma before it'],
  ColonExpected: ['a colon is missing', 'Put one between the key and its value'],
  CommaExpected: ['a comma is missing, or a number has a leading zero', 'Add the comma, or put the number in quotes'],
  CloseBraceExpected: ['a } is missing', 'Close the object'],
  CloseBracketExpected: ['a ] is missing', 'Close the array'],
  EndOfFileExpected: ['there is text after the last }', 'Keep all settings in one object'],
  UnexpectedEndOfComment: ['a comment is not closed', 'End it with */'],
  UnexpectedEndOfString: ['a string is not closed', 'End it with a quote on the same line'],
  UnexpectedEndOfNumber: ['a number is cut short', 'Write it like 25 or -1.5'],
  InvalidUnicode: ['a \\u escape lacks its four digits', 'Write a backslash as \\\\'],
  InvalidEscapeCharacter: ['a backslash starts no escape', 'Write a backslash as \\\\'],
  InvalidCharacter: ['a string holds a tab or another control character', 'Write it as an escape, such as \\t'],
};

/** An object or array that is still being read. `key` and `line` belong to the member whose value comes next. */
interface Level {
  readonly members: SectionBuilder | unknown[];
  key: string;
  line: number;
}

/** Reads JSON with comments and trailing commas. */
export function parseJson(text: string, refuse: Refusal): Readonly<Record<string, unknown>> {
  try {
    return readObject(text, refuse);
  } catch (error) {
    // Outside a string, JSON allows none of Unicode's line ends.
    const lines = withUnicodeLineEnds(text);
    if (lines === text) throw error;
    return readObject(lines, refuse);
  }
}

/** The parser's own `parse` would lose `__proto__`, repeats and digits. */
function readObject(text: string, refuse: Refusal): Readonly<Record<string, unknown>> {
  const levels: Level[] = [];
  let settings: Readonly<Record<string, unknown>> | undefined;
  const notAnObject = (): Error => refuse('it holds no JSON object', 'Put the settings between { and }');

  function open(members: Level['members'], line: number): void {
    // The parser recurses, so this also keeps it from overflowing the stack.
    if (levels.length === maxDepth)
      throw refuse(`it is nested more than ${maxDepth} levels deep`, 'Flatten it', line + 1);
    levels.push({ members, key: '', line });
  }

  function add(value: unknown): void {
    const level = levels.at(-1);
    if (!level) throw notAnObject();
    if (Array.isArray(level.members)) level.members.push(value);
    else level.members.add(level.key, value, level.line);
  }

  function close(): void {
    const { members } = levels.pop()!;
    if (Array.isArray(members)) add(members);
    else if (levels.length) add(members.build());
    else settings = members.build();
  }

  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => open(new SectionBuilder(refuse), line),
      onArrayBegin: (_offset, _length, line) => open([], line),
      onObjectProperty: (key, _offset, _length, line) => Object.assign(levels.at(-1)!, { key, line: line + 1 }),
      onLiteralValue(value: unknown, offset, length) {
        const written = text.slice(offset, offset + length);
        // A version such as 1.10 and an id of twenty digits survive only as text.
        add(typeof value === 'number' && String(value) !== written ? written : value);
      },
      onObjectEnd: close,
      onArrayEnd: close,
      onError(code, offset, _length, line) {
        if (offset >= text.length && !levels.length && !settings) throw notAnObject();
        const [fault, remedy] = faults[printParseErrorCode(code)] ?? ['it is not valid JSON', quoteStrings];
        throw refuse(fault, remedy, line + 1);
      },
    },
    { allowTrailingComma: true },
  );
  if (!settings) throw notAnObject();
  return settings;
}
