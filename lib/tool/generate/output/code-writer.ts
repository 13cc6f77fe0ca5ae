import { compareText, isRelative } from '../paths.js';
import {
  escapeText,
  freeName,
  isIdentifier,
  type Code,
  type GeneratedToken,
  type Imported,
  type Pattern,
  type Piece,
} from './code.js';
import type { Patterns } from './patterns.js';

export const lineWidth = 120;

export interface FileStyle {
  readonly header: string;
  readonly quote: string;
  /** Whether `export =` can be imported as the default export. */
  readonly hasInterop: boolean;
}

export interface WriterOptions extends FileStyle {
  /** The names that the file declares itself. */
  readonly declared: ReadonlySet<string>;
  /** All the code that the file will hold. What comes first has the first choice of names. */
  readonly code: Code;
  readonly importOfToken?: (token: GeneratedToken) => Imported;
  readonly patterns?: Patterns;
}

/** Turns code into the text of one file, and gives each import a name that is free there. */
export class CodeWriter {
  readonly #options: WriterOptions;
  /** The local names, by specifier and then by export. */
  readonly #names = new Map<string, Map<string, string>>();

  constructor(options: WriterOptions) {
    this.#options = options;
    const { declared, code } = options;
    const pieces = this.#spelt(code).filter((piece) => typeof piece === 'object');
    const globals = pieces.flatMap((piece) => (piece.kind === 'global' ? piece.name.split('.', 1) : []));
    const taken = new Set([...declared, ...globals]);
    for (const piece of pieces) {
      if (piece.kind !== 'import' && piece.kind !== 'token') continue;
      const { specifier, exported, name } = this.#importOf(piece);
      const names = this.#names.get(specifier) ?? new Map<string, string>();
      if (names.has(exported)) continue;
      const local = freeName(declared.has(name) ? `_${name}` : name, (each) => taken.has(each));
      taken.add(local);
      this.#names.set(specifier, names.set(exported, local));
    }
  }

  text(code: Code): string {
    const texts = this.#spelt(code).map((piece) => {
      if (typeof piece === 'string') return piece;
      if (piece.kind === 'string') return this.#literal(piece.text);
      if (piece.kind === 'global') {
        return this.#options.declared.has(piece.name.split('.')[0]!) ? `globalThis.${piece.name}` : piece.name;
      }
      const { specifier, exported } = this.#importOf(piece);
      return this.#names.get(specifier)!.get(exported)!;
    });
    return texts.join('');
  }

  /** The import statements, with the packages before the project's files. */
  imports(isType: (specifier: string, exported: string) => boolean): string[] {
    const modules = [...this.#names].sort(([a], [b]) => +isRelative(a) - +isRelative(b) || compareText(a, b));
    return modules.flatMap(([specifier, names]) => {
      const sorted = [...names].sort(([a], [b]) => compareText(a.toLowerCase(), b.toLowerCase()) || compareText(a, b));
      const types = sorted.filter(([exported]) => isType(specifier, exported));
      const values = sorted.filter(([exported]) => !isType(specifier, exported));
      return [...this.#statements('import', specifier, values), ...this.#statements('import type', specifier, types)];
    });
  }

  #statements(keyword: string, specifier: string, names: readonly [exported: string, local: string][]): string[] {
    const module = this.#literal(specifier);
    const statements = [];
    const bindings = [];
    for (const [exported, local] of names) {
      if (exported === 'export=' && !this.#options.hasInterop)
        statements.push(`${keyword} ${local} = require(${module});`);
      else if (exported === 'export=' || exported === 'default') statements.push(`${keyword} ${local} from ${module};`);
      else if (exported === local) bindings.push(local);
      else bindings.push(`${isIdentifier(exported) ? exported : this.#literal(exported)} as ${local}`);
    }
    if (!bindings.length) return statements;
    const line = `${keyword} { ${bindings.join(', ')} } from ${module};`;
    const lines = [`${keyword} {`, ...bindings.map((binding) => `  ${binding},`), `} from ${module};`];
    return [...statements, ...(line.length <= lineWidth || bindings.length === 1 ? [line] : lines)];
  }

  #spelt(code: Code): Exclude<Piece, Pattern>[] {
    return (this.#options.patterns?.spelt(code) ?? code) as Exclude<Piece, Pattern>[];
  }

  #importOf(piece: Imported | GeneratedToken): Imported {
    return piece.kind === 'import' ? piece : this.#options.importOfToken!(piece);
  }

  #literal(text: string): string {
    const { quote } = this.#options;
    return quote + escapeText(text, quote) + quote;
  }
}
