import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { TestProject } from './support/workspace.js';

// `check:docs` takes each block for a program of its own, so it cannot run an example of several files.
describe('docs/generate.md', () => {
  it('has a first example that compiles and prints what it says', async () => {
    const blocks = readFileSync('docs/generate.md', 'utf8').matchAll(/```tsx\r?\n\/\/ (src\/\S+)([^]*?)```/g);
    const files = Object.fromEntries([...blocks].map(([, name, code]) => [name, code]));
    const project = await new TestProject(files, { lib: ['es2022', 'dom'] }).generate();
    expect([project.compile(), project.run()]).to.deep.equal(['', /\/\/ (.*)\s*$/.exec(files['src/main.ts'])![1]]);
  });
});
