// Each spec meets one of the bridge's errors, does what its message says, and then has a program that works.
import { expect } from 'chai';
import { Container, inject, named, tagged as taggedWith } from 'inversify';
import { ContainerBuilder } from 'tenon-di';
import { bindToInversify, InversifyModule, tagged } from 'tenon-di/inversify';
import { errorOf, onlyProblemOf } from './outcomes.js';

describe('The advice of the Inversify bridge', () => {
  let existing: Container;
  const bridged = () => new ContainerBuilder().registerModule(new InversifyModule({ container: existing }));
  const adviceOf = (action: () => unknown) => errorOf(action).message;

  beforeEach(() => {
    existing = new Container();
    existing.bind('weapon').toConstantValue('bow').whenNamed('spare');
  });

  it('mends the options of InversifyModule', () => {
    expect(adviceOf(() => new InversifyModule(existing as never))).to.include('new InversifyModule({ container })');
    expect(adviceOf(() => new InversifyModule({ container: {} as never }))).to.include('Pass a Container');
    expect(bridged().build().resolveNamed('weapon', 'spare')).to.equal('bow');
  });

  it('mends a name or a tag that no binding has', () => {
    class Ninja {
      @inject('weapon') @named('main') main?: string;
    }
    class Thrower {
      @inject('weapon') @taggedWith('light', true) light?: string;
    }
    const wire = (...classes: (new () => object)[]) => {
      const builder = bridged();
      builder.registerTypes(classes);
      return builder;
    };
    expect(onlyProblemOf(wire(Ninja)).message).to.include('with whenNamed("main")');
    expect(onlyProblemOf(wire(Thrower)).message).to.include('a condition for tagged("light", true)');
    existing.bind('weapon').toConstantValue('katana').whenNamed('main');
    existing.bind('weapon').toConstantValue('shuriken').whenTagged('light', true);
    const container = wire(Ninja, Thrower).build();
    expect([container.resolve(Ninja).main, container.resolve(Thrower).light]).to.deep.equal(['katana', 'shuriken']);
  });

  it('mends a key that Inversify cannot express', () => {
    const owner = {};
    existing.bind('weapon').toConstantValue('katana').whenTagged('owner', owner);
    const container = bridged().build();
    expect(adviceOf(() => container.resolveKeyed('weapon', owner))).to.include('by a name or a tagged(…) key');
    expect(adviceOf(() => tagged(owner as never, true))).to.include('a string, number or symbol as its first');
    expect(container.resolveKeyed('weapon', tagged('owner', owner))).to.equal('katana');
  });

  it('mends an async binding under a name, in both ways', async () => {
    existing
      .bind('weapon')
      .toDynamicValue(async () => 'katana')
      .whenNamed('main');
    const advice = adviceOf(() => bridged().build().resolveNamed('weapon', 'main'));
    expect(advice).to.include('with @named or @tagged').and.include('an async factory that calls getAsync');

    class Ninja {
      @inject('weapon') @named('main') weapon?: string;
    }
    const builder = bridged();
    builder.register(Ninja);
    builder.registerAsyncFactory([], () => existing.getAsync('weapon', { name: 'main' })).as('main weapon');
    const container = builder.build();
    expect((await container.resolveAsync(Ninja)).weapon).to.equal('katana');
    expect(await container.resolveAsync('main weapon')).to.equal('katana');
  });

  it('mends the arguments of bindToInversify', () => {
    const builder = new ContainerBuilder();
    expect(adviceOf(() => bindToInversify(existing, builder as never, 'clock'))).to.include('the result of build()');
    const empty = new ContainerBuilder().build();
    expect(adviceOf(() => bindToInversify(existing, empty, ['clock'] as never))).to.include('an argument of its own');
    expect(adviceOf(() => bindToInversify(existing, empty, 'clock'))).to.include('Register clock in Tenon');
    builder.registerInstance('noon').as('clock');
    bindToInversify(existing, builder.build(), 'clock');
    expect(existing.get('clock')).to.equal('noon');
  });

  it('mends a service that would be handed back, in both ways', () => {
    const advice = adviceOf(() => bindToInversify(existing, bridged().build(), 'weapon'));
    expect(advice).to.include('Leave weapon out of bindToInversify, or register it in Tenon');
    bindToInversify(existing, bridged().build());
    expect(existing.get('weapon', { name: 'spare' })).to.equal('bow');

    const builder = bridged();
    builder.registerInstance('katana').as('weapon');
    bindToInversify(existing, builder.build(), 'weapon');
    expect(existing.get('weapon')).to.equal('katana');
  });
});
