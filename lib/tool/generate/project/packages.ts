import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import {
  absolutePath,
  codeExtension,
  compareText,
  foldersUpFrom,
  isFile,
  isFolder,
  pathIn,
  substituteStar,
} from '../paths.js';

interface Manifest {
  readonly name?: unknown;
  readonly type?: unknown;
  readonly exports?: unknown;
  readonly types?: unknown;
  readonly typings?: unknown;
  readonly module?: unknown;
  readonly main?: unknown;
  readonly dependencies?: object;
  readonly peerDependencies?: object;
  readonly devDependencies?: object;
}

/** A way into a package, such as `shop` or `shop/orders`. */
export interface PackageEntry {
  readonly specifier: string;
  /** The declaration files behind it: one for each module format, once the package is built. */
  readonly declarationFiles: readonly string[];
  /** The file that they are compiled from, where the package has its sources. */
  readonly sourceFile: string | undefined;
}

/** Past this many, reading every subpath of a library would take longer than reading the project. */
const mostSubpaths = 32;

export class Package {
  /** It is empty if package.json gives none. */
  readonly name: string;
  readonly #manifest: Manifest;
  #entries: PackageEntry[] | undefined;
  #sourceFolder: string | undefined;

  constructor(
    readonly folder: string,
    manifest: Manifest,
  ) {
    this.name = typeof manifest.name === 'string' ? manifest.name : '';
    this.#manifest = manifest;
  }

  get isEsModule(): boolean {
    return this.#manifest.type === 'module';
  }

  get usesTenon(): boolean {
    const { dependencies, peerDependencies, devDependencies } = this.#manifest;
    return 'tenon-di' in { ...dependencies, ...peerDependencies, ...devDependencies };
  }

  /** It has its code, and names no declarations. One that only waits to be built lacks the first or has the second. */
  get isUntyped(): boolean {
    const { types, typings, exports } = this.#manifest;
    if (types || typings || JSON.stringify(exports ?? '').includes('"types"')) return false;
    const paths = this.#targetsBySubpath().flatMap(([, targets]) => filesNamedIn(targets));
    return paths
      .flatMap((path) => [path, `${path}.js`, `${path}/index.js`])
      .some((path) => /\.[cm]?js$/.test(path) && isFile(pathIn(this.folder, path)));
  }

  /** What an import calls it. The types in `@types/a__b` are imported as `@a/b`. */
  get importName(): string {
    return this.name.replace(/^@types\/(.+)__/, '@$1/').replace(/^@types\//, '');
  }

  get sourceFolder(): string {
    return (this.#sourceFolder ??=
      ['src', 'source', 'lib'].map((name) => pathIn(this.folder, name)).find(isFolder) ?? this.folder);
  }

  /** The main entry first, then the subpaths in order. */
  get entries(): readonly PackageEntry[] {
    return (this.#entries ??= this.#targetsBySubpath().map(([subpath, targets]) => {
      const paths = filesNamedIn(targets).map((target) => absolutePath(this.folder, target));
      return {
        specifier: this.importName + subpath.slice(1),
        declarationFiles: [...new Set(paths.flatMap(declarationFilesFor))].filter(isFile),
        sourceFile: paths.flatMap((path) => this.#sourcesFor(path)).find(isFile),
      };
    }));
  }

  /** How a subpath with a `*`, such as `./orders/*`, lets others import one of the package's files. */
  specifierByPattern(file: string): string | undefined {
    for (const [pattern, targets] of Object.entries(this.#manifest.exports ?? {})) {
      const paths = filesNamedIn(targets).map((target) => absolutePath(this.folder, target));
      for (const path of paths.flatMap((each) => [...declarationFilesFor(each), ...this.#sourcesFor(each)])) {
        const subpath = substituteStar(file, path, pattern);
        if (subpath) return this.importName + subpath.slice(1);
      }
    }
    return undefined;
  }

  #targetsBySubpath(): [string, unknown][] {
    const { exports, types, typings, module, main } = this.#manifest;
    if (!exports) return [['.', [types, typings, module, main ?? 'index.js']]];
    const subpaths = Object.entries(exports).filter(([key]) => key.startsWith('.'));
    if (typeof exports === 'string' || !subpaths.length) return [['.', exports]];
    const exact = subpaths.filter(([key]) => !key.includes('*')).sort(([a], [b]) => compareText(a, b));
    return exact.length > mostSubpaths ? exact.filter(([key]) => key === '.') : exact;
  }

  /** For dist/esm/index.js these are src/dist/esm/index.ts, src/esm/index.ts and src/index.ts. */
  #sourcesFor(path: string): string[] {
    const steps = posix.relative(this.folder, path).replace(codeExtension, '').split('/');
    const stems = steps.map((_, skipped) => pathIn(this.sourceFolder, ...steps.slice(skipped)));
    stems.unshift(path.replace(codeExtension, ''));
    return stems.flatMap((stem) => ['.ts', '.mts', '.cts', '.tsx'].map((extension) => stem + extension));
  }
}

/** The paths in a target of `exports`, under all of its conditions. */
function filesNamedIn(target: unknown): string[] {
  if (typeof target === 'string') return [target];
  return typeof target === 'object' && target ? Object.values(target).flatMap(filesNamedIn) : [];
}

function declarationFilesFor(path: string): string[] {
  return codeExtension.test(path) ? [path.replace(codeExtension, '.d.$1ts')] : [`${path}.d.ts`, `${path}/index.d.ts`];
}

/** Finds the package that a file belongs to, and reads each package.json once. */
export class Packages {
  readonly #byFolder = new Map<string, Package | undefined>();
  readonly #nameless: Package;

  constructor(projectFolder: string) {
    const folder = foldersUpFrom(projectFolder).find(manifestIn) ?? projectFolder;
    this.#nameless = new Package(folder, manifestIn(folder) ?? {});
  }

  of(file: string): Package {
    return this.#namedPackageAt(posix.dirname(file)) ?? this.#nameless;
  }

  /** The package that an import in this file leads to, whether or not it has types. */
  installedFor(file: string, specifier: string): Package | undefined {
    const folders = foldersUpFrom(posix.dirname(file));
    const folder = folders.map((each) => pathIn(each, 'node_modules', packageNameIn(specifier))).find(isFolder);
    return folder === undefined ? undefined : new Package(folder, manifestIn(folder) ?? {});
  }

  /** A package.json with no name, as in dist/esm, only sets the module format. */
  #namedPackageAt(folder: string): Package | undefined {
    if (!this.#byFolder.has(folder)) {
      const manifest = manifestIn(folder);
      const parent = absolutePath(folder, '..');
      if (manifest?.name) this.#byFolder.set(folder, new Package(folder, manifest));
      else this.#byFolder.set(folder, parent === folder ? undefined : this.#namedPackageAt(parent));
    }
    return this.#byFolder.get(folder);
  }
}

function manifestIn(folder: string): Manifest | undefined {
  const path = pathIn(folder, 'package.json');
  if (!isFile(path)) return undefined;
  try {
    // `trim` also takes off a byte order mark.
    return JSON.parse(readFileSync(path, 'utf8').trim()) as Manifest;
  } catch {
    // The compiler passes over a package.json that does not parse, too.
    return undefined;
  }
}

/** `@a/b` for `@a/b/c`, and `a` for `a/b`. */
export function packageNameIn(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
}
