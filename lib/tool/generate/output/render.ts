// The text of the two files. Users commit them, so they may use only the public API, which later releases keep.
import type { WiredClass } from '../constructors/classes.js';
import { compareText } from '../paths.js';
import { CodeWriter, lineWidth } from './code-writer.js';
import { fromTenon, joined, stringLiteral, type Code, type GeneratedToken, type Imported, type Piece } from './code.js';

export interface FileStyle {
  readonly header: string;
  readonly quote: string;
  readonly hasInterop: boolean;
}

type TokensByName = ReadonlyMap<string, GeneratedToken>;

export function renderTokens(tokensByName: TokensByName, style: FileStyle): string {
  const tokens = [...tokensByName].sort(([a], [b]) => compareText(a, b));
  if (!tokens.length) return `${style.header}\nexport {};\n`;
  const [tokenType, symbol]: [Code, Code] = [[fromTenon('Token')], [{ kind: 'global', name: 'Symbol' }]];
  const code = [...tokenType, ...symbol, ...tokens.flatMap(([, { type }]) => type.code)];
  const writer = new CodeWriter({ ...style, code, declared: new Set(tokensByName.keys()) });
  const declarations = tokens.map(([name, { type, identity }]) => {
    const start = `export const ${name}: ${writer.text(tokenType)}<${name}> = ${writer.text(symbol)}.for(`;
    const key = writer.text(stringLiteral(identity));
    const line = `${start}${key});`;
    return `export type ${name} = ${writer.text(type.code)};\n${line.length <= lineWidth ? line : `${start}\n  ${key},\n);`}`;
  });
  return `${[[style.header, ...writer.imports(() => true)].join('\n'), ...declarations].join('\n\n')}\n`;
}

const tenonTypes = ['ContainerBuilder', 'Dependency', 'RegistrationDefaults', 'Service'];

// `autowire` is a function declaration, and reads the classes only at build, so that it works in an import cycle.
const moduleText = `/** Tells the builder what each class needs and implements. Pass it to \`registerModule\`. */
export function autowire(builder: ContainerBuilder): void {
  let known: Map<unknown, RegistrationDefaults> | undefined;
  builder.registerModule({
    attachToRegistration(registration) {
      known ??= new Map(classes());
      const defaults = known.get(registration.implementation);
      if (defaults) registration.withDefaults(defaults);
    },
  });
}`;

const helperText = `type Entry = [unknown, RegistrationDefaults];
type Implemented<T, S> = S extends Service<infer Interface> ? ([T] extends [Interface] ? S : never) : never;

/** An entry stops compiling when its class changes. Run \`tenon generate\` again then. */
function wire<Args extends unknown[], T>(Class: abstract new (...args: Args) => T) {
  return {
    to: <const Services extends readonly Service[]>(defaults: {
      dependencies?: { [At in keyof Args]-?: Dependency<Args[At]> };
      interfaces?: { [At in keyof Services]: Implemented<T, Services[At]> };
    }): Entry => [Class, defaults as RegistrationDefaults],
  };
}`;

/** What the two texts above declare or rely on, and no import may hide. */
const wiringNames = new Set(['autowire', 'classes', 'wire', 'Entry', 'Implemented', 'Map']);

export function renderWiring(
  classes: readonly WiredClass[],
  tokensByName: TokensByName,
  tokensSpecifier: string,
  style: FileStyle,
): string {
  if (!classes.length) {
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
  const sorted = classes.toSorted((a, b) => compareText(sortKeyOf(a), sortKeyOf(b)));
  const code = [...tenonTypes.map(fromTenon), ...sorted.flatMap(codeOf)];
  const writer = new CodeWriter({ ...style, code, declared: wiringNames, importOfToken });
  const imports = writer.imports((specifier, exported) => specifier === 'tenon-di' && tenonTypes.includes(exported));
  const entries = sorted.flatMap((each) => entryLines(each, writer)).map((line) => `    ${line}`);
  const list = ['function classes(): Entry[] {', '  return [', ...entries, '  ];', '}'];
  return `${[[style.header, ...imports].join('\n'), moduleText, list.join('\n'), helperText].join('\n\n')}\n`;
}

export function codeOf({ reference, dependencies = [], interfaces }: WiredClass): Code {
  return [reference, ...dependencies, ...interfaces].flat();
}

/** By name and then by file, so that moving a class or a registration leaves its entry where it is. */
function sortKeyOf({ reference }: WiredClass): string {
  return reference
    .map((piece) =>
      typeof piece === 'object' && piece.kind === 'import' ? `${piece.name} ${piece.specifier}` : JSON.stringify(piece),
    )
    .join('');
}

/** The lines of one class, before they are indented by four. */
function entryLines({ reference, dependencies, interfaces }: WiredClass, writer: CodeWriter): string[] {
  const lists = Object.entries({ dependencies, interfaces: interfaces.length ? interfaces : undefined }).flatMap(
    ([key, items]) => (items ? [{ key, items, inline: `${key}: [${writer.text(joined(items))}]` }] : []),
  );
  const start = `wire(${writer.text(reference)}).to({`;
  const line = `${start} ${lists.map(({ inline }) => inline).join(', ')} }),`;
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
  return [start, ...body, '}),'];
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
