// An array may be empty, so the build has no cause to complain of one. Only the types show that a class was meant for it.
import type ts from 'typescript';
import { declaredSupertypesOf } from '../constructors/lineage.js';
import type { Readers } from '../constructors/readers.js';
import { isOpen, openTypeOf, partsOf } from '../constructors/type-names.js';
import type { Finding } from '../errors.js';
import { typesIn, type GeneratedToken, type TypeName } from '../output/code.js';
import type { References } from '../output/references.js';
import type { Entry } from '../output/wiring-file.js';
import { forEachDescendant, lastNameIn, outlineOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { Registrations } from '../registrations/registrations.js';
import { identityOf } from '../tokens/identity.js';

/** These ask for a service, or register it under a key, which an array does not take. */
const callsThatFillNoArray =
  /^(resolve\w*|tryResolve\w*|isRegistered|all|index|optional|keyed|named|registerDecorator)$/;

export function notesOnEmptyArrays(
  { project, dependencies, classes }: Readers,
  references: References,
  registrations: Registrations,
  entries: readonly Entry[],
  tokensByName: ReadonlyMap<string, GeneratedToken>,
): Finding[] {
  const exposed = new Set(
    entries.flatMap(({ symbol, interfaces }) =>
      registrations.exposesInterfacesOf(symbol)
        ? interfaces.flatMap((code) => [...typesIn(code).flatMap(identitiesOf), ...references.valuesIn(code)])
        : [],
    ),
  );
  let passed: Set<string> | undefined;
  const notes = new Map<string | ts.Symbol, Finding | undefined>();
  for (const { symbol: consumer, dependencies: list = [] } of entries) {
    for (const { code, type } of list.flat().flatMap((piece) => dependencies.arrayItems.get(piece) ?? [])) {
      const [[named], [value]] = [typesIn(code), references.valuesIn(code)];
      // An array in a generic class is another one for each closed type.
      if (named && partsOf(named).some(({ slot }) => slot !== undefined)) continue;
      const key = named ? identityOf(isOpen(named) ? openTypeOf(named.head!) : named) : value;
      if (!key || exposed.has(key) || notes.has(key)) continue;
      notes.set(key, undefined);
      const names =
        typeof key === 'string'
          ? [...tokensByName].flatMap(([name, token]) => (identitiesOf(token.type).includes(key) ? name : []))
          : [project.nameOf(key)];
      passed ??= namesPassedOn(project, registrations);
      // An open registration fills the array of each closed type.
      const openNames = named?.head ? [named.head.name, `Open${named.head.name}`] : [];
      if ([...names, ...openNames].some((name) => passed!.has(name)) || project.isEmptyObjectType(type)) continue;
      const fitting = [...registrations.uses].filter(([symbol, uses]) => {
        const isService = symbol !== consumer && uses.some(({ method }) => /^register(Types)?$/.test(method));
        const instanceType = isService && classes.shapeOf(symbol)?.instanceType;
        return instanceType && project.checker.isTypeAssignableTo(instanceType, type);
      });
      if (!fitting.length) continue;
      // A class may fit by chance, so one that says that it does is named first.
      const item = type.getSymbol();
      const [symbol, [use]] =
        fitting.find(([each]) => item && declaredSupertypesOf(project, each).has(item)) ?? fitting[0]!;
      const isEvery = !!named && isOpen(named);
      const service = isEvery ? `any ${named.head!.text}` : names[0];
      const mend = isEvery ? `the token of its ${named.head!.text}` : service;
      const message =
        `${project.nameOf(symbol)} fits the array of ${service} that ${project.nameOf(consumer)} takes, ` +
        `but nothing here is registered as that, so the array stays empty.\n` +
        `Register it as ${mend}. asImplementedInterfaces() follows only the implements clause.`;
      notes.set(key, project.findingAt(use!.call, message));
    }
  }
  return [...notes.values()].filter((note) => note !== undefined);
}

/** What is registered as a closed type is also in the array of its open one. */
function identitiesOf(type: TypeName): string[] {
  return [type, openTypeOf(type.head ?? type)].map(identityOf);
}

/** The names in the arguments of any call that may register something, a helper of the project's own included. */
function namesPassedOn(project: Project, registrations: Registrations): Set<string> {
  const { checker, syntax } = project;
  const calls = project.files.flatMap((file) => outlineOf(syntax, file).calls);
  const staticLists = [...registrations.uses.keys()].flatMap((symbol) => {
    const property = checker.getPropertyOfType(checker.getTypeOfSymbol(symbol), 'interfaces');
    return (property && project.declarationOf(property)) ?? [];
  });
  const identifiers: ts.Identifier[] = [];
  const addAllIn = (root: ts.Node): void =>
    forEachDescendant(root, (node) => syntax.isIdentifier(node) && identifiers.push(node));
  for (const list of staticLists) addAllIn(list);
  for (const { call, name } of calls) {
    if (callsThatFillNoArray.test(name.text)) continue;
    for (const argument of call.arguments) {
      if (/^(as|replacing|registerInstance|registerTypes)$/.test(name.text)) addAllIn(argument);
      else if (syntax.isIdentifier(lastNameIn(syntax, argument))) addAllIn(lastNameIn(syntax, argument));
    }
  }
  // An import may have renamed it.
  const symbols = project.program.symbolsAt(identifiers);
  return new Set(
    identifiers.flatMap(({ text }, at) => (symbols[at] ? [text, project.resolve(symbols[at]).name] : text)),
  );
}
