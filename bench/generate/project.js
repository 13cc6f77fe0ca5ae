// A project of many small features. Each class has a file and an interface of its own, and needs earlier classes.

export const classCount = 500;
const classesPerFeature = 20;

const pathOf = (number) => `feature${Math.floor(number / classesPerFeature)}/service${number}`;

/** @param settingName What the edits under `--watch` change. */
export function serviceFile(number, settingName = 'table') {
  const needs = [...new Set([number - 1, number >> 1, number >> 2])].filter((other) => other >= 0 && other < number);
  return `import type { AppSetting, Lazy } from 'tenon-di';
import type { IPlugin, Log, Repository } from '../shared.js';
${needs.map((other) => `import type { IService${other} } from '../${pathOf(other)}.js';`).join('\n')}

export interface Row${number} {
  readonly id: number;
  readonly name: string;
}

export interface IService${number} {
  describe${number}(id: number): Promise<string>;
}

export class Service${number} implements IService${number} {
  constructor(
    private readonly rows: Repository<Row${number}>,
    private readonly plugins: Lazy<IPlugin[]>,
    private readonly ${settingName}: AppSetting,
${needs.map((other) => `    private readonly service${other}: IService${other},`).join('\n')}
    private readonly log?: Log,
  ) {}

  async describe${number}(id: number): Promise<string> {
    const row = await this.rows.find(id);
    this.log?.(\`\${this.${settingName}.value}: \${this.plugins.value.map(({ name }) => name).join()}\`);
    return [row?.name, ${needs.map((other) => `await this.service${other}.describe${other}(id)`).join(', ')}].join();
  }
}
`;
}

export function fileOf(number) {
  return `src/${pathOf(number)}.ts`;
}

function moduleFile(numbers) {
  return `import type { ContainerBuilder } from 'tenon-di';
import { Timing } from '../shared.js';
import { ${numbers.map((number) => `IService${number}`).join(', ')} } from '../tenon.tokens.js';
${numbers.map((number) => `import { Service${number} } from './service${number}.js';`).join('\n')}

export default function load(builder: ContainerBuilder): void {
${numbers.map((number) => `  builder.register(Service${number}).as(IService${number}).scoped().interceptedBy(Timing);`).join('\n')}
}
`;
}

const shared = `import type { Invocation } from 'tenon-di';
export interface Repository<T> { find(id: number): Promise<T | undefined> }
export interface IPlugin { readonly name: string }
export type Log = (line: string) => void;
export class Timing {
  constructor(readonly log: Log) {}
  intercept(invocation: Invocation): unknown { return invocation.proceed(); }
}
`;

/** The text of each file, by its path. */
export function projectFiles() {
  const range = (length, from = 0) => Array.from({ length }, (_, at) => from + at);
  const features = range(classCount / classesPerFeature);
  // With `skipLibCheck`, tsc is at its quickest.
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    module: 'nodenext',
    lib: ['es2022'],
    types: ['node'],
    skipLibCheck: true,
  };
  return Object.fromEntries([
    ['package.json', JSON.stringify({ name: 'large', type: 'module' })],
    ['tsconfig.json', JSON.stringify({ compilerOptions })],
    ['src/shared.ts', shared],
    ...range(classCount).map((number) => [fileOf(number), serviceFile(number)]),
    ...features.map((at) => [
      `src/feature${at}/module.ts`,
      moduleFile(range(classesPerFeature, at * classesPerFeature)),
    ]),
    [
      'src/main.ts',
      `import { ContainerBuilder } from 'tenon-di';
import { autowire } from './tenon.wiring.js';
${features.map((at) => `import feature${at} from './feature${at}/module.js';`).join('\n')}

export default new ContainerBuilder().registerModule(autowire)${features.map((at) => `.registerModule(feature${at})`).join('')};
`,
    ],
  ]);
}
