import { type BuildOptions, type Container, ContainerBuilder } from 'tenon-di';
import { jit } from 'tenon-di/jit';
import { build, type Wiring } from './wiring.js';

/** Options for `build()`, one for each way that the engine can resolve. Every program must act alike under all of them. */
export const engines = {
  /** Never takes a shortcut. */
  reference: { compiler: { ...jit, skipsShortcuts: true } },
  /** What users get: a shortcut serves each node after its second instance. */
  default: {},
  /** Like `jit`, but compiles each shortcut at once, so that short programs reach the generated code. */
  compiled: { compiler: { ...jit, usesBeforeCopy: 0 } },
};

/** Describes the same specs once for each engine. The `build` that they get uses that engine, and throws on a slip. */
export function describeEachEngine(
  title: string,
  specs: (build: (wire: Wiring, options?: BuildOptions) => Container) => void,
): void {
  for (const [name, engine] of Object.entries(engines)) {
    describe(`${title} (${name} engine)`, () => {
      specs((wire, options) => build(wire, { warnings: 'throw', ...engine, ...options }));
    });
  }
}

/** Whether a container with these options constructs a class from generated code, after it has done so many times. */
export function runsGeneratedCode(options?: BuildOptions, earlierResolves = 2): boolean {
  class Witness {
    // V8 shows a function that `new Function` has made as "eval at" its maker.
    readonly isMadeByGeneratedCode = /eval at .*jit/.test(new Error().stack!);
  }
  const builder = new ContainerBuilder();
  builder.register(Witness);
  const container = builder.build(options);
  for (let count = 0; count < earlierResolves; count++) container.resolve(Witness);
  return container.resolve(Witness).isMadeByGeneratedCode;
}
