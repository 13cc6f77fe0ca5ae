import { expect } from 'chai';
import {
  constant,
  ContainerBuilder,
  type Invocation,
  type Lifetime,
  Module,
  type ModuleLike,
  type Registration,
  token,
} from 'tenon-di';
import { errorOf, problemOf } from '../../parameters/support/wiring.js';

const adding =
  (value: string): ModuleLike =>
  (builder) =>
    void builder.registerInstance(value).as(String);

describe('a module', () => {
  it('may be a subclass of Module, a plain object or a function', () => {
    class Subclass extends Module {
      readonly #value = 'subclass';
      override load(builder: ContainerBuilder): void {
        builder.registerInstance(this.#value).as(String);
      }
    }
    const builder = new ContainerBuilder()
      .registerModule(new Subclass())
      .registerModule({ load: (builder) => void builder.registerInstance('object').as(String) })
      .registerModule(adding('function'));
    expect(builder.build().resolveAll(String)).to.eql(['subclass', 'object', 'function']);
  });

  it('loads in place, so a later registration overrides it', () => {
    const builder = new ContainerBuilder();
    builder.registerInstance('before').as(String);
    builder.registerModule(adding('module'));
    builder.registerInstance('after').as(String);
    const container = builder.build();
    expect(container.resolveAll(String)).to.eql(['before', 'module', 'after']);
    expect(container.resolve(String)).to.equal('after');
  });

  it('loads once when two modules import it', () => {
    const shared = adding('shared');
    const builder = new ContainerBuilder()
      .registerModule((builder) => void builder.registerModule(shared))
      .registerModule((builder) => void builder.registerModule(shared));
    expect(builder.build().resolveAll(String)).to.eql(['shared']);
  });

  it('loads once when two modules import each other', () => {
    const first: ModuleLike = (builder) => void builder.registerModule(second).registerInstance('first').as(String);
    const second: ModuleLike = (builder) => void builder.registerModule(first).registerInstance('second').as(String);
    expect(new ContainerBuilder().registerModule(first).build().resolveAll(String)).to.eql(['second', 'first']);
  });

  it('loads again in another builder', () => {
    const shared = adding('shared');
    const load = (): string => new ContainerBuilder().registerModule(shared).build().resolve(String);
    expect([load(), load()]).to.eql(['shared', 'shared']);
  });

  it('is refused when it is undefined, or a class in place of its instance', () => {
    class Forgotten extends Module {}
    for (const module of [undefined, Forgotten]) {
      const error = errorOf(() => new ContainerBuilder().registerModule(module as never).build());
      expect(error.message).to.match(/module/i);
    }
  });

  it('serves a web app and a worker, with the lifetime passed in', () => {
    class UnitOfWork {}
    class DataModule extends Module {
      constructor(private readonly lifetime: Lifetime) {
        super();
      }
      override load(builder: ContainerBuilder): void {
        builder.register(UnitOfWork).withLifetime(this.lifetime);
      }
    }
    const web = new ContainerBuilder().registerModule(new DataModule('scoped')).build();
    const request = web.beginScope();
    expect(request.resolve(UnitOfWork)).to.equal(request.resolve(UnitOfWork));
    expect(request.resolve(UnitOfWork)).not.to.equal(web.beginScope().resolve(UnitOfWork));

    const worker = new ContainerBuilder().registerModule(new DataModule('singleton')).build();
    expect(worker.beginScope().resolve(UnitOfWork)).to.equal(worker.resolve(UnitOfWork));
  });
});

describe("a module's hook", () => {
  class Recorder extends Module {
    readonly seen: unknown[] = [];
    override attachToRegistration({ implementation, services }: Registration): void {
      this.seen.push(implementation ?? services[0]);
    }
  }
  class Earlier {}
  class Later {}

  let recorder: Recorder;
  let builder: ContainerBuilder;
  beforeEach(() => {
    recorder = new Recorder();
    builder = new ContainerBuilder();
  });

  it('gives each class a logger named after it, and intercepts every class whose name ends in Query', () => {
    const ILogger = token<{ name: string }>('ILogger');
    class OrdersQuery {
      constructor(readonly logger: { name: string }) {}
      run(): string {
        return this.logger.name;
      }
    }
    class Checkout extends OrdersQuery {}
    const bracket = (invocation: Invocation): string => `[${String(invocation.proceed())}]`;
    builder.register(OrdersQuery, [ILogger]);
    builder.registerModule({
      attachToRegistration(registration) {
        registration.withParameterRule((p) => (p.service === ILogger ? constant({ name: p.owner.name }) : undefined));
        if (registration.implementation?.name.endsWith('Query')) registration.interceptedBy(bracket);
      },
    });
    builder.register(Checkout, [ILogger]);
    const container = builder.build();
    expect([container.resolve(OrdersQuery).run(), container.resolve(Checkout).run()]).to.eql([
      '[OrdersQuery]',
      'Checkout',
    ]);
  });

  it('sees earlier, later, scanned and source-made registrations, factories and instances once each', () => {
    class Scanned {}
    class FilteredOut {}
    class FromSource {}
    builder.register(Earlier);
    builder.registerModule(recorder).registerModule(recorder);
    builder.register(Later);
    builder.registerTypes({ Scanned, FilteredOut }).where((Class) => Class === Scanned);
    builder.registerSource((service, builder) => void (service === FromSource && builder.register(FromSource)));
    builder.registerFactory([FromSource], () => 1).as('factory');
    builder.registerInstance(2).as('instance');
    builder.build().resolve('factory');
    expect(recorder.seen).to.have.members([Earlier, Later, Scanned, FromSource, 'factory', 'instance']);
  });

  it('sees the decorators, mixins and interceptors that the container constructs once each', () => {
    class Decorator {
      constructor(readonly inner: Earlier) {}
    }
    class Mixin {}
    class Interceptor {
      intercept(invocation: Invocation): unknown {
        return invocation.proceed();
      }
    }
    builder.registerModule(recorder);
    builder.register(Earlier).withMixin(Mixin).interceptedBy(Interceptor);
    builder.registerDecorator(Earlier, Decorator, [Earlier]);
    const container = builder.build();
    container.resolve(Earlier);
    container.resolve(Earlier);
    expect(recorder.seen).to.have.members([Earlier, Decorator, Mixin, Interceptor]);
  });

  it('sees a registration when it is finished', () => {
    const seen: unknown[] = [];
    builder.registerModule({ attachToRegistration: ({ services, lifetime }) => void seen.push(services, lifetime) });
    builder.register(Earlier).as('earlier').singleton();
    builder.build();
    expect(seen).to.eql([['earlier'], 'singleton']);
  });

  it('changes a registration once, even if the builder is inspected before the build', () => {
    let activations = 0;
    builder.registerModule({
      attachToRegistration: (registration) => void registration.onActivated(() => activations++),
    });
    builder.register(Earlier);
    builder.inspect();
    builder.build().resolve(Earlier);
    expect(activations).to.equal(1);
  });

  it("sees a child scope's registrations, and the inherited ones no second time", () => {
    builder.registerModule(recorder).register(Earlier);
    const scope = builder.build().beginScope((child) => void child.registerModule(recorder).register(Later));
    scope.resolve(Earlier);
    expect(recorder.seen).to.eql([Earlier, Later]);
  });

  it('never changes an inherited registration from a child scope', () => {
    class Inherited {
      constructor(readonly value: string) {}
    }
    class Local extends Inherited {}
    builder.register(Inherited, [constant('root')]);
    const scope = builder.build().beginScope((child) => {
      child.registerModule({
        attachToRegistration: (registration) => void registration.withParameterRule(() => constant('child')),
      });
      child.register(Local, [constant('root')]);
    });
    expect([scope.resolve(Inherited).value, scope.resolve(Local).value]).to.eql(['root', 'child']);
  });

  it('turns what it throws into a build problem', () => {
    const cause = new Error('not this one');
    builder.register(Earlier);
    builder.registerModule({
      attachToRegistration() {
        throw cause;
      },
    });
    const problem = problemOf(builder);
    expect(problem.cause).to.equal(cause);
    expect(problem.message).to.include('Earlier');
  });
});
