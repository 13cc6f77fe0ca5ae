import { expect } from 'chai';
import { outputOf } from '../support/samples.js';

describe('samples/cqrs', () => {
  it('validates and audits through open decorators, and takes back the rows and events of a failed command', async () => {
    expect((await outputOf('cqrs')).trim().split('\n')).to.eql([
      'mail: order-1 is confirmed',
      'stock: 1 left',
      'Ada placed order-1',
      'Linus was refused: the count must be positive',
      'Grace was refused: only 1 in stock',
      'stored: order-1',
      'audited: Ada sent PlaceOrder',
    ]);
  });
});
