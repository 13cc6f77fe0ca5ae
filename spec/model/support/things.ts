// The real objects of a program, and the record of what happens to each.
import type { Invocation } from 'tenon-di';
import { extrasOf, formOf } from './program.js';
import type { Constructed, Entry } from './program.js';

export async function turns(count: number): Promise<void> {
  for (let turn = 0; turn < count; turn++) await undefined;
}

/** One object from its creation to its disposal, in ticks of the recorder's clock. A pooled object has several. */
export interface Life {
  label: string;
  entry: Constructed;
  target: Thing;
  args: unknown[];
  properties: unknown[];
  hookArgs: unknown[];
  /** What must outlast it, each with the `owned` values that it came in. */
  dependencies: { life: Life; within: object[] }[];
  disposable: boolean;
  /** Whether its activation hook, if it has one, has finished. */
  ready: boolean;
  createdAt: number;
  /** Properties and hooks come after the constructor, and an object may count as created at either end. */
  completedAt?: number;
  /** The end of the step that created it. */
  settledAt?: number;
  /** Each run of its `onStarted` hook. One that threw is run again by a later `start()`. */
  starts: { beganAt: number; endedAt?: number }[];
  stops: number;
  stopBeganAt?: number;
  stopEndedAt?: number;
  disposals: number;
  disposalBeganAt?: number;
  disposalEndedAt?: number;
  /** What its stopping hook and its disposer threw. */
  failures: { error: Error; at: number }[];
}

/** Every object of a program is one, so that any of them can be an interceptor, a mixin or a part. */
export class Thing {
  /** The caller's own objects have none. */
  declare life: Life;

  /** The interceptors that the call passes through add themselves to the list. */
  work(interceptors: Thing[]): Thing[] {
    return interceptors;
  }

  /** The interceptor of a forwarding factory answers this with what it wraps. */
  unwrap(): Thing[] {
    return [];
  }

  intercept(invocation: Invocation): unknown {
    if (invocation.method === 'work') (invocation.args[0] as Thing[]).push(this);
    return invocation.proceed();
  }
}

const disposalMethods = {
  none: undefined,
  onRelease: 'dispose',
  externallyOwned: 'dispose',
  dispose: 'dispose',
  symbol: Symbol.dispose,
  asyncSymbol: Symbol.asyncDispose,
};

/** What a value holds that was built with it. An `owned` has its value in a field; a `lazy`'s getter must not run. */
export function contentOf(value: unknown): unknown[] {
  if (typeof value !== 'object' || !value || value instanceof Thing) return [];
  if (Array.isArray(value) || 'field0' in value) return Object.values(value);
  const content = Object.getOwnPropertyDescriptor(value, 'value')?.value;
  return content ? [content] : [];
}

/** What a run does when the container calls back. The disposer awaits the promise, if it gets one. */
export interface Callbacks {
  onStopping(life: Life): void;
  onDisposing(life: Life): Promise<unknown> | undefined;
}

export class Recorder {
  readonly lives: Life[] = [];
  /** All that happened, in order. Two ways to run one program must give the same. */
  readonly trace: string[] = [];
  /** The entries whose construction throws at present. */
  readonly failing = new Set<Entry>();
  /** The names of the caller's own objects that the container disposed. */
  readonly wronglyDisposed: string[] = [];
  /** The provided values that a release hook was called with. */
  readonly released: unknown[] = [];
  /** The new parts of each object that `compose` gave. */
  readonly composed = new WeakMap<object, Thing[]>();
  readonly #names = new WeakMap<object, string>();
  readonly #classes = new Map<Entry, new (...args: unknown[]) => Thing>();
  readonly #returned: Thing[] = [];
  readonly #pool: Thing[] = [];
  #clock = 0;

  constructor(private readonly callbacks: Callbacks) {}

  get now(): number {
    return ++this.#clock;
  }

  /** An instance or a provided value. */
  callersObject(name: string): Thing {
    const thing = Object.assign(new Thing(), { dispose: () => this.wronglyDisposed.push(name) });
    this.#names.set(thing, name);
    return thing;
  }

  describe(value: unknown): string {
    if (value instanceof Thing) return this.#names.get(value) ?? this.#livesIn(value)[0]?.life.label ?? 'wrapper';
    if (typeof value === 'function') return 'factory';
    if (typeof value !== 'object' || !value) return String(value);
    return `[${contentOf(value).map((each) => this.describe(each))}]`;
  }

  #livesIn(value: unknown, within: object[] = []): Life['dependencies'] {
    if (!(value instanceof Thing)) return contentOf(value).flatMap((each) => this.#livesIn(each, [...within, value!]));
    return (this.composed.get(value) ?? [value]).flatMap(({ life }) => (life ? [{ life, within }] : []));
  }

  classOf(entry: Constructed): new (...args: unknown[]) => Thing {
    if (this.#classes.has(entry)) return this.#classes.get(entry)!;
    const begin = this.#begin.bind(this);
    const dispose = this.dispose.bind(this);
    class Class extends Thing {
      constructor(...args: unknown[]) {
        super();
        begin(this, entry, args);
      }
    }
    const define = (name: PropertyKey, descriptor: PropertyDescriptor) =>
      Object.defineProperty(Class.prototype, name, { ...descriptor, configurable: true });
    const method = disposalMethods[entry.disposer];
    if (method) {
      define(method, {
        writable: true,
        value(this: Thing) {
          return dispose(this.life, entry.disposer === 'asyncSymbol');
        },
      });
    }
    // Each class has a name of its own for the setter, since accessors of one name conflict in a composition.
    const setProperty = this.#setProperty.bind(this);
    if (extrasOf(entry).properties.length > 0) {
      define(`property of ${entry.name}`, {
        set(this: Thing, value: unknown) {
          setProperty(this.life, value);
        },
      });
    }
    this.#classes.set(entry, Object.defineProperty(Class, 'name', { value: entry.name }));
    return Class;
  }

  #begin(target: Thing, entry: Constructed, args: unknown[]): void {
    const { hook } = extrasOf(entry);
    if (!hook) this.failIfTold(entry);
    target.life = {
      label: `${entry.name}#${this.lives.length}`,
      entry,
      target,
      args,
      // An absent optional property is not set at all.
      properties: extrasOf(entry).properties.map(() => undefined),
      hookArgs: [],
      dependencies: this.#livesIn(args),
      disposable: entry.disposer !== 'none' && entry.disposer !== 'externallyOwned',
      ready: !hook,
      createdAt: this.now,
      starts: [],
      stops: 0,
      disposals: 0,
      failures: [],
    };
    this.lives.push(target.life);
    this.trace.push(`new ${target.life.label} ${this.describe(args)}`);
  }

  #setProperty(life: Life, value: unknown): void {
    life.properties[0] = value;
    life.dependencies.push(...this.#livesIn(value));
    life.completedAt = this.now;
    this.trace.push(`set ${life.label} ${this.describe(value)}`);
  }

  acquire(entry: Constructed, args: unknown[]): Thing {
    const at = this.#pool.findIndex(({ life }) => life.entry === entry);
    if (at < 0) return new (this.classOf(entry))(...args);
    this.#begin(this.#pool[at]!, entry, args);
    return this.#pool.splice(at, 1)[0]!;
  }

  /** Pooled objects come back only here, so that each keeps one life while a step's results are being compared. */
  endStep(): void {
    for (const life of this.lives) life.settledAt ??= this.now;
    this.#pool.push(...this.#returned.splice(0));
  }

  activate({ life }: Thing, hookArgs: unknown[]): void {
    this.trace.push(`activate ${life.label} ${this.describe(hookArgs)}`);
    life.completedAt = this.now;
    this.failIfTold(life.entry);
    life.hookArgs = hookArgs;
    life.ready = true;
  }

  async start(life: Life): Promise<void> {
    const run: Life['starts'][0] = { beganAt: this.now };
    life.starts.push(run);
    this.trace.push(`start ${life.label}`);
    await turns(life.entry.delay);
    run.endedAt = this.now;
    if (extrasOf(life.entry).onStarted === 'throws') throw new Error(`${life.label} would not start`);
  }

  async stop(life: Life): Promise<void> {
    life.stops++;
    life.stopBeganAt = this.now;
    this.trace.push(`stop ${life.label}`);
    await turns(life.entry.delay);
    this.callbacks.onStopping(life);
    life.stopEndedAt = this.now;
    this.#failToEnd(life, 'stop');
  }

  dispose(life: Life, slowly: boolean): void | Promise<void> {
    life.disposals++;
    life.disposalBeganAt = this.now;
    // Only under class interception does this call reach the interceptors, which must then be alive.
    const interceptors = life.target.work([]);
    life.dependencies.push(...this.#livesIn(interceptors));
    this.trace.push(`dispose ${life.label} ${this.describe(interceptors)}`);
    const end = () => {
      life.disposalEndedAt = this.now;
      this.trace.push(`disposed ${life.label}`);
      if (formOf(life.entry) === 'pooled') this.#returned.push(life.target);
      this.#failToEnd(life, 'close');
    };
    const awaited = this.callbacks.onDisposing(life) ?? (slowly ? turns(life.entry.delay) : undefined);
    return awaited ? awaited.then(end) : end();
  }

  #failToEnd(life: Life, verb: 'stop' | 'close'): void {
    if (!life.entry.disposerThrows) return;
    const error = new Error(`${life.label} would not ${verb}`);
    life.failures.push({ error, at: this.now });
    throw error;
  }

  release(value: unknown): void {
    this.released.push(value);
    this.trace.push(`release ${this.describe(value)}`);
  }

  failIfTold(entry: Entry): void {
    if (this.failing.has(entry)) throw new Error(`${entry.name} was told to fail`);
  }
}
