import type { Project } from '../support/installed.js';
import { app, describeTwoCopies, importing, plugIn, runWithInstalledCopies } from './support/two-copies.js';

const layouts: Record<string, (project: Project) => ReturnType<Project['run']>> = {
  'a CommonJS plug-in of an ES module app, under tsx'(project) {
    const head = importing((name, path) => `const ${name} = require('${path}');`);
    project.write('plug-in/package.json', '{ "type": "commonjs" }');
    project.write('plug-in/index.ts', `${head}\n${plugIn}\nmodule.exports = exported;`);
    project.write('app.mts', app('./plug-in/index.ts'));
    return project.run('--import', import.meta.resolve('tsx'), 'app.mts');
  },
  'a .cts plug-in of an ES module app, under tsx'(project) {
    const head = importing((name, path) => `import ${name} = require('${path}');`);
    project.write('plug-in.cts', `${head}\n${plugIn}\nmodule.exports = exported;`);
    project.write('app.mts', app('./plug-in.cts'));
    return project.run('--import', import.meta.resolve('tsx'), 'app.mts');
  },
  async 'a plug-in with its own installed copy'(project) {
    await project.install('plug-in');
    return runWithInstalledCopies(project);
  },
};

for (const [title, run] of Object.entries(layouts)) {
  describeTwoCopies(`two copies of Tenon: ${title}`, async (project) => {
    await project.install();
    return run(project);
  });
}
