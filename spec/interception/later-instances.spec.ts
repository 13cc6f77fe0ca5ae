import { expect } from 'chai';
import { attribute, ContainerBuilder, type Interceptor, type Lifetime, token } from 'tenon-di';
import { watcher } from './support/wrapping.js';

// Wrappers share what the first one learns about a class. None of it may be taken for granted where an instance differs.
for (const lifetime of ['transient', 'scoped'] satisfies Lifetime[]) {
  describe(`the wrapper of a later ${lifetime} instance`, () => {
    const ICounter = token<{ add(amount: number, times?: number): unknown }>('ICounter');
    let seen: string[];
    let Counter: ReturnType<typeof counterClass>;
    beforeEach(() => ([seen, Counter] = [[], counterClass()]));

    function counterClass() {
      return class {
        #total = 0;
        add(amount: number, times = 1): unknown {
          return (this.#total += amount * times);
        }
      };
    }

    /** The wrapper of `later`, from a registration whose first instance was a `Counter` that has been called. */
    function wrapLater(later: object, interceptor: Interceptor = watcher(seen)) {
      const instances = [new Counter(), later];
      const builder = new ContainerBuilder();
      builder
        .registerFactory([], () => instances.shift() as never)
        .as(ICounter)
        .withLifetime(lifetime)
        .interceptedBy(interceptor);
      const container = builder.build();
      container.beginScope().resolve(ICounter).add(100);
      seen.length = 0;
      return container.beginScope().resolve(ICounter);
    }

    it('has a function of its own for each method, with its name and length, bound to its own instance', () => {
      const counter = wrapLater(new Counter());
      const { add } = counter;
      expect([add.name, add.length, add === counter.add, add(2), add(3, 2)]).to.eql(['add', 1, true, 2, 8]);
      expect(seen).to.eql(['method add', 'method add']);
    });

    it('calls a field that overrides the method', () => {
      expect(wrapLater(Object.assign(new Counter(), { add: () => 'field' })).add(1)).to.equal('field');
    });

    it('treats a getter of the same name as a property, and runs it once', () => {
      let reads = 0;
      const later = Object.defineProperty(new Counter(), 'add', { get: () => (reads++, Counter.prototype.add) });
      expect([wrapLater(later).add, reads, seen]).to.eql([Counter.prototype.add, 1, ['get add']]);
    });

    it('calls a spy that was put on the prototype since', () => {
      const counter = wrapLater(new Counter());
      Counter.prototype.add = () => 'spy';
      expect([counter.add(1), seen]).to.eql(['spy', ['method add']]);
    });

    it("reads the marks of the instance's own class, though the method is inherited", () => {
      const Level = attribute<string>('Level');
      class Special extends Counter {}
      Level('special')(Special);
      const interceptor: Interceptor = { intercept: (invocation) => invocation.attribute(Level) };
      expect(wrapLater(new Special(), interceptor).add(1)).to.equal('special');
    });
  });
}
