import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { build as bundle } from 'esbuild';
import { constant, type Container, factory, fields, index, lazy, owned, Scope } from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { describeEachEngine } from '../support/engines.js';
import { gate, idle, probes } from '../support/fixtures.js';
import { reasonOf, repeatedlyAsync } from '../support/wiring.js';

/** Whether the promise settles once all that can happen without a timer has happened. */
async function ends(promise: Promise<unknown>): Promise<boolean> {
  let hasEnded = false;
  void promise.then(() => (hasEnded = true));
  for (let turn = 0; turn < 10; turn++) await idle();
  return hasEnded;
}

describeEachEngine('a disposer that asks for a service', (build) => {
  const ways = {
    lazy: [lazy('audit'), (held) => held.value],
    factory: [factory('audit'), (held) => held()],
    index: [index('audit'), (held) => held.get('main')],
    ambient: [ambient('audit'), (held) => held()],
    'a lazy field': [fields({ audit: lazy('audit') }), (held) => held.audit.value],
  };
  for (const [title, [dependency, read]] of Object.entries(ways)) {
    describe(`through ${title}`, () => {
      let log: string[];
      let got: unknown[];
      beforeEach(() => void ([log, got] = [[], []]));

      function wire(lifetime: (registration) => unknown): Container {
        const { Audit } = probes(log);
        const container = build((b) => {
          lifetime(b.register(Audit).as('audit').keyed('audit', 'main'));
          b.registerFactory([dependency], (held) => ({
            async dispose() {
              await idle();
              got.push(read(held));
              log.push('Work');
            },
          }))
            .as('work')
            .scoped();
        });
        // A scope is current in its disposers only once the process uses current scopes at all.
        if (title === 'ambient') runInScope(container, () => {});
        return container;
      }

      it("gets its parent's service in each request", async () => {
        const parent = wire((each) => each.scoped('session')).beginScope('session');
        await repeatedlyAsync(async () => {
          await using scope = parent.beginScope();
          scope.resolve('work');
        });
        expect(got).to.have.length(3);
        for (const each of got) expect(each).to.equal(parent.resolve('audit'));
      });

      it('gets a singleton in each request', async () => {
        const container = wire((each) => each.singleton());
        await repeatedlyAsync(async () => {
          await using scope = container.beginScope();
          scope.resolve('work');
        });
        expect(got).to.have.length(3);
        for (const each of got) expect(each).to.equal(container.resolve('audit'));
      });

      it("gets its parent's service while the parent is closing, which then disposes that too", async () => {
        const container = wire((each) => each.scoped('session'));
        await repeatedlyAsync(async () => {
          const parent = container.beginScope('session');
          parent.beginScope().resolve('work');
          await parent.dispose();
          expect(log.splice(0)).to.eql(['Work', 'Audit']);
        });
      });

      it('gets what its own scope has already', async () => {
        const container = wire((each) => each.scoped());
        await repeatedlyAsync(async () => {
          const scope = container.beginScope();
          const audit = scope.resolve('audit');
          scope.resolve('work');
          await scope.dispose();
          expect(got.pop()).to.equal(audit);
          expect(log.splice(0)).to.eql(['Work', 'Audit']);
        });
      });

      it('cannot have its own scope build anything new', async () => {
        for (const lifetime of ['scoped', 'transient']) {
          const container = wire((each) => each.withLifetime(lifetime));
          await repeatedlyAsync(async () => {
            const scope = container.beginScope();
            scope.resolve('work');
            const { errors } = (await reasonOf(scope.dispose())) as AggregateError;
            expect(errors.map(({ code }) => code)).to.eql(['scope-disposed']);
            expect(log).to.eql([]);
          });
        }
      });
    });
  }
});

describeEachEngine('a disposer that disposes its own scope', (build) => {
  class AtOnce {
    constructor(readonly scope: Scope) {}
    dispose() {
      return this.scope.dispose();
    }
  }
  class AfterWaiting {
    constructor(readonly scope: Scope) {}
    async dispose() {
      await idle();
      await this.scope.dispose();
    }
  }
  class BySymbol {
    constructor(readonly scope: Scope) {}
    async [Symbol.asyncDispose]() {
      await idle();
      await this.scope[Symbol.asyncDispose]();
    }
  }
  class ByAwaitUsing {
    constructor(readonly scope: Scope) {}
    async dispose() {
      await using _scope = this.scope; // eslint-disable-line @typescript-eslint/no-unused-vars
      await idle();
    }
  }
  const close = async (scope: Scope) => (await idle(), scope.dispose());
  class ByHelper {
    constructor(readonly scope: Scope) {}
    dispose() {
      return close(this.scope);
    }
  }
  const ways = {
    'at once': (b) => b.register(AtOnce, [Scope]),
    'after an await': (b) => b.register(AfterWaiting, [Scope]),
    'in an inherited method': (b) => b.register(class extends AfterWaiting {}, [Scope]),
    'by the symbol': (b) => b.register(BySymbol, [Scope]),
    'by await using': (b) => b.register(ByAwaitUsing, [Scope]),
    'in a helper function': (b) => b.register(ByHelper, [Scope]),
    'through a property': (b) => b.register(AfterWaiting, [constant(undefined)]).withProperty('scope', Scope),
    'in a mixin': (b) => b.register(class {}).withMixin(AfterWaiting, { dependencies: [Scope] }),
    'in what a factory gives': (b) =>
      b.registerFactory((scope) => ({ dispose: async () => (await idle(), scope.dispose()) })),
    'in a class that a factory constructs': (b) => b.registerFactory((scope) => new AfterWaiting(scope)),
    'in what an async factory gives': (b) => b.registerAsyncFactory([Scope], async (scope) => new AfterWaiting(scope)),
    'in a class that a factory function constructs': (b) =>
      b.registerFactory(function make($) {
        return $.isRegistered(Scope) && new ByHelper($);
      }),
    'in a closure that the class keeps': (b) =>
      b.register(
        class {
          readonly dispose: () => Promise<void>;
          constructor(scope: Scope) {
            this.dispose = () => close(scope);
          }
        },
        [Scope],
      ),
    'in onRelease': (b) => b.registerFactory([Scope], (scope) => ({ scope })).onRelease(({ scope }) => close(scope)),
    'in onStopping': (b) => b.registerFactory([Scope], (scope) => ({ scope })).onStopping(({ scope }) => close(scope)),
  };
  for (const [title, wire] of Object.entries(ways)) {
    it(`lets the disposal end, from the scope or from the root: ${title}`, async () => {
      const log: string[] = [];
      const { Older } = probes(log);
      const container = build((b) => [b.register(Older).scoped(), wire(b).as('closer').scoped()]);
      const begin = async (): Promise<Scope> => {
        const scope = container.beginScope();
        scope.resolve(Older);
        await scope.resolveAsync('closer');
        return scope;
      };
      await repeatedlyAsync(async () => {
        expect(await ends((await begin()).dispose())).to.equal(true);
        expect(log.splice(0)).to.eql(['Older']);
      });
      await begin();
      expect(await ends(container.dispose())).to.equal(true);
      expect(log).to.eql(['Older']);
    });
  }

  describe('through a variable, after an await', () => {
    let outer: Scope;
    class Closer {
      async dispose() {
        await idle();
        await outer.dispose();
      }
    }
    const hook = () => idle().then(() => outer.dispose());
    const closers = {
      'in a method': (b) => b.register(Closer),
      'in what a factory gives': (b) => b.registerFactory([], () => ({ [Symbol.asyncDispose]: hook })),
      'in onRelease': (b) => b.register(class {}).onRelease(hook),
      'in onStopping': (b) => b.register(class {}).onStopping(hook),
    };
    for (const [title, wire] of Object.entries(closers)) {
      it(`lets the disposal of the scope, or of the container, end: ${title}`, async () => {
        const container = build((b) => wire(b).as('closer').scoped());
        await repeatedlyAsync(async () => {
          (outer = container.beginScope()).resolve('closer');
          expect(await ends(outer.dispose())).to.equal(true);
        });
        outer = container;
        const last = container.beginScope();
        last.resolve('closer');
        expect(await ends(last.dispose())).to.equal(true);
        expect(await ends(container.dispose())).to.equal(true);
      });
    }

    it("lets the container's disposal end, however a singleton's disposer reaches it", async () => {
      outer = build((b) =>
        b
          .registerInstance({})
          .as('closer')
          .onRelease(() => close(outer)),
      );
      expect(await ends(outer.dispose())).to.equal(true);
    });
  });

  it('lets the disposal end when it disposes the owned value that it is part of', async () => {
    const container = build((b) => b.register(AfterWaiting, [Scope]));
    await repeatedlyAsync(async () => {
      expect(await ends(container.resolve(owned(AfterWaiting)).dispose())).to.equal(true);
    });
  });

  it('still makes every other caller wait for the end', async () => {
    await repeatedlyAsync(async () => {
      const flushed = gate();
      const container = build((b) => {
        b.registerFactory([], () => ({ dispose: () => flushed.opened })).as('older');
        b.register(AfterWaiting, [Scope, 'older']);
      });
      const scope = container.beginScope();
      scope.resolve(AfterWaiting);
      const endings = [scope.dispose(), scope.dispose(), container.dispose()];
      expect(await ends(Promise.race(endings))).to.equal(false);
      flushed.open();
      expect(await ends(Promise.all(endings))).to.equal(true);
    });
  });
});

describeEachEngine('a scoped disposer that disposes the container after an await', (build) => {
  it('lets the disposal end, however it is written, bound or reached', async () => {
    let container: Container;
    const shutdown = { now: () => container.dispose() };
    async function logging() {
      await idle();
      void 'closing the container';
      await container.dispose();
    }
    const throughAnother = async () => {
      const other = build((b) => b.registerInstance({}).as('part').onRelease(logging));
      await idle().then(() => other.dispose());
    };
    for (const dispose of [logging, logging.bind(undefined), () => idle().then(shutdown.now), throughAnother]) {
      container = build((b) =>
        b
          .registerFactory([], () => ({ dispose }))
          .as('closer')
          .scoped(),
      );
      const scope = container.beginScope();
      scope.resolve('closer');
      expect(await ends(scope.dispose())).to.equal(true);
      expect(await ends(container.dispose())).to.equal(true);
    }
  });

  it('makes work that a finished disposer left behind wait like any other caller', async () => {
    const flushed = gate();
    let leftBehind!: Promise<void>;
    const container: Container = build((b) => {
      b.registerInstance({})
        .as('older')
        .onRelease(() => flushed.opened);
      b.registerInstance([])
        .as('newer')
        .onRelease(() => void (leftBehind = idle().then(() => container.dispose())));
    });
    void container.dispose();
    expect(await ends(leftBehind)).to.equal(false);
    flushed.open();
    expect(await ends(leftBehind)).to.equal(true);
  });
});

describe('where there is no AsyncLocalStorage, as in a browser', () => {
  it('awaits each disposer, and lets one dispose its own scope before its first await', async () => {
    const { outputFiles } = await bundle({
      entryPoints: [fileURLToPath(new URL('../../lib/entries/index.ts', import.meta.url))],
      ...{ bundle: true, write: false, globalName: 'tenon', target: 'es2022' },
    });
    const builder = runInNewContext(`${outputFiles[0].text}; new tenon.ContainerBuilder()`);
    const log: string[] = [];
    builder
      .registerInstance({})
      .as('older')
      .onRelease(() => log.push('older'));
    builder
      .registerInstance([])
      .as('newer')
      .onRelease(async () => {
        await container.dispose();
        await idle();
        log.push('newer');
      });
    const container = builder.build();
    expect(await ends(container.dispose())).to.equal(true);
    expect(log).to.eql(['newer', 'older']);
  });
});
