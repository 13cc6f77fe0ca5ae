// A generated token spells its type: `tenon:HOMES#Repository<Order>`. It has one home for each name in the text, or
// only one if they are all the same. So a closed type can be taken apart and put together without any table.
import { generatedToken } from '../protocol/generics.js';

export interface Spelling {
  readonly text: string;
  /** One for each name in the text. Keywords and literals have none. */
  readonly homes: readonly string[];
  readonly isUnion?: boolean;
}

/** A generated type as a whole, and then its head and its arguments, if it has any. */
type Spellings = [whole: Spelling, ...parts: Spelling[]];

const piece = /"(?:\\.|[^"\\])*"|, | \| |[<>]|[^<>, ]+/g;
const homeless =
  /^[-"<>,? \d]|^(?:any|unknown|never|void|undefined|null|string|number|boolean|bigint|symbol|object|true|false)$/;

/** It is `undefined` for a token that is not generated. */
export function takeApart(token: symbol): Spellings | undefined {
  const identity = Symbol.keyFor(token);
  const mark = identity?.startsWith('tenon:') ? identity.indexOf('#') : -1;
  if (mark < 0) return undefined;
  const listed = identity!.slice('tenon:'.length, mark).split(',');
  const whole = { text: identity!.slice(mark + 1), homes: [] as string[], isUnion: false };
  let part = { text: '', homes: [] as string[], isUnion: false };
  const parts = [part];
  let depth = 0;
  for (const text of whole.text.match(piece) ?? []) {
    if (text === '>' && --depth === 0) continue;
    if (text === '<' ? depth++ === 0 : text === ', ' && depth === 1) {
      parts.push((part = { text: '', homes: [], isUnion: false }));
      continue;
    }
    part.text += text;
    if (text === ' | ' && depth < 2) (depth ? part : whole).isUnion = true;
    if (homeless.test(text)) continue;
    const home = listed[whole.homes.length] ?? listed[0]!;
    whole.homes.push(home);
    part.homes.push(home);
  }
  return whole.isUnion || parts.length === 1 ? [whole] : [whole, ...parts];
}

export function putTogether(head: Spelling, args: readonly Spelling[]): Spelling {
  return {
    text: `${head.text}<${args.map(({ text }) => text).join(', ')}>`,
    homes: head.homes.concat(...args.map(({ homes }) => homes)),
  };
}

export function tokenOf({ text, homes }: Spelling): symbol {
  return generatedToken(homes.every((home) => home === homes[0]) ? (homes[0] ?? '') : homes.join(), text);
}

/** The type as it was written. */
export function writtenAs({ text }: Spelling): string {
  return text.replace(/%2[35]/g, decodeURIComponent);
}
