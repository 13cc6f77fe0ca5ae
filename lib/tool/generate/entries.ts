// Decides which classes and factories the wiring file speaks of.
import type ts from 'typescript';
import { declaredNameOf } from './constructors/declared-names.js';
import type { Readers } from './constructors/readers.js';
import type { Report } from './errors.js';
import type { Code } from './output/code.js';
import type { References } from './output/references.js';
import type { Entry } from './output/wiring-file.js';
import { compareText } from './paths.js';
import type { Registrations } from './registrations/registrations.js';

/** The classes and factories that need something from us. */
export function wiredEntries({ classes, factories }: Readers, registrations: Registrations, report: Report): Entry[] {
  const entries = new Map<ts.Symbol, Entry>();
  for (const registered of registrations.classes.values()) {
    const faults: Report['errors'] = [];
    const entry = classes.wire(registered, faults);
    if (entry) entries.set(entry.symbol, entry);
    if (registered.likelihood === 'certain') report.errors.push(...faults);
    else if (registered.likelihood === 'possible') report.notes.push(...faults);
  }
  for (const argument of registrations.factories) {
    const entry = factories.wire(argument, report.errors);
    if (entry) entries.set(entry.symbol, entry);
  }
  return [...entries.values()];
}

/**
 * The other registered classes. An entry imports its class, and these get along without one. So they get it only where
 * each program that uses the wiring loads their file anyway.
 *
 * @param users The application's files that import the wiring.
 */
export function describedEntries(
  { project, classes }: Readers,
  registrations: Registrations,
  wired: readonly Entry[],
  users: readonly ts.SourceFile[],
): Entry[] {
  const programs = users.map((user) => project.filesLoadedWith(user));
  const isLoaded = (node: ts.Node): boolean =>
    programs.length > 0 && programs.every((files) => files.has(node.getSourceFile()));
  const known = new Set(wired.map(({ symbol }) => symbol));
  return [...registrations.uses].flatMap(([symbol, uses]) => {
    const declaration = project.declarationOf(symbol)!;
    const isGivenNothing = uses.some(({ list }) => list !== 'written');
    const mayImport = project.owns(declaration) ? isLoaded(declaration) : uses.some(({ call }) => isLoaded(call));
    const isUnlisted = !!registrations.classes.get(symbol)?.needsList;
    if (known.has(symbol) || !(mayImport || isUnlisted)) return [];
    const entry = classes.describe(symbol, isGivenNothing);
    const saysSomething = entry?.needsNoArguments || (mayImport && declaredNameOf(project, symbol));
    return entry && saysSomething ? entry : [];
  });
}

/** The entry, with the names of its class and of the classes that it needs or implements. */
export function withNames({ project }: Readers, references: References, entry: Entry): Entry {
  const [own, ...others] = references.valuesIn(
    [entry.reference, ...(entry.dependencies ?? []), ...entry.interfaces].flat(),
  );
  const names = new Map<string, Code>();
  for (const symbol of [own!, ...others.sort((a, b) => compareText(a.name, b.name))]) {
    const name = declaredNameOf(project, symbol);
    if (name && !names.has(name)) names.set(name, references.to(symbol, 'value'));
  }
  return { ...entry, names };
}
