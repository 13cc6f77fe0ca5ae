import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';
import { transformSync as swc } from '@swc/core';
import { expect } from 'chai';
import { transformSync as esbuild } from 'esbuild';
import { CacheInterceptor, Evict } from 'tenon-di/interceptors';
import ts from 'typescript';
import { wrap } from '../../interception/support/wrapping.js';
import { cachedAsync } from '../support/calls.js';

const source = 'module.exports = class Importer { async *save() { yield 1; await null; yield 2; } };';
const compilers: Record<string, () => string> = {
  'no compiler': () => source,
  TypeScript: () => ts.transpile(source, { target: ts.ScriptTarget.ES2016 }),
  esbuild: () => esbuild(source, { target: 'es2016' }).code,
  swc: () => swc(source, { jsc: { target: 'es2016' } }).code,
};

describe('@Evict on an async generator', () => {
  for (const [compiler, compile] of Object.entries(compilers)) {
    it(`evicts after the generator ends, compiled to ES2016 by ${compiler}`, async () => {
      const module = {
        exports: class {
          save!: () => AsyncGenerator<number>;
        },
      };
      compileFunction(compile(), ['module', 'require'])(module, createRequire(import.meta.url));
      Evict.on(module.exports, 'save', { tags: 'rows' });
      const cache = new CacheInterceptor();
      const find = cachedAsync({ tags: 'rows' }, undefined, cache);
      const answers = [await find()];
      for await (const row of wrap(new module.exports(), cache).save()) answers[row] = await find();
      expect([...answers, await find()]).to.eql([1, 1, 1, 2]);
    });
  }

  it("leaves the other members of a user's own iterator working", () => {
    class Cursor {
      #position = 0;
      get position() {
        return this.#position;
      }
      skip = () => void this.#position++;
      rewind() {
        this.#position = 0;
      }
      next = () => ({ value: this.#position++, done: false });
      return = () => ({ done: true });
      throw = this.return;
      [Symbol.iterator] = () => this;
    }
    class Importer {
      @Evict({ tags: 'rows' })
      open() {
        return new Cursor();
      }
    }
    const cursor = wrap(new Importer(), new CacheInterceptor()).open();
    cursor.skip();
    expect([cursor.next().value, cursor.position, cursor.rewind(), cursor.position]).to.eql([1, 2, undefined, 0]);
  });
});
