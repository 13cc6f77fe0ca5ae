import { posix } from 'node:path';
import { SetupError } from '../errors.js';
import {
  absolutePath,
  foldersUpFrom,
  isDeclarationPath,
  isInside,
  isRelative,
  pathIn,
  relativePath,
  substituteStar,
} from '../paths.js';
import type { Project } from '../project/project.js';
import { isGeneratedPath } from './files.js';

/** Where the two files are. */
export interface Location {
  readonly folder: string;
  readonly tokens: string;
  readonly wiring: string;
}

export const generatedSpecifier = /(^|\/)tenon\.(tokens|wiring)(\.[cm]?[jt]s)?$/;

export function locate(project: Project, chosenFolder: string | undefined): Location {
  const sources = project.files.map(({ fileName }) => fileName).filter((path) => !isDeclarationPath(path));
  if (!sources.length) {
    throw new SetupError(
      `${project.config.path} has no source files.\n` +
        'If it only refers to other projects, choose one of them, as in: tenon generate -p tsconfig.app.json',
    );
  }
  const folder = chosenFolder ?? folderInUse(project) ?? folderOfSources(project, sources);
  // In a project of .mts files alone, a .ts file may well be CommonJS, and unable to import them.
  const extension = ['.mts', '.cts'].find((each) => sources.every((path) => path.endsWith(each))) ?? '.ts';
  const pathOf = (name: string): string => pathIn(folder, `tenon.${name}${extension}`);
  return { folder, tokens: pathOf('tokens'), wiring: pathOf('wiring') };
}

/** Where the project imports the files from, even before they exist; else where they are. */
function folderInUse(project: Project): string | undefined {
  const imported = project.imports.flatMap(({ specifier, from, target }) => {
    if (!generatedSpecifier.test(specifier) || target?.isDeclarationFile) return [];
    if (target) return target.fileName;
    return isRelative(specifier)
      ? absolutePath(from.fileName, '..', specifier)
      : (aliasedPath(project, specifier) ?? []);
  });
  const existing = project.config.files.filter((path) => isGeneratedPath(path) && !isDeclarationPath(path));
  // Shared code may take its tokens from the files of another entry point, so the wiring says more.
  const clues = [imported.filter((path) => posix.basename(path).includes('wiring')), imported, existing];
  const folders = [...new Set(clues.find(({ length }) => length)?.map((path) => posix.dirname(path)))];
  if (folders.length < 2) return folders[0];
  const names = folders.map((folder) => relativePath(project.folder, folder) || '.').sort();
  throw new SetupError(
    `The project uses generated files in several folders: ${names.join(', ')}.\nChoose one with --out, or mend the import that is wrong.`,
  );
}

/** Where `paths` leads a specifier, for a file that the compiler cannot find since it does not exist yet. */
function aliasedPath({ config: { options }, folder }: Project, specifier: string): string | undefined {
  // `pathsBasePath` is the folder of the config that has `paths`, which may be one that the project's own extends.
  const { baseUrl, pathsBasePath } = options as { baseUrl?: string; pathsBasePath?: string };
  const longestFirst = Object.entries(options.paths ?? {}).sort(([a], [b]) => b.length - a.length);
  for (const [pattern, [target]] of longestFirst) {
    const path = target && substituteStar(specifier, pattern, target);
    if (path) return absolutePath(baseUrl ?? pathsBasePath ?? folder, path);
  }
  return undefined;
}

function folderOfSources(project: Project, sources: readonly string[]): string {
  const usual = pathIn(project.folder, 'src');
  if (sources.some((path) => isInside(usual, path))) return usual;
  const shared = foldersUpFrom(posix.dirname(sources[0]!)).find((folder) =>
    sources.every((path) => isInside(folder, path)),
  );
  return shared && isInside(project.folder, shared) ? shared : project.folder;
}
