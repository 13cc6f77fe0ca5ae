import type { Refusal } from './settings-file-error.js';
import { hiddenSettingsOf } from './settings-file-section.js';
import { withUnicodeLineEnds } from './settings-file-text.js';

const blankOrComment = /^\s*(#|$)/;
// Without a bound on the name, a line of millions of letters would overflow the stack.
const assignment = /^\s*(?:export\s+)?([\p{L}\p{M}\p{N}_.:-]{1,1000})\s*=/u;
// A Unicode line end is one if a line could start after it. Otherwise it is part of a value.
const unicodeLineEnd = /[\u0085\u2028\u2029](?:$|[ \t]*(?:#|(?:export )?[\p{L}\p{M}\p{N}_.:-]{1,1000}[ \t]*=))/u;
const windowsPath = /(?:^|[=;,'])(?:[a-z]:|\.{1,2}|~|%\w+%|\$\{\w+\})\\/i;

/**
 * Reads a `.env` file as the dotenv package and Node's `parseEnv` do, and refuses a line that has two meanings. Those
 * two report nothing: they drop or merge a malformed line, and cut a password at its `#`. Checks around dotenv
 * would not do either: it also drops sound keys, such as accented ones and `__proto__`.
 */
export function parseEnv(text: string, refuse: Refusal): Readonly<Record<string, unknown>> {
  const entries: [string, string][] = [];
  const lines = (unicodeLineEnd.test(text) ? withUnicodeLineEnds(text) : text).split('\n');
  for (let next = 0; next < lines.length;) {
    const line = lines[next++]!;
    if (blankOrComment.test(line)) continue;
    const lineNumber = next;
    const refuseLine: Refusal = (fault, remedy) => refuse(fault, remedy, lineNumber);
    const [start, key] = assignment.exec(line) ?? [];
    if (!start || !key) {
      throw refuseLine(
        'it is not of the form NAME=value',
        'Use letters, digits, _ . : or - in a name; start a comment with #',
      );
    }
    const written = line.slice(start.length);
    const value = /^\s*["'`]/.test(written)
      ? readQuoted(written.trimStart(), () => lines[next++], refuseLine)
      : readBare(written, refuseLine);
    entries.push([key, value]);
  }
  return hiddenSettingsOf(entries);
}

function readBare(written: string, refuse: Refusal): string {
  // `A=# a note` is a comment, but `A=#fff` and `A=C# 12` could be values.
  const value = written.split(/\s#|^#+\s+\S/, 1)[0]!.trim();
  if (value.includes('#')) {
    throw refuse(
      'a # may be part of the value or start a comment',
      'Put the value in quotes, or a space before the comment',
    );
  }
  if (/^[‘’‚“”„]/.test(value)) {
    throw refuse('the value starts with a curly quote', 'Use straight quotes instead, or around it to keep it');
  }
  return value;
}

function readQuoted(written: string, nextLine: () => string | undefined, refuse: Refusal): string {
  const quote = written[0]!;
  let value = '';
  let line: string | undefined = written.slice(1);
  while (!line.includes(quote)) {
    value += `${line}\n`;
    line = nextLine();
    if (line === undefined) throw refuse('a quote is not closed', `End the value with ${quote}`);
  }
  const end = line.indexOf(quote);
  value += line.slice(0, end);
  if (!blankOrComment.test(line.slice(end + 1))) {
    throw refuse(
      'there is text after the closing quote',
      'Enclose the whole value in a kind of quote that it does not hold',
    );
  }
  return quote === '"' ? withLineBreaks(value, refuse) : value;
}

/** In double quotes `\n` is a line break, and other backslashes are text. A path or `DOMAIN\user` can look like both. */
function withLineBreaks(value: string, refuse: Refusal): string {
  if (!/\\[nr]/.test(value)) return value;
  const unescaped = value.replaceAll('\\r\\n', '\r\n').replaceAll('\\n', '\n');
  if (unescaped.includes('\\') || windowsPath.test(value)) {
    throw refuse(
      'a backslash before n or r in double quotes may be text, as in a path, or a line break',
      'Use single quotes, which keep the text as it is and may span lines',
    );
  }
  return unescaped;
}
