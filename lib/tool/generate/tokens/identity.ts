// A generated token is `Symbol.for(identity)`, so every package must work out the same identity for one declaration.
// That is hard because its own package sees the source, and the others see declaration files, maybe bundled into one.
//
// What they all agree on is the public name, so a declaration that an entry of its package exports is known by that
// entry: `shop#IOrders`. Any other is known by its path below the source or output folder: `shop:orders/sql#IOrders`.
// Tokens of different releases meet in one process, so these rules must never change.
import { posix } from 'node:path';
import type ts from 'typescript';
import type { TypeName } from '../output/code.js';
import { codeExtension, isDeclarationPath, isInside, pathIn, relativePath } from '../paths.js';
import type { ExportPath, Exports } from '../project/exports.js';
import type { Package } from '../project/packages.js';
import type { Project } from '../project/project.js';

export interface Origin {
  /** The package entry or file that the declaration belongs to. It is empty for a global. */
  readonly home: string;
  /** Its name there, with the namespaces around it. */
  readonly name: string;
}

export function identityOf({ homes, text: typeText }: TypeName): string {
  const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
  const listed = new Set(homes).size === 1 ? homes.slice(0, 1) : homes;
  // Messages show the text after the last `#`.
  return `tenon:${listed.map((home) => escape(home, /[%,#]/g)).join(',')}#${escape(typeText, /[%#]/g)}`;
}

export class Origins {
  /** Entry files that we had to look into, and that the program lacks. It must be loaded again with them. */
  readonly missingFiles = new Set<string>();
  readonly #project: Project;
  readonly #exports: Exports;

  constructor(project: Project, exports: Exports) {
    this.#project = project;
    this.#exports = exports;
  }

  of(symbol: ts.Symbol): Origin {
    const project = this.#project;
    const declaration = project.declarationOf(symbol)!;
    const globalName = this.globalNameOf(symbol);
    if (globalName) return { home: '', name: globalName };
    const entry = this.entryExporting(symbol);
    if (entry) {
      const [first, ...members] = entry.path;
      if (first !== 'default' && first !== 'export=') return { home: entry.specifier, name: entry.path.join('.') };
      return { home: `${entry.specifier}!default`, name: members.join('.') || project.nameOf(symbol) };
    }
    const name = this.#qualifiedNameOf(declaration, symbol);
    const ambient = project.ambientModuleAround(declaration);
    // Node's types have declared `events` in some releases and `node:events` in others.
    if (ambient) return { home: ambient.name.text.replace(/^node:/, ''), name };
    const { fileName } = declaration.getSourceFile();
    const owner = project.packages.of(fileName);
    const path = relativePath(baseFolderOf(fileName, owner), fileName).replace(codeExtension, '');
    return { home: `${owner.name}:${path}`, name };
  }

  /** How any file can name the symbol without an import, if it can. */
  globalNameOf(symbol: ts.Symbol): string | undefined {
    const project = this.#project;
    const declaration = project.declarationOf(symbol);
    if (!declaration) return undefined;
    const ambient = project.ambientModuleAround(declaration);
    const isGlobal = ambient
      ? !project.syntax.isStringLiteral(ambient.name)
      : !this.#exports.moduleOf(declaration.getSourceFile());
    return isGlobal ? this.#qualifiedNameOf(declaration, symbol) : undefined;
  }

  /** The first entry of the symbol's package that exports it. */
  entryExporting(symbol: ts.Symbol): { specifier: string; module: ts.Symbol; path: ExportPath } | undefined {
    const project = this.#project;
    const declaration = project.declarationOf(symbol)!;
    if (project.ambientModuleAround(declaration)) return undefined;
    const { fileName } = declaration.getSourceFile();
    const owner = project.packages.of(fileName);
    for (const { specifier, declarationFiles, sourceFile } of owner.name ? owner.entries : []) {
      const missing = [];
      for (const entryFile of isDeclarationPath(fileName) ? declarationFiles : sourceFile ? [sourceFile] : []) {
        const file = project.program.sourceFile(entryFile);
        const module = file && this.#exports.moduleOf(file);
        const path = this.#exports.pathTo(symbol, module);
        if (module && path) return { specifier, module, path };
        if (!file) missing.push(entryFile);
      }
      for (const entryFile of missing) this.missingFiles.add(entryFile);
      // The main entry is likely to settle it, so the subpaths are not asked for yet.
      if (missing.length && specifier === owner.importName) break;
    }
    return undefined;
  }

  #qualifiedNameOf(declaration: ts.Node, symbol: ts.Symbol): string {
    const project = this.#project;
    const ambient = project.ambientModuleAround(declaration);
    const names = [project.nameOf(symbol)];
    for (let outer = declaration.parent; outer && outer !== ambient; outer = outer.parent) {
      if (project.syntax.isModuleDeclaration(outer)) names.unshift(outer.name.text);
    }
    return names.join('.');
  }
}

/** The folder below which a source file and the declaration file made from it have the same path. */
function baseFolderOf(file: string, owner: Package): string {
  if (!isDeclarationPath(file)) return owner.sourceFolder;
  const main = owner.entries.find(({ specifier }) => specifier === owner.importName);
  const folders = [
    ...(main?.declarationFiles.map((path) => posix.dirname(path)) ?? []).sort((a, b) => b.length - a.length),
    ...['dist', 'build', 'out', 'lib'].map((name) => pathIn(owner.folder, name)),
  ];
  return folders.find((folder) => isInside(folder, file)) ?? owner.sourceFolder;
}
