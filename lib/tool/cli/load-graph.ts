import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { isFile } from '../generate/paths.js';
import type { Graph, Problem } from '../../entries/index.js';
import { isClass } from '../../util/values.js';
import { UsageError } from './arguments.js';
import { isUnderLoader } from './loader.js';

/** The runtime could not run the file by itself, and a TypeScript loader might. */
export class MayNeedLoader extends UsageError {}

/** What Node throws for TypeScript that it has no loader for, or cannot run by stripping the types. */
const unsupportedTypeScript =
  /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_TYPESCRIPT_SYNTAX|UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING)$/;

/** What it throws after stripping them, for imports that only a loader can follow: `./a.js` for a.ts, or an alias. */
const unresolvedImport = /^(ERR_)?(MODULE_NOT_FOUND|UNSUPPORTED_DIR_IMPORT)$/;

export function refuseMissingFile(file: string): void {
  if (!isFile(file))
    throw new UsageError(`There is no file ${file}.\nGive the path of the file that exports the builder.`);
}

/** Runs the user's file and gives its wiring. A registration that is refused on the spot is a problem like any other. */
export async function loadGraph(file: string): Promise<Graph> {
  let exported: unknown;
  let builder: unknown;
  try {
    exported = defaultOf(await import(pathToFileURL(file).href));
    builder = await (typeof exported === 'function' ? (exported as () => unknown)() : exported);
  } catch (error) {
    const problems = problemsIn(error);
    if (problems) return { nodes: [], edges: [], problems, warnings: [] };
    if (typeof exported === 'function' && (exported.length || isClass(exported))) {
      throw new UsageError(
        `${file} seems to export a module.\nExport new ContainerBuilder().registerModule(…) instead.`,
      );
    }
    throw whyNotLoaded(file, error);
  }
  if (isInspectable(builder)) return builder.inspect();
  throw new UsageError(
    typeof exported === 'function'
      ? `The function that ${file} exports returned no builder.\nEnd it with: return builder;`
      : `${file} has no builder as its default export.\nAdd: export default builder; or export a function that returns one.`,
  );
}

/** `export default` compiled to CommonJS arrives as the `default` of the default. */
function defaultOf(namespace: unknown): unknown {
  const { default: exported } = namespace as { default?: { default?: unknown } };
  return exported?.default ?? exported;
}

// This and `problemsIn` go by shape: the project may have another release of Tenon than a globally installed command.
function isInspectable(value: unknown): value is { inspect(): Graph } {
  return typeof value === 'object' && !!value && 'inspect' in value && ('build' in value || 'beginScope' in value);
}

function problemsIn(error: unknown): readonly Problem[] | undefined {
  if (!(error instanceof Error) || !/^(Tenon|Build)Error$/.test(error.name)) return undefined;
  const { code, path, message, problems } = error as Error & Problem & { problems?: Problem[] };
  return problems ?? [{ code, path, message }];
}

function whyNotLoaded(file: string, error: unknown): UsageError {
  const { code = '' } = (error ?? {}) as { code?: string };
  const isTypeScript = /\.[cm]?tsx?$/.test(file);
  const loaderAdvice = 'Install one with npm install --save-dev tsx, or give the compiled JavaScript file.';
  if (isTypeScript && unsupportedTypeScript.test(code)) {
    return new MayNeedLoader(
      `${file} is TypeScript, and Node has no loader for it.\n${loaderAdvice} ` +
        'A loader from elsewhere can be preloaded, as in NODE_OPTIONS="--import tsx".',
    );
  }
  const reason = error instanceof Error ? (error.stack ?? error.message) : inspect(error);
  // Decorators, and a type that is imported without `type`, are syntax errors once the types are only stripped.
  if (isTypeScript && !isUnderLoader && (error instanceof SyntaxError || unresolvedImport.test(code))) {
    return new MayNeedLoader(`Running ${file} failed. It may need a TypeScript loader. ${loaderAdvice}\n${reason}`);
  }
  const advice = /before initialization/.test(reason)
    ? 'Two files may import each other: write forwardRef(() => Service).'
    : 'It must run on its own, and only register.';
  // Node takes a file for an ES module where a loader would not, and then `require` or `__dirname` is not defined.
  const Failure = isTypeScript ? MayNeedLoader : UsageError;
  return new Failure(`Running ${file} failed. ${advice}\n${reason}`);
}
