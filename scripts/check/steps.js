// Every check but `npm test`, by name. The long ones come first, so that two processes finish at about the same time.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/project.js';

/** A step is a command for bash. It runs on Node 24, which users have, unless it asks for the Node that started us. */
const onNode24 = (command) => ({ command, needsNode24: true });
const onThisNode = (command) => ({ command, needsNode24: false });

const check = (name) => `node scripts/check/${name}.js`;
const mocha = (args) => `npx --no -- mocha --reporter dot ${args}`;
const specsIn = (...folders) => `'spec/{${folders}}/**/*.spec.ts'`;

const engineFolders = ['container', 'parameters', 'lifetimes', 'interception', 'ambient', 'generics'];
const rewritten = (way) =>
  `SPECS_AS=${way} ${mocha(`--fgrep '[names]' --invert ${specsIn(...engineFolders, 'aspects', 'web')}`)}`;

const endToEnd = readdirSync(join(root, 'spec/e2e'))
  .filter((name) => existsSync(join(root, 'spec/e2e', name, 'check.js')))
  .map((name) => [name, onNode24(`node spec/e2e/${name}/check.js`)]);

export const steps = {
  'specs-slow': onNode24(mocha(`'spec/**/*.slow.ts'`)),
  'specs-node24': onNode24(mocha(`'spec/**/*.spec.ts'`)),
  package: onThisNode(check('package')),
  lint: onThisNode('npm run --silent lint'),
  ...Object.fromEntries(endToEnd),
  compilers: onThisNode(check('compilers')),
  tutorial: onNode24(check('tutorial')),
  docs: onNode24(check('docs')),
  // What a program does must not hang on the text of its functions.
  'specs-minified': onThisNode(rewritten('minified')),
  'specs-es2016': onThisNode(rewritten('es2016')),
  // Generated code must act as the closures that it copies.
  'specs-jit': onThisNode(mocha(`--file spec/support/with-jit.ts ${specsIn(...engineFolders)}`)),
  'no-eval': onThisNode(check('no-eval')),
  teeth: onThisNode(mocha('spec/model/teeth.ts')),
  typecheck: onThisNode('npm run --silent typecheck'),
  ...Object.fromEntries(
    ['released', 'api', 'manual', 'size', 'imports'].map((name) => [name, onThisNode(check(name))]),
  ),
};
