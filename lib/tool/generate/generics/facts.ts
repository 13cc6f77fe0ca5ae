// What `GenericsModule` cannot see at run time: the class behind a type argument, whether it meets a constraint, and
// what a generic type's defaults are.
import type ts from 'typescript';
import { declaredSupertypesOf } from '../constructors/lineage.js';
import type { Readers } from '../constructors/readers.js';
import { isOpen, openTypeOf, partsOf } from '../constructors/type-names.js';
import { noBindings } from '../constructors/written-types.js';
import { orNothing } from '../errors.js';
import { listOf, type Code, type TypeName } from '../output/code.js';
import type { References } from '../output/references.js';
import type { Fact } from '../output/wiring-file.js';
import { compareText } from '../paths.js';
import type { Exports } from '../project/exports.js';
import { hasModifier, typeDefaultOf } from '../project/outline.js';
import { identityOf } from '../tokens/identity.js';

/** The generic types in the project, or in its libraries. */
export interface Sighting {
  /** They named the types, and so know what each name stands for. */
  readonly readers: Readers;
  readonly types: readonly TypeName[];
  readonly constraints: readonly TypeName[];
  /** The declarations that have an open token. */
  readonly opened: readonly ts.Symbol[];
}

/** A type argument or a constraint. */
interface Subject {
  readonly name: TypeName;
  readonly symbol: ts.Symbol | undefined;
  readonly type: ts.Type | undefined;
  /** The open types whose index by class must have it. */
  readonly keyOf: TypeName[];
}

export class Facts {
  readonly #readers: Readers;
  readonly #references: References;
  readonly #testFiles: ReadonlySet<ts.SourceFile>;
  readonly #arguments = new Map<string, Subject>();
  readonly #constraints = new Map<string, Subject>();
  readonly #defaults = new Map<string, Fact>();

  constructor(readers: Readers, references: References, testFiles: ReadonlySet<ts.SourceFile>) {
    this.#readers = readers;
    this.#references = references;
    this.#testFiles = testFiles;
  }

  add({ readers, types, constraints }: Sighting): void {
    for (const name of constraints) this.#subjectIn(this.#constraints, readers, name);
    for (const type of types) this.#addPartsOf(readers, type);
  }

  /** Adds the project's commands, for each `Index<Handler<any>, Function>` where `Handler<C extends Command>`. */
  addCommandsFor({ dependencies, names, types }: Readers, exports: Exports): void {
    const { project } = this.#readers;
    for (const head of dependencies.indexedByClass) {
      const constraint = types.typeParameterNodesOf(head)[0]?.constraint;
      const [base] =
        (constraint && orNothing(() => names.mentionsOf(types.unfold(types.at(constraint, noBindings))))) ?? [];
      if (!base) continue;
      const open = openTypeOf(names.of({ symbol: head, typeArguments: [] }));
      for (const symbol of this.#concreteClasses(exports)) {
        if (symbol === base.symbol || !declaredSupertypesOf(project, symbol).has(base.symbol)) continue;
        const name = this.#readers.names.ofArgument(this.#readers.types.declaredBy(symbol));
        const { keyOf } = this.#subjectIn(this.#arguments, this.#readers, name);
        if (!keyOf.some((each) => identityOf(each) === identityOf(open))) keyOf.push(open);
      }
    }
  }

  list(): Fact[] {
    const { checker } = this.#readers.project;
    const constraints = inOrder(this.#constraints).filter(({ type }) => type);
    const facts = inOrder(this.#arguments).flatMap(({ name, symbol, type, keyOf }): Fact[] => {
      const judged = type ? constraints : [];
      const met = judged.filter((each) => checker.isTypeAssignableTo(type!, each.type!));
      const Class = symbol && this.#classOf(symbol);
      // A fact with no class says that the type has none, so it is left out where the class is only out of reach.
      if ((!symbol || Class === 'unreachable') && !judged.length) return [];
      const listed = (types: readonly TypeName[]): Code | undefined =>
        types.length ? listOf(types.map(patternOf)) : undefined;
      return [
        {
          type: patternOf(name),
          class: Class === 'unreachable' ? undefined : Class,
          is: listed(met.map((each) => each.name)),
          isNot: listed(judged.filter((each) => !met.includes(each)).map((each) => each.name)),
          keyOf: listed(keyOf.toSorted((a, b) => compareText(identityOf(a), identityOf(b)))),
        },
      ];
    });
    return [...inOrder(this.#defaults), ...facts];
  }

  #addPartsOf(readers: Readers, type: TypeName): void {
    for (const part of partsOf(type)) {
      if (part.head && isOpen(part)) this.#addDefaultsOf(readers, part.head);
      for (const argument of part.head ? part.parts! : []) {
        if (!isOpen(argument)) this.#subjectIn(this.#arguments, readers, argument);
        else if (argument.head) {
          // The container makes `Batch<Order>` of `Batch<T>`, and needs the class of that too.
          const name = openTypeOf(argument.head);
          const symbol = readers.names.symbolNamed(argument.head);
          this.#arguments.set(identityOf(name), { name, symbol, type: undefined, keyOf: [] });
        }
      }
    }
  }

  #addDefaultsOf(readers: Readers, head: TypeName): void {
    const { types, names } = readers;
    const open = openTypeOf(head);
    const parameters = types.typeParameterNodesOf(names.symbolNamed(head)!);
    if (this.#defaults.has(identityOf(open)) || !parameters.some(typeDefaultOf)) return;
    const defaults = parameters
      .map(typeDefaultOf)
      .map(
        (node) =>
          node && orNothing(() => names.withSlots(parameters, () => names.ofArgument(types.at(node, noBindings)))),
      );
    this.#defaults.set(identityOf(open), {
      type: patternOf(open),
      defaults: listOf(defaults.map((each) => (each ? patternOf(each) : ['undefined']))),
    });
    this.#addPartsOf(readers, { ...open, parts: defaults.filter((each) => each !== undefined) });
  }

  #subjectIn(subjects: Map<string, Subject>, { names }: Readers, name: TypeName): Subject {
    const identity = identityOf(name);
    const known = subjects.get(identity);
    if (known?.type) return known;
    const { symbol, type } = names.argumentNamed(name) ?? {};
    return subjects.set(identity, { name, symbol, type, keyOf: known?.keyOf ?? [] }).get(identity)!;
  }

  #classOf(symbol: ts.Symbol): Code | 'unreachable' | undefined {
    const { project, services } = this.#readers;
    if (!services.isClass(symbol)) return undefined;
    const file = project.declarationOf(symbol)!.getSourceFile();
    const code = this.#testFiles.has(file) ? undefined : orNothing(() => this.#references.to(symbol, 'value'));
    // The types may know a global, such as one of the DOM, that this runtime lacks.
    const [first] = code ?? [];
    return typeof first === 'object' && first.kind === 'global'
      ? [`globalThis.${first.name}`]
      : (code ?? 'unreachable');
  }

  #concreteClasses(exports: Exports): ts.Symbol[] {
    const { project, types } = this.#readers;
    const { SymbolFlags, SyntaxKind } = project.syntax;
    return project.runningFiles
      .filter((file) => !this.#testFiles.has(file))
      .flatMap((file) => {
        const module = exports.moduleOf(file);
        return (module ? exports.symbolsOf(module) : []).filter((symbol) => {
          const declaration = symbol.flags & SymbolFlags.Class ? project.declarationOf(symbol)! : undefined;
          return (
            declaration?.getSourceFile() === file &&
            !hasModifier(declaration, SyntaxKind.AbstractKeyword) &&
            !types.isGeneric(symbol)
          );
        });
      });
  }
}

function patternOf(type: TypeName): Code {
  return [{ kind: 'pattern', type }];
}

function inOrder<T>(byIdentity: ReadonlyMap<string, T>): T[] {
  return [...byIdentity].sort(([a], [b]) => compareText(a, b)).map(([, each]) => each);
}
