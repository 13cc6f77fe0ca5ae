import { expect } from 'chai';
import { compose, type Constructor, ContainerBuilder } from 'tenon-di';
import { passThrough } from '../support/wrapping.js';

class Base {
  stop = (): string => 'base';
  work(): string {
    return this.constructor.name;
  }
}
class Plain extends Base {}
class Inheriting extends Base {}
class Overriding extends Base {
  override work(): string {
    return 'override';
  }
}

class Saver {
  save = (): string => 'saver';
}
class Keeper {
  save = (): string => 'keeper';
}

for (const withSelfCalls of [false, true]) {
  describe(`a part that is intercepted${withSelfCalls ? ', with its calls on this,' : ''}`, () => {
    function intercepted<T extends object>(Class: Constructor<T>): T {
      const builder = new ContainerBuilder();
      const registration = builder.register(Class).interceptedBy(passThrough);
      if (withSelfCalls) registration.enableClassInterception();
      return builder.build().resolve(Class);
    }

    it('does not conflict on the members of a common base', () => {
      expect(compose(new Plain(), intercepted(Inheriting)).work()).to.equal(Plain.name);
      expect(compose(intercepted(Inheriting), new Plain()).work()).to.equal(Inheriting.name);
      expect(compose(intercepted(Plain), intercepted(Inheriting)).stop()).to.equal('base');
    });

    it('conflicts on its override of a common base', () => {
      expect(() => compose(new Plain(), intercepted(Overriding))).to.throw('Plain and Overriding both have "work"');
    });

    it("shows the host's function where both have one in a field, since compose cannot tell what was injected", () => {
      expect(compose(new Saver(), intercepted(Keeper)).save()).to.equal('saver');
    });
  });
}

describe('a part that is composed itself', () => {
  it('conflicts as its own parts would', () => {
    expect(compose(new Plain(), compose(new Saver(), new Inheriting())).work()).to.equal('Plain');
    expect(compose(new Base(), compose(new Plain(), new Inheriting())).work()).to.equal('Base');
    expect(() => compose(new Plain(), compose(new Saver(), new Overriding()))).to.throw(
      'Plain and Overriding both have "work"',
    );
  });
});
