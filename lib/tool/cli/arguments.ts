import { parseArgs } from 'node:util';

/** A mistake in how the command was called, as opposed to one in the wiring. */
export class UsageError extends Error {}

export const help = `Usage: tenon check <file> [--strict] [--ignore-settings]
       tenon graph <file> [--format text|mermaid|dot|json|html] [--root <name>] [--problems] [--ignore-settings]
       tenon generate [-p <tsconfig.json>] [--out <folder>] [--watch | --check]

check and graph check or draw the wiring of a Tenon container. Nothing is constructed.
<file> default-exports a ContainerBuilder, or a function, maybe async, that returns one.
It may be TypeScript where the project has tsx or ts-node, or the runtime strips types.

  --strict            Also fail on a slip: wiring that builds, but is almost surely a mistake
  --format <format>   How to draw the graph (default: text); html is a page to explore it in
  --root <name>       Draw only this service or class, and what it depends on
  --problems          Draw only the problems, and the way to each
  --ignore-settings   Pass over missing and invalid settings, where the secrets are absent

generate reads the types of the registered classes, and writes tenon.tokens.ts and tenon.wiring.ts.

  -p, --project <path>   The tsconfig.json, or its folder (default: the nearest one)
  --out <folder>         Where the files go (default: where the project imports them from, else src)
  --watch                Write them again whenever the project changes
  --check                Write nothing, and fail if they are stale

  -h, --help          Show this text
  -v, --version       Show the version

Exit status: 0 on success, 1 if the wiring has problems or the generated files are stale, 2 on wrong use.
`;

const formats = ['text', 'mermaid', 'dot', 'json', 'html'] as const;

export type Format = (typeof formats)[number];

export interface WiringTask {
  readonly command: 'check' | 'graph';
  readonly file: string;
  readonly format: Format;
  readonly root: string | undefined;
  readonly problemsOnly: boolean;
  readonly ignoresSettings: boolean;
  readonly isStrict: boolean;
}

export interface GenerateTask {
  readonly command: 'generate';
  readonly project: string | undefined;
  readonly out: string | undefined;
  readonly mode: 'write' | 'watch' | 'check';
}

const options = {
  strict: { type: 'boolean' },
  format: { type: 'string' },
  root: { type: 'string' },
  problems: { type: 'boolean' },
  'ignore-settings': { type: 'boolean' },
  project: { type: 'string', short: 'p' },
  out: { type: 'string' },
  watch: { type: 'boolean' },
  check: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const optionsByCommand = new Map([
  ['check', ['strict', 'ignore-settings']],
  ['graph', ['format', 'root', 'problems', 'ignore-settings']],
  ['generate', ['project', 'out', 'watch', 'check']],
]);

function refuse(reason: string): never {
  throw new UsageError(`${reason}\nRun tenon --help to see the commands and options.`);
}

export function readArguments(args: string[]): WiringTask | GenerateTask | 'help' | 'version' {
  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    refuse((error as Error).message.replace(/ To specify a positional.*/s, ''));
  }
  const { values, positionals } = parsed;
  if (values.help) return 'help';
  if (values.version) return 'version';

  const [command, file, ...others] = positionals;
  if (command !== 'check' && command !== 'graph' && command !== 'generate') {
    refuse(`${command ? `"${command}" is no command` : 'The command is missing'}: give check or graph, or generate.`);
  }
  const misplaced = Object.keys(values).find((name) => !optionsByCommand.get(command)!.includes(name));
  if (misplaced) {
    const owners = [...optionsByCommand].filter(([, names]) => names.includes(misplaced));
    refuse(`--${misplaced} belongs to ${owners.map(([owner]) => `tenon ${owner}`).join(' and ')}.`);
  }
  if (command === 'generate') {
    if (file !== undefined)
      refuse('tenon generate takes no file. Name the project with -p, and the folder with --out.');
    if (values.watch && values.check) refuse('--watch writes the files and --check does not: give only one of them.');
    const mode = values.watch ? 'watch' : values.check ? 'check' : 'write';
    return { command, project: values.project, out: values.out, mode };
  }
  if (!file || others.length) refuse(`tenon ${command} takes one file, which default-exports the builder.`);
  const format = formats.find((known) => known === (values.format ?? 'text'));
  if (!format) refuse(`"${values.format}" is no format: give one of ${formats.join(', ')}.`);
  return {
    command,
    file,
    format,
    root: values.root,
    problemsOnly: !!values.problems,
    ignoresSettings: !!values['ignore-settings'],
    isStrict: !!values.strict,
  };
}
