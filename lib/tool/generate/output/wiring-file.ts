// The text of tenon.wiring.ts. Users commit it, so it may use only the public API, which later releases keep.
import type ts from 'typescript';
import { compareText } from '../paths.js';
import { CodeWriter, lineWidth, type FileStyle } from './code-writer.js';
import {
  fromTenon,
  joined,
  keyFor,
  patternsIn,
  stringLiteral,
  type Code,
  type GeneratedToken,
  type Imported,
  type Piece,
} from './code.js';
import { genericsEntry, Patterns } from './patterns.js';
import { classHelperText, factoryHelperText, moduleText } from './wiring-text.js';

/** What the file says about one class or factory. */
export interface Entry {
  readonly symbol: ts.Symbol;
  readonly reference: Code;
  /** It is `undefined` where the class gets its list from somewhere else. */
  readonly dependencies: readonly Code[] | undefined;
  readonly interfaces: readonly Code[];
  readonly needsNoArguments?: boolean;
  readonly names?: ReadonlyMap<string, Code>;
  /** Only a factory has it. It tells the factory from every other, in any package. */
  readonly factoryKey?: string;
}

/** The fields of a `GenericFact`. */
export type Fact = Readonly<
  Partial<Record<'type' | 'class' | 'is' | 'isNot' | 'keyOf' | 'defaults' | 'implements', Code>>
>;

export interface Wiring {
  readonly entries: readonly Entry[];
  /** It is `undefined` where there are no open generics. */
  readonly facts: readonly Fact[] | undefined;
  readonly tokensByName: ReadonlyMap<string, GeneratedToken>;
  readonly tokensSpecifier: string;
}

/** What the fixed text declares or relies on, and no import may hide. */
const wiringNames = ['autowire', 'classes', 'wire', 'Entry', 'Implemented', 'Map'];

const tenonTypes = ['ContainerBuilder', 'Dependency', 'GenericFact', 'RegistrationDefaults', 'Service'];

export function renderWiring({ entries, facts, tokensByName, tokensSpecifier }: Wiring, style: FileStyle): string {
  if (!entries.length && !facts) {
    return `${style.header}\n\n/** No class needs it yet. */\nexport function autowire(): void {\n  return;\n}\n`;
  }
  const namesByIdentity = new Map<string, string>();
  for (const [name, { identity, type }] of [...tokensByName].sort(([a], [b]) => compareText(a, b))) {
    if (name === type.name || !namesByIdentity.has(identity)) namesByIdentity.set(identity, name);
  }
  const importOfToken = ({ identity }: GeneratedToken): Imported => {
    const name = namesByIdentity.get(identity)!;
    return { kind: 'import', specifier: tokensSpecifier, exported: name, name };
  };
  const sorted = entries.toSorted((a, b) => compareText(sortKeyOf(a), sortKeyOf(b)));
  const classes = sorted.filter(({ factoryKey }) => !factoryKey);
  const factories = sorted.filter(({ factoryKey }) => factoryKey);
  const types = [
    fromTenon('ContainerBuilder'),
    ...(entries.length ? [fromTenon('Dependency'), fromTenon('RegistrationDefaults')] : []),
    ...(classes.length ? [fromTenon('Service')] : []),
    ...(facts ? [fromTenon('GenericFact', genericsEntry)] : []),
  ];
  const code = [
    ...types,
    ...(facts ? [fromTenon('GenericsModule', genericsEntry)] : []),
    ...sorted.flatMap(codeOf),
    ...(facts ?? []).flatMap(codeOfFact),
  ];
  const declared = new Set([
    ...wiringNames,
    ...(factories.length ? ['wireFactory'] : []),
    ...(facts ? ['facts', 'genericTypes', 'types', 'Symbol'] : []),
  ]);
  const patterns = new Patterns(code);
  const writer = new CodeWriter({ ...style, code, declared, importOfToken, patterns });
  const isType = (specifier: string, exported: string): boolean =>
    specifier.startsWith('tenon-di') && tenonTypes.includes(exported);

  const parts = [
    [style.header, ...writer.imports(isType)].join('\n'),
    moduleText(entries.length > 0, factories.length > 0, !!facts),
  ];
  if (entries.length) {
    const lines = sorted.flatMap((each) => entryLines(each, writer));
    parts.push(listText('classes(): Entry[]', lines, patternsIn(entries.flatMap(codeOf)).length > 0));
  }
  if (facts) parts.push(...genericsText(facts, patterns, writer));
  const hasRequired = classes.some(({ needsNoArguments }) => needsNoArguments);
  const helper = classes.length
    ? `\n${classHelperText(
        hasRequired,
        classes.some(({ names }) => names?.size),
      )}`
    : '';
  if (entries.length) parts.push(`type Entry = [unknown, RegistrationDefaults];${helper}`);
  const members = factories.map(({ factoryKey, reference }) =>
    writer.text([...stringLiteral(factoryKey!), ': typeof ', ...reference, ';']),
  );
  if (members.length) parts.push(factoryHelperText(members, writer.text(stringLiteral('tenon-di'))));
  return `${parts.join('\n\n')}\n`;
}

export function codeOf({ reference, dependencies = [], interfaces }: Entry): Code {
  return [reference, ...dependencies, ...interfaces].flat();
}

export function codeOfFact(fact: Fact): Code {
  return Object.values(fact).flatMap((code) => code ?? []);
}

function listText(signature: string, lines: readonly string[], usesTypes: boolean): string {
  const list = lines.length ? ['  return [', ...lines.map((line) => `    ${line}`), '  ];'] : ['  return [];'];
  return [`function ${signature} {`, ...(usesTypes ? ['  const types = genericTypes();'] : []), ...list, '}'].join(
    '\n',
  );
}

/** The table of types is a function too, since a constant would not exist yet in an import cycle. */
function genericsText(facts: readonly Fact[], { names }: Patterns, writer: CodeWriter): string[] {
  const lines = facts.flatMap((each) => factLines(each, writer));
  const list = listText('facts(): GenericFact[]', lines, patternsIn(facts.flatMap(codeOfFact)).length > 0);
  const table = [...names].map(
    ([identity, name]) => `    ${name}: Symbol.for(${writer.text(stringLiteral(identity))}),`,
  );
  return [
    `/** What closing an open generic takes, and only the compiler knows. */\n${list}`,
    ...(table.length ? [['function genericTypes() {', '  return {', ...table, '  };', '}'].join('\n')] : []),
  ];
}

/** The lines of one fact, before they are indented by four. */
function factLines(fact: Fact, writer: CodeWriter): string[] {
  const fields = Object.entries(fact).flatMap(([key, code]) => (code ? `${key}: ${writer.text(code)}` : []));
  const line = `{ ${fields.join(', ')} },`;
  return `    ${line}`.length <= lineWidth ? [line] : ['{', ...fields.map((field) => `  ${field},`), '},'];
}

/** By name and then by file, so that moving a class or a registration leaves its entry where it is. */
function sortKeyOf({ reference }: Entry): string {
  return reference
    .map((piece) =>
      typeof piece === 'object' && piece.kind === 'import' ? `${piece.name} ${piece.specifier}` : JSON.stringify(piece),
    )
    .join('');
}

/** The lines of one class, before they are indented by four. */
function entryLines(entry: Entry, writer: CodeWriter): string[] {
  const { reference, dependencies, interfaces, needsNoArguments, names = [], factoryKey } = entry;
  const lists = Object.entries({ dependencies, interfaces: interfaces.length ? interfaces : undefined }).flatMap(
    ([key, items]) => (items ? [{ key, items, inline: `${key}: [${writer.text(joined(items))}]` }] : []),
  );
  const named = [...names].map(([name, code]) =>
    writer.text(code) === name ? name : writer.text([...keyFor(name), ': ', ...code]),
  );
  const others = [
    ...(needsNoArguments ? ['requiredParameters: 0'] : []),
    ...(named.length ? [`names: { ${named.join(', ')} }`] : []),
  ];
  const start = `${factoryKey ? 'wireFactory' : 'wire'}(${writer.text(reference)}).to({`;
  const line = `${start} ${[...lists.map(({ inline }) => inline), ...others].join(', ')} }),`;
  if (`    ${line}`.length <= lineWidth) return [line];
  const linesOf = (item: Code): string[] => {
    const text = `${writer.text(item)},`;
    return `        ${text}`.length <= lineWidth ? [text] : `${writer.text(withFieldPerLine(item))},`.split('\n');
  };
  const body = lists.flatMap(({ key, items, inline }) =>
    `      ${inline},`.length <= lineWidth
      ? [`  ${inline},`]
      : [`  ${key}: [`, ...items.flatMap(linesOf).map((each) => `    ${each}`), '  ],'],
  );
  return [start, ...body, ...others.map((field) => `  ${field},`), '}),'];
}

/** Breaks up each `fields({ … })`, so that a change to one field is a change to one line. */
function withFieldPerLine(code: Code): Code {
  const open: Piece[] = [];
  const newLine = (): string => `\n${'  '.repeat(open.filter((bracket) => bracket === '{ ').length)}`;
  return code.map((piece) => {
    if (piece === '(' || piece === '{ ') open.push(piece);
    else if (piece === ')' || piece === ' }') open.pop();
    if (piece === '{ ') return `{${newLine()}`;
    if (piece === ' }') return `,${newLine()}}`;
    return piece === ', ' && open.at(-1) === '{ ' ? `,${newLine()}` : piece;
  });
}
