import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const cwd = fileURLToPath(new URL('../..', import.meta.url));

/** The arguments with which Node runs a sample from source, in `cwd`. A slip in its wiring makes it fail. */
export function commandFor(sample: string): string[] {
  return [
    '--import',
    './scripts/run-typescript.js',
    '--import',
    './scripts/throw-on-slips.js',
    `samples/${sample}/main.ts`,
  ];
}

/** What the sample prints. It rejects if the sample fails. */
export async function outputOf(sample: string, env = process.env): Promise<string> {
  return (await promisify(execFile)(process.execPath, commandFor(sample), { cwd, env })).stdout;
}

/** The lines under each heading. */
export function sectionsOf(output: string, heading: RegExp): string[][] {
  const [, ...sections] = output.split(heading);
  return sections.map((section) => section.trim().split(/\s*\n\s*/));
}
