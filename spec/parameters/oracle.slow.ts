import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import fc from 'fast-check';
import { evaluate } from './support/evaluate.js';
import { doubtfulClasses, trickyClasses } from './support/generated-classes.js';
import { classesIn, type ParsedClass } from './support/oracle.js';
import { parametersOf } from './support/wiring.js';

const outermost = (source: string): ParsedClass => classesIn(`(${source})`).at(-1)!;

function classesOfPackage(name: string): ParsedClass[] {
  const folder = fileURLToPath(new URL(`../../node_modules/${name}`, import.meta.url));
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && /\.[cm]?js$/.test(entry.name))
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
    .filter((text) => /\bclass\b.*{/.test(text))
    .flatMap(classesIn);
}

describe('parameter names, against acorn', () => {
  it('agree for generated classes that hide their constructor among look-alikes', () => {
    fc.assert(
      fc.property(trickyClasses, (source) => {
        expect(parametersOf(evaluate(source))).to.eql(outermost(source).parameters);
      }),
      { seed: 4, numRuns: 1000 },
    );
  });

  it('agree or are withheld for generated classes with slashes that have two readings', () => {
    const outcomes = new Set<string>();
    fc.assert(
      fc.property(doubtfulClasses, (source) => {
        const read = parametersOf(evaluate(source));
        const agrees = read.join() === outermost(source).parameters!.join();
        outcomes.add(agrees ? 'agrees' : 'withheld');
        return agrees || read.every((parameter) => parameter.startsWith('{}'));
      }),
      { seed: 4, numRuns: 1000 },
    );
    expect([...outcomes]).to.have.members(['agrees', 'withheld']);
  });

  it('agree for the classes of installed packages', () => {
    const classes = ['@inversifyjs/core', 'eslint/lib', 'fast-check', 'lru-cache', 'rollup/dist/es']
      .flatMap(classesOfPackage)
      .filter(({ parameters }) => parameters?.length);
    expect(classes.length).to.be.above(200);
    for (const { source, parameters } of classes) {
      expect(parametersOf(evaluate(source)), source.slice(0, 200)).to.eql(parameters);
    }
  });
});
