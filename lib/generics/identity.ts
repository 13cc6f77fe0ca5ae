// A generated token spells its type: `tenon:HOMES#Repository<Order>`. It has one home for each name in the text, or
// only one if they are all the same. So a closed type can be taken apart and put together without any table.
import { generatedToken } from '../protocol/generics.js';

/** A name with its home, or a keyword, a literal or punctuation, which have none. */
type Piece = readonly [text: string, home?: string];

const piece = /"(?:\\.|[^"\\])*"|, | \| |[<>]|[^<>, ]+/g;
const homeless =
  /^[-"<>,? \d]|^(?:any|unknown|never|void|undefined|null|string|number|boolean|bigint|symbol|object|true|false)$/;

function identityOf(type: unknown): string | undefined {
  const key = typeof type === 'symbol' ? Symbol.keyFor(type) : undefined;
  return key?.startsWith('tenon:') && key.includes('#') ? key : undefined;
}

export function isGenerated(type: unknown): boolean {
  return identityOf(type) !== undefined;
}

/** The type as it was written. */
export function textOf(type: unknown): string {
  return identityOf(type)!
    .replace(/^.*#/, '')
    .replace(/%2[35]/g, decodeURIComponent);
}

function piecesOf(type: unknown): Piece[] {
  const [list, text] = identityOf(type)!.slice('tenon:'.length).split('#') as [string, string];
  const homes = list.split(',');
  let next = 0;
  return (text.match(piece) ?? []).map((each) => (homeless.test(each) ? [each] : [each, homes[next++] ?? homes[0]!]));
}

function tokenOf(pieces: readonly Piece[]): symbol {
  const homes: string[] = [];
  let text = '';
  for (const [each, home] of pieces) {
    text += each;
    if (home !== undefined) homes.push(home);
  }
  return generatedToken(homes.every((home) => home === homes[0]) ? (homes[0] ?? '') : homes.join(), text);
}

/** Whether it is made of keywords and literals alone, as `string` and `"a" | "b"` are. */
export function isNameless(type: unknown): boolean {
  return piecesOf(type).every(([, home]) => home === undefined);
}

export function isUnion(type: unknown): boolean {
  let depth = 0;
  return piecesOf(type).some(([text]) => {
    depth += Number(text === '<') - Number(text === '>');
    return depth === 0 && text === ' | ';
  });
}

/** The head and then the arguments, if it is a generated token that has any. */
export function takeApart(type: unknown): symbol[] | undefined {
  if (!identityOf(type)?.endsWith('>')) return undefined;
  const parts: Piece[][] = [[]];
  let depth = 0;
  for (const each of piecesOf(type)) {
    const [text] = each;
    if (text === '>') depth--;
    if (depth === 0 && text === ' | ') return undefined;
    if (text === '<' ? depth++ === 0 : text === ', ' && depth === 1) parts.push([]);
    else if (depth > 0 || text !== '>') parts.at(-1)!.push(each);
  }
  return parts.map(tokenOf);
}

export function putTogether(head: unknown, args: readonly unknown[]): symbol {
  const listed = args.flatMap((each, position): Piece[] => [[position ? ', ' : '<'], ...piecesOf(each)]);
  return tokenOf([...piecesOf(head), ...listed, ['>']]);
}
