import type ts from 'typescript';
import type { Readers } from '../constructors/readers.js';
import { orNothing, Unwirable } from '../errors.js';
import { tokenIn, type Code, type GeneratedToken } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import { typeBehindOpenToken } from '../project/open-tokens.js';
import type { Project } from '../project/project.js';
import { openTokenFor } from './open-tokens.js';
import { namesImportedBy } from './requests.js';

/** Finds the types that a token's name can mean. */
export class TokenSearch {
  readonly #project: Project;
  readonly #readers: Readers;
  readonly #references: Referrer;
  readonly #previous: ReadonlyMap<string, ts.Symbol>;
  #typesByName: Map<string, Set<ts.Symbol>> | undefined;

  constructor(readers: Readers, references: Referrer, tokensFile: ts.SourceFile) {
    this.#project = readers.project;
    this.#readers = readers;
    this.#references = references;
    this.#previous = new Map(this.#exportsOf(tokensFile).map((symbol) => [symbol.name, symbol]));
  }

  /** The names in the tokens file as it stands. */
  get previousNames(): string[] {
    return [...this.#previous.keys()];
  }

  /** The names of the types that the project exports, or imports from a library. */
  get typeNames(): string[] {
    return [...this.#index().keys()];
  }

  /** What the name means in the tokens file as it stands, if that type is still there. */
  previous(name: string): GeneratedToken | undefined {
    const symbol = this.#previous.get(name);
    const open = symbol && typeBehindOpenToken(this.#project, symbol);
    if (open) return orNothing(() => this.#openTokenFor(open));
    return tokenIn(symbol && orNothing(() => this.#serviceOf(symbol)));
  }

  /** The services of the types of this name, or else of what it spells out, as `RepositoryOfUser` does. */
  servicesNamed(name: string): Code[] {
    const plain = this.#symbolsNamed(name, 0).flatMap((symbol) => orNothing(() => [this.#serviceOf(symbol)]) ?? []);
    if (plain.length) return plain.filter((code) => code !== undefined);
    const open = this.#openTypesNamed(name).flatMap((symbol) => orNothing(() => this.#openTokenFor(symbol)) ?? []);
    if (open.length) return open.map((token) => [token]);
    return [...name.matchAll(/Of/g)].flatMap(({ index }) =>
      this.#argumentListsIn(name.slice(index + 'Of'.length)).flatMap((symbols) => {
        const typeArguments = symbols.map((symbol) => this.#readers.types.declaredBy(symbol));
        return this.#symbolsNamed(name.slice(0, index), symbols.length).flatMap(
          (symbol) => orNothing(() => [this.#readers.services.ofMention({ symbol, typeArguments })]) ?? [],
        );
      }),
    );
  }

  /** Why a generic type of this name gets no open token, if something in its declaration is the cause. */
  faultOfOpenToken(name: string): Unwirable | undefined {
    try {
      for (const symbol of this.#openTypesNamed(name)) this.#openTokenFor(symbol);
      return undefined;
    } catch (error) {
      if (error instanceof Unwirable) return error;
      throw error;
    }
  }

  /** `OpenCache` serves where `Cache` is taken: by the class itself, or by the closed type of its defaults. */
  #openTypesNamed(name: string): ts.Symbol[] {
    const symbols = this.#index().get(name) ?? this.#index().get(name.replace(/^Open/, '')) ?? [];
    return [...symbols].filter((symbol) => this.#readers.types.isGeneric(symbol));
  }

  #openTokenFor(symbol: ts.Symbol): GeneratedToken | undefined {
    return openTokenFor(this.#readers, this.#references, symbol);
  }

  /** Each way to read `UserAndOrder` as a list of types. */
  #argumentListsIn(text: string): ts.Symbol[][] {
    const longer = [...text.matchAll(/And/g)].flatMap(({ index }) =>
      this.#symbolsNamed(text.slice(0, index), 0).flatMap((first) =>
        this.#argumentListsIn(text.slice(index + 'And'.length)).map((rest) => [first, ...rest]),
      ),
    );
    return [...this.#symbolsNamed(text, 0).map((symbol) => [symbol]), ...longer];
  }

  #symbolsNamed(name: string, argumentCount: number): ts.Symbol[] {
    return [...(this.#index().get(name) ?? [])].filter((symbol) => this.#readers.types.takes(symbol, argumentCount));
  }

  /** What a parameter of the type gets. Any other token of its name would be registered in vain. */
  #serviceOf(symbol: ts.Symbol): Code | undefined {
    return this.#readers.dependencies.forParameter(this.#readers.types.declaredBy(symbol), false, undefined);
  }

  #index(): Map<string, Set<ts.Symbol>> {
    if (this.#typesByName) return this.#typesByName;
    const project = this.#project;
    const { Class, Enum, Interface, TypeAlias } = project.syntax.SymbolFlags;
    const index = (this.#typesByName = new Map<string, Set<ts.Symbol>>());
    const previous = new Set(this.#previous.values());
    const add = (name: string, symbol: ts.Symbol | undefined): void => {
      if (!symbol || !(symbol.flags & (Class | Enum | Interface | TypeAlias)) || previous.has(symbol)) return;
      const known = name === 'default' ? project.nameOf(symbol) : name;
      const type = typeBehindOpenToken(project, symbol) ?? symbol;
      index.set(known, (index.get(known) ?? new Set<ts.Symbol>()).add(type));
    };
    for (const symbol of project.files.flatMap((file) => this.#exportsOf(file)))
      add(symbol.name, project.resolve(symbol));
    for (const each of project.imports.filter(({ module, target }) => module && !target)) {
      for (const name of namesImportedBy(project, each)) add(name.text, project.symbolAt(name));
    }
    return index;
  }

  #exportsOf(file: ts.SourceFile): readonly ts.Symbol[] {
    const module = this.#project.checker.getSymbolAtLocation(file);
    return module ? this.#project.checker.getExportsOfModule(module) : [];
  }
}
