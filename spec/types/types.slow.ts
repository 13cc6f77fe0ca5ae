import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import ts from 'typescript';

const folder = fileURLToPath(new URL('.', import.meta.url));
const root = join(folder, '../..');
const typeSpecs = readdirSync(folder).filter((name) => name.endsWith('.types.ts'));

const prelude = `
  import { all, ContainerBuilder, lazy, token } from 'tenon-di';
  interface ILogger { log(): void }
  interface IClock { now(): number }
  const logger = token<ILogger>('logger');
  const clock = token<IClock>('clock');
  class Database { query(): void {} }
  class Report { constructor(readonly output: ILogger) {} }
  class Miswired { static inject = [clock] as const; constructor(readonly output: ILogger) {} }
  const builder = new ContainerBuilder();
`;

// The variables' names differ from their types', so only the compiler can have put a type into the message.
const mistakes = [
  ['a wrong token', 'builder.register(Report, [clock])', 'IClock', 'ILogger'],
  ['a wrong class', 'builder.register(Report, [Database])', 'Database', 'ILogger'],
  ['a wrong relationship', 'builder.register(Report, [all(clock)])', 'IClock[]', 'ILogger'],
  ['a wrong static inject', 'builder.register(Miswired)', 'IClock', 'ILogger'],
  ['a wrong factory parameter', 'builder.registerFactory([clock], (output: ILogger) => output)', 'IClock', 'ILogger'],
  ['a service that is not implemented', 'builder.register(Database).as(logger)', 'Database', 'ILogger'],
] as const;

function chainOf(length: number, { miswired }: { miswired: boolean }): string {
  const lines = Array.from({ length }, (_, at) => {
    const [previous, type] = at ? [`I${at - 1}`, `I${at - 1}`] : ['logger', 'ILogger'];
    return `
      interface I${at} { method${at}(): void }
      const I${at} = token<I${at}>('I${at}');
      class C${at} { constructor(a: ${type}, b: Database, c: { value: IClock[] }) {} method${at}(): void {} }
      builder.register(C${at}, [${previous}, Database, lazy(all(clock))]).as(I${at}).scoped();`;
  });
  return `${prelude}${lines.join('')}\nbuilder.build().resolve(I${length - 1}).method${miswired ? 0 : length - 1}();`;
}

const generated = new Map([
  ...mistakes.map(([, code], at): [string, string] => [`mistake-${at}.ts`, prelude + code]),
  ['many.ts', chainOf(500, { miswired: false })],
  ['many-and-a-mistake.ts', chainOf(500, { miswired: true })],
]);

function createProgram(): ts.Program {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const texts = new Map([...generated].map(([name, text]) => [join(folder, name), text]));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => texts.get(join(path)) ?? ts.sys.readFile(path);
  return ts.createProgram([...typeSpecs.map((name) => join(folder, name)), ...texts.keys()], options, host);
}

describe('the compiler', () => {
  let program: ts.Program | undefined;
  before(() => void (program = createProgram()));
  after(() => (program = undefined));

  function errorsIn(name: string): string[] {
    const file = program!.getSourceFile(join(folder, name))!;
    return [...program!.getSyntacticDiagnostics(file), ...program!.getSemanticDiagnostics(file)].map((error) => {
      const line = file.getLineAndCharacterOfPosition(error.start ?? 0).line + 1;
      return `${name}:${line}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
    });
  }

  for (const name of typeSpecs) {
    it(`accepts and rejects what ${name} says`, () => expect(errorsIn(name).join('\n')).to.equal(''));
  }

  for (const [at, [mistake, , given, wanted]] of mistakes.entries()) {
    it(`names both types for ${mistake}`, () => {
      const errors = errorsIn(`mistake-${at}.ts`);
      expect(errors).to.have.length(1);
      expect(errors[0]).to.include(given).and.include(wanted);
    });
  }

  it('takes 500 registrations in one file, with no depth error', () => expect(errorsIn('many.ts')).to.eql([]));

  it('still knows the types after 500 registrations', () => {
    const errors = errorsIn('many-and-a-mistake.ts');
    expect(errors).to.have.length(1);
    expect(errors[0]).to.include("'method0' does not exist on type 'I499'");
  });
});
