import { expect } from 'chai';
import {
  all,
  anyKey,
  ContainerBuilder,
  type Interceptor,
  type Invocation,
  keyed,
  type Member,
  optional,
  TenonError,
  token,
} from 'tenon-di';
import { passThrough, problemsOf, recorder, rejectionOf, watcher, wrap } from './support/wrapping.js';

class Calculator {
  calls = 0;
  add(a: number, b: number): number {
    this.calls++;
    return a + b;
  }
  async double(a: number): Promise<number> {
    this.calls++;
    return a * 2;
  }
  fail(error: unknown): never {
    throw error;
  }
}

describe('a chain of interceptors', () => {
  const around = (name: string, log: string[]) => (invocation: Invocation) => {
    log.push(`${name} in`);
    const result = invocation.proceed();
    log.push(`${name} out`);
    return result;
  };

  it('has the first outermost, also over several calls of interceptedBy', () => {
    const log: string[] = [];
    const builder = new ContainerBuilder();
    builder.register(Calculator).interceptedBy(around('a', log), around('b', log)).interceptedBy(around('c', log));
    builder.build().resolve(Calculator).add(1, 2);
    expect(log).to.eql(['a in', 'b in', 'c in', 'c out', 'b out', 'a out']);
  });

  it('ends where an interceptor does not proceed', () => {
    const seen: unknown[] = [];
    const calculator = wrap(new Calculator(), () => 42, recorder(seen));
    expect([calculator.add(1, 2), calculator.calls, seen]).to.eql([42, 0, []]);
  });

  it('goes on from the next interceptor when one awaits and proceeds again', async () => {
    const log: string[] = [];
    const twice = async (invocation: Invocation) => [await invocation.proceed(), await invocation.proceed()];
    const calculator = wrap(new Calculator(), around('outer', log), twice, around('inner', log));
    expect(await calculator.double(2)).to.eql([4, 4]);
    expect(log).to.eql(['outer in', 'inner in', 'inner out', 'outer out', 'inner in', 'inner out']);
  });

  it('may be run concurrently, within one call and across calls', async () => {
    const fanOut = ({ proceed }: Invocation) => Promise.all([proceed(), proceed()]);
    const late = async (invocation: Invocation) => (await null, invocation.proceed());
    const calculator = wrap(new Calculator(), fanOut, late);
    expect(await Promise.all([calculator.double(1), calculator.double(5)])).to.eql([
      [2, 2],
      [10, 10],
    ]);
  });

  it('keeps a sync method sync, and passes results and errors on untouched', async () => {
    const promise = Promise.resolve(1);
    const error = { reason: 'not even an Error' };
    const target = { give: (value: unknown) => value, reject: async () => Promise.reject(error) };
    const subject = wrap(target, passThrough, passThrough);
    for (const value of [0, undefined, null, promise, error, Calculator]) expect(subject.give(value)).to.equal(value);
    expect(await rejectionOf(subject.reject())).to.equal(error);
    const thrown = new RangeError();
    expect(() => wrap(new Calculator()).fail(thrown)).to.throw(thrown);
  });

  it('passes exactly the arguments that were given', () => {
    const subject = wrap({ list: (...args: unknown[]) => args });
    for (const args of [[], [undefined], [1, 2], [1, 2, 3, 4, undefined]]) expect(subject.list(...args)).to.eql(args);
  });

  it('passes on arguments that were changed or replaced', () => {
    const change = (invocation: Invocation) => ((invocation.args[0] = 10), invocation.proceed());
    const replace = (invocation: Invocation) => ((invocation.args = [invocation.args[0], 5]), invocation.proceed());
    expect(wrap(new Calculator(), change, replace).add(1, 2)).to.equal(15);
  });

  it('does not apply an inner change of arguments twice when an outer interceptor repeats', () => {
    const twice = ({ proceed }: Invocation) => [proceed(), proceed()];
    const increment = (invocation: Invocation) => ((invocation.args[0] as number)++, invocation.proceed());
    expect(wrap(new Calculator(), twice, increment).add(1, 0)).to.eql([2, 2]);
  });
});

describe('an invocation', () => {
  it('tells the component, member, kind, arguments and real target', () => {
    const target = new Calculator();
    const invocations: Invocation[] = [];
    wrap(target, (invocation) => invocations.push(invocation)).add(1, 2);
    expect(invocations[0]).to.deep.include({ method: 'add', kind: 'method', args: [1, 2] });
    expect(invocations[0]!.component).to.eql({ name: 'Subject', key: undefined });
    expect(invocations[0]!.target).to.equal(target);
  });

  it('has one component object per registration and key', () => {
    const builder = new ContainerBuilder();
    const giveComponent = ({ component }: Invocation) => component;
    builder.register(Calculator).keyed(Calculator, anyKey).interceptedBy(giveComponent);
    builder.register(Calculator).keyed(Calculator, 'own').interceptedBy(giveComponent);
    const container = builder.build();
    const componentOf = (key: string) => container.beginScope().resolveKeyed(Calculator, key).add(0, 0);
    expect(componentOf('a')).to.equal(componentOf('a'));
    expect(['a', 'b', 'own'].map(componentOf)).to.eql(['a', 'b', 'own'].map((key) => ({ name: 'Calculator', key })));
  });
});

describe('appliesTo', () => {
  it('defaults to every method and no property', () => {
    const seen: unknown[] = [];
    const calculator = wrap(new Calculator(), recorder(seen));
    calculator.calls = calculator.add(calculator.calls, 1);
    expect(seen).to.eql(['add']);
  });

  it('picks members for its own interceptor alone', () => {
    const [picked, every]: unknown[][] = [[], []];
    const picky = { ...recorder(picked!), appliesTo: ({ method }: Member) => method === 'double' };
    const calculator = wrap(new Calculator(), picky, recorder(every!));
    void calculator.double(calculator.add(1, 1));
    expect([picked, every]).to.eql([['double'], ['add', 'double']]);
  });

  it('is asked once per member, however many instances and calls there are', () => {
    const asked: string[] = [];
    const builder = new ContainerBuilder();
    builder.register(Calculator).interceptedBy({
      ...passThrough,
      appliesTo: ({ kind, method }) => (asked.push(`${kind} ${String(method)}`), kind === 'method'),
    });
    const container = builder.build();
    for (let round = 0; round < 3; round++) {
      const calculator = container.resolve(Calculator);
      calculator.calls = calculator.add(calculator.calls, calculator.add(1, 1));
    }
    expect(asked).to.eql(['method add', 'get calls', 'set calls']);
  });

  it('lets an interceptor see reads and writes of fields and accessors', () => {
    const seen: string[] = [];
    class Box {
      field = 1;
      #size = 2;
      get size(): number {
        return this.#size;
      }
      set size(size: number) {
        this.#size = size;
      }
    }
    const box = wrap(new Box(), watcher(seen));
    box.size = box.field;
    box.field = box.size + 1;
    expect(seen).to.eql(['get field', 'set size', 'get size', 'set field']);
    expect([box.size, box.field]).to.eql([1, 2]);
  });

  it('lets an interceptor change a read, and change or drop a write', () => {
    const target = { name: 'ann', id: 1 };
    const person = wrap(target, {
      appliesTo: ({ kind }) => kind !== 'method',
      intercept(invocation) {
        if (invocation.kind === 'get') return `<${invocation.proceed()}>`;
        invocation.args = [String(invocation.args[0]).trim()];
        return invocation.method === 'name' && invocation.proceed();
      },
    });
    Object.assign(person, { name: ' bob ', id: 2 });
    expect([person.name, target]).to.eql(['<bob>', { name: 'bob', id: 1 }]);
  });

  it('lets an interceptor change what a frozen field reads as', () => {
    const masked = wrap(Object.freeze({ secret: 'x' }), { appliesTo: () => true, intercept: () => '***' });
    expect([JSON.stringify(masked), masked.secret]).to.eql(['{"secret":"***"}', '***']);
  });
});

describe('interceptedBy', () => {
  class Counter implements Interceptor {
    count = 0;
    intercept(): unknown {
      return ++this.count;
    }
  }

  it('works on class, factory, async factory and instance registrations', async () => {
    const seen: unknown[] = [];
    const builder = new ContainerBuilder();
    for (const registration of [
      builder.register(Calculator),
      builder.registerFactory(() => new Calculator()),
      builder.registerAsyncFactory(async () => new Calculator()),
      builder.registerInstance(new Calculator()),
    ]) {
      registration.as(Calculator).interceptedBy(recorder(seen));
    }
    const container = builder.build();
    for (let round = 0; round < 2; round++) {
      const calculators = await container.resolveAsync(all(Calculator));
      expect(calculators.map((each) => each.add(1, 2))).to.eql([3, 3, 3, 3]);
    }
    expect(seen).to.have.length(8);
  });

  it('constructs an unregistered class for each intercepted instance', () => {
    const builder = new ContainerBuilder();
    builder.register(Calculator).interceptedBy(Counter);
    const container = builder.build();
    const [first, second] = [container.resolve(Calculator), container.resolve(Calculator)];
    expect([first.add(0, 0), first.add(0, 0), second.add(0, 0)]).to.eql([1, 2, 1]);
  });

  it('gives a registered interceptor its own lifetime', () => {
    const builder = new ContainerBuilder();
    builder.register(Counter).scoped();
    builder.register(Calculator).interceptedBy(Counter);
    const container = builder.build();
    const [one, other] = [container.beginScope(), container.beginScope()];
    expect([one, one, other].map((scope) => scope.resolve(Calculator).add(0, 0))).to.eql([1, 2, 1]);
  });

  it('takes tokens and relationships', () => {
    const seen: unknown[] = [];
    const [IAspect, IAbsent] = [token<Interceptor>('IAspect'), token<Interceptor>('IAbsent')];
    const noting = (name: string): Interceptor => ({ intercept: ({ proceed }) => (seen.push(name), proceed()) });
    const builder = new ContainerBuilder();
    builder.registerInstance(noting('a')).as(IAspect);
    builder.registerInstance(noting('b')).as(IAspect);
    builder.registerInstance(noting('k')).keyed(IAspect, 'k');
    builder.register(Calculator).interceptedBy(IAspect, optional(IAbsent), keyed(IAspect, 'k'), all(IAspect));
    builder.build().resolve(Calculator).add(1, 1);
    expect(seen).to.eql(['b', 'k', 'a', 'b']);
  });

  it('keeps the wrapper as the shared instance, and disposes the real one once, unintercepted', async () => {
    const log: unknown[] = [];
    class Connection {
      #name = 'closed';
      dispose(): void {
        log.push(this.#name);
      }
    }
    const builder = new ContainerBuilder();
    builder.register(Connection).singleton().interceptedBy(recorder(log));
    builder.registerFactory([Connection], (connection) => connection).as('alias');
    const container = builder.build();
    expect(container.resolve('alias')).to.equal(container.resolve(Connection));
    await container.dispose();
    expect(log).to.eql(['closed']);
  });

  it('leaves a primitive as it is', () => {
    expect(wrap(7)).to.equal(7);
  });

  it('refuses what is no interceptor', () => {
    const builder = new ContainerBuilder();
    const registration = builder.register(Calculator);
    for (const bad of [undefined, 7, {}]) expect(() => registration.interceptedBy(bad as never)).to.throw(TenonError);
    registration.interceptedBy(class Nothing {} as never);
    expect(() => builder.build().resolve(Calculator)).to.throw(TenonError, /Calculator has no intercept\(\)/);
  });
});

describe('an interceptor with dependencies of its own', () => {
  class Logger {
    readonly lines: string[] = [];
  }
  class Transaction {
    state = 'open';
  }
  class Transactional implements Interceptor {
    static inject = [Logger, Transaction] as const;
    constructor(
      private readonly logger: Logger,
      private readonly transaction: Transaction,
    ) {}

    async intercept(invocation: Invocation): Promise<unknown> {
      try {
        const result = await invocation.proceed();
        this.transaction.state = 'committed';
        return result;
      } catch (error) {
        this.transaction.state = 'rolled back';
        throw error;
      } finally {
        this.logger.lines.push(`${String(invocation.method)} ${this.transaction.state}`);
      }
    }
  }
  class Bank {
    constructor(private readonly transaction: Transaction) {}
    async pay(amount: number): Promise<string> {
      await null;
      if (amount > 100) throw new RangeError('too much');
      return this.transaction.state;
    }
  }

  it("commits or rolls back each scope's transaction after the async method", async () => {
    const builder = new ContainerBuilder();
    builder.register(Logger).singleton();
    builder.register(Transaction).scoped();
    builder.register(Bank, [Transaction]).interceptedBy(Transactional);
    const container = builder.build();
    const [good, bad] = [container.beginScope(), container.beginScope()];
    const outcomes = await Promise.all([good.resolve(Bank).pay(1), rejectionOf(bad.resolve(Bank).pay(101))]);
    expect(outcomes.map(String)).to.eql(['open', 'RangeError: too much']);
    expect([good, bad].map((scope) => scope.resolve(Transaction).state)).to.eql(['committed', 'rolled back']);
    expect(container.resolve(Logger).lines).to.eql(['pay committed', 'pay rolled back']);
  });

  it('is checked at build', () => {
    const builder = new ContainerBuilder();
    builder.register(Transaction).scoped();
    builder.register(Calculator).singleton().interceptedBy(Transactional);
    expect(problemsOf(builder).map(({ code }) => code)).to.have.members(['missing-service', 'captive-dependency']);
  });
});
