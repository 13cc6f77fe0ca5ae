import { posix } from 'node:path';
import type ts from 'typescript';
import { Unwirable } from '../errors.js';
import { codeExtension, compareText, foldersUpFrom, isFolder, isRelative } from '../paths.js';
import type { ExportPath, Exports } from '../project/exports.js';
import { packageNameIn } from '../project/packages.js';
import type { Project } from '../project/project.js';
import type { Origins } from '../tokens/identity.js';
import { identifierFrom, isIdentifier, type Code, type Piece } from './code.js';
import type { ImportStyle } from './import-style.js';

interface Route {
  readonly specifier: string;
  readonly path: ExportPath;
}

export type Referrer = Pick<References, 'to'>;

/** Finds how a generated file can import a declaration. */
export class References {
  readonly #project: Project;
  readonly #exports: Exports;
  readonly #origins: Origins;
  readonly #style: ImportStyle;
  readonly #folder: string;
  /** The libraries that the project imports, by specifier, with the shortest first. */
  readonly #libraries: readonly [string, ts.Symbol][];
  readonly #known = { type: new Map<ts.Symbol, Code>(), value: new Map<ts.Symbol, Code>() };
  readonly #values = new Map<Piece, ts.Symbol>();

  /** @param folder Where the generated files go. */
  constructor(project: Project, exports: Exports, origins: Origins, style: ImportStyle, folder: string) {
    this.#project = project;
    this.#exports = exports;
    this.#origins = origins;
    this.#style = style;
    this.#folder = folder;
    const libraries = project.imports.filter((each) => each.module && !each.target && !isRelative(each.specifier));
    this.#libraries = [...new Map(libraries.map(({ specifier, module }) => [specifier, module!]))].sort(
      ([a], [b]) => a.length - b.length || compareText(a, b),
    );
  }

  to(symbol: ts.Symbol, meaning: 'type' | 'value'): Code {
    const known = this.#known[meaning];
    if (!known.has(symbol)) known.set(symbol, this.#find(symbol, meaning === 'value'));
    const code = known.get(symbol)!;
    if (meaning === 'value') this.#values.set(code[0]!, symbol);
    return code;
  }

  /** The declarations whose values the code refers to. */
  valuesIn(code: Code): ts.Symbol[] {
    return [...new Set(code.flatMap((piece) => this.#values.get(piece) ?? []))];
  }

  #find(symbol: ts.Symbol, asValue: boolean): Code {
    const project = this.#project;
    const declaration = project.declarationOf(symbol)!;
    const file = declaration.getSourceFile();
    const globalName = this.#origins.globalNameOf(symbol);
    // A class in a script is global to the compiler alone: no module can reach it at run time.
    if (globalName && (!asValue || file.isDeclarationFile)) return [{ kind: 'global', name: globalName }];

    const isOwn = project.owns(declaration) && !project.ambientModuleAround(declaration);
    const route = isOwn ? this.#inDeclaringFile(symbol, file, asValue) : this.#inLibrary(symbol, file, asValue);
    const declaredName = project.nameOf(symbol);
    if (!route) {
      const library = project.packages.of(file.fileName).name;
      throw isOwn
        ? new Unwirable(
            `${declaredName} is not exported`,
            `Export it from the top level of ${project.placeOf(declaration)}`,
          )
        : new Unwirable(
            `${declaredName} cannot be imported from ${library}`,
            `Export it from that package${asValue ? ' as a value' : ''}, and depend on the package directly`,
          );
    }
    const [exported, ...members] = route.path;
    const fileName = identifierFrom(posix.basename(route.specifier).replace(codeExtension, ''));
    // Any word can name an export, `default` and `delete` too, but none that begins with a capital is reserved.
    const names = [exported, ...(members.length ? [] : [declaredName])].filter((each) => each !== 'default');
    const name = names.find((each) => isIdentifier(each) && (each === declaredName || !/^[a-z]+$/.test(each)));
    return [
      { kind: 'import', specifier: route.specifier, exported, name: name ?? fileName },
      ...members.map((member) => `.${member}`),
    ];
  }

  /** A barrel is never used: it may hide a value behind `export type`, or bring in another entry point's classes. */
  #inDeclaringFile(symbol: ts.Symbol, file: ts.SourceFile, asValue: boolean): Route | undefined {
    const path = this.#exports.pathTo(symbol, this.#exports.moduleOf(file), asValue);
    return path && { specifier: this.#style.specifierFor(file.fileName), path };
  }

  #inLibrary(symbol: ts.Symbol, file: ts.SourceFile, asValue: boolean): Route | undefined {
    const project = this.#project;
    const owner = project.packages.of(file.fileName);
    const { importName } = owner;
    const firstOf = (libraries: readonly (readonly [string, ts.Symbol | undefined])[]): Route | undefined => {
      for (const [specifier, module] of libraries) {
        const path = this.#exports.pathTo(symbol, module, asValue);
        if (path) return { specifier, path };
      }
      return undefined;
    };
    const route =
      firstOf(this.#libraries.filter(([specifier]) => packageNameIn(specifier) === importName)) ??
      firstOf(this.#libraries);
    if (route) return asValue ? this.#throughDefaultImport(route, symbol) : route;

    // The project does not import it anywhere, as happens with the parameters of a library's class.
    const ambient = project.ambientModuleAround(project.declarationOf(symbol)!);
    if (ambient) return firstOf([[ambient.name.text, project.checker.getSymbolAtLocation(ambient.name)]]);
    const entry = this.#origins.entryExporting(symbol);
    const isInstalled = foldersUpFrom(this.#folder).some((folder) => isFolder(`${folder}/node_modules/${importName}`));
    if (!isInstalled) return undefined;
    if (entry) return firstOf([[entry.specifier, entry.module]]);
    const subpath = owner.specifierByPattern(file.fileName);
    return subpath === undefined ? undefined : firstOf([[subpath, this.#exports.moduleOf(file)]]);
  }

  /**
   * Node cannot see the named exports of many CommonJS libraries, whatever their types say. So where the project
   * writes `import pg from 'pg'`, the class is `pg.Pool` for us too.
   */
  #throughDefaultImport(route: Route, symbol: ts.Symbol): Route {
    const project = this.#project;
    const { checker, syntax } = project;
    const [exported, ...members] = route.path;
    if (members.length || route.specifier.startsWith('node:')) return route;
    const isMember = project.imports.some(({ specifier, node: { parent } }) => {
      const name = specifier === route.specifier && syntax.isImportDeclaration(parent) && parent.importClause?.name;
      const library = name && project.symbolAt(name);
      const member = library && checker.getPropertyOfType(checker.getTypeOfSymbol(library), exported);
      return !!member && project.resolve(member) === symbol;
    });
    return isMember ? { specifier: route.specifier, path: ['default', exported] } : route;
  }
}
