import { isClass, isFunction } from '../util/values.js';
import { isLazyQuery, isPromise } from './promises.js';

type Query = PromiseLike<unknown>;

/** A query that its caller has just awaited. */
export interface AwaitedQuery {
  /** The outcome of running it. */
  readonly result: Promise<unknown>;
  /** What the caller has passed to the query's own methods, such as `where`. */
  readonly args: readonly unknown[];
  /** Calls the intercepted method for a new query, does to it what the caller did to the first, and runs it. */
  runAgain(this: void): Promise<unknown>;
}

/** What an interceptor does once a lazy query runs. */
export interface QueryWatcher {
  /** Gives what the caller's `await` gets. */
  onAwaited(query: AwaitedQuery): Promise<unknown>;
  /** Gives what the caller gets from another member that runs the query, such as `exec`. */
  onRunByMember?(result: Promise<unknown>): Promise<unknown>;
}

/** One thing that the caller did to a query. It gives the query to go on with. */
interface Step {
  readonly args: readonly unknown[];
  repeatOn(query: Query): Query;
}

/**
 * Gives a stand-in for a lazy query, which runs nothing until the caller does, and has all the query's members.
 *
 * A query cannot simply be awaited twice: Prisma's would repeat its first outcome, and Mongoose's would throw. So the
 * stand-in notes how the caller refines the query, in order to do the same to a new one from `makeQuery`.
 */
export function watchQuery(query: Query, makeQuery: () => unknown, watcher: QueryWatcher): Query {
  return new StandIn(query, makeQuery, watcher, []).proxy;
}

class StandIn implements ProxyHandler<Query> {
  readonly proxy: Query;
  readonly #makeQuery: () => unknown;
  readonly #watcher: QueryWatcher;
  readonly #steps: Step[];
  /** The query of the latest run. One that remembers its outcome then gives a second `await` the final one. */
  #query: Query;
  #awaited: Promise<unknown> | undefined;
  #wasRunByMember = false;

  constructor(query: Query, makeQuery: () => unknown, watcher: QueryWatcher, steps: Step[]) {
    this.#query = query;
    this.#makeQuery = makeQuery;
    this.#watcher = watcher;
    this.#steps = steps;
    // A proxy must give the true value of its target's frozen property, but not of one that the target inherits.
    const hasFixedMember = Reflect.ownKeys(query).some((name) => {
      const member = Reflect.getOwnPropertyDescriptor(query, name);
      return member?.writable === false && !member.configurable;
    });
    this.proxy = new Proxy(hasFixedMember ? (Object.create(query) as Query) : query, this);
  }

  get(_target: Query, name: string | symbol): unknown {
    const member: unknown = Reflect.get(this.#query, name);
    // A getter can refine the query too, as knex's `or` and `not` do.
    if (member === this.#query) return this.#refine({ args: [], repeatOn: (next) => Reflect.get(next, name) as Query });
    if (!isFunction(member) || isClass(member) || name === 'constructor') return member;
    return new Proxy(member, { apply: (_member, _self, args: unknown[]) => this.#call(name, args) });
  }

  set(_target: Query, name: string | symbol, value: unknown): boolean {
    this.#refine({ args: [value], repeatOn: (next) => Object.assign(next, { [name]: value }) });
    return Reflect.set(this.#query, name, value);
  }

  #call(name: string | symbol, args: unknown[]): unknown {
    const callOn = (object: object): unknown => Reflect.apply(Reflect.get(object, name) as () => unknown, object, args);
    // A query that ran as part of a batch transaction must never be run again on its own.
    const isAwaiting = name === 'then' || name === 'catch' || name === 'finally';
    if (isAwaiting) return callOn(this.#wasRunByMember ? this.#runAsItIs() : this.#await());

    const result = callOn(this.#query);
    if (result === this.#query || result === undefined) {
      const proxy = this.#refine({ args, repeatOn: (next) => (callOn(next), next) });
      return result === undefined ? undefined : proxy;
    }
    if (isLazyQuery(result)) {
      const step: Step = { args, repeatOn: (next) => callOn(next) as Query };
      return new StandIn(result, this.#makeQuery, this.#watcher, [...this.#steps, step]).proxy;
    }
    if (!isPromise(result)) return result;
    this.#wasRunByMember = true;
    return this.#watcher.onRunByMember?.(result) ?? result;
  }

  #refine(step: Step): Query {
    this.#steps.push(step);
    this.#awaited = undefined;
    return this.proxy;
  }

  #runAsItIs(): Promise<unknown> {
    const result = run(this.#query);
    return this.#watcher.onRunByMember?.(result) ?? result;
  }

  /** Those who await the query at the same time share one outcome, or each of them would repeat a failed write. */
  #await(): Promise<unknown> {
    if (this.#awaited) return this.#awaited;
    const steps = [...this.#steps];
    const runAgain = (): Promise<unknown> => {
      const query = steps.reduce((next, step) => step.repeatOn(next), this.#makeQuery() as Query);
      if (this.#steps.length === steps.length) this.#query = query;
      return isLazyQuery(query) ? run(query) : Promise.resolve(query);
    };
    const awaited = this.#watcher
      .onAwaited({ result: run(this.#query), args: steps.flatMap((step) => step.args), runAgain })
      .finally(() => {
        if (this.#awaited === awaited) this.#awaited = undefined;
      });
    return (this.#awaited = awaited);
  }
}

/** `Promise.resolve(query)` would start it a moment later, by when the caller may have refined it further. */
function run(query: Query): Promise<unknown> {
  return new Promise((resolve, reject) => void query.then(resolve, reject));
}
