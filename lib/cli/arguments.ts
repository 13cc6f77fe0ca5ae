import { parseArgs } from 'node:util';

/** A mistake in how the command was called, as opposed to one in the wiring. */
export class UsageError extends Error {}

export const help = `Usage: tenon check <file> [--ignore-settings]
       tenon graph <file> [--format text|mermaid|dot|json] [--root <name>] [--problems] [--ignore-settings]

Checks or draws the wiring of a Tenon container. Nothing is constructed.
<file> default-exports a ContainerBuilder, or a function, maybe async, that returns one.

Options:
  --format <format>   How to draw the graph (default: text)
  --root <name>       Draw only this service or class, and what it depends on
  --problems          Draw only the problems, and the way to each
  --ignore-settings   Pass over missing and invalid settings, where the secrets are absent
  -h, --help          Show this text
  -v, --version       Show the version

Exit status: 0 if the wiring is sound or the graph was drawn, 1 if it has problems, 2 on wrong use.
For a TypeScript file, preload a loader: NODE_OPTIONS="--import tsx" npx tenon check wiring.ts
`;

const formats = ['text', 'mermaid', 'dot', 'json'] as const;

export type Format = (typeof formats)[number];

export interface Task {
  readonly command: 'check' | 'graph';
  readonly file: string;
  readonly format: Format;
  readonly root: string | undefined;
  readonly problemsOnly: boolean;
  readonly ignoresSettings: boolean;
}

const options = {
  format: { type: 'string' },
  root: { type: 'string' },
  problems: { type: 'boolean' },
  'ignore-settings': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

function refuse(reason: string): never {
  throw new UsageError(`${reason}\nRun tenon --help to see the commands and options.`);
}

export function readArguments(args: string[]): Task | 'help' | 'version' {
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
  if (command !== 'check' && command !== 'graph') {
    refuse(`${command ? `"${command}" is no command` : 'The command is missing'}: give check or graph.`);
  }
  if (!file || others.length) refuse(`tenon ${command} takes one file, which default-exports the builder.`);
  const misplaced = command === 'check' && ['format', 'root', 'problems'].find((name) => name in values);
  if (misplaced) refuse(`--${misplaced} belongs to tenon graph.`);
  const format = formats.find((known) => known === (values.format ?? 'text'));
  if (!format) refuse(`"${values.format}" is no format: give one of ${formats.join(', ')}.`);
  return {
    command,
    file,
    format,
    root: values.root,
    problemsOnly: !!values.problems,
    ignoresSettings: !!values['ignore-settings'],
  };
}
