import { expect } from 'chai';
import { factory, owned } from 'tenon-di';
import { Card, IPayments, probes } from '../../support/fixtures.js';
import { build } from '../../support/wiring.js';
import { Checkout } from '../../support/advice.js';

const adviceOn = (wire): string =>
  build(wire)
    .inspect()
    .warnings.map(({ message }) => message)
    .join();

describe('the advice of inspect()', () => {
  it("has a factory's dependencies checked", () => {
    const card = (b) => b.register(Card).as(IPayments);
    const opaque = (b) => [card(b), b.registerFactory((scope) => new Checkout(scope.resolve(IPayments))).as(Checkout)];
    const listed = (b) => [card(b), b.registerFactory([IPayments], (payments) => new Checkout(payments)).as(Checkout)];
    expect(adviceOn(opaque)).to.include('List its dependencies');
    expect(adviceOn(listed)).to.equal('');
    expect(build(listed).resolve(Checkout).pay()).to.equal('card');
  });

  it('can be suppressed', () => {
    expect(
      adviceOn((b) =>
        b
          .registerFactory(() => 1)
          .as('one')
          .suppressWarning('opaque-factory'),
      ),
    ).to.equal('');
  });

  it('makes one singleton of two', () => {
    const once = (b) => b.register(Card).as(IPayments, Card).singleton();
    expect(adviceOn((b) => [b.register(Card).singleton(), b.register(Card).as(IPayments).singleton()])).to.include(
      'as(First, Second)',
    );
    expect(adviceOn(once)).to.equal('');
    const container = build(once);
    expect(container.resolve(IPayments)).to.equal(container.resolve(Card));
  });

  it('has a disposable transient disposed before the container is', async () => {
    const log: string[] = [];
    const { Upload, Worker } = probes(log);
    expect(adviceOn((b) => b.register(Upload))).to.include('Resolve it in a scope, or use owned()');
    const container = build((b) => [b.register(Upload), b.register(Worker, [factory(owned(Upload))]).singleton()]);
    const scope = container.beginScope();
    scope.resolve(Upload);
    await scope.dispose();
    await container.resolve(Worker).args[0]().dispose();
    expect(log).to.eql(['Upload', 'Upload']);
    expect(container.inspect().warnings).to.eql([]);
  });
});
