// The parts of tenon.wiring.ts that are the same in each project. Each has only what the project uses, so that it compiles
// under `noUnusedLocals`, and so that a file of format 1 needs nothing that 0.2.0 lacks.

// `autowire` is a function declaration, and reads the classes only at build, so that it works in an import cycle.
export function moduleText(hasEntries: boolean, hasFactories: boolean, hasFacts: boolean): string {
  const defaults = `  let known: Map<unknown, RegistrationDefaults> | undefined;
  builder.registerModule({
    attachToRegistration(registration) {
      known ??= new Map(classes());
      const defaults = known.get(registration.implementation${hasFactories ? ' ?? registration.factory' : ''});
      if (defaults) registration.withDefaults(defaults);
    },
  });\n`;
  return `/** Tells the builder what each class needs and implements. Pass it to \`registerModule\`. */
export function autowire(builder: ContainerBuilder): void {
${hasEntries ? defaults : ''}${hasFacts ? '  builder.registerModule(new GenericsModule(facts));\n' : ''}}`;
}

const dependenciesField = 'dependencies?: { [At in keyof Args]-?: Dependency<Args[At]> };';
const namesField = 'names?: { [name: string]: object };';

export function classHelperText(hasRequired: boolean, hasNames: boolean): string {
  const fields = [
    dependenciesField,
    'interfaces?: { [At in keyof Services]: Implemented<T, Services[At]> };',
    ...(hasRequired ? ['requiredParameters?: number;'] : []),
    ...(hasNames ? [namesField] : []),
  ];
  return `type Implemented<T, S> = S extends Service<infer Interface> ? ([T] extends [Interface] ? S : never) : never;

/** An entry stops compiling when its class changes. Run \`tenon generate\` again then. */
function wire<Args extends unknown[], T>(Class: abstract new (...args: Args) => T) {
  return {
    to: <const Services extends readonly Service[]>(defaults: {
      ${fields.join('\n      ')}
    }): Entry => [Class, defaults as RegistrationDefaults],
  };
}`;
}

/** @param tenon The package's name, in the project's quotes. */
export function factoryHelperText(members: readonly string[], tenon: string): string {
  return `function wireFactory<Args extends unknown[]>(create: (...args: Args) => unknown) {
  return {
    to: (defaults: {
      ${dependenciesField}
      ${namesField}
    }): Entry => [create, defaults as RegistrationDefaults],
  };
}

// These functions may be registered with no list. Any other would be called with the scope.
declare module ${tenon} {
  interface WiredFactories {
    ${members.join('\n    ')}
  }
}`;
}
