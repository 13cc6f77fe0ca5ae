import { expect } from 'chai';
import { type BuildError, ContainerBuilder } from 'tenon-di';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { Card, IPayments, probes } from '../../support/fixtures.js';
import { nativeAsync, expectNoSlip, slipsOf, thrownSlipsOf, warnedBy } from '../../support/slips.js';
import { build, expectWords, failure, refusalOf } from '../../support/wiring.js';

const { Orders, Labelled } = probes();
const idleReplacement = (b) => b.register(Card).replacing(IPayments);
const asyncHook = (b) => b.register(Orders).onActivated(nativeAsync());

function codesThrownBy(wire): string[] {
  const { problems } = failure('invalid-container', () => build(wire, { warnings: 'throw' })) as BuildError;
  return problems.map(({ code }) => code);
}

describe('slips', () => {
  it('are logged in one report, and the container works all the same', () => {
    let container;
    const logged = warnedBy(() => (container = build((b) => [idleReplacement(b), asyncHook(b)])));
    expect(logged).to.have.length(1);
    expectWords(logged[0]!, '2 slips', '1. Card', '[no-effect]', '2. Orders', '[unawaited-hook]', 'suppressWarning');
    expect(container.resolve(IPayments)).to.be.instanceOf(Card);
  });

  it('are never logged by inspect()', () => {
    expect(warnedBy(() => slipsOf(idleReplacement))).to.eql([]);
  });

  it('leave the builder open when they are thrown', () => {
    const builder = new ContainerBuilder();
    const registration = idleReplacement(builder);
    thrownSlipsOf(() => builder.build({ warnings: 'throw' }));
    registration.suppressWarning('no-effect');
    expect(builder.build({ warnings: 'throw' }).resolve(IPayments)).to.be.instanceOf(Card);
  });

  it('are thrown after the problems, in one error', () => {
    expect(codesThrownBy((b) => [idleReplacement(b), b.register(Orders, ['missing'])])).to.eql([
      'missing-service',
      'suspect-wiring',
    ]);
  });

  it('are not logged by a build that fails', () => {
    const wire = (b) => [idleReplacement(b), b.register(Orders, ['missing'])];
    expect(warnedBy(() => failure('invalid-container', () => build(wire)))).to.eql([]);
  });

  it('never repeat a problem in other words', () => {
    class Unlisted {
      constructor(readonly inner: IPayments) {}
    }
    class Prices {
      @Cache({ seconds: 5 }) price() {}
    }
    expect(codesThrownBy((b) => [b.register(Card).as(IPayments), b.registerDecorator(IPayments, Unlisted)])).to.eql([
      'unresolved-parameter',
    ]);
    expect(codesThrownBy((b) => b.register(Prices).interceptedBy('cache'))).to.eql(['missing-service']);
    expectNoSlip((b) => [b.register(Prices).interceptedBy('cache'), b.register(CacheInterceptor).as('cache')]);
  });

  it('do not include the advice of inspect(), which is neither logged nor thrown', () => {
    const wire = (b) => b.registerFactory(() => 1).as('one');
    expectNoSlip(wire);
    expect(
      build(wire)
        .inspect()
        .warnings.map(({ code }) => code),
    ).to.eql(['opaque-factory']);
  });

  it("are suppressed for one registration alone, or for all by a module's hook", () => {
    const twice = (b) => [asyncHook(b), asyncHook(b)];
    expect(slipsOf((b) => twice(b)[0].suppressWarning('unawaited-hook'))).to.have.length(1);
    expectNoSlip((b) => [
      twice(b),
      b.registerModule({ attachToRegistration: (each) => each.suppressWarning('unawaited-hook') }),
    ]);
  });

  it('name the module of an empty scan', () => {
    const [slip] = slipsOf((b) =>
      b.registerModule(function plugIns(builder) {
        builder.registerTypes({});
      }),
    );
    expect(slip!.message).to.include('in plugIns');
  });

  it('have no other modes and no other codes', () => {
    expectWords(
      failure('invalid-registration', () => build(() => {}, { warnings: 'error' })).message,
      '"log", "throw", "ignore"',
    );
    expectWords(
      refusalOf((b) => b.register(Card).suppressWarning('suspect-wiring')),
      '"no-effect"',
    );
  });
});

describe("a child scope's slips", () => {
  it('are logged once, however many scopes are configured in that way', () => {
    const container = build();
    const logged = warnedBy(() => {
      for (let request = 0; request < 5; request++) container.beginScope(idleReplacement).beginScope(asyncHook);
    });
    expect(logged.map((report) => /\[(.*)]/.exec(report)![1])).to.eql(['no-effect', 'unawaited-hook']);
  });

  it('stop being logged when every scope has a new one', () => {
    const container = build();
    const logged = warnedBy(() => {
      for (let request = 0; request < 300; request++)
        container.beginScope((b) => b.register(Card).replacing(`${request}`));
    });
    expect(logged).to.have.length(100);
  });

  it('are ignored if the container ignores slips', () => {
    expect(warnedBy(() => build(() => {}, { warnings: 'ignore' }).beginScope(idleReplacement))).to.eql([]);
  });

  it("do not repeat the parent's, even for what the child depends on", () => {
    let container;
    const wire = (b) => [
      idleReplacement(b),
      asyncHook(b),
      b.registerDecorator('absent', Labelled, ['absent']),
      b.registerTypes([]),
    ];
    expect(warnedBy(() => (container = build(wire)))).to.have.length(1);
    expect(warnedBy(() => container.beginScope((b) => b.register(Labelled, [Orders, IPayments])))).to.eql([]);
  });
});
