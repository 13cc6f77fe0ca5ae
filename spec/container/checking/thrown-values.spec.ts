import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { ContainerBuilder } from 'tenon-di';
import { raise } from '../../support/fixtures.js';
import { failure } from '../../support/wiring.js';

describe('the message for what your own code threw', () => {
  const cases = {
    'an Error of another realm': [runInNewContext('new TypeError("no luck")'), 'no luck'],
    'a plain object with a message': [{ message: 'no luck' }, 'no luck'],
    'a string': ['no luck', 'no luck'],
    'an instance with no message': [new Map(), 'an instance of Map'],
    'an object with no prototype': [Object.create(null), 'an object'],
  };
  for (const [title, [thrown, text]] of Object.entries(cases)) {
    it(`describes ${title}, at build and at resolve`, () => {
      const builder = new ContainerBuilder();
      builder.registerFactory([], () => raise(thrown)).as('pool');
      const error = failure('activation-failed', () => builder.build().resolve('pool'));
      expect(error.message).to.include(`failed: ${text}`);
      expect(error.cause).to.equal(thrown);

      const other = new ContainerBuilder();
      other.registerFactory(['pool'], () => 1).as('orders');
      other.registerSource(() => raise(thrown));
      expect(() => other.build()).to.throw(`: ${text}`);
    });
  }
});
