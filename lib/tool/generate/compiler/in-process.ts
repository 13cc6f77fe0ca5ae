// TypeScript 5.4 to 6.
import { statSync } from 'node:fs';
import { posix } from 'node:path';
import type ts from 'typescript';
import { SetupError } from '../errors.js';
import { isInside } from '../paths.js';
import { harmlessConfigErrors, type Compiler, type Config, type LoadRequest, type Program } from './contract.js';

export class InProcessCompiler implements Compiler {
  readonly #ts: typeof ts;
  /** Parsing and binding are most of the work, so `--watch` keeps each file until it changes. */
  readonly #parsed = new Map<string, { stamp: string; file: ts.SourceFile }>();
  #options = '';
  #program: ts.Program | undefined;

  constructor(typescript: typeof ts) {
    this.#ts = typescript;
  }

  readConfig(path: string): Config {
    const refuse = (error: ts.Diagnostic): never => {
      throw new SetupError(`${path} cannot be read: ${this.#textOf(error)}\nMend it, so that tsc accepts it.`);
    };
    const host = { ...this.#ts.sys, onUnRecoverableConfigFileDiagnostic: refuse };
    const parsed = this.#ts.getParsedCommandLineOfConfigFile(path, undefined, host)!;
    const errors = this.#ts.getConfigFileParsingDiagnostics(parsed);
    errors.filter(({ code }) => !harmlessConfigErrors.includes(code)).forEach(refuse);
    return { path, files: parsed.fileNames, options: parsed.options, references: parsed.projectReferences };
  }

  load({ config, extraFiles, drafts, hasSameFiles }: LoadRequest): Program {
    const options = JSON.stringify(config.options);
    if (options !== this.#options) this.#parsed.clear();
    this.#options = options;
    const program = (this.#program = this.#ts.createProgram({
      rootNames: [...new Set([...config.files, ...extraFiles])],
      options: config.options,
      projectReferences: config.references,
      host: this.#hostFor(config, drafts),
      oldProgram: hasSameFiles ? this.#program : undefined,
    }));
    for (const path of this.#parsed.keys()) if (!program.getSourceFile(path)) this.#parsed.delete(path);
    const checker = program.getTypeChecker();
    return {
      syntax: this.#ts,
      checker,
      sourceFile: (path) => program.getSourceFile(path),
      syntaxErrorsIn: (files) =>
        files
          .flatMap((file) => program.getSyntacticDiagnostics(file))
          .map((error) => ({
            file: error.file.fileName,
            line: error.file.getLineAndCharacterOfPosition(error.start).line + 1,
            message: this.#textOf(error),
          })),
      symbolsAt: (nodes) => nodes.map((node) => checker.getSymbolAtLocation(node)),
      declarationsOf: (symbol) => symbol.declarations ?? [],
      declarationOfSignature: (signature) => signature.declaration,
      aliasOf: (type) => type.aliasSymbol && { symbol: type.aliasSymbol, typeArguments: type.aliasTypeArguments ?? [] },
      implementsTagsOf: (declaration) =>
        declaration.flags & this.#ts.NodeFlags.JavaScriptFile
          ? this.#ts.getJSDocImplementsTags(declaration).map((tag) => tag.class)
          : [],
      membersOf: (type) => (type as ts.UnionType).types,
      typeParametersOf: (type) => (type as ts.InterfaceType).typeParameters ?? [],
    };
  }

  close(): void {
    this.#parsed.clear();
    this.#program = undefined;
  }

  #hostFor(config: Config, drafts: ReadonlyMap<string, string>): ts.CompilerHost {
    const { sys, createCompilerHost, createSourceFile, JSDocParsingMode } = this.#ts;
    const readFile = (path: string): string | undefined => drafts.get(path) ?? sys.readFile(path);
    const host: ts.CompilerHost & Pick<ts.WatchCompilerHost<never>, 'useSourceOfProjectReferenceRedirect'> = {
      ...createCompilerHost(config.options),
      // Like an editor and like version 7, we read a referenced project's source, so it need not be built.
      useSourceOfProjectReferenceRedirect: () => true,
      jsDocParsingMode: JSDocParsingMode.ParseForTypeInfo,
      getCurrentDirectory: () => posix.dirname(config.path),
      readFile,
      fileExists: (path) => drafts.has(path) || sys.fileExists(path),
      directoryExists: (path) => sys.directoryExists(path) || [...drafts.keys()].some((each) => isInside(path, each)),
      getSourceFile: (path, settings) => {
        const format = typeof settings === 'object' ? settings.impliedNodeFormat : undefined;
        const stamp = `${format} ${drafts.get(path) ?? stampOf(path)}`;
        const known = this.#parsed.get(path);
        if (known?.stamp === stamp) return known.file;
        const text = readFile(path);
        if (text === undefined) return undefined;
        const file = createSourceFile(path, text, settings);
        this.#parsed.set(path, { stamp, file });
        return file;
      },
    };
    return host;
  }

  #textOf({ messageText }: ts.Diagnostic): string {
    return this.#ts.flattenDiagnosticMessageText(messageText, '\n');
  }
}

function stampOf(path: string): string | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
}
