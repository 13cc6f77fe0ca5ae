import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { TestProject } from './support/workspace.js';

/** The check of the docs takes each `ts` block for a program of its own, so examples of several files are marked `mts`. */
function projectOn(page: string) {
  const blocks = readFileSync(page, 'utf8').matchAll(/```mts\r?\n\/\/ (src\/\S+)([^]*?)```/g);
  const files = Object.fromEntries([...blocks].map(([, name, code]) => [name, code]));
  return new TestProject(files, { lib: ['es2022', 'dom'] });
}

describe("the manual's pages on tenon generate", () => {
  it('have a first example that compiles and prints what it says', async () => {
    const project = await projectOn('docs/generate.md').generate();
    expect([project.compile(), project.run()]).to.deep.equal([
      '',
      /\/\/ (.*)\s*$/.exec(project.read('src/main.ts'))![1],
    ]);
  });

  it('have a recipe for moving an application whose wiring passes tenon check --strict', async () => {
    const project = await projectOn('docs/moving-an-application.md').generate();
    project.write({ 'dist/wiring.cjs': project.bundle('src/wiring.ts') });
    expect(project.compile()).to.equal('');
    expect(project.tenon('check', 'dist/wiring.cjs', '--strict')).to.include({ status: 0, stderr: '' });
  });
});
