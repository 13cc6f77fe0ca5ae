import { expect } from 'chai';
import { outputOf, sectionsOf } from '../support/samples.js';

describe('samples/inversify', () => {
  let steps: string[][];

  before(async () => {
    steps = sectionsOf(await outputOf('inversify'), /^\d\. .*\n/m);
  });

  const whileOpen = (...lines: string[]) => ['catalogue loaded', ...lines, 'catalogue closed'];

  it('starts with Inversify alone', () => {
    expect(steps[0]).to.deep.equal(whileOpen("[email] Inversify's clock: Joinery for Beginners is back"));
  });

  it("gives new services a scope for each visit, interception, and the old container's services", () => {
    expect(steps[1]).to.deep.equal(
      whileOpen(
        'Lending.lend(b1)',
        'Lending.lend(b2)',
        "[email] Inversify's clock: member 1 borrowed Joinery for Beginners and A History of Glue",
        'Lending.lend(b2)',
        "[email] Inversify's clock: member 2 borrowed A History of Glue",
      ),
    );
  });

  it('lets the old container use a service that has moved to Tenon', () => {
    expect(steps[2]).to.deep.equal(
      whileOpen('Lending.lend(b1)', "[email] Tenon's clock: member 3 borrowed Joinery for Beginners"),
    );
  });

  it('ends with the old classes in Tenon, lifecycle methods included', () => {
    expect(steps[3]).to.deep.equal(
      whileOpen('Lending.lend(b2)', "[email] Tenon's clock: member 4 borrowed A History of Glue"),
    );
  });
});
