import { LRUCache } from 'lru-cache';
import { instanceOwnerOf } from '../../../protocol/instance-owner.js';
import { isAsyncFunction, isFunction } from '../../../util/values.js';
import type { Invocation, Member } from '../../../entries/index.js';
import { cacheKeyOf } from '../cache-key.js';
import { isSharedOnPurpose, type CacheOptions } from '../cache-marks.js';
import { labelOf } from '../../options.js';

/** What an interceptor knows about one method of one registration. */
export interface CachedMethod {
  /** Stands for the method in this process. Names would not do: two registrations or symbols can have the same one. */
  readonly id: number;
  /** Whether the method is known to return a promise. Only then can a call wait for the store. */
  isAsync: boolean;
  /** What tells its registration from others of the same name, or `null` if nothing does. It is found when first needed. */
  qualifiers?: readonly string[] | null;
  /** Whether a call has had to keep its result from other scopes. */
  wasUnshared?: boolean;
}

/**
 * Whether the method's declaration shows that it returns a promise, by `async` or by its emitted return type. That
 * spares the one run by which any other method shows it, and changes nothing else.
 */
export function isDeclaredAsync({ target, method }: Invocation): boolean {
  const implementation: unknown = isFunction(target) && method === 'call' ? target : Reflect.get(target, method);
  if (isAsyncFunction(implementation)) return true;
  const { getMetadata } = Reflect as { getMetadata?: (key: string, target: object, name: string | symbol) => unknown };
  return getMetadata?.('design:returntype', target, method) === Promise;
}

/** Finds the texts that stand for methods in every process, and reports once why a method's results are not stored. */
export class StoredMethods {
  readonly #report: (error: Error) => void;
  readonly #reported = new Set<string>();
  /** The id of the one method that has used each identity, or 0 once a second has. There can be any number of keys. */
  readonly #users = new LRUCache<string, number>({ maxSize: 10_000, sizeCalculation: () => 1 });

  constructor(report: (error: Error) => void) {
    this.#report = report;
  }

  /**
   * The mark's name is not enough, since a mark on a class or a token covers many methods and implementations.
   * The result is `undefined` if nothing tells this method from another, which would then be given its results.
   */
  identityOf(member: Invocation, cached: CachedMethod, options: CacheOptions): string | undefined {
    const { component, method } = member;
    if (cached.qualifiers === undefined) cached.qualifiers = qualifiersOf(member) ?? null;
    const identity = cacheKeyOf([options.name, component.name, component.key, method, ...(cached.qualifiers ?? [])]);
    if (identity === undefined) {
      this.reportNotStored(
        member,
        'other processes cannot recognise a symbol or an object.\nUse strings or numbers as the name of the method and the key of its registration.',
      );
      return undefined;
    }
    if (!cached.qualifiers) {
      this.reportNotStored(
        member,
        'its class has several registrations, which the store cannot tell apart.\nGive each a key, or a service with a name of its own.',
      );
      return undefined;
    }
    if (isSharedOnPurpose(options) || this.#isOnlyUser(identity, cached)) return identity;
    this.reportNotStored(
      member,
      'several containers register its class, which the store cannot tell apart.\nGive @Cache a key that does, or shared: true if they all give the same results.',
    );
    return undefined;
  }

  /** One interceptor may also serve several containers, none of which knows of the others' registrations. */
  #isOnlyUser(identity: string, { id }: CachedMethod): boolean {
    const isOnly = !this.#users.has(identity) || this.#users.get(identity) === id;
    this.#users.set(identity, isOnly ? id : 0);
    return isOnly;
  }

  reportNotStored(member: Member, reason: string, options?: { cause: unknown }): void {
    const message = `A result of ${labelOf(member)} was not cached, because ${reason}`;
    if (this.#reported.has(message)) return;
    this.#reported.add(message);
    this.#report(new Error(message, options));
  }
}

function qualifiersOf(invocation: Invocation): readonly string[] | undefined {
  const owner = instanceOwnerOf(invocation);
  const { key } = invocation.component;
  if (owner?.qualifiers) return owner.qualifiers(key);
  // A container of release 0.2 can tell only whether there is a namesake.
  return owner?.hasNamesake(key) ? undefined : [];
}
