import { expect } from 'chai';
import { ContainerBuilder, type Invocation, keyed, parameter, TenonError } from 'tenon-di';
import { recorder } from './support/wrapping.js';

class Base {
  step(): number {
    return 1;
  }
}

class Job extends Base {
  #done = 0;
  finish = (): number => this.#done;

  constructor() {
    super();
    this.bound = this.bound.bind(this);
    this.step();
  }
  run(): number {
    this.#done += this.step();
    this.bound();
    return this.finish();
  }
  override step(): number {
    return super.step() + 1;
  }
  bound(): this {
    return this;
  }
}

describe('calls that an object makes on itself', () => {
  let seen: unknown[];
  let builder: ContainerBuilder;
  beforeEach(() => ([seen, builder] = [[], new ContainerBuilder()]));

  it('are not intercepted by default', () => {
    builder.register(Job).interceptedBy(recorder(seen));
    expect([builder.build().resolve(Job).run(), seen]).to.eql([2, ['run']]);
  });

  describe('under enableClassInterception', () => {
    it('are intercepted once each, but not in the constructor or through super', () => {
      builder.register(Job).interceptedBy(recorder(seen)).enableClassInterception();
      const container = builder.build();
      for (let round = 0; round < 2; round++) {
        expect(container.resolve(Job).run()).to.equal(2);
        expect(seen.splice(0)).to.eql(['run', 'step', 'bound', 'finish']);
      }
    });

    it('leave calls from outside intercepted once each', () => {
      builder.register(Job).enableClassInterception().interceptedBy(recorder(seen));
      const job = builder.build().resolve(Job);
      expect([job.step(), job.finish(), job.bound() === job]).to.eql([2, 0, true]);
      expect(seen).to.eql(['step', 'finish', 'bound']);
    });

    it('get what the interceptor returns', () => {
      const tenfold = ({ method, proceed }: Invocation) => (method === 'step' ? 20 : proceed());
      builder.register(Job).interceptedBy(tenfold).enableClassInterception();
      expect(builder.build().resolve(Job).run()).to.equal(20);
    });

    it("go to each instance's own interceptors", () => {
      class Counter {
        count = 0;
        intercept({ method, proceed }: Invocation): unknown {
          return method === 'step' ? ++this.count : proceed();
        }
      }
      builder.register(Job).interceptedBy(Counter).enableClassInterception();
      const container = builder.build();
      const [first, second] = [container.resolve(Job), container.resolve(Job)];
      expect([first.run(), first.run(), second.run()]).to.eql([1, 3, 1]);
    });

    it('leave the class and its other instances alone', () => {
      builder.register(Job).interceptedBy(recorder(seen)).enableClassInterception();
      const job = builder.build().resolve(Job);
      expect([job instanceof Job, job.constructor === Job, Object.keys(job)]).to.eql([
        true,
        true,
        Object.keys(new Job()),
      ]);
      expect([new Job().run(), seen]).to.eql([2, []]);
    });

    it('work in a class that freezes its instances', () => {
      class Frozen extends Base {
        arrow = (): number => this.step();
        constructor() {
          super();
          Object.freeze(this);
        }
      }
      builder.register(Frozen).interceptedBy(recorder(seen)).enableClassInterception();
      expect([builder.build().resolve(Frozen).arrow(), seen]).to.eql([1, ['arrow', 'step']]);
    });

    it('work in a class whose constructor gives the same object each time', () => {
      const made: Only[] = [];
      class Only extends Base {
        constructor() {
          super();
          made.push(this);
          return made[0]!;
        }
      }
      builder.register(Only).interceptedBy(recorder(seen)).enableClassInterception();
      const container = builder.build();
      expect([container.resolve(Only).step(), container.resolve(Only).step(), seen]).to.eql([1, 1, ['step', 'step']]);
    });

    it('leave a method alone that is called on another object, or on none', () => {
      builder.register(Base).interceptedBy(recorder(seen)).enableClassInterception();
      const { step } = Object.getPrototypeOf(builder.build().resolve(Base)) as Base;
      expect([step.call(new Base()), step(), seen]).to.eql([1, 1, []]);
    });

    it('need a class registration', () => {
      expect(() => builder.registerFactory(() => new Job()).enableClassInterception()).to.throw(TenonError, /class/);
    });
  });
});

describe('switching interception on', () => {
  class Client {
    #ready = false;
    constructor(
      readonly host: string,
      readonly port: number,
    ) {}
    static start(client: Client): void {
      client.#ready = true;
      client.isReady();
    }
    isReady(): boolean {
      return this.#ready;
    }
  }

  for (const withSelfCalls of [false, true]) {
    it(`keeps the arguments, and gives hooks the real instance${withSelfCalls ? ', under class interception' : ''}`, () => {
      const seen: unknown[] = [];
      const builder = new ContainerBuilder();
      builder.registerInstance('main.example').keyed(String, 'main');
      const registration = builder
        .register(Client, [keyed(String, 'main'), parameter('port')])
        .withParameter('port', 25)
        .onActivated(Client.start)
        .interceptedBy(recorder(seen));
      if (withSelfCalls) registration.enableClassInterception();
      const container = builder.build();
      for (const client of [container.resolve(Client), container.resolve(Client)]) {
        expect([client.host, client.port, client.isReady()]).to.eql(['main.example', 25, true]);
      }
      expect(seen).to.eql(['isReady', 'isReady']);
    });
  }
});
