// TypeScript 7.1 and later. We develop on version 6, so the parts of its API that differ are declared here.
import { posix } from 'node:path';
import type ts from 'typescript';
import { SetupError } from '../errors.js';
import { harmlessConfigErrors } from './contract.js';
import type { Checker, Compiler, Config, LoadRequest, Program, Syntax } from './contract.js';

interface Diagnostic {
  readonly fileName?: string;
  readonly startPosition?: { readonly line: number };
  readonly code: number;
  readonly text: string;
}

interface NodeHandle {
  resolve(): ts.Declaration | undefined;
}

interface NativeType {
  getAliasSymbol(): ts.Symbol | undefined;
  getAliasTypeArguments(): readonly ts.Type[];
  getTypes(): readonly ts.Type[];
  getTypeParameters(): readonly ts.Type[];
}

interface NativeProgram {
  getSourceFile(path: string): ts.SourceFile | undefined;
  getSyntacticDiagnostics(paths: readonly string[]): readonly Diagnostic[];
  getProject(): { checker: Checker & { getSymbolAtLocation(nodes: readonly ts.Node[]): (ts.Symbol | undefined)[] } };
}

interface Api {
  readConfigFile(path: string): { error?: Diagnostic };
  parseConfigFile(path: string): Omit<ts.ParsedCommandLine, 'errors'> & { errors: readonly Diagnostic[] };
  createSnapshot(request: object): { operation: { createdPrograms: [NativeProgram] } };
  close(): void;
}

/** The exports of `typescript/ast` and `typescript/sync` together. */
export type NativeExports = Omit<Syntax, 'isParameter'> & {
  readonly API: new (options: { cwd: string }) => Api;
  readonly isParameterDeclaration: Syntax['isParameter'];
};

export class NativeCompiler implements Compiler {
  readonly #exports: NativeExports;
  #api: Api | undefined;
  #hasLoaded = false;

  constructor(exports: NativeExports) {
    this.#exports = exports;
  }

  readConfig(path: string): Config {
    const api = this.#freshApi(path);
    const { fileNames, options, projectReferences, errors } = api.parseConfigFile(path);
    const error = api.readConfigFile(path).error ?? errors.find(({ code }) => !harmlessConfigErrors.includes(code));
    if (error) throw new SetupError(`${path} cannot be read: ${error.text}\nMend it, so that tsc accepts it.`);
    return { path, files: fileNames, options, references: projectReferences };
  }

  load({ config, extraFiles, drafts }: LoadRequest): Program {
    const api = this.#freshApi(config.path);
    this.#hasLoaded = true;
    const [program] = api.createSnapshot({
      fileSystem: { kind: 'layer', files: Object.fromEntries(drafts) },
      createPrograms: [
        {
          rootFiles: [...new Set([...config.files, ...extraFiles])],
          compilerOptions: config.options,
          options: { projectReferences: config.references },
        },
      ],
    }).operation.createdPrograms;
    const { checker } = program.getProject();
    const native = (type: ts.Type): NativeType => type as unknown as NativeType;
    return {
      syntax: { ...this.#exports, isParameter: this.#exports.isParameterDeclaration },
      checker,
      sourceFile: (path) => program.getSourceFile(path),
      syntaxErrorsIn: (files) =>
        program.getSyntacticDiagnostics(files.map(({ fileName }) => fileName)).map((error) => ({
          file: error.fileName ?? config.path,
          line: (error.startPosition?.line ?? 0) + 1,
          message: error.text,
        })),
      symbolsAt: (nodes) => (nodes.length ? checker.getSymbolAtLocation(nodes) : []),
      declarationsOf: (symbol) =>
        (symbol.declarations as unknown as NodeHandle[]).flatMap((each) => each.resolve() ?? []),
      declarationOfSignature: (signature) => (signature.declaration as unknown as NodeHandle | undefined)?.resolve(),
      aliasOf: (type) => {
        const symbol = native(type).getAliasSymbol();
        return symbol && { symbol, typeArguments: native(type).getAliasTypeArguments() };
      },
      implementsTagsOf: () => [],
      membersOf: (type) => native(type).getTypes(),
      typeParametersOf: (type) => native(type).getTypeParameters(),
    };
  }

  close(): void {
    this.#api?.close();
    this.#api = undefined;
    this.#hasLoaded = false;
  }

  /** The compiler's process remembers the files that it has read. It starts quickly, so each load gets a new one. */
  #freshApi(configPath: string): Api {
    if (this.#hasLoaded) this.close();
    return (this.#api ??= new this.#exports.API({ cwd: posix.dirname(configPath) }));
  }
}
