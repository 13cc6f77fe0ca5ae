// One spec for each row of "Differences" in docs/coming-from-inversify.md, on both sides.
import { expect } from 'chai';
import { Container, inject, injectable, injectFromBase, multiInject, type Newable, preDestroy } from 'inversify';
import { ContainerBuilder, keyed } from 'tenon-di';
import { InversifyModule, tagged } from 'tenon-di/inversify';
import { errorOf, onlyProblemOf } from './outcomes.js';

describe('Tenon differs from Inversify on purpose:', () => {
  let inversify: Container;
  let builder: ContainerBuilder;
  let calls: string[];

  beforeEach(() => {
    [inversify, builder, calls] = [new Container(), new ContainerBuilder().registerModule(new InversifyModule()), []];
  });

  function wire(...classes: Newable[]): void {
    for (const Class of classes) inversify.bind(Class).toSelf();
    builder.registerTypes(classes);
  }

  /** The calls that each container makes when it ends, having resolved the class. */
  async function endingsAfter(Root: Newable): Promise<{ inversify: string[]; tenon: string[] }> {
    inversify.get(Root);
    await inversify.unbindAllAsync();
    const byInversify = calls.splice(0);
    const container = builder.build();
    container.resolve(Root);
    await container.dispose();
    return { inversify: byInversify, tenon: calls };
  }

  it('a missing service fails the build', () => {
    class Ninja {
      constructor(@inject('weapon') readonly weapon: object) {}
    }
    wire(Ninja);
    expect(() => inversify.get(Ninja)).to.throw('No bindings found');
    expect(onlyProblemOf(builder).code).to.equal('missing-service');
  });

  it('a Request service is one for each scope, and needs a scope', () => {
    @injectable('Request')
    class Session {}
    wire(Session);
    expect(inversify.get(Session)).not.to.equal(inversify.get(Session));
    const container = builder.build();
    const scope = container.beginScope();
    expect(scope.resolve(Session)).to.equal(scope.resolve(Session));
    expect(errorOf(() => container.resolve(Session)).code).to.equal('no-scope');
  });

  it('the last of several registrations is the default', () => {
    for (const weapon of ['katana', 'bow']) {
      inversify.bind('weapon').toConstantValue(weapon);
      builder.registerInstance(weapon).as('weapon');
    }
    expect(() => inversify.get('weapon')).to.throw('Ambiguous');
    expect(builder.build().resolve('weapon')).to.equal('bow');
  });

  it('a registration with no key answers no name', () => {
    inversify.bind('weapon').toConstantValue('katana');
    builder.registerInstance('katana').as('weapon');
    expect(inversify.get('weapon', { name: 'main' })).to.equal('katana');
    expect(builder.build().isRegistered(keyed('weapon', 'main'))).to.equal(false);
  });

  it('the name and all tags must match', () => {
    inversify.bind('weapon').toConstantValue('bow').whenTagged('ranged', true);
    builder.registerInstance('bow').keyed('weapon', tagged('ranged', true));
    expect(inversify.get('weapon', { name: 'main', tag: { key: 'ranged', value: true } })).to.equal('bow');
    expect(builder.build().isRegistered(keyed('weapon', tagged('ranged', true, 'main')))).to.equal(false);
  });

  it("a transient's @preDestroy runs", async () => {
    class File {
      @preDestroy() close() {
        calls.push('close');
      }
    }
    wire(File);
    expect(await endingsAfter(File)).to.deep.equal({ inversify: [], tenon: ['close'] });
  });

  it('@preDestroy runs on dependents first', async () => {
    @injectable('Singleton')
    class Pool {
      @preDestroy() close() {
        calls.push('pool');
      }
    }
    @injectable('Singleton')
    class Orders {
      constructor(readonly pool: Pool) {}
      @preDestroy() flush() {
        calls.push('orders');
      }
    }
    wire(Pool, Orders);
    expect(await endingsAfter(Orders)).to.deep.equal({ inversify: ['pool', 'orders'], tenon: ['orders', 'pool'] });
  });

  it('a dispose method is called', async () => {
    @injectable('Singleton')
    class Pool {
      dispose() {
        calls.push('dispose');
      }
    }
    wire(Pool);
    expect(await endingsAfter(Pool)).to.deep.equal({ inversify: [], tenon: ['dispose'] });
  });

  it('an inherited constructor always gets its parameters', () => {
    @injectable()
    class Katana {}
    @injectable()
    class Ninja {
      constructor(@inject(Katana) readonly weapon: Katana) {}
    }
    @injectable()
    class Silent extends Ninja {}
    @injectable()
    @injectFromBase({ extendConstructorArguments: false })
    class Declining extends Ninja {}
    wire(Katana, Silent, Declining);
    const container = builder.build();
    for (const Class of [Silent, Declining]) {
      expect(inversify.get(Class).weapon).to.equal(undefined);
      expect(container.resolve(Class).weapon).to.be.instanceOf(Katana);
    }
  });

  it("@multiInject in a child has the parent's members too", () => {
    class Armoury {
      @multiInject('weapon') weapons!: string[];
    }
    wire(Armoury);
    inversify.bind('weapon').toConstantValue('parent');
    builder.registerInstance('parent').as('weapon');
    const child = new Container({ parent: inversify });
    child.bind('weapon').toConstantValue('child');
    const scope = builder.build().beginScope((more) => more.registerInstance('child').as('weapon'));
    expect(child.get(Armoury).weapons).to.deep.equal(['child']);
    expect(scope.resolve(Armoury).weapons).to.deep.equal(['parent', 'child']);
  });

  it('a promise as a constant is injected as it is', async () => {
    class Ninja {
      constructor(@inject('weapon') readonly weapon: unknown) {}
    }
    const promise = Promise.resolve('katana');
    wire(Ninja);
    inversify.bind('weapon').toConstantValue(promise);
    builder.registerInstance(promise).as('weapon');
    expect((await inversify.getAsync(Ninja)).weapon).to.equal('katana');
    expect((await builder.build().resolveAsync(Ninja)).weapon).to.equal(promise);
  });
});
