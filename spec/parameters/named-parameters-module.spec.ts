import 'reflect-metadata';
import { expect } from 'chai';
import { all, ContainerBuilder, NamedParametersModule, parameter } from 'tenon-di';
import { problemOf, withMetadata } from './support/wiring.js';

describe('NamedParametersModule [names]', () => {
  class Client {
    constructor(
      readonly maxRetries: number,
      readonly timeout: number,
    ) {}
  }

  let builder: ContainerBuilder;
  beforeEach(() => {
    builder = new ContainerBuilder().registerModule(new NamedParametersModule());
  });

  it('gives constructor(maxRetries: number) the Number named maxRetries, through decorator metadata', () => {
    @withMetadata
    class Decorated {
      constructor(readonly maxRetries: number) {}
    }
    builder.register(Decorated);
    builder.registerInstance(3).named(Number, 'maxRetries');
    expect(builder.build().resolve(Decorated).maxRetries).to.equal(3);
  });

  it('falls back to the declared service where no registration has the name', () => {
    builder.register(Client, [Number, Number]);
    builder.registerInstance(0).named(Number, 'maxRetries');
    builder.registerInstance(30).as(Number);
    expect(builder.build().resolve(Client)).to.include({ maxRetries: 0, timeout: 30 });
  });

  it('goes by the name in parameter()', () => {
    builder.register(Client, [parameter('attempts', Number), Number]);
    builder.registerInstance(5).named(Number, 'attempts');
    builder.registerInstance(30).named(Number, 'timeout');
    expect(builder.build().resolve(Client)).to.include({ maxRetries: 5, timeout: 30 });
  });

  it('gives a parameter with no declared service the string service of its name', () => {
    builder.register(Client);
    builder.registerInstance(3).as('maxRetries');
    builder.registerInstance(30).as('timeout');
    expect(builder.build().resolve(Client)).to.include({ maxRetries: 3, timeout: 30 });
  });

  it('treats an interface, which metadata records as Object, as no declared service', () => {
    interface IClock {
      now: number;
    }
    @withMetadata
    class Timer {
      constructor(readonly clock: IClock) {}
    }
    builder.register(Timer);
    builder.registerInstance({ now: 1 }).as('clock');
    expect(builder.build().resolve(Timer).clock).to.eql({ now: 1 });
  });

  it('never lets a string service displace a declared dependency', () => {
    class Sum {
      constructor(
        readonly first: number,
        readonly others: number[],
      ) {}
    }
    builder.register(Sum, [Number, all(Number)]);
    builder.registerInstance(1).as(Number);
    builder.registerInstance('unrelated').as('first', 'others');
    expect(builder.build().resolve(Sum)).to.deep.include({ first: 1, others: [1] });
  });

  it('points to parameter() when a minifier has renamed the parameter', () => {
    class Minified {
      constructor(readonly e: number) {}
    }
    builder.register(Minified, [Number]);
    builder.registerInstance(3).named(Number, 'maxRetries');
    expect(problemOf(builder).message).to.include('"maxRetries"').and.include('Bundlers').and.include('parameter(');
  });

  it('leaves a parameter that nothing answers to fail the build', () => {
    builder.register(Client);
    builder.registerInstance(3).as('maxRetries');
    const { code, message } = problemOf(builder);
    expect(code).to.equal('unresolved-parameter');
    expect(message).to.include('"timeout"');
  });
});
