import { expect } from 'chai';
import { outputOf } from '../support/samples.js';

describe('samples/autowired', () => {
  it('wires two repositories, a collection, keyed services, an interceptor and a setting from types alone', async () => {
    expect((await outputOf('autowired')).trim().split('\n')).to.eql([
      'calling buy(0, 0)',
      'Ada bought a desk for 180 EUR by invoice',
      'calling buy(1, 1)',
      'Linus bought a lamp for 35 EUR by card',
    ]);
  });
});
