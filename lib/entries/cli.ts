#!/usr/bin/env node
import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import { SetupError } from '../tool/generate/errors.js';
import { help, readArguments, UsageError } from '../tool/cli/arguments.js';
import { perform } from '../tool/cli/check-and-graph.js';
import { generate } from '../tool/cli/generate.js';
import type { Outcome } from '../tool/cli/outcome.js';

async function run(args: string[]): Promise<Outcome> {
  try {
    const task = readArguments(args);
    if (task === 'help') return { status: 0, output: help };
    if (task === 'version') return { status: 0, output: `${version()}\n` };
    if (task.command === 'generate') return await generate(task);
    // What the user's file logs must not end up inside a drawing.
    globalThis.console = new Console(process.stderr);
    // Node warns about how it loads TypeScript, even where the project's loader then takes over.
    process.removeAllListeners('warning');
    return await Promise.race([perform(task), refuseWhenIdle(task.file)]);
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof SetupError)) throw error;
    return { status: 2, errors: `tenon: ${error.message}\n` };
  }
}

function version(): string {
  const manifest = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

/** Node would otherwise leave without a word. */
function refuseWhenIdle(file: string): Promise<never> {
  const message = `${file} awaits something that never settles.\nHave it return the builder without waiting for that.`;
  return new Promise((_resolve, reject) => process.once('beforeExit', () => reject(new UsageError(message))));
}

/** It also ends if the reader, such as `head`, closes the pipe. */
function print(stream: NodeJS.WriteStream, text = ''): Promise<unknown> {
  return new Promise((resolve) => stream.on('error', resolve).write(text, resolve));
}

const { status, output, errors } = await run(process.argv.slice(2));
await Promise.all([print(process.stdout, output), print(process.stderr, errors)]);
// The user's file may have left a timer or a connection open.
process.exit(status);
