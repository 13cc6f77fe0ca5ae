// Proves that today's build offers all that each release in api/released did. With --freeze, adds a release instead.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { failOn, scratchFolder, step, write } from '../support/check.js';
import { manifest, root } from '../support/project.js';
import { freeze } from './released/freeze.js';
import { lostFrom, readJson, surfaceOf } from './released/surface.js';
import { typeBreaks } from './released/types.js';

const releases = join(root, 'api/released');

function brokenTypes(folder, imports) {
  const names = new Set(['index', ...Object.keys(imports)]);
  const entries = [...names].map((name) => ({
    specifier: name === 'index' ? manifest.name : `${manifest.name}/${name}`,
    snapshot: readFileSync(join(folder, `${name}.api.txt`), 'utf8'),
    imports: imports[name],
    today: join(root, `dist/${name}.d.ts`),
  }));
  return typeBreaks(entries).map(({ label, reason }) => `${label}\n${reason.replace(/^/gm, '  ')}`);
}

/** A folder with the wiring files that the released command lines name. */
function folderWithWiring() {
  const folder = scratchFolder();
  const wiring = (registration) => `
    import { ContainerBuilder, setting } from '${pathToFileURL(join(root, 'dist/index.js'))}';
    class Server { constructor(port) {} }
    const builder = new ContainerBuilder();
    builder.${registration};
    export default builder;`;
  write(join(folder, 'sound.mjs'), wiring("register(Server).withParameter('port', 80)"));
  write(join(folder, 'missing-setting.mjs'), wiring("register(Server, [setting('port', Number)])"));
  return folder;
}

function brokenCommands(commands) {
  const cwd = folderWithWiring();
  return commands.flatMap(({ line, status, prints }) => {
    const result = spawnSync(process.execPath, [join(root, manifest.bin.tenon), ...line.split(' ')], { cwd });
    const output = `${result.stdout}${result.stderr}`;
    if (result.status === status && output.includes(prints)) return [];
    return `tenon ${line} should exit ${status} and print "${prints}", but exits ${result.status}:\n${output}`;
  });
}

async function check(version) {
  const folder = join(releases, version);
  const { imports, surface } = readJson(join(folder, 'release.json'));
  await step(`${version}: each released type and signature still holds`, () => failOn(brokenTypes(folder, imports)));
  await step(`${version}: each entry, export, code and flag is still there`, async () => {
    failOn(lostFrom(surface, await surfaceOf(root, surface.codes)));
  });
  await step(`${version}: each command line still works`, () => {
    failOn(brokenCommands(readJson(join(folder, 'commands.json'))));
  });
}

const { values, positionals } = parseArgs({ options: { freeze: { type: 'boolean' } }, allowPositionals: true });
if (values.freeze) {
  await step('freeze the release', () => freeze(resolve(positionals[0] ?? root), releases));
} else {
  const versions = readdirSync(releases).filter((name) => /^\d/.test(name));
  if (versions.length === 0) throw new Error('api/released holds no release.');
  for (const version of versions) await check(version);
}
