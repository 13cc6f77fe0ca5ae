import { expect } from 'chai';
import { all, anyKey, argument, fields, index, keyed, lazy, parameter, serviceKey, toDot, toMermaid } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { Card, Cash, Invoice, IPayments, paid, probes, raise } from '../../support/fixtures.js';
import { expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../../support/wiring.js';
import { edgesOf, graphOf } from '../../support/drawing.js';

const labelled = (inner, label) => ({ pay: () => `${label}(${inner.pay()})` });
const audited = (inner) => labelled(inner, 'audited');

describeEachEngine('a function decorator', (build) => {
  it('wraps every registration, keyed ones too, and takes other dependencies', () => {
    const container = build((builder) => {
      builder.registerDecorator(IPayments, [IPayments, 'label'], labelled);
      builder.registerInstance('logged').as('label');
      builder.register(Card).as(IPayments);
      builder.registerInstance(new Cash()).as(IPayments);
      builder.register(Invoice).keyed(IPayments, 'invoice');
    });
    repeatedly(() => {
      expect(paid(container.resolveAll(IPayments))).to.eql(['logged(card)', 'logged(cash)']);
      expect(container.resolve(index(IPayments)).get('invoice').pay()).to.equal('logged(invoice)');
    });
  });

  it('stacks with class decorators, the last outermost, and all of them outside the interceptors', () => {
    class Retried {
      constructor(readonly inner) {}
      pay = () => `retried(${this.inner.pay()})`;
    }
    const container = build((builder) => {
      builder
        .register(Card)
        .as(IPayments)
        .interceptedBy((invocation) => `timed(${invocation.proceed()})`);
      builder.registerDecorator(IPayments, [IPayments], audited);
      builder.registerDecorator(IPayments, Retried, [IPayments]);
      builder.registerDecorator(IPayments, [fields({ inner: IPayments })], ({ inner }) => labelled(inner, 'last'));
    });
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal('last(retried(audited(timed(card))))'));
  });

  it('runs once for each instance that it wraps', () => {
    let calls = 0;
    const container = build((builder) => {
      builder.register(Card).as(IPayments).scoped();
      builder.registerDecorator(IPayments, [IPayments], (inner) => (calls++, audited(inner)));
    });
    repeatedly(() => {
      const scope = container.beginScope();
      expect(scope.resolve(IPayments)).to.equal(scope.resolve(IPayments));
    });
    expect(calls).to.equal(3);
  });

  it('wraps functions and primitives', () => {
    const container = build((builder) => {
      builder.registerInstance((text) => `${text}!`).as('format');
      builder.registerDecorator('format', ['format'], (inner) => (text) => inner(text.trim()));
      builder.registerFactory([], () => 1).as(Number);
      builder.registerDecorator(Number, [Number], (inner) => inner - 1);
    });
    repeatedly(() => {
      expect(container.resolve('format')(' hi ')).to.equal('hi!');
      expect(container.resolve(Number)).to.equal(0);
    });
  });

  it('gets the key that was asked for', () => {
    const container = build((builder) => {
      builder.register(Card).keyed(IPayments, anyKey).singleton();
      builder.registerDecorator(IPayments, [IPayments, serviceKey()], labelled);
    });
    repeatedly(() => {
      for (const key of ['eu', 'us']) expect(container.resolveKeyed(IPayments, key).pay()).to.equal(`${key}(card)`);
    });
  });

  it('takes a value at resolve, beside those of what it wraps', () => {
    const container = build((builder) => {
      builder.registerFactory([argument('method')], (method) => ({ pay: () => method })).as(IPayments);
      builder.registerDecorator(IPayments, [IPayments, argument('label')], labelled);
    });
    repeatedly(() => expect(container.resolve(IPayments, { method: 'card', label: 'a' }).pay()).to.equal('a(card)'));
  });

  it('takes the fluent calls', () => {
    const activated = [];
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      builder
        .registerDecorator(IPayments, [IPayments, parameter('label')], (inner, label = 'none') =>
          labelled(inner, label),
        )
        .withParameter('label', 'given')
        .onActivated((decorator) => activated.push(decorator.pay()))
        .interceptedBy((invocation) => `timed(${invocation.proceed()})`);
    });
    repeatedly(() => {
      expect(container.resolve(IPayments).pay()).to.equal('timed(given(card))');
      expect(activated.splice(0)).to.eql(['given(card)']);
    });
  });

  it('builds a lazy inner service only when it is read', () => {
    const { Slow } = probes();
    const container = build((builder) => {
      builder.register(Slow);
      builder.registerDecorator(Slow, [lazy(Slow)], (inner) => ({ open: () => inner.value }));
    });
    repeatedly(() => {
      const made = Slow.made;
      const decorator = container.resolve(Slow);
      expect(Slow.made).to.equal(made);
      expect(decorator.open()).to.be.instanceOf(Slow);
    });
  });

  it('waits for an async inner service and async dependencies', async () => {
    const container = build((builder) => {
      builder.registerAsyncFactory([], async () => new Card()).as(IPayments);
      builder.registerAsyncFactory([], async () => 'late').as('label');
      builder.registerDecorator(IPayments, [IPayments, 'label'], labelled);
    });
    await repeatedlyAsync(async () => expect((await container.resolveAsync(IPayments)).pay()).to.equal('late(card)'));
  });

  it('has its result injected as it is, even a promise', async () => {
    const container = build((builder) => {
      builder.registerFactory([], async () => 1).as('promised');
      builder.registerDecorator('promised', ['promised'], async (inner) => (await inner) + 1);
    });
    await repeatedlyAsync(async () => expect(await container.resolve('promised').then(String)).to.equal('2'));
  });

  it('wraps inherited registrations only inside the child scope that registered it', () => {
    const container = build((builder) => builder.register(Card).as(IPayments).singleton());
    const child = container.beginScope((builder) => builder.registerDecorator(IPayments, [IPayments], audited));
    repeatedly(() => {
      expect(child.beginScope().resolve(IPayments).pay()).to.equal('audited(card)');
      expect(container.resolve(IPayments).pay()).to.equal('card');
    });
  });

  it('wraps what a child scope registers', () => {
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      builder.registerDecorator(IPayments, [IPayments], audited);
    });
    const child = container.beginScope((builder) => builder.register(Cash).as(IPayments));
    repeatedly(() => expect(paid(child.resolveAll(IPayments))).to.eql(['audited(card)', 'audited(cash)']));
  });

  it('names itself in the path when it throws', () => {
    const cause = new Error('No audit log.');
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      builder.registerDecorator(IPayments, [IPayments], function withAudit(inner) {
        return raise(cause);
      });
    });
    repeatedly(() => {
      const error = failure('activation-failed', () => container.resolve(IPayments));
      expect([error.cause, error.path]).to.eql([cause, ['withAudit']]);
    });
  });

  describe('at disposal', () => {
    async function expectDisposed(expected, decorate, configure = (registration) => registration) {
      const log = [];
      const { Inner } = probes(log);
      const container = build((builder) => {
        configure(builder.register(Inner).scoped());
        builder.registerDecorator(Inner, [Inner], (inner) => decorate(inner, log));
      });
      await repeatedlyAsync(async () => {
        const scope = container.beginScope();
        scope.resolve(Inner);
        await scope.dispose();
        expect(log.splice(0)).to.eql(expected);
      });
    }
    const disposable = (inner, log) => ({ dispose: () => log.push('decorator') });
    const external = (registration) => registration.externallyOwned();

    it('goes before what it wraps', () => expectDisposed(['decorator', 'Inner'], disposable));

    it('has the inner service disposed once, if it returns that', () => expectDisposed(['Inner'], (inner) => inner));

    it('is disposed even over an externally owned service', () => expectDisposed(['decorator'], disposable, external));

    it('leaves an externally owned service alone, if it returns that', () =>
      expectDisposed([], (inner) => inner, external));
  });
});

describe('a function decorator at build', () => {
  const { Work, Audit } = probes();
  const withDependency = (lifetime, wireMore) => (builder) => {
    builder.register(Card).as(IPayments).withLifetime(lifetime);
    builder.registerDecorator(IPayments, [IPayments, Audit], audited);
    wireMore?.(builder);
  };

  it('has its missing dependency found', () => {
    expectWords(problem('missing-service', withDependency('transient')).message, 'audited needs Audit');
  });

  it('has a cycle through its dependency found', () => {
    const wire = withDependency('transient', (builder) => builder.register(Audit, [IPayments]));
    expect(problem('circular-dependency', wire).path).to.eql(['audited', 'Audit', 'audited']);
  });

  it('cannot hold a scoped service around a singleton', () => {
    const wire = withDependency('singleton', (builder) => builder.register(Audit).scoped());
    expectWords(problem('captive-dependency', wire).message, 'Card is a singleton', 'its decorator audited', 'Audit');
  });

  it('is a slip when it never takes what it wraps, or has nothing to wrap', () => {
    const { warnings } = graphOf((builder) => {
      builder.register(Card).as(IPayments);
      builder.registerDecorator(IPayments, [], () => new Cash());
      builder.registerDecorator(Work, [Work], (inner) => inner);
    });
    expect(warnings.map(({ code, path }) => [code, ...path])).to.have.deep.members([
      ['no-effect', 'IPayments decorator'],
      ['no-effect', 'Work decorator'],
    ]);
  });

  it('is drawn under its own name, once for each thing that it wraps', () => {
    const graph = graphOf((builder) => {
      builder.register(Card).as(IPayments);
      builder.register(Cash).keyed(IPayments, 'cash');
      builder.registerDecorator(IPayments, [IPayments], audited);
      builder.register(Work, [keyed(IPayments, 'cash'), all(IPayments)]);
    });
    expect(edgesOf(graph)).to.have.members([
      'audited -> Card (inner)',
      'audited -> Cash (inner)',
      'Work -> audited (parameter "cash")',
      'Work -> audited (parameter all)',
    ]);
    for (const drawing of [toDot(graph), toMermaid(graph)])
      expectWords(drawing, '<b>audited</b>', 'transient decorator', 'around IPayments');
  });

  for (const [mistake, args, words] of [
    ['no list', [audited], 'an array of dependencies first'],
    ['the list last', [audited, [IPayments]], 'an array of dependencies first'],
    ['no function', [[IPayments]], 'a function'],
    ['a class after the list', [[IPayments], Card], 'put the list after it'],
  ]) {
    it(`names the call when it is given ${mistake}`, () => {
      for (const call of ['registerDecorator', 'registerComposite']) {
        expectWords(
          refusalOf((builder) => builder[call](IPayments, ...args)),
          `${call}()`,
          words,
        );
      }
    });
  }

  it('refuses a lifetime or a service of its own', () => {
    const decorate = (builder) => builder.registerDecorator(IPayments, [IPayments], audited);
    expect(refusalOf((builder) => decorate(builder).singleton())).to.include('singleton() does not apply');
    expect(refusalOf((builder) => decorate(builder).as(Work))).to.include('as() does not apply');
  });
});
