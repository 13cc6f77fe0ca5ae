import { expect } from 'chai';
import { installedCommand } from './installed-command.js';

const sound = `
  import { ContainerBuilder } from 'tenon-di';
  const builder = new ContainerBuilder();
  builder.register(class Orders {});
`;

describe('the command line, used wrongly', () => {
  const { tenon } = installedCommand();

  const misuses = [
    ['no command', [''], 'give check or graph'],
    ['an unknown command', ['chek x.js'], '"chek" is no command'],
    ['no file', ['check'], 'takes one file'],
    ['an unknown option', ['check x.js --fast'], '--fast'],
    ['an option of the other command', ['check x.js --root X'], 'belongs to tenon graph'],
    ['--strict for a drawing', ['graph x.js --strict'], 'belongs to tenon check'],
    ['an unknown format', ['graph x.js --format png'], 'text, mermaid, dot, json, html'],
    ['a file that is not there', ['check gone.js'], 'There is no file gone.js'],
    ['a folder', ['check node_modules'], 'There is no file'],
    ['a file with no default export', ['check', sound], 'export default builder'],
    ['a function that returns nothing', ['check', 'export default () => {};'], 'return builder'],
    ['a module in place of a builder', ['check', 'export default (b) => b.register(Date);'], 'registerModule'],
    ['a class in place of a builder', ['check', 'export default class Storage {}'], 'registerModule'],
    ['a class used before it is defined', ['check', 'const list = [A]; class A {}'], 'forwardRef'],
    ['a function that never settles', ['check', 'export default () => new Promise(() => {});'], 'never settles'],
    ['a file that throws', ['check', 'throw new Error("no database");'], 'no database'],
    ['TypeScript with no loader', ['check', 'enum A { B }', 'wiring.mts'], '--import tsx'],
    ['an unknown root', ['graph --root Order', `${sound} export default builder;`], 'Did you mean "Orders"?'],
  ];
  for (const [title, call, advice] of misuses) {
    it(`exits with 2 on ${title}, and says what to do`, () => {
      const { status, stdout, stderr } = tenon(...call);
      expect({ status, stdout }).to.deep.equal({ status: 2, stdout: '' });
      expect(stderr).to.include(advice);
    });
  }
});
