import { expect } from 'chai';
import {
  all,
  anyKey,
  argument,
  factory,
  fields,
  index,
  keyed,
  lazy,
  meta,
  optional,
  owned,
  parameter,
  serviceKey,
} from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { Card, Cash, Invoice, IPayments, paid } from '../../support/fixtures.js';
import { failure, repeatedly } from '../../support/wiring.js';

describeEachEngine('a composite under a key', (build) => {
  class Many {
    constructor(readonly members: IPayments[]) {}
    pay() {
      return `(${paid(this.members)})`;
    }
  }
  const members = (b) => [
    b.register(Cash).as(IPayments),
    b.register(Card).keyed(IPayments, 1),
    b.register(Invoice).keyed(IPayments, 1),
  ];
  const forms = {
    'a class': (b) => b.registerComposite(IPayments, Many, [all(IPayments)]),
    'a function': (b) => b.registerComposite(IPayments, [all(IPayments)], (each) => new Many(each)),
    'lazy members': (b) =>
      b.registerComposite(IPayments, [all(lazy(IPayments))], (each) => new Many(each.map(({ value }) => value))),
    fields: (b) => b.registerComposite(IPayments, [fields({ each: all(IPayments) })], ({ each }) => new Many(each)),
  };
  for (const [title, composite] of Object.entries(forms)) {
    it(`gets the members of that key, and is in no collection: ${title}`, () => {
      for (const steps of [
        [members, (b) => composite(b).keyed(IPayments, 1)],
        [(b) => composite(b).keyed(IPayments, 1), members],
      ]) {
        const container = build((b) => steps.map((step) => step(b)));
        repeatedly(() => {
          expect(container.resolveKeyed(IPayments, 1).pay()).to.equal('(card,invoice)');
          expect(container.resolve(index(IPayments)).get(1).pay()).to.equal('(card,invoice)');
          expect(container.resolve(IPayments).pay()).to.equal('(cash)');
          expect(paid(container.resolve(all(keyed(IPayments, 1))))).to.eql(['card', 'invoice']);
          expect(paid(container.resolve(all(keyed(IPayments, anyKey))))).to.eql(['card', 'invoice']);
        });
      }
    });
  }

  it('is a singleton of its own for each of its keys', () => {
    const container = build((b) => {
      members(b);
      b.register(Cash).keyed(IPayments, 2);
      forms['a class'](b).keyed(IPayments, 1).keyed(IPayments, 2).singleton();
    });
    const [first, second] = [1, 2].map((key) => container.resolveKeyed(IPayments, key));
    expect(paid([first!, second!])).to.eql(['(card,invoice)', '(cash)']);
    repeatedly(() => expect(container.resolveKeyed(IPayments, 1)).to.equal(first));
  });

  it("gets a child scope's members of that key too", () => {
    const container = build((b) => [members(b), forms['a class'](b).keyed(IPayments, 1)]);
    repeatedly(() => {
      const child = container.beginScope((b) => b.register(Cash).keyed(IPayments, 1));
      expect(child.resolveKeyed(IPayments, 1).pay()).to.equal('(card,invoice,cash)');
      expect(container.resolveKeyed(IPayments, 1).pay()).to.equal('(card,invoice)');
    });
  });
});

describeEachEngine('a value at resolve, for a decorated service', (build) => {
  class Note {
    constructor(readonly body = 'plain') {}
    pay() {
      return this.body;
    }
  }
  class Labelled {
    constructor(
      readonly inner: IPayments,
      readonly text = 'none',
    ) {}
    pay() {
      return `${this.text}:${this.inner.pay()}`;
    }
  }
  const outer = (b) => b.registerDecorator(IPayments, [IPayments], (inner) => ({ pay: () => inner.pay() }));
  const ways = {
    'argument()': (b) => b.registerDecorator(IPayments, Labelled, [IPayments, argument('text')]),
    'parameter()': (b) => b.registerDecorator(IPayments, Labelled, [IPayments, parameter('text')]),
    'the name in its source [names]': (b) => b.registerDecorator(IPayments, Labelled, [IPayments]),
    'a function': (b) =>
      b.registerDecorator(IPayments, [IPayments, argument('text')], (inner, label) => new Labelled(inner, label)),
    'a field': (b) =>
      b.registerDecorator(
        IPayments,
        [fields({ inner: IPayments, text: argument('text') })],
        ({ inner, text }) => new Labelled(inner, text),
      ),
    'a lazy inner service': (b) =>
      b.registerDecorator(
        IPayments,
        [lazy(IPayments), argument('text')],
        (inner, label) => new Labelled(inner.value, label),
      ),
    'a layer between two others': (b) => [
      outer(b),
      b.registerDecorator(IPayments, Labelled, [IPayments, argument('text')]),
      outer(b),
    ],
  };
  for (const [title, decorate] of Object.entries(ways)) {
    it(`reaches the layer that takes it by ${title}`, () => {
      const container = build((b) => [
        b
          .register(Note, [parameter('body')])
          .as(IPayments)
          .keyed(IPayments, 1),
        decorate(b),
      ]);
      repeatedly(() => {
        expect(container.resolve(IPayments, { text: 'a' }).pay()).to.equal('a:plain');
        expect(container.resolve(IPayments, { text: 'b', body: 'c' }).pay()).to.equal('b:c');
        expect(container.resolve(factory(IPayments))({ text: 'd', body: 'e' }).pay()).to.equal('d:e');
        expect(container.resolveKeyed(IPayments, 1, { text: 'f' }).pay()).to.equal('f:plain');
        failure('unknown-parameter', () => container.resolve(IPayments, { text: 'a', other: 'b' }));
      });
    });
  }

  it('reaches each layer that asks for it, and the layers behind a selector', () => {
    const container = build((b) => {
      b.register(Note, [argument('text')]).keyed(IPayments, 1);
      b.registerSelector(IPayments, [argument('key')], (key) => key);
      ways['argument()'](b);
    });
    repeatedly(() => expect(container.resolve(IPayments, { key: 1, text: 'a' }).pay()).to.equal('a:a'));
  });
});

describeEachEngine('an index of a relationship', (build) => {
  const wire = (b) => [
    b.register(Cash).keyed(IPayments, 1),
    b.register(Card).keyed(IPayments, 1),
    b.register(Invoice).keyed(IPayments, 2),
  ];
  const ways = {
    all: [all(IPayments), (got) => paid(got).join(), 'cash,card'],
    'all lazy': [all(lazy(IPayments)), (got) => got.map(({ value }) => value.pay()).join(), 'cash,card'],
    lazy: [lazy(IPayments), (got) => got.value.pay(), 'card'],
    factory: [factory(IPayments), (got) => got().pay(), 'card'],
    owned: [owned(IPayments), (got) => got.value.pay(), 'card'],
    meta: [meta(IPayments), (got) => got.value.pay(), 'card'],
    optional: [optional(IPayments), (got) => got.pay(), 'card'],
  };
  for (const [title, [dependency, read, first]] of Object.entries(ways)) {
    it(`gives ${title} for each key`, () => {
      const container = build((b) => [wire(b), b.registerFactory([index(dependency)], (each) => each).as('index')]);
      repeatedly(() => {
        for (const each of [container.resolve('index'), container.resolve(index(dependency))]) {
          expect([read(each.get(1)), read(each.get(2))]).to.eql([first, 'invoice']);
          expect([each.keys(), each.has(2), each.has(3)]).to.eql([[1, 2], true, false]);
        }
      });
    });

    it(`gives ${title} for any other key, under anyKey`, () => {
      const container = build((b) =>
        b.registerFactory([serviceKey()], (key) => ({ pay: () => key })).keyed(IPayments, anyKey),
      );
      const each = container.resolve(index(dependency));
      repeatedly(() => expect([read(each.get('a')), read(each.get('b'))]).to.eql(['a', 'b']));
    });
  }

  it('gives an empty collection, or nothing optional, for an unknown key, and refuses it otherwise', () => {
    const container = build(wire);
    repeatedly(() => {
      expect(container.resolve(index(all(IPayments))).get(3)).to.eql([]);
      expect(container.resolve(index(optional(IPayments))).get(3)).to.equal(undefined);
      failure('missing-service', () => container.resolve(index(lazy(IPayments))).get(3));
    });
  });
});
