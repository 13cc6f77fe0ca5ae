import jsTokens from 'js-tokens';

/** A token that is neither space nor comment. */
export interface SourceToken {
  /** As written, so a string keeps its quotes and never passes for a word or a bracket. */
  readonly text: string;
  readonly isWord: boolean;
  /** How many brackets are open around it. A bracket stands outside the pair that it belongs to. */
  readonly depth: number;
  readonly startsLine: boolean;
  /** The text of the token before it. */
  readonly follows: string;
}

/** Gives the next token. It throws at the end of the source, and where the source could be read in two ways. */
export type SourceReader = () => SourceToken;

const lineBreak = /[\n\r\u2028\u2029]/;

// After these, only a full parser can tell a division from a regular expression.
const leavesSlashOpen = /^(}|\+\+|--|of|in|await|yield|extends)$/;

/** Reads `source` one token at a time, so that nothing past the parameter list costs time or raises doubt. */
export function readerOf(source: string): SourceReader {
  const tokens = jsTokens(source)[Symbol.iterator]();
  let end = 0;
  let depth = 0;
  let last: SourceToken = { text: '', isWord: false, depth, startsLine: false, follows: '' };
  let hasForAwait = false;

  function isDoubtfulSlash(isPattern: boolean, startsLine: boolean): boolean {
    const isOpen = leavesSlashOpen.test(last.text);
    // The tokenizer takes a property such as `.default` for the keyword.
    if (isPattern) return isOpen || (last.isWord && /^\??\.$/.test(last.follows));
    // It misses a statement that starts with a pattern after `break` or `let x` on the line above, or `for await (…)`.
    const mayBePattern = isOpen || (last.isWord && startsLine) || (hasForAwait && last.text === ')');
    return mayBePattern && /^.*\//.test(source.slice(end));
  }

  return () => {
    let startsLine = false;
    for (let step = tokens.next(); !step.done; step = tokens.next()) {
      const { type, value: text } = step.value;
      end += text.length;
      if (/Space|Line/.test(type)) {
        startsLine ||= lineBreak.test(text);
        continue;
      }
      if (type === 'Invalid' || (text[0] === '/' && isDoubtfulSlash(type !== 'Punctuator', startsLine))) break;
      hasForAwait ||= text === 'await' && last.text === 'for';
      if (/^[)\]}]/.test(text)) depth--;
      last = { text, isWord: type === 'IdentifierName', depth, startsLine, follows: last.text };
      if (/[([{]$/.test(text)) depth++;
      return last;
    }
    throw new SyntaxError();
  };
}

/** Undoes escapes, which bundlers write for the letters outside ASCII in a name. */
export function unescaped(text: string): string {
  return text.replace(
    /\\(?:u\{0*([\da-f]{1,5})}|u([\da-f]{4})|x([\da-f]{2}))/gi,
    (_, a: string, b: string, c: string) => String.fromCodePoint(parseInt(a || b || c, 16)),
  );
}
