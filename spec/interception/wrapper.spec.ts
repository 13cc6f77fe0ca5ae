import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import { expect } from 'chai';
import { nativelyAsync, recorder, watcher, wrap } from './support/wrapping.js';

const tag = Symbol('tag');

class Base {
  inherited(): string {
    return 'inherited';
  }
}

class Account extends Base {
  owner = 'Ann';
  #balance = 10;
  report = (): number => this.#balance;

  get balance(): number {
    return this.#balance;
  }
  set balance(balance: number) {
    this.#balance = balance;
  }
  deposit(amount: number): this {
    this.#balance += amount;
    return this;
  }
  async open(): Promise<this> {
    return this;
  }
  remember(note: string): void {
    Object.assign(this, { note });
  }
  hasBalanceOf(other: Account): boolean {
    return this.#balance === other.#balance;
  }
  [tag](): number {
    return this.#balance;
  }
}
nativelyAsync(Account.prototype, 'open');

describe('the wrapper', () => {
  let seen: unknown[];
  let target: Account;
  let account: Account;
  beforeEach(() => (account = wrap((target = new Account()), recorder((seen = [])))));

  it('serves #private fields through methods and accessors', () => {
    account.balance = 20;
    account.deposit(1);
    expect([account.balance, target.balance]).to.eql([21, 21]);
  });

  it('intercepts arrow-function fields, symbol methods and inherited methods', () => {
    expect([account.report(), account[tag](), account.inherited()]).to.eql([10, 10, 'inherited']);
    expect(seen).to.eql(['report', tag, 'inherited']);
  });

  it('answers instanceof, constructor, in, Object.keys and JSON.stringify as the target does', () => {
    expect(account).to.be.instanceOf(Account);
    expect(account.constructor).to.equal(Account);
    expect(['owner', 'deposit', tag, 'absent'].map((name) => name in account)).to.eql([true, true, true, false]);
    expect(Object.keys(account)).to.eql(['owner', 'report']);
    expect(JSON.stringify(account)).to.equal('{"owner":"Ann"}');
    expect(seen).to.eql([]);
  });

  it('prints as the target', () => {
    expect(inspect(account)).to.equal(inspect(target));
  });

  it('shows fields that either side adds or deletes later', () => {
    account.remember('inside');
    Object.assign(account, { extra: 'outside' });
    Reflect.deleteProperty(account, 'owner');
    for (const side of [account, target]) expect(JSON.stringify(side)).to.equal('{"note":"inside","extra":"outside"}');
  });

  it('gives the same function at each read, with the name, length and sort of the method', () => {
    for (const name of ['deposit', 'report', 'open', 'inherited', tag] as const) {
      expect(account[name]).to.equal(account[name]);
      const [shown, real] = [account[name], target[name]].map((each) => [each.name, each.length, each.constructor]);
      expect(shown).to.eql(real);
    }
  });

  it('invents no then, so it can be awaited', async () => {
    expect('then' in account).to.equal(false);
    expect(await account).to.equal(account);
  });

  it('returns itself where a method returns this, also from an async method', async () => {
    expect(account.deposit(1).deposit(2)).to.equal(account);
    expect(await account.open()).to.equal(account);
    expect(seen).to.eql(['deposit', 'deposit', 'open']);
  });

  it('leaves the target as it was', () => {
    const before = Object.getOwnPropertyDescriptors(target);
    account.report();
    account.inherited();
    target.deposit(1);
    expect(Object.getOwnPropertyDescriptors(target)).to.eql(before);
    expect(Object.getPrototypeOf(target)).to.equal(Account.prototype);
    expect(seen).to.eql(['report', 'inherited']);
  });

  it('follows a method that the target replaces later', () => {
    account.inherited();
    target.inherited = () => 'replaced';
    expect([account.inherited(), seen]).to.eql(['replaced', ['inherited', 'inherited']]);
  });

  it('lets a test put a spy on it, and take it off again', () => {
    const original = account.deposit;
    const spy = function (this: Account, amount: number) {
      return original.call(this, amount * 2);
    };
    account.deposit = spy;
    expect(account.deposit).to.equal(spy);
    account.deposit(1);
    account.deposit = original;
    account.deposit(1);
    expect([account.balance, seen]).to.eql([13, ['deposit', 'deposit']]);
  });

  it('can be wrapped again', async () => {
    const outer = wrap(account, recorder(seen));
    expect(outer.deposit(1)).to.equal(outer);
    expect(await outer.open()).to.equal(outer);
    expect(seen).to.eql(['deposit', 'deposit', 'open', 'open']);
  });

  it('passes for a subclass of Map', () => {
    class Registry extends Map<string, number> {}
    const registry = wrap(new Registry(), recorder(seen));
    registry.set('a', 1).set('b', 2);
    expect([registry.size, registry.get('a'), Object.fromEntries(registry)]).to.eql([2, 1, { a: 1, b: 2 }]);
    expect(seen).to.eql(['set', 'set', 'get', Symbol.iterator]);
  });

  it('passes for a subclass of EventEmitter', () => {
    class Bus extends EventEmitter {}
    const bus = wrap(new Bus());
    const listener = (value: unknown) => seen.push(value);
    expect(bus.on('news', listener)).to.equal(bus);
    bus.emit('news', 1);
    bus.off('news', listener).emit('news', 2);
    expect(seen).to.eql([1]);
  });

  it('passes for plain, bare and frozen objects', () => {
    const members = { size: 2, twice: (value: number) => value * 2 };
    for (const each of [{ ...members }, Object.assign(Object.create(null), members), Object.freeze({ ...members })]) {
      const subject = wrap(each as typeof members, recorder(seen));
      expect(Object.isFrozen(subject)).to.equal(Object.isFrozen(each));
      expect([subject.twice(subject.size), Object.keys(subject)]).to.eql([4, ['size', 'twice']]);
    }
    expect(seen).to.eql(['twice', 'twice', 'twice']);
  });

  it('passes for an array', () => {
    const list = wrap([3, 1]);
    list.push(2);
    expect([Array.isArray(list), list.length, JSON.stringify(list.sort())]).to.eql([true, 3, '[1,2,3]']);
  });

  it('passes for a function, whose calls are the member "call"', () => {
    const log = wrap(
      Object.assign((text: string) => `log ${text}`, { warn: (text: string) => `warn ${text}` }),
      recorder(seen),
    );
    expect([typeof log, log('a'), log.warn('b'), log.call(null, 'c')]).to.eql(['function', 'log a', 'warn b', 'log c']);
    expect(seen).to.eql(['call', 'warn', 'call']);
  });

  it('passes for a client that makes its methods up', () => {
    const client = wrap(new Proxy({}, { get: (_, name) => () => name }) as { ping(): string }, recorder(seen));
    expect([client.ping(), seen]).to.eql(['ping', ['ping']]);
  });

  it('treats a class in a field, and a function that a getter gives, as data', () => {
    const callback = (): void => {};
    const holder = wrap({
      Model: Account,
      get callback() {
        return callback;
      },
    });
    expect([holder.Model, holder.callback]).to.have.ordered.members([Account, callback]);
  });

  it('keeps the members of a function in a field', () => {
    const send = Object.assign(() => send.count++, { count: 0 });
    const mailer = wrap({ send });
    mailer.send();
    expect(mailer.send.count).to.equal(1);
  });

  describe('differs from the target in that', () => {
    it('it is another object, which lacks the #private fields', () => {
      expect(account).not.to.equal(target);
      expect(() => target.hasBalanceOf(account)).to.throw(TypeError);
      expect(() => Account.prototype.deposit.call(account, 1)).to.throw(TypeError);
    });

    it('its methods are bound to the target', () => {
      const other = new Account();
      account.deposit.call(other, 5);
      expect([target.balance, other.balance]).to.eql([15, 10]);
    });

    it('the target gets out inside other values', () => {
      const list = wrap([1]);
      expect(list.map((_value, _position, self) => self === list)).to.eql([false]);
    });

    it('structuredClone refuses it', () => {
      expect(() => structuredClone(wrap({ a: 1 }))).to.throw(/could not be cloned/);
    });

    it('a function that a caller stores is not intercepted', () => {
      account.inherited = () => 'stored';
      expect([account.inherited(), seen]).to.eql(['stored', []]);
    });

    it('no interceptor sees the read of a property that does not exist', () => {
      const reads: string[] = [];
      expect([wrap<{ name?: string }>({}, watcher(reads)).name, reads]).to.eql([undefined, []]);
    });
  });
});
