import { expect } from 'chai';
import { outputOf, sectionsOf } from '../support/samples.js';

describe('samples/caching', () => {
  let sections: string[][];

  before(async () => {
    sections = sectionsOf(await outputOf('caching'), /^\S.*:\n/m);
  });

  it('reaches the database once per argument, with @Cache on the implementation', () => {
    expect(sections[0]).to.eql([
      'database: price of tea',
      'acme gets: price of tea',
      'acme gets: price of tea',
      'database: price of jam',
      'acme gets: price of jam',
    ]);
  });

  it('shares one retried run between two requests, with the marks on the token', () => {
    expect(sections[1]).to.eql([
      'database: rate of EUR timed out',
      'database: rate of EUR',
      'acme gets: rate of EUR',
      'zenith gets: rate of EUR',
    ]);
  });

  it("keeps each tenant's sales apart", () => {
    expect(sections[2]).to.eql([
      'database: sales of acme in 2025',
      'acme gets: sales of acme in 2025',
      'database: sales of zenith in 2025',
      'zenith gets: sales of zenith in 2025',
      'acme gets: sales of acme in 2025',
    ]);
  });

  it('serves a committed order from the cache, and never one that was rolled back', () => {
    expect(sections[3]).to.eql([
      'postgres: orders are tea',
      'mail: thank you for ordering tea',
      'acme gets: paid 40 for tea',
      'postgres: orders are tea',
      'acme gets: tea',
      'acme gets: tea',
      'postgres: orders are gold, tea',
      'acme gets: Error: 400 is over the limit',
      'postgres: orders are tea',
      'acme gets: tea',
      'acme gets: tea',
    ]);
  });

  it('gives a second server what the first has stored', () => {
    expect(sections[4]).to.eql(['acme gets: price of tea']);
  });

  it('reads again only the price that the second server has changed', () => {
    expect(sections[5]).to.eql([
      'database: raise the price of tea',
      'acme gets: done',
      'database: price of tea',
      'acme gets: price of tea',
      'acme gets: price of jam',
    ]);
  });

  it('reads a price again after an eviction by hand', () => {
    expect(sections[6]).to.eql(['database: price of jam', 'acme gets: price of jam']);
  });
});
