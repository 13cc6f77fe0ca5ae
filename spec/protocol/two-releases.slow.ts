// A plug-in may bring the last release with it, or find it in its host. This builds that release from git's history.
import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../scripts/support/check.js';
import { root } from '../../scripts/support/project.js';
import type { Project } from '../support/installed.js';
import { describeTwoCopies, runWithInstalledCopies } from './support/two-copies.js';

const commitOfRelease = '40489e7';

describe('0.2.0 and this release in one process', () => {
  const release = scratchFolder();

  before(function () {
    this.timeout(300_000);
    const files = ['lib', 'scripts', 'package.json', 'tsconfig.json'];
    const input = execFileSync('git', ['archive', commitOfRelease, ...files], { cwd: root, maxBuffer: 2 ** 26 });
    execFileSync('tar', ['-x'], { cwd: release, input });
    symlinkSync(join(root, 'node_modules'), join(release, 'node_modules'), 'junction');
    execFileSync(process.execPath, ['scripts/build.js'], { cwd: release });
  });

  function installRelease(project: Project, subfolder: string): void {
    const home = join(project.folder, subfolder, 'node_modules/tenon-di');
    for (const path of ['dist', 'package.json']) cpSync(join(release, path), join(home, path), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(home, 'node_modules'), 'junction');
  }

  describeTwoCopies('the plug-in has 0.2.0', async (project) => {
    await project.install();
    installRelease(project, 'plug-in');
    return runWithInstalledCopies(project);
  });

  describeTwoCopies('the app has 0.2.0', async (project) => {
    installRelease(project, '.');
    await project.install('plug-in');
    return runWithInstalledCopies(project);
  });
});
