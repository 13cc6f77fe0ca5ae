// `npm run check -- specs-jit` loads this file first, so that every `build()` which names no compiler runs generated code.
import { type BuildOptions, ContainerBuilder } from 'tenon-di';
import { engines, runsGeneratedCode } from './engines.js';

const { prototype } = ContainerBuilder;
const buildAsAsked = prototype.build;

prototype.build = function build(options: BuildOptions = {}) {
  // Options that are no object must still reach the check that refuses them.
  const namesNoCompiler = typeof options === 'object' && options !== null && options.compiler === undefined;
  return buildAsAsked.call(this, namesNoCompiler ? { ...options, ...engines.compiled } : options);
};

// Without this proof, a change to the builder could turn the whole run into a repeat of `npm test`.
function requireGeneratedCode(): void {
  if (!runsGeneratedCode()) throw new Error('A plain build() does not run generated code, so jit is not being tested.');
}

before(requireGeneratedCode);
after(requireGeneratedCode);
