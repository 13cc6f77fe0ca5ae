// Builds a container of 150 registrations again and again, and resolves a few services from each, as a program does that
// has a container for each job or test. Tenon's wiring is written by `tenon generate`, and Inversify's with decorators.
// Usage: node bench/building.js, after `npm run build` and `npm --prefix bench ci`
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { node, scratchFolder, write } from '../scripts/support/check.js';
import { manifest, root } from '../scripts/support/project.js';

const numbers = Array.from({ length: 150 }, (_, number) => number);
const resolved = [149, 110, 75];
const rounds = 5;

/** Up to three earlier services. Every third service is a transient, and the others are singletons. */
const needsOf = (number) =>
  [...new Set([number >> 1, Math.floor(number / 3), number - 7])].filter((each) => each >= 0 && each < number);
const isSingleton = (number) => number % 3 !== 2;

function servicesFile(decorate) {
  return numbers
    .map((number) => {
      const parameters = needsOf(number).map(
        (each) => `${decorate(`inject(Id${each})`)}readonly need${each}: IService${each}`,
      );
      return `
        export interface IService${number} { run${number}(): number }
        ${decorate('injectable()')}export class Service${number} implements IService${number} {
          constructor(${parameters.join(', ')}) {}
          run${number}() { return ${number}; }
        }`;
    })
    .join('');
}

/** It prints the microseconds of CPU for one job, in the best of some batches, once the code is warm. */
const measure = `
  if (job().join() !== '${resolved.join()}') throw new Error('The job gave a wrong result.');
  let best = Infinity;
  for (let batch = 0; batch < 12; batch++) {
    const start = process.cpuUsage();
    for (let turn = 0; turn < 100; turn++) job();
    const { user, system } = process.cpuUsage(start);
    best = Math.min(best, (user + system) / 100);
  }
  console.log(best);`;

const files = {
  'package.json': '{ "name": "jobs", "type": "module" }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: { module: 'nodenext', target: 'es2022', strict: true, experimentalDecorators: true, types: [] },
    include: ['src'],
  }),
  'src/services.ts': servicesFile(() => ''),
  'src/job.ts': `
    import { ContainerBuilder } from 'tenon-di';
    import { ${numbers.map((each) => `Service${each}`).join(', ')} } from './services.js';
    import { ${resolved.map((each) => `IService${each}`).join(', ')} } from './tenon.tokens.js';
    import { autowire } from './tenon.wiring.js';
    export function job() {
      const builder = new ContainerBuilder().registerModule(autowire);
      ${numbers.map((each) => `builder.register(Service${each}).asImplementedInterfaces()${isSingleton(each) ? '.singleton()' : ''};`).join('\n')}
      const container = builder.build();
      return [${resolved.map((each) => `container.resolve(IService${each}).run${each}()`).join(', ')}];
    }`,
  'tenon.ts': `import { job } from './src/job.js';${measure}`,
  'inversify.ts': `
    import { Container, inject, injectable } from 'inversify';
    ${numbers.map((each) => `const Id${each} = Symbol.for('IService${each}');`).join('\n')}
    ${servicesFile((decorator) => `@${decorator} `)}
    function job() {
      const container = new Container();
      ${numbers.map((each) => `container.bind(Id${each}).to(Service${each})${isSingleton(each) ? '.inSingletonScope()' : ''};`).join('\n')}
      return [${resolved.map((each) => `container.get(Id${each}).run${each}()`).join(', ')}];
    }${measure}`,
};

const cwd = scratchFolder();
for (const [path, text] of Object.entries(files)) write(join(cwd, path), text);
mkdirSync(join(cwd, 'node_modules'));
for (const name of ['package.json', 'dist'])
  cpSync(join(root, name), join(cwd, 'node_modules/tenon-di', name), { recursive: true });
symlinkSync(join(root, 'node_modules/typescript'), join(cwd, 'node_modules/typescript'), 'junction');
symlinkSync(join(root, 'bench/node_modules/inversify'), join(cwd, 'node_modules/inversify'), 'junction');
node([join('node_modules/tenon-di', manifest.bin.tenon), 'generate'], { cwd });

// Each has a process of its own, since Inversify's metadata library changes what Tenon has to read.
const best = { tenon: Infinity, inversify: Infinity };
buildSync({
  absWorkingDir: cwd,
  entryPoints: Object.keys(best).map((name) => `${name}.ts`),
  outdir: 'out',
  bundle: true,
  format: 'esm',
  packages: 'external',
  tsconfig: 'tsconfig.json',
});
for (let round = 0; round < rounds; round++) {
  for (const name of Object.keys(best)) best[name] = Math.min(best[name], Number(node([`out/${name}.js`], { cwd })));
}
console.log(
  `Node ${process.versions.node}, microseconds of CPU to build ${numbers.length} registrations and resolve ${resolved.length}:`,
);
console.log(
  `Tenon ${best.tenon.toFixed(0)}, Inversify ${best.inversify.toFixed(0)}, ratio ${(best.tenon / best.inversify).toFixed(2)}`,
);
