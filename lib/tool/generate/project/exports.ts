import type ts from 'typescript';
import { compareText } from '../paths.js';
import { typeBehindOpenToken } from './open-tokens.js';
import type { Project } from './project.js';

/** The name of an export, then of each namespace member on the way down. `export=` stands for `export = X`. */
export type ExportPath = readonly [string, ...string[]];

const deepestNamespace = 4;

/** Says under which names a module exports a declaration. */
export class Exports {
  readonly #project: Project;
  readonly #tables = new Map<ts.Symbol, Map<ts.Symbol, ExportPath[]>>();
  readonly #openTokens = new Map<ts.Symbol, Map<ts.Symbol | undefined, ExportPath[]>>();

  constructor(project: Project) {
    this.#project = project;
  }

  /** It is `undefined` for a script, which exports nothing. */
  moduleOf(file: ts.SourceFile): ts.Symbol | undefined {
    return this.#project.checker.getSymbolAtLocation(file);
  }

  /** The shortest way to the symbol. With `asValue`, one that `export type` hides does not count. */
  pathTo(symbol: ts.Symbol, module: ts.Symbol | undefined, asValue = false): ExportPath | undefined {
    if (!module) return undefined;
    const { checker } = this.#project;
    const table = this.#tableOf(module);
    // A package that exports an open token exports its type with it, and often under no other name.
    const openTokens = asValue || table.has(symbol) ? [] : this.#openTokensIn(module).get(symbol);
    const paths = table.get(symbol) ?? openTokens ?? [];
    const usable = paths.filter(
      ([name]) =>
        !asValue || !!checker.getPropertyOfType(checker.getTypeOfSymbol(module), name) || !!this.#assignedIn(module),
    );
    // Of several names for one declaration, its own is the least likely to go away.
    return usable.find((path) => path.length === 1 && path[0] === symbol.name) ?? usable[0];
  }

  /** All that the module exports, inside its namespaces too. */
  symbolsOf(module: ts.Symbol): ts.Symbol[] {
    return [...this.#tableOf(module).keys()];
  }

  #openTokensIn(module: ts.Symbol): Map<ts.Symbol | undefined, ExportPath[]> {
    if (!this.#openTokens.has(module)) {
      const exported = [...this.#tableOf(module)];
      this.#openTokens.set(
        module,
        new Map(exported.map(([symbol, paths]) => [typeBehindOpenToken(this.#project, symbol), paths])),
      );
    }
    return this.#openTokens.get(module)!;
  }

  #tableOf(module: ts.Symbol): Map<ts.Symbol, ExportPath[]> {
    let table = this.#tables.get(module);
    if (table) return table;
    this.#tables.set(module, (table = new Map<ts.Symbol, ExportPath[]>()));
    const { checker, syntax } = this.#project;
    const namespaces: [ts.Symbol, readonly string[]][] = [[module, []]];
    for (const [namespace, outer] of namespaces) {
      // Each version of the compiler lists them in an order of its own.
      for (const member of checker.getExportsOfModule(namespace).toSorted((a, b) => compareText(a.name, b.name))) {
        if (member.name === 'export=') continue;
        const symbol = this.#project.resolve(member);
        const path = [...outer, member.name] as unknown as ExportPath;
        const isNamespace = symbol.flags & syntax.SymbolFlags.Namespace;
        if (isNamespace && !table.has(symbol) && path.length < deepestNamespace) namespaces.push([symbol, path]);
        table.set(symbol, [...(table.get(symbol) ?? []), path]);
      }
    }
    const assigned = this.#assignedIn(module);
    if (assigned) table.set(assigned, [...(table.get(assigned) ?? []), ['export=']]);
    return table;
  }

  /** What the module gives with `export =`. */
  #assignedIn(module: ts.Symbol): ts.Symbol | undefined {
    const { program, syntax } = this.#project;
    const assignment = program
      .declarationsOf(module)
      .map((declaration) => (syntax.isModuleDeclaration(declaration) ? declaration.body : declaration))
      .flatMap((body) => [...((body as ts.ModuleBlock | undefined)?.statements ?? [])])
      .filter(syntax.isExportAssignment)
      .find(({ isExportEquals }) => isExportEquals);
    return assignment && this.#project.symbolAt(assignment.expression);
  }
}
