import { expect } from 'chai';
import { keyed } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { repeatedly } from '../../support/wiring.js';

describeEachEngine('a chain of 999 services', (build) => {
  const links = {
    properties: (b, next) => b.registerFactory([], () => ({})).withProperty('next', next),
    'properties of scoped services': (b, next) => links.properties(b, next).scoped(),
    hooks: (b, next) => b.registerFactory([], () => ({})).onActivated([next], (own, value) => (own.next = value)),
    keys: (b, next) => b.registerFactory([keyed(next, 1)], (value) => ({ next: value })),
  };
  for (const [title, link] of Object.entries(links)) {
    it(`resolves through ${title}, the first time and later`, () => {
      const container = build((b) => {
        b.registerInstance({}).as('s998').keyed('s998', 1);
        for (let at = 997; at >= 0; at--)
          link(b, `s${at + 1}`)
            .as(`s${at}`)
            .keyed(`s${at}`, 1);
      });
      repeatedly(() => {
        let length = 0;
        for (let each = container.beginScope().resolve('s0'); each; each = each.next) length++;
        expect(length).to.equal(999);
      });
    });
  }
});
