// A library may decorate the application's handlers, and the application the library's. Only a package that sees both
// can judge the one's types by the other's constraints, so it looks into each library that uses Tenon.
import { posix } from 'node:path';
import type ts from 'typescript';
import { attemptsInto } from '../constructors/parameters.js';
import { readersOf, type Readers } from '../constructors/readers.js';
import { openTypeOf } from '../constructors/type-names.js';
import { noBindings } from '../constructors/written-types.js';
import { orNothing } from '../errors.js';
import { patternsIn, typesIn, type Code, type TypeName } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import { constraintsAlias } from '../output/tokens-file.js';
import { codeExtension, foldersBelow, isFile, pathIn, textOnDisk } from '../paths.js';
import type { Exports } from '../project/exports.js';
import { typeBehindOpenToken } from '../project/open-tokens.js';
import type { Project } from '../project/project.js';
import type { Origins } from '../tokens/identity.js';
import type { Sighting } from './facts.js';
import { patternsOf } from './open-classes.js';

export class Libraries {
  readonly #readers: Readers;
  readonly #exports: Exports;
  readonly #origins: Origins;
  readonly #exported: readonly ts.Symbol[];
  readonly #tokensFiles: readonly string[];
  /** The lists and interfaces of the exported classes. */
  readonly #code: Code;

  constructor(project: Project, exports: Exports, origins: Origins, references: Referrer) {
    this.#exports = exports;
    this.#origins = origins;
    this.#readers = readersOf(project, origins, identifyingOnly(project, exports, references), new Set());
    const modules = new Set(project.imports.flatMap(({ module, target }) => (module && !target ? module : [])));
    const libraries = [...modules].flatMap((module) => {
      const file = project.program.declarationsOf(module).find(project.syntax.isSourceFile);
      const owner = file && project.packages.of(file.fileName);
      return owner?.usesTenon && owner.name !== 'tenon-di' ? { module, path: file!.fileName } : [];
    });
    this.#exported = [...new Set(libraries.flatMap(({ module }) => exports.symbolsOf(module)))];
    this.#tokensFiles = [...new Set(libraries.flatMap(({ path }) => tokensFilesBelow(path)))];
    this.#code = this.#classes.flatMap((symbol) => this.#codeOf(symbol));
  }

  get useOpenGenerics(): boolean {
    return (
      patternsIn(this.#code).length > 0 ||
      this.#exported.some((symbol) => typeBehindOpenToken(this.#readers.project, symbol)) ||
      this.#tokensFiles.some((path) => textOnDisk(path)!.includes(`type ${constraintsAlias} =`))
    );
  }

  /** A library's tokens file also has the types and constraints of the classes that it keeps to itself. */
  sighting(): Sighting {
    const readers = this.#readers;
    const { project, types, names } = readers;
    const declared = this.#tokensFiles.flatMap((path) => {
      const file = project.program.sourceFile(path);
      if (!file) this.#origins.missingFiles.add(path);
      const module = file && this.#exports.moduleOf(file);
      return module ? this.#exports.symbolsOf(module) : [];
    });
    const patterns = this.#classes.flatMap((symbol) => patternsOf(readers, symbol, [], { errors: [], notes: [] }));
    const seen = [...typesIn(this.#code), ...patterns.map(({ type }) => type)];
    const constraints = patterns.flatMap((pattern) => pattern.constraints!.flat());
    const opened = [];
    const nameOf = (node: ts.Node): TypeName[] => orNothing(() => [names.ofArgument(types.at(node, noBindings))]) ?? [];
    for (const symbol of new Set([...declared, ...this.#exported])) {
      const head = typeBehindOpenToken(project, symbol);
      const body =
        declared.includes(symbol) &&
        project.program.declarationsOf(symbol).find(project.syntax.isTypeAliasDeclaration)?.type;
      if (head) {
        opened.push(head);
        seen.push(...(orNothing(() => [openTypeOf(names.of({ symbol: head, typeArguments: [] }))]) ?? []));
      } else if (body && symbol.name === constraintsAlias) {
        constraints.push(...[...(body as ts.TupleTypeNode).elements].flatMap(nameOf));
      } else if (body) seen.push(...nameOf(body));
    }
    return { readers, types: seen, constraints, opened };
  }

  get #classes(): ts.Symbol[] {
    return this.#exported.filter(({ flags }) => flags & this.#readers.project.syntax.SymbolFlags.Class);
  }

  /** Whatever cannot be wired is the library's own business. */
  #codeOf(symbol: ts.Symbol): Code {
    const { project, classes } = this.#readers;
    const shape = classes.shapeOf(symbol);
    if (!shape) return [];
    const attempt = attemptsInto([], project, project.declarationOf(symbol)!, undefined);
    return [
      ...(classes.dependenciesOf(symbol, shape, attempt) ?? []),
      ...classes.interfacesOf(symbol, shape, attempt),
    ].flat();
  }
}

/** Facts name a type by its identity, so it is enough that the library itself can import it. */
function identifyingOnly(project: Project, exports: Exports, references: Referrer): Referrer {
  return {
    to(symbol, meaning) {
      const module = exports.moduleOf(project.declarationOf(symbol)!.getSourceFile());
      return exports.pathTo(symbol, module) ? [] : references.to(symbol, meaning);
    },
  };
}

/** They have the ending of the entry, since a class in a source file and in its declarations are two types. */
function tokensFilesBelow(entry: string): string[] {
  const name = `tenon.tokens${codeExtension.exec(entry)?.[0] ?? ''}`;
  return foldersBelow(posix.dirname(entry))
    .map((folder) => pathIn(folder, name))
    .filter(isFile);
}
