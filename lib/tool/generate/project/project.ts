import { posix } from 'node:path';
import type ts from 'typescript';
import type { Checker, Config, Program, Syntax } from '../compiler/contract.js';
import type { Finding } from '../errors.js';
import { isGeneratedPath } from '../output/files.js';
import { compareText, isRelative, relativePath } from '../paths.js';
import { forEachDescendant, outlineOf, writtenNameOf } from './outline.js';
import { packageNameIn, Packages } from './packages.js';

/** One import in one of the project's own files. */
export interface Import {
  readonly from: ts.SourceFile;
  readonly node: ts.StringLiteral;
  readonly specifier: string;
  readonly isTypeOnly: boolean;
  /** It is `undefined` if the compiler cannot find the module. */
  readonly module: ts.Symbol | undefined;
  /** The file that it leads to, unless that belongs to a library. */
  readonly target: ts.SourceFile | undefined;
}

/** A loaded program, which knows the user's own code from the libraries and from the generated files. */
export class Project {
  readonly syntax: Syntax;
  readonly checker: Checker;
  readonly folder: string;
  readonly packages: Packages;
  /** The config's files, and all that they import short of another package. They are sorted by path. */
  readonly files: readonly ts.SourceFile[];
  readonly imports: readonly Import[];
  readonly #roots: readonly ts.SourceFile[];
  readonly #importsByFile = new Map<ts.SourceFile, Import[]>();

  constructor(
    readonly config: Config,
    readonly program: Program,
  ) {
    ({ syntax: this.syntax, checker: this.checker } = program);
    this.folder = posix.dirname(config.path);
    this.packages = new Packages(this.folder);
    this.#roots = config.files.flatMap((path) => program.sourceFile(path) ?? []);
    this.files = sortedByPath(this.#filesReachedFrom(this.#roots, () => true));
    this.imports = this.files.flatMap((file) => this.#importsOf(file));
  }

  /** The files that can run. One that is only imported for its types may belong to another entry point. */
  get runningFiles(): ts.SourceFile[] {
    return sortedByPath(this.filesRunBy(this.#roots)).filter((file) => !file.isDeclarationFile);
  }

  /** These files, and all that running them would run. */
  filesRunBy(files: readonly ts.SourceFile[]): Set<ts.SourceFile> {
    return this.#filesReachedFrom(files, ({ isTypeOnly }) => !isTypeOnly);
  }

  /** The files that have run once this one has loaded, whatever it goes on to `import()`. */
  filesLoadedWith(file: ts.SourceFile): Set<ts.SourceFile> {
    const isStatic = ({ isTypeOnly, node }: Import): boolean =>
      !isTypeOnly && !this.syntax.isCallExpression(node.parent);
    return this.#filesReachedFrom([file], isStatic);
  }

  owns(node: ts.Node): boolean {
    return this.#importsByFile.has(node.getSourceFile());
  }

  /** What a name in the code stands for, whatever imports and barrels lie between. */
  symbolAt(node: ts.Node): ts.Symbol | undefined {
    const symbol = this.checker.getSymbolAtLocation(node);
    return symbol && this.resolve(symbol);
  }

  resolve(symbol: ts.Symbol): ts.Symbol {
    const { checker, syntax } = this;
    return checker.getExportSymbolOfSymbol(
      symbol.flags & syntax.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
    );
  }

  /** The original declaration, as opposed to one that augments it from inside `declare module`. */
  declarationOf(symbol: ts.Symbol): ts.Declaration | undefined {
    const declarations = this.program.declarationsOf(symbol);
    if (declarations.length < 2) return declarations[0];
    return declarations.find((each) => !this.ambientModuleAround(each)) ?? declarations[0];
  }

  /** The `declare module 'name'` or `declare global` that holds the node. */
  ambientModuleAround(node: ts.Node): ts.ModuleDeclaration | undefined {
    const { syntax } = this;
    for (let outer = node.parent; outer; outer = outer.parent) {
      if (!syntax.isModuleDeclaration(outer)) continue;
      if (syntax.isStringLiteral(outer.name) || outer.name.text === 'global') return outer;
    }
    return undefined;
  }

  /** The name in the declaration, which a default export's symbol does not have. */
  nameOf(symbol: ts.Symbol): string {
    return writtenNameOf(this.syntax, this.declarationOf(symbol)) ?? symbol.name;
  }

  /** It goes by the package's name, so that a second copy of Tenon counts too. */
  isFromTenon(symbol: ts.Symbol): boolean {
    const declaration = this.declarationOf(symbol);
    if (!declaration || this.owns(declaration)) return false;
    return this.packages.of(declaration.getSourceFile().fileName).name === 'tenon-di';
  }

  /**
   * The checker takes whatever it cannot find for a kind of `any`.
   *
   * @param node Where the type is written. What it takes from a package that has no types is a true `any`, as for tsc.
   */
  isUnresolved(type: ts.Type, node: ts.Node | undefined): boolean {
    if (!(type.flags & this.syntax.TypeFlags.Any) || intrinsicNameOf(type) === 'any') return false;
    let isUntyped = false;
    if (node) forEachDescendant(node, (each) => (isUntyped ||= this.#namesUntypedModule(each)));
    return !isUntyped;
  }

  /** Whether an import's specifier leads to a package that is installed, and has no types. */
  isUntypedModule(specifier: ts.Node): boolean {
    if (!this.syntax.isStringLiteral(specifier) || isRelative(specifier.text)) return false;
    if (this.checker.getSymbolAtLocation(specifier)) return false;
    return !!this.packages.installedFor(specifier.getSourceFile().fileName, specifier.text)?.isUntyped;
  }

  /** Such a type fits nearly every other. */
  isEmptyObjectType(type: ts.Type): boolean {
    const { checker, syntax } = this;
    const { Call, Construct } = syntax.SignatureKind;
    if (!(type.flags & syntax.TypeFlags.Object) || checker.getPropertiesOfType(type).length) return false;
    return [Call, Construct].every((kind) => !checker.getSignaturesOfType(type, kind).length);
  }

  findingAt(node: ts.Node, message: string): Finding {
    const file = node.getSourceFile();
    return { file: file.fileName, line: file.getLineAndCharacterOfPosition(node.getStart()).line + 1, message };
  }

  /** A file and line for a message, from the project's folder. */
  placeOf(node: ts.Node): string {
    const { file, line } = this.findingAt(node, '');
    return `${relativePath(this.folder, file)}:${line}`;
  }

  #namesUntypedModule(node: ts.Node): boolean {
    const { checker, program, syntax } = this;
    if (syntax.isImportTypeNode(node) && syntax.isLiteralTypeNode(node.argument)) {
      return this.isUntypedModule(node.argument.literal);
    }
    const passed = new Set<ts.Symbol>();
    let symbol = syntax.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    while (symbol && symbol.flags & syntax.SymbolFlags.Alias && !passed.has(symbol)) {
      passed.add(symbol);
      let statement: ts.Node | undefined = program.declarationsOf(symbol)[0];
      while (statement && !syntax.isImportDeclaration(statement) && !syntax.isExportDeclaration(statement)) {
        statement = statement.parent;
      }
      if (statement?.moduleSpecifier && this.isUntypedModule(statement.moduleSpecifier)) return true;
      symbol = statement && checker.getImmediateAliasedSymbol(symbol);
    }
    return false;
  }

  /** The generated files are never entered: what they imported last time must not decide what they hold next. */
  #filesReachedFrom(roots: readonly ts.SourceFile[], follows: (anImport: Import) => boolean): Set<ts.SourceFile> {
    const isWritten = ({ fileName }: ts.SourceFile): boolean => !isGeneratedPath(fileName) && !/\.json$/.test(fileName);
    const reached = new Set(roots.filter(isWritten));
    for (const file of reached) {
      for (const each of this.#importsOf(file)) {
        if (each.target && isWritten(each.target) && follows(each)) reached.add(each.target);
      }
    }
    return reached;
  }

  #importsOf(from: ts.SourceFile): Import[] {
    let imports = this.#importsByFile.get(from);
    if (imports) return imports;
    const { specifiers } = outlineOf(this.syntax, from);
    const modules = this.program.symbolsAt(specifiers.map(({ node }) => node));
    imports = specifiers.map(({ node, isTypeOnly }, position) => {
      const module = modules[position];
      const file = module && this.program.declarationsOf(module).find(this.syntax.isSourceFile);
      const target = file && !this.#isLibrary(node.text, file) ? file : undefined;
      return { from, node, specifier: node.text, isTypeOnly, module, target };
    });
    this.#importsByFile.set(from, imports);
    return imports;
  }

  /** A package of the same workspace is a library too, if it is imported by its name. */
  #isLibrary(specifier: string, { fileName }: ts.SourceFile): boolean {
    if (fileName.includes('/node_modules/') && relativePath(this.folder, fileName).includes('node_modules/'))
      return true;
    return !isRelative(specifier) && this.packages.of(fileName).importName === packageNameIn(specifier);
  }
}

function sortedByPath(files: Iterable<ts.SourceFile>): ts.SourceFile[] {
  return [...files].sort((a, b) => compareText(a.fileName, b.fileName));
}

/** The keyword of a built-in type, such as `string`. */
export function intrinsicNameOf(type: ts.Type): string | undefined {
  return (type as { intrinsicName?: string }).intrinsicName;
}
