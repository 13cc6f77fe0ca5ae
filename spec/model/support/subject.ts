// Turns entries into real registrations, whose objects keep a record of what happens to them.
import { all, anyKey, factory, index, keyed, lazy, optional, owned, Scope, token } from 'tenon-di';
import type { ContainerBuilder, Dependency, Registration } from 'tenon-di';
import { scopeValues, services } from './program.js';
import type { Component, Decorator, Entry, Key, Need, Offer } from './program.js';

const tokens = new Map([...services, ...scopeValues].map((name) => [name as string, token<unknown>(name)]));
export const tokenOf = (service: string) => tokens.get(service)!;

export function dependencyOf(need: Need): Dependency<unknown> {
  switch (need.kind) {
    case 'service':
      return need.key ? keyed(tokenOf(need.service), need.key) : tokenOf(need.service);
    case 'everyKey':
      return keyed(tokenOf(need.service), anyKey);
    case 'index':
      return index(tokenOf(need.service));
    case 'scope':
      return Scope;
    default:
      return { all, optional, lazy, factory, owned }[need.kind](dependencyOf(need.of));
  }
}

export async function turns(count: number): Promise<void> {
  for (let turn = 0; turn < count; turn++) await undefined;
}

/** The life of one object, in ticks of the subject's clock. */
export interface Life {
  entry: Component | Decorator;
  args: unknown[];
  disposable: boolean;
  /** Whether its activation hook, if it has one, has finished. */
  ready: boolean;
  createdAt: number;
  /** Properties and hooks come after the constructor, and an object may count as created at either end. */
  completedAt?: number;
  disposals: number;
  disposalBeganAt?: number;
  disposalEndedAt?: number;
  disposalError?: Error;
}

export interface Thing {
  life: Life;
  last?: unknown;
}

export class Subject {
  readonly lives: Life[] = [];
  /** The entries whose construction throws at present. */
  readonly failing = new Set<Entry>();
  readonly instances = new Map<unknown, object>();
  /** The names of the caller's own objects that the container disposed. */
  readonly wronglyDisposed: string[] = [];
  #clock = 0;

  /** An instance or a provided value. */
  callersObject(name: string, key?: Key): { key?: Key } {
    return Object.assign({ key }, { dispose: () => this.wronglyDisposed.push(name) });
  }

  register(builder: ContainerBuilder, entry: Entry): void {
    const dependencies = 'needs' in entry ? entry.needs.map(dependencyOf) : [];
    if (entry.kind === 'scopeValue') {
      builder.registerScopeValue(tokenOf(entry.service));
    } else if (entry.kind === 'selector') {
      const select = (...args: unknown[]) => (args[0] as { key?: Key } | undefined)?.key ?? entry.key;
      builder.registerSelector(tokenOf(entry.service), dependencies, select);
    } else if (entry.kind === 'instance') {
      this.instances.set(entry, this.callersObject(entry.name));
      expose(builder.registerInstance(this.instances.get(entry)), entry.offers);
    } else if (entry.kind === 'decorator') {
      const service = tokenOf(entry.service);
      this.#release(builder.registerDecorator(service, this.#classOf(entry), [service, ...dependencies]), entry);
    } else {
      const registration = this.#component(builder, entry, dependencies);
      expose(registration, entry.offers);
      if (entry.tag) registration.scoped(entry.tag);
      else registration.withLifetime(entry.lifetime);
      if (entry.form !== 'forward') this.#release(registration, entry);
    }
  }

  #component(builder: ContainerBuilder, entry: Component, dependencies: Dependency<unknown>[]): Registration<Thing> {
    const Class = this.#classOf(entry);
    const activate = ({ life }: Thing) => {
      this.#failIfTold(entry);
      life.ready = true;
      life.completedAt = this.now;
    };
    switch (entry.form) {
      case 'class':
        return builder.register(Class, dependencies);
      case 'intercepted':
        return builder.register(Class, dependencies).interceptedBy((invocation) => invocation.proceed());
      case 'property':
        if (dependencies.length === 0) return builder.register(Class, []);
        return builder.register(Class, dependencies.slice(0, -1)).withProperty('last', dependencies.at(-1)!);
      case 'hook':
        return builder.register(Class, dependencies).onActivated(activate);
      case 'asyncHook':
        return builder
          .register(Class, dependencies)
          .onActivatedAsync((it) => turns(entry.delay).then(() => activate(it)));
      case 'factory':
        return builder.registerFactory(dependencies, (...args) => new Class(...args));
      case 'locator':
        return builder.registerFactory((scope) => new Class(...dependencies.map((each) => scope.resolve(each))));
      case 'asyncFactory':
        return builder.registerAsyncFactory(dependencies, (...args) =>
          this.#noteDelivery(turns(entry.delay).then(() => new Class(...args))),
        );
      case 'asyncLocator':
        return builder.registerAsyncFactory((scope) =>
          this.#noteDelivery(
            turns(entry.delay)
              .then(() => Promise.all(dependencies.map((each) => scope.resolveAsync(each))))
              .then((args) => new Class(...args)),
          ),
        );
      case 'forward':
        return builder.registerFactory(dependencies, (first) => (this.#failIfTold(entry), first as Thing));
    }
  }

  /** The note is taken just before the container hears of the object. */
  #noteDelivery(made: Promise<Thing>): Promise<Thing> {
    made.then(({ life }) => (life.completedAt = this.now)).catch(() => {});
    return made;
  }

  #classOf(entry: Component | Decorator): new (...args: unknown[]) => Thing {
    const hasHook = entry.kind === 'component' && (entry.form === 'hook' || entry.form === 'asyncHook');
    const beginLife = (args: unknown[]): Life => {
      // An absent optional property is not set at all.
      if (entry.kind === 'component' && entry.form === 'property') args.length = entry.needs.length;
      if (!hasHook) this.#failIfTold(entry);
      const disposable = entry.disposer !== 'none' && entry.disposer !== 'externallyOwned';
      this.lives.push({ entry, args, disposable, ready: !hasHook, createdAt: ++this.#clock, disposals: 0 });
      return this.lives.at(-1)!;
    };
    const complete = (life: Life) => (life.completedAt = this.now);
    class Class implements Thing {
      readonly life: Life;
      constructor(...args: unknown[]) {
        this.life = beginLife(args);
      }
      set last(value: unknown) {
        this.life.args[entry.needs.length - 1] = value;
        complete(this.life);
      }
    }

    const method = {
      none: undefined,
      onRelease: 'dispose',
      externallyOwned: 'dispose',
      dispose: 'dispose',
      symbol: Symbol.dispose,
      asyncSymbol: Symbol.asyncDispose,
    }[entry.disposer];
    const dispose = (life: Life) => this.#dispose(life, entry.disposer === 'asyncSymbol');
    if (method) {
      Object.defineProperty(Class.prototype, method, {
        value(this: Thing) {
          return dispose(this.life);
        },
      });
    }
    return Object.defineProperty(Class, 'name', { value: entry.name });
  }

  #release(registration: Registration<Thing>, { disposer }: Component | Decorator): void {
    if (disposer === 'onRelease') registration.onRelease(({ life }) => this.#dispose(life, true));
    if (disposer === 'externallyOwned') registration.externallyOwned();
  }

  #dispose(life: Life, slowly: boolean): void | Promise<void> {
    life.disposals++;
    life.disposalBeganAt = ++this.#clock;
    const end = () => {
      life.disposalEndedAt = ++this.#clock;
      if (life.entry.disposerThrows) throw (life.disposalError = new Error(`${life.entry.name} would not close`));
    };
    return slowly ? turns(life.entry.delay).then(end) : end();
  }

  #failIfTold(entry: Entry): void {
    if (this.failing.has(entry)) throw new Error(`${entry.name} was told to fail`);
  }

  get now(): number {
    return ++this.#clock;
  }
}

function expose<T>(registration: Registration<T>, offers: Offer[]): void {
  for (const { service, key } of offers) {
    if (key) registration.keyed(tokenOf(service), key === 'any' ? anyKey : key);
    else registration.as(tokenOf(service));
  }
}
