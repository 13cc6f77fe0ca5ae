import { analyse, type Analysis } from './analysis.js';
import type { Compiler, Config } from './compiler/contract.js';
import { findCompiler } from './compiler/find.js';
import type { Finding } from './errors.js';
import { refuseForeignFiles, type GeneratedFile } from './output/files.js';
import { generatedSpecifier, locate, type Location } from './output/location.js';
import { isFile, relativePath, textOnDisk } from './paths.js';
import { packageNameIn } from './project/packages.js';
import { Project } from './project/project.js';
import { configWithSources } from './project/solution.js';

/** What the files should hold, or the errors that stand in the way. Nothing has been written. */
export interface Generated extends Pick<Analysis, 'counts' | 'errors' | 'notes'> {
  /** It is empty if there are errors. */
  readonly files: readonly GeneratedFile[];
}

/** Each pass makes the tokens that the last one lacked, and real projects settle in two. */
const mostPasses = 8;

/** Works out the generated files of one project, as often as it is asked to. */
export class Generator {
  /** The files that the last run read, apart from the libraries. */
  sourceFiles: ReadonlySet<string> = new Set();
  readonly #compiler: Compiler;
  readonly #folder: string | undefined;
  #config: Config | undefined;
  /** What earlier runs found that they needed beside the config's files. */
  #extraFiles: string[] = [];
  #loadedFiles = '';

  private constructor(
    readonly configPath: string,
    folder: string | undefined,
    compiler: Compiler,
  ) {
    this.#folder = folder;
    this.#compiler = compiler;
  }

  /** @param folder Where the files go, if the user has said. */
  static async open(configPath: string, folder: string | undefined): Promise<Generator> {
    const compiler = await findCompiler(configPath);
    try {
      return new Generator(configWithSources(compiler, configPath), folder, compiler);
    } catch (error) {
      compiler.close();
      throw error;
    }
  }

  /** @param hasSameFiles Since the last run, source files were edited and nothing else happened. */
  run(hasSameFiles = false): Generated {
    if (!hasSameFiles) [this.#config, this.#loadedFiles] = [undefined, ''];
    this.#config ??= this.#readConfig();
    const drafts = new Map<string, string>();
    let project = this.#load(drafts);
    const location = locate(project, this.#folder);
    refuseForeignFiles([location.tokens, location.wiring]);
    // The project may import the files before they exist, and those imports must lead somewhere.
    for (const path of [location.tokens, location.wiring])
      if (!textOnDisk(path)?.trim()) drafts.set(path, 'export {};');
    if (drafts.size || !project.program.sourceFile(location.tokens)) {
      this.#extraFiles.push(location.tokens);
      project = this.#load(drafts);
    }
    const errors = [...project.program.syntaxErrorsIn(project.files), ...missingTenonIn(project)];
    if (this.#folder === undefined) errors.push(...missedImportsIn(project, location));
    if (errors.length) return { files: [], counts: { classes: 0, factories: 0, tokens: 0 }, errors, notes: [] };
    const { tokens, wiring, counts, errors: faults, notes } = this.#settle(project, location, drafts);
    // The mend may be to install or build a package, after which an import leads somewhere new.
    if (faults.length) this.#loadedFiles = '';
    return { counts, errors: faults, notes, files: faults.length ? [] : [tokens, wiring] };
  }

  /** Where tsc writes, as far as the last run knew. */
  get outputFolder(): string | undefined {
    return this.#config?.options.outDir;
  }

  close(): void {
    this.#compiler.close();
  }

  #readConfig(): Config {
    const config = this.#compiler.readConfig(this.configPath);
    // The output of a referenced project may be stale, and an import may not name it.
    return { ...config, options: { ...config.options, disableSourceOfProjectReferenceRedirect: false } };
  }

  #settle(first: Project, location: Location, drafts: Map<string, string>): Analysis {
    for (let project = first, pass = 1; ; project = this.#load(drafts), pass++) {
      const analysis = analyse(project, location);
      const { tokens, missingFiles, dependsOnTokens } = analysis;
      const isSeen = tokens.text === project.program.sourceFile(tokens.path)!.text;
      if (pass === mostPasses || (!missingFiles.size && (isSeen || !dependsOnTokens))) return analysis;
      if (missingFiles.size) this.#extraFiles.push(...missingFiles);
      else drafts.set(tokens.path, tokens.text);
    }
  }

  #load(drafts: ReadonlyMap<string, string>): Project {
    const config = this.#config!;
    const extraFiles = (this.#extraFiles = [...new Set(this.#extraFiles)].filter(
      (path) => drafts.has(path) || isFile(path),
    ));
    const files = JSON.stringify([extraFiles, [...drafts.keys()].filter((path) => !isFile(path))]);
    const program = this.#compiler.load({ config, extraFiles, drafts, hasSameFiles: files === this.#loadedFiles });
    this.#loadedFiles = files;
    const project = new Project(config, program);
    this.sourceFiles = new Set(project.files.map(({ fileName }) => fileName));
    return project;
  }
}

/** Without Tenon's types no registration can be recognised, and the files would be emptied without a word. */
function missingTenonIn(project: Project): Finding[] {
  const missing = project.imports.filter(({ module }) => !module);
  const tenon = missing.find(({ specifier }) => packageNameIn(specifier) === 'tenon-di');
  if (!tenon) return [];
  const message = `The compiler cannot find ${tenon.specifier}.\nInstall the project's packages, and check the name.`;
  return [project.findingAt(tenon.node, message)];
}

/** The folder was a guess, and these imports of the generated files show that it is wrong. */
function missedImportsIn(project: Project, { folder }: Location): Finding[] {
  const place = relativePath(project.folder, folder) || '.';
  return project.imports
    .filter(({ module, specifier }) => !module && generatedSpecifier.test(specifier))
    .map(({ node, specifier }) =>
      project.findingAt(
        node,
        `${specifier} does not lead to the generated files, which would go in ${place}.\n` +
          'Choose their folder with --out, or mend the import.',
      ),
    );
}
