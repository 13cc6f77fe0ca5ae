// Generated code is kept in pieces until a file is written, since only then is it known which names are free.

/** Something that a generated file imports. */
export interface Imported {
  readonly kind: 'import';
  readonly specifier: string;
  /** The name of the export. It may be `default`, or `export=` for a module that assigns its exports. */
  readonly exported: string;
  /** What to call it, if that name is free. */
  readonly name: string;
}

/** A type that has a name, such as `IOrders` or `Repository<User>`. */
export interface TypeName {
  /** How the tokens file writes the type. */
  readonly code: Code;
  /** What its token is called unless that is taken, such as `RepositoryOfUser`. */
  readonly name: string;
  /** How messages show the type. With `homes`, it makes the token's identity. */
  readonly text: string;
  /** Where each name in `text` is declared. */
  readonly homes: readonly string[];
  /** A generic type's declaration, as in `Repository`. Its type arguments are the `parts`. */
  readonly head?: TypeName;
  /** The type arguments, or the members of a union. */
  readonly parts?: readonly TypeName[];
  /** It is the type parameter at this position, of the class that is being read. */
  readonly slot?: number;
}

/** A token that the tokens file must declare. */
export interface GeneratedToken {
  readonly kind: 'token';
  readonly identity: string;
  readonly type: TypeName;
  /** An open token's type repeats the type parameters of its declaration. */
  readonly typeParameters?: readonly { readonly name: string; readonly code: Code }[];
}

/** A type as `GenericsModule` takes it, which may have slots to fill in or wildcards to match. */
export interface Pattern {
  readonly kind: 'pattern';
  readonly type: TypeName;
  /** What each slot must meet. */
  readonly constraints?: readonly (readonly TypeName[])[];
}

export type Piece =
  | string
  | Imported
  | GeneratedToken
  | Pattern
  | { readonly kind: 'global'; readonly name: string }
  /** A user's text, to be written as a string literal. */
  | { readonly kind: 'string'; readonly text: string };

export type Code = readonly Piece[];

export function fromTenon(name: string, specifier = 'tenon-di'): Imported {
  return { kind: 'import', specifier, exported: name, name };
}

export function stringLiteral(text: string): Code {
  return [{ kind: 'string', text }];
}

export function joined(items: readonly Code[], separator = ', '): Code {
  return items.flatMap((item, position) => (position ? [separator, ...item] : item));
}

/** A call of one of Tenon's functions, such as `all(IPlugin)`. */
export function callOf(name: string, ...args: Code[]): Code {
  return [fromTenon(name), '(', ...joined(args), ')'];
}

export function listOf(items: readonly Code[]): Code {
  return ['[', ...joined(items), ']'];
}

/** The key of a property in an object literal. */
export function keyFor(name: string): Code {
  // Unless it is computed, this key would set the object's prototype.
  if (name === '__proto__') return ['[', ...stringLiteral(name), ']'];
  return isIdentifier(name) ? [name] : stringLiteral(name);
}

/** The first of each group of equal pieces of code. */
export function distinctCode(items: readonly Code[]): Code[] {
  return [...new Map(items.map((code) => [JSON.stringify(code), code])).values()];
}

export function tokensIn(code: Code): GeneratedToken[] {
  return code.filter((piece) => typeof piece === 'object' && piece.kind === 'token');
}

export function patternsIn(code: Code): Pattern[] {
  return code.filter((piece) => typeof piece === 'object' && piece.kind === 'pattern');
}

export function typesIn(code: Code): TypeName[] {
  return [...tokensIn(code), ...patternsIn(code)].map(({ type }) => type);
}

export function isIdentifier(text: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(text);
}

/** `OrderLines` for `order-lines`. What cannot be part of a name is dropped. */
export function pascalCase(text: string): string {
  const words = text.match(/[\p{ID_Continue}$]+/gu) ?? [];
  return words.map((word) => word.replace(/^./u, (letter) => letter.toUpperCase())).join('');
}

/** A name for something that has none of its own, or none that can be written. */
export function identifierFrom(text: string): string {
  const name = pascalCase(text);
  return isIdentifier(name) ? name : `_${name}`;
}

/** The name itself if it is free, else the first free one of `name2`, `name3` and so on. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}${number}`;
  return candidate;
}

/** The inside of a string literal. No text can end the literal, or the line. */
export function escapeText(text: string, quote: string): string {
  return text
    .replaceAll('\\', '\\\\')
    .replaceAll(quote, `\\${quote}`)
    .replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) =>
      character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
    );
}

/** The generated token that the code consists of, if it does. */
export function tokenIn(code: Code | undefined): GeneratedToken | undefined {
  const [piece] = code ?? [];
  return code?.length === 1 && typeof piece === 'object' && piece.kind === 'token' ? piece : undefined;
}
