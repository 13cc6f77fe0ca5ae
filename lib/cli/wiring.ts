import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import type { Graph, Problem } from '../index.js';
import { UsageError } from './arguments.js';

/** What Node throws for TypeScript that it has no loader for, or cannot run by stripping the types. */
const needsLoader =
  /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_TYPESCRIPT_SYNTAX|UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING)$/;

/** Runs the user's file and gives its wiring. A registration that is refused on the spot is a problem like any other. */
export async function loadGraph(file: string): Promise<Graph> {
  if (!isFile(file))
    throw new UsageError(`There is no file ${file}.\nGive the path of the file that exports the builder.`);
  let exported: unknown;
  let builder: unknown;
  try {
    exported = defaultOf(await import(pathToFileURL(file).href));
    builder = await (typeof exported === 'function' ? (exported as () => unknown)() : exported);
  } catch (error) {
    const problems = problemsIn(error);
    if (problems) return { nodes: [], edges: [], problems, warnings: [] };
    if (typeof exported === 'function' && (exported.length || /^class\b/.test(String(exported)))) {
      throw new UsageError(
        `${file} seems to export a module.\nExport new ContainerBuilder().registerModule(…) instead.`,
      );
    }
    throw new UsageError(whyNotLoaded(file, error));
  }
  if (isInspectable(builder)) return builder.inspect();
  throw new UsageError(
    typeof exported === 'function'
      ? `The function that ${file} exports returned no builder.\nEnd it with: return builder;`
      : `${file} has no builder as its default export.\nAdd: export default builder; or export a function that returns one.`,
  );
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** `export default` compiled to CommonJS arrives as the `default` of the default. */
function defaultOf(namespace: unknown): unknown {
  const { default: exported } = namespace as { default?: { default?: unknown } };
  return exported?.default ?? exported;
}

// This and `problemsIn` go by shape: a globally installed command has another copy of the classes than the project.
function isInspectable(value: unknown): value is { inspect(): Graph } {
  return typeof value === 'object' && !!value && 'inspect' in value && ('build' in value || 'beginScope' in value);
}

function problemsIn(error: unknown): readonly Problem[] | undefined {
  if (!(error instanceof Error) || !/^(Tenon|Build)Error$/.test(error.name)) return undefined;
  const { code, path, message, problems } = error as Error & Problem & { problems?: Problem[] };
  return problems ?? [{ code, path, message }];
}

function whyNotLoaded(file: string, error: unknown): string {
  const { code = '' } = (error ?? {}) as { code?: string };
  if (/\.[cm]?tsx?$/.test(file) && needsLoader.test(code)) {
    return (
      `${file} is TypeScript, and Node has no loader for it.\n` +
      `Give the compiled JavaScript file, or preload a loader: NODE_OPTIONS="--import tsx" npx tenon check ${file}`
    );
  }
  const reason = error instanceof Error ? (error.stack ?? error.message) : inspect(error);
  const advice = /before initialization/.test(reason)
    ? 'Two files may import each other: write forwardRef(() => Service).'
    : 'It must run on its own, and only register.';
  return `Running ${file} failed. ${advice}\n${reason}`;
}
