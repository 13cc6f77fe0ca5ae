// Runs the built package against real stores on loopback: Redis through Keyv 5 and Keyv 6, and memcached.
// Each major of Keyv has a package of its own, since their adapters cannot be installed side by side.
import { execFile } from 'node:child_process';
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { run, scratchFolder } from '../../../scripts/support/check.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

function install(name) {
  const cwd = scratchFolder();
  cpSync(here(name), cwd, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
  run('npm', ['ci', '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
  return cwd;
}

/** The checks mostly wait, so they run at the same time, and each prints its steps when it ends. */
function check(title, script, folder) {
  const storeModule = pathToFileURL(join(folder, script)).href;
  execFile(process.execPath, [here(script), storeModule], { timeout: 300_000 }, (error, stdout, stderr) => {
    console.log(`${title}\n${stdout}${stderr}`);
    if (error) process.exitCode = 1;
  });
}

const [keyv5, keyv6] = ['keyv5', 'keyv6'].map(install);
check('Keyv 5 on Redis', 'redis.js', keyv5);
check('Keyv 6 on Redis', 'redis.js', keyv6);
check('Keyv 5 on memcached', 'memcached.js', keyv5);
