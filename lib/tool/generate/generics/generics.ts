import { attemptsInto } from '../constructors/parameters.js';
import type { Readers } from '../constructors/readers.js';
import type { Report } from '../errors.js';
import { listOf, patternsIn, typesIn, type Code, type GeneratedToken, type TypeName } from '../output/code.js';
import type { References } from '../output/references.js';
import { codeOf, type Entry, type Fact } from '../output/wiring-file.js';
import { compareText } from '../paths.js';
import type { Exports } from '../project/exports.js';
import type { Registrations } from '../registrations/registrations.js';
import { identityOf } from '../tokens/identity.js';
import { Facts, type Sighting } from './facts.js';
import type { Libraries } from './libraries.js';
import { isOpened, patternsOf } from './open-classes.js';
import { reportWrittenTokens } from './written-tokens.js';

/** What the two files say of open generics. */
export interface Generics {
  readonly facts: readonly Fact[];
  /** The constraints of the project's own classes, by which other packages judge their types. */
  readonly constraints: readonly TypeName[];
}

export interface GenericsInput {
  readonly readers: Readers;
  readonly references: References;
  readonly exports: Exports;
  readonly libraries: Libraries;
  readonly registrations: Registrations;
  readonly entries: readonly Entry[];
  readonly tokens: readonly GeneratedToken[];
}

/** It is `undefined` where neither the project nor a library has any, so that the files stay of format 1. */
export function genericsOf(input: GenericsInput, report: Report): Generics | undefined {
  const { readers, references, exports, libraries, registrations, entries, tokens } = input;
  const { project } = readers;
  const openClasses = [...registrations.uses].flatMap(([symbol, uses]) => {
    const patterns = patternsOf(readers, symbol, uses, report);
    if (!readers.types.typeParameterNodesOf(symbol).length) return [];
    const entry = entries.find((each) => each.symbol === symbol && each.dependencies);
    // A class that needs nothing has no entry, but without its fact it would serve types that fail its constraints.
    const isConstrained = patterns.some(({ constraints }) => constraints!.flat().length) && isOpened(readers, uses);
    const attempt = attemptsInto(report.errors, project, uses[0]!.call, undefined);
    const refer = (): Code => references.to(symbol, 'value');
    const reference =
      entry?.reference ?? (isConstrained && attempt(project.declarationOf(symbol), project.nameOf(symbol), refer));
    return reference ? { reference, patterns } : [];
  });
  const code = entries.flatMap(codeOf);
  const openTokens = tokens.filter(({ typeParameters }) => typeParameters);
  const isUsedHere = openTokens.length > 0 || patternsIn(code).length > 0;
  if (!isUsedHere && !libraries.useOpenGenerics) return undefined;

  const patterns = openClasses.flatMap((each) => each.patterns);
  const constraints = new Map(
    patterns.flatMap((each) => each.constraints!.flat()).map((each) => [identityOf(each), each]),
  );
  const own: Sighting = {
    readers,
    types: [...tokens.map(({ type }) => type), ...typesIn(code), ...patterns.map(({ type }) => type)],
    constraints: [...constraints.values()],
    opened: openTokens.map(({ type }) => readers.names.symbolNamed(type.head!)!),
  };
  const sightings = [own, libraries.sighting()];
  const facts = new Facts(readers, references, registrations.testFiles);
  for (const sighting of sightings) facts.add(sighting);
  for (const sighting of sightings) facts.addCommandsFor(sighting.readers, exports);
  reportWrittenTokens(readers, sightings, report);
  const ofClasses = openClasses
    .map(({ reference, patterns }) => ({ type: reference, implements: listOf(patterns.map((each) => [each])) }))
    .sort((a, b) => compareText(JSON.stringify(a.type), JSON.stringify(b.type)));
  const all = [...ofClasses, ...facts.list()];
  if (!isUsedHere && !all.length) return undefined;
  return { facts: all, constraints: [...constraints].sort(([a], [b]) => compareText(a, b)).map(([, each]) => each) };
}
