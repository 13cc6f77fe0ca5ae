// One look at a loaded project, through the folders beside this file. `registrations` finds the classes, `constructors`
// says what each one needs, `tokens` names the interfaces among that, and `output` makes the text of the two files.
import { Classes, type WiredClass } from './constructors/classes.js';
import { Dependencies } from './constructors/dependencies.js';
import { Services } from './constructors/services.js';
import { TypeNames } from './constructors/type-names.js';
import { WrittenTypes } from './constructors/written-types.js';
import type { Finding } from './errors.js';
import { notesOnEntryPoints, notesOnMissingModules, notesOnUnusedTokens } from './notes.js';
import { headerFor, type GeneratedFile } from './output/files.js';
import { ImportStyle } from './output/import-style.js';
import type { Location } from './output/location.js';
import { References } from './output/references.js';
import { codeOf, renderTokens, renderWiring } from './output/render.js';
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
  readonly counts: { readonly classes: number; readonly tokens: number };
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
  const types = new WrittenTypes(project);
  const typeNames = new TypeNames(project, types, origins, references);
  const services = new Services(project, types, typeNames, references);
  const dependencies = new Dependencies(project, types, typeNames, services);
  const classes = new Classes(project, types, references, services, dependencies);

  const testFiles = testFilesOf(project, folder);
  const registrations = new Registrations(project, testFiles);
  const errors = [...registrations.errors];
  const notes = [...registrations.notes];
  const wired: WiredClass[] = [];
  for (const registered of registrations.classes.values()) {
    const faults: Finding[] = [];
    const entry = classes.wire(registered, faults);
    if (entry) wired.push(entry);
    if (registered.likelihood === 'certain') errors.push(...faults);
    else if (registered.likelihood === 'possible') notes.push(...faults);
  }

  const tokensFile = project.program.sourceFile(location.tokens)!;
  const used = wired.flatMap(codeOf).filter((piece) => typeof piece === 'object' && piece.kind === 'token');
  const search = new TokenSearch(project, types, services, dependencies, tokensFile);
  const requests = requestedNames(project, tokensFile);
  const names = new TokenNames(project, search, used, requests);
  const { tokensByName } = names;
  errors.push(...names.errors);
  const dependsOnTokens = names.hasChangedMeaning || errors.length + notes.length > 0;
  const importedTokens = [...requests.keys()].flatMap((name) => tokensByName.get(name) ?? []);
  notes.push(
    ...notesOnEntryPoints(project, wired, location.wiring, testFiles),
    ...notesOnUnusedTokens(project, wired, importedTokens, services),
    ...notesOnMissingModules(project, errors),
  );
  const style = {
    header: headerFor(project.config.path, folder),
    quote: importStyle.quote,
    hasInterop: importStyle.hasInterop,
  };
  const tokensSpecifier = importStyle.specifierFor(location.tokens);
  return {
    tokens: { path: location.tokens, text: renderTokens(tokensByName, style) },
    wiring: { path: location.wiring, text: renderWiring(wired, tokensByName, tokensSpecifier, style) },
    counts: { classes: wired.length, tokens: tokensByName.size },
    errors,
    notes,
    missingFiles: origins.missingFiles,
    dependsOnTokens,
  };
}
