import { compileFunction } from 'node:vm';
import { expect } from 'chai';
import { type BuildError, ContainerBuilder, type Warning } from 'tenon-di';
import { build, failure, type Wiring } from './wiring.js';

const adviceCodes: unknown[] = ['opaque-factory', 'duplicate-singleton', 'disposable-transient'];

/** Only a native `async` can be seen without calling it, so this gives one whatever the specs are compiled to. */
export const nativeAsync = compileFunction('return (run = () => {}) => async (instance) => run(instance)')();

/** What `action` writes with `console.warn`, which is kept from the suite's output. */
export function warnedBy(action: () => unknown): string[] {
  const { warn } = console;
  const lines: string[] = [];
  console.warn = (line) => lines.push(line);
  try {
    action();
  } finally {
    console.warn = warn;
  }
  return lines;
}

/** The slips that `inspect()` lists. */
export function slipsOf(wire: Wiring): Warning[] {
  const builder = new ContainerBuilder();
  wire(builder);
  return builder.inspect().warnings.filter(({ code }) => !adviceCodes.includes(code));
}

/** The problems that `action` throws, which must all be slips. */
export function thrownSlipsOf(action: () => unknown): string[] {
  const { problems, message } = failure('invalid-container', action) as BuildError;
  for (const { code } of problems) expect(code, message).to.equal('suspect-wiring');
  return problems.map((each) => each.message);
}

/** The wiring must raise no alarm, in any of the ways to ask. */
export function expectNoSlip(wire: Wiring): void {
  expect(slipsOf(wire)).to.eql([]);
  expect(warnedBy(() => build(wire))).to.eql([]);
  build(wire, { warnings: 'throw' });
}
