// One look at a loaded project, through the folders beside this file. `registrations` finds the classes, `constructors`
// says what each one needs, `tokens` names the interfaces among that, `generics` gathers what closing an open type
// takes, and `output` makes the text of the two files.
import { readersOf } from './constructors/readers.js';
import { describedEntries, wiredEntries, withNames } from './entries.js';
import type { Finding, Report } from './errors.js';
import { genericsOf } from './generics/generics.js';
import { Libraries } from './generics/libraries.js';
import { notesOnForeignDecorators, notesOnLeftOutInterfaces } from './notes/class-notes.js';
import { notesOnEmptyArrays } from './notes/empty-arrays.js';
import { isInProgram, notesOnEntryPoints, notesOnMissingModules, notesOnUnusedTokens } from './notes/project-notes.js';
import { tokensIn } from './output/code.js';
import { headerFor, type GeneratedFile } from './output/files.js';
import { ImportStyle } from './output/import-style.js';
import type { Location } from './output/location.js';
import { References } from './output/references.js';
import { renderTokens } from './output/tokens-file.js';
import { codeOf, codeOfFact, renderWiring } from './output/wiring-file.js';
import { Exports } from './project/exports.js';
import type { Project } from './project/project.js';
import { Registrations } from './registrations/registrations.js';
import { testFilesOf } from './registrations/test-files.js';
import { Origins } from './tokens/identity.js';
import { requestedNames } from './tokens/requests.js';
import { TokenNames } from './tokens/token-names.js';
import { TokenSearch } from './tokens/token-search.js';

/** What one look at the project gave. */
export interface Analysis {
  readonly tokens: GeneratedFile;
  readonly wiring: GeneratedFile;
  readonly counts: { readonly classes: number; readonly factories: number; readonly tokens: number };
  /** With any of these, the files are incomplete and must not be written. */
  readonly errors: readonly Finding[];
  readonly notes: readonly Finding[];
  /** Files that the program must also hold before the result can be trusted. */
  readonly missingFiles: ReadonlySet<string>;
  /** The project's types may read differently once it sees the new tokens file. */
  readonly dependsOnTokens: boolean;
}

export function analyse(project: Project, location: Location): Analysis {
  const { folder } = location;
  const exports = new Exports(project);
  const origins = new Origins(project, exports);
  const importStyle = new ImportStyle(project, folder);
  const references = new References(project, exports, origins, importStyle, folder);
  const tokensFile = project.program.sourceFile(location.tokens)!;
  const requests = requestedNames(project, tokensFile);
  const readers = readersOf(project, origins, references, new Set(requests.keys()));

  const testFiles = testFilesOf(project, folder);
  const registrations = new Registrations(project, testFiles);
  const report: Report = { errors: [...registrations.errors], notes: [...registrations.notes] };
  const wired = wiredEntries(readers, registrations, report);
  const users = project.imports
    .filter(
      ({ from, target, isTypeOnly }) => target?.fileName === location.wiring && !isTypeOnly && !testFiles.has(from),
    )
    .map(({ from }) => from);
  const entries = [...wired, ...describedEntries(readers, registrations, wired, users)].map((entry) =>
    withNames(readers, references, entry),
  );

  const search = new TokenSearch(readers, references, tokensFile);
  const { tokensByName, errors, hasChangedMeaning } = new TokenNames(
    project,
    search,
    tokensIn(wired.flatMap(codeOf)),
    requests,
  );
  report.errors.push(...errors);
  const libraries = new Libraries(project, exports, origins, references);
  const tokens = [...tokensByName.values()];
  const generics = genericsOf({ readers, references, exports, libraries, registrations, entries, tokens }, report);
  report.notes.push(
    ...notesOnLeftOutInterfaces(readers, registrations, wired),
    ...notesOnEmptyArrays(readers, references, registrations, wired, tokensByName),
  );
  const dependsOnTokens = hasChangedMeaning || !!generics || report.errors.length + report.notes.length > 0;
  const importedTokens = [...requests.keys()].flatMap((name) => tokensByName.get(name) ?? []);
  const inFacts = references.valuesIn((generics?.facts ?? []).flatMap(codeOfFact));
  const imported = new Set([
    ...entries.map(({ symbol }) => symbol),
    ...inFacts.filter((each) => isInProgram(project, each)),
  ]);
  report.notes.push(
    ...notesOnForeignDecorators(readers, registrations),
    ...notesOnEntryPoints(project, [...imported], users, testFiles),
    ...notesOnUnusedTokens(readers, registrations, wired, importedTokens),
    ...notesOnMissingModules(project, report.errors),
  );

  const factories = entries.filter(({ factoryKey }) => factoryKey).length;
  const format = generics || factories ? 2 : 1;
  const { quote, hasInterop } = importStyle;
  const style = { header: headerFor(project.config.path, folder, format), quote, hasInterop };
  const wiring = { tokensByName, tokensSpecifier: importStyle.specifierFor(location.tokens), facts: generics?.facts };
  // Release 0.2.0 wrote the same lists, and nothing else.
  const lists = wired.map((entry) => ({ ...entry, needsNoArguments: false }));
  return {
    tokens: { path: location.tokens, text: renderTokens(tokensByName, generics?.constraints, style) },
    wiring: {
      path: location.wiring,
      text: renderWiring({ ...wiring, entries }, style),
      earlierText: format === 1 ? renderWiring({ ...wiring, entries: lists }, style) : undefined,
    },
    counts: { classes: entries.length - factories, factories, tokens: tokensByName.size },
    ...report,
    missingFiles: origins.missingFiles,
    dependsOnTokens,
  };
}
