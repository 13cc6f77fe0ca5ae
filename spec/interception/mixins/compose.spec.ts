import { expect } from 'chai';
import { compose, mixinOf, TenonError } from 'tenon-di';

class Keyboard {
  #presses = 0;
  onKey(): number {
    return ++this.#presses;
  }
}

class Mouse {
  x = 0;
  onMove(): this {
    this.x++;
    return this;
  }
}

const lifecycle = { onClose: () => 'closed' };

function namesIn(object: object): string[] {
  const names: string[] = [];
  for (const name in object) names.push(name);
  return names;
}

describe('compose', () => {
  it('makes one object of three, for a framework that finds methods by name', () => {
    const handlers = compose(new Keyboard(), new Mouse(), lifecycle) as unknown as Record<string, () => unknown>;
    const results = namesIn(handlers)
      .filter((name) => name.startsWith('on'))
      .map((name) => [name, handlers[name]!()]);
    expect(results).to.eql([
      ['onKey', 1],
      ['onMove', handlers],
      ['onClose', 'closed'],
    ]);
  });

  it('lists each member once, fields too, and nothing of Object.prototype', () => {
    expect(namesIn(compose(new Mouse(), new Mouse(), new Keyboard()))).to.eql(['x', 'onMove', 'onKey']);
  });

  it('works on the objects themselves, and changes none', () => {
    const [keyboard, mouse] = [new Keyboard(), new Mouse()];
    const whole = compose(keyboard, mouse);
    whole.x = 5;
    mouse.onMove();
    expect([whole.x, Object.keys(keyboard), mixinOf(whole, Mouse) === mouse]).to.eql([6, [], true]);
  });

  it('takes what it made as a part', () => {
    const mouse = new Mouse();
    const whole = compose(lifecycle, compose(new Keyboard(), mouse));
    expect([whole.onMove() === whole, whole.onKey(), mixinOf(whole, Mouse) === mouse]).to.eql([true, 1, true]);
    expect(namesIn(whole)).to.eql(['onClose', 'onKey', 'x', 'onMove']);
  });

  it('can be frozen', () => {
    const whole = Object.freeze(compose(new Keyboard(), new Mouse()));
    expect([Object.isFrozen(whole), whole.onKey(), namesIn(whole)]).to.eql([true, 1, ['onKey', 'x', 'onMove']]);
  });

  it('refuses two methods of one name', () => {
    class Piano {
      onKey(): void {}
    }
    expect(() => compose(new Keyboard(), new Piano()))
      .to.throw(TenonError, /Keyboard and Piano both have "onKey"/)
      .with.property('code', 'mixin-conflict');
  });

  it('refuses what is no object', () => {
    for (const bad of [undefined, null, 7])
      expect(() => compose({}, bad as never)).to.throw(TenonError, /not an object/);
  });
});
