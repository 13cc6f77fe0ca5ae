import type ts from 'typescript';
import { codeExtension, compareText, isInside, isRelative, relativePath } from '../paths.js';
import type { Import, Project } from '../project/project.js';

type Ending = 'none' | 'js' | 'ts';

// `ModuleKind.CommonJS`, and `Node16` to `NodeNext`, have these values in every version.
const commonJsModuleKind = 1;
const nodeModuleKinds = { first: 100, last: 199 };

/** Spells imports of the project's own files the way that the project does. */
export class ImportStyle {
  readonly quote: string;
  /** Whether a module with `export =` can be imported as a default export. */
  readonly hasInterop: boolean;
  readonly #folder: string;
  readonly #ending: Ending;
  /** The path alias by which some file of the project imports a file. */
  readonly #aliases = new Map<string, string>();
  /** The folder behind each prefix of `paths`, such as `@/`, in a project that mostly imports by those. */
  readonly #foldersByPrefix = new Map<string, string>();

  /** @param folder Where the importing file is. */
  constructor(project: Project, folder: string) {
    this.#folder = folder;
    const { imports } = project;
    this.quote = commonest(imports.map(({ from, node }) => from.text[node.end - 1]!)) ?? "'";
    this.hasInterop = allowsDefaultImports(project);
    const local = imports.filter(({ target }) => target);
    this.#ending = endingFor(project, folder, local);
    const aliased = local.filter(({ specifier }) => !isRelative(specifier));
    const prefixes = aliased.length * 2 > local.length ? Object.keys(project.config.options.paths ?? {}) : [];
    for (const { from, specifier, target } of aliased.sort((a, b) => compareText(b.specifier, a.specifier))) {
      // An alias from `imports` in package.json holds only inside that package.
      if (project.packages.of(from.fileName) !== project.packages.of(`${folder}/file`)) continue;
      this.#aliases.set(target!.fileName, specifier);
      for (const pattern of prefixes) this.#learnPrefix(pattern, specifier, target!);
    }
  }

  specifierFor(file: string): string {
    const alias = this.#aliases.get(file);
    if (alias) return alias;
    const path = file.replace(codeExtension, '') + this.#extensionFor(file);
    const [prefix, folder] =
      [...this.#foldersByPrefix]
        .filter(([, each]) => isInside(each, path))
        .sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
    if (folder) return prefix + relativePath(folder, path);
    const specifier = relativePath(this.#folder, path);
    return isRelative(specifier) ? specifier : `./${specifier}`;
  }

  #extensionFor(file: string): string {
    const [extension = '', format = ''] = codeExtension.exec(file) ?? [];
    if (this.#ending === 'ts' && !extension.startsWith('.d.')) return extension;
    return this.#ending === 'none' && !format ? '' : `.${format}js`;
  }

  #learnPrefix(pattern: string, specifier: string, { fileName }: ts.SourceFile): void {
    const prefix = pattern.slice(0, -1);
    if (!pattern.endsWith('*') || !specifier.startsWith(prefix)) return;
    const rest = `/${specifier.slice(prefix.length).replace(codeExtension, '')}`;
    const stem = fileName.replace(codeExtension, '');
    const tail = [rest, `${rest}/index`].find((each) => stem.endsWith(each));
    if (tail) this.#foldersByPrefix.set(prefix, stem.slice(0, -tail.length));
  }
}

function endingFor(project: Project, folder: string, imports: readonly Import[]): Ending {
  const { module = 0, allowImportingTsExtensions, rewriteRelativeImportExtensions } = project.config.options;
  const followsNode = Number(module) >= nodeModuleKinds.first && Number(module) <= nodeModuleKinds.last;
  const needsExtension = followsNode && project.packages.of(`${folder}/file`).isEsModule;
  const endings = imports
    .filter(({ specifier }) => !specifier.endsWith('.json'))
    .map(({ specifier }): Ending =>
      /\.[cm]?tsx?$/.test(specifier) ? 'ts' : /\.[cm]?jsx?$/.test(specifier) ? 'js' : 'none',
    )
    .filter((ending) => ending !== 'none' || !needsExtension);
  const usual = allowImportingTsExtensions || rewriteRelativeImportExtensions ? 'ts' : followsNode ? 'js' : 'none';
  return commonest(endings) ?? usual;
}

/** Before TypeScript 6 this is off by default, but only where the project compiles to plain CommonJS. */
function allowsDefaultImports({ config: { options } }: Project): boolean {
  return (
    options.esModuleInterop ?? options.allowSyntheticDefaultImports ?? Number(options.module) !== commonJsModuleKind
  );
}

function commonest<T extends string>(values: readonly T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || compareText(a, b))[0]?.[0];
}
