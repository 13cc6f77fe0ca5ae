// What the checks share: running commands, scratch folders and reporting.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Runs a command and returns what it printed. If it fails, the error holds all of its output. */
export function run(command, args, options) {
  const result = spawnSync(command, args, { encoding: 'utf8', timeout: 600_000, maxBuffer: 2 ** 26, ...options });
  if (result.status === 0) return result.stdout;
  const reason = result.error?.message ?? `exit ${result.status ?? result.signal}`;
  throw new Error(`${command} ${args.join(' ')}: ${reason}\n${result.stdout ?? ''}${result.stderr ?? ''}`);
}

export function node(args, options) {
  return run(process.execPath, args, options);
}

/** Reports one part of a check. A failure sets the exit code and lets the other parts run. */
export async function step(title, work) {
  try {
    await work();
    console.log(`ok    ${title}`);
  } catch (error) {
    console.log(`FAIL  ${title}\n${error.message.trimEnd().replace(/^/gm, '      ')}`);
    process.exitCode = 1;
  }
}

export function failOn(problems) {
  if (problems.length > 0) throw new Error(problems.join('\n'));
}

let scratch;

/** An empty folder outside the checkout, removed when the check ends. */
export function scratchFolder() {
  if (!scratch) {
    scratch = mkdtempSync(join(tmpdir(), 'tenon-'));
    process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
  }
  return mkdtempSync(join(scratch, 'folder-'));
}

export function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
