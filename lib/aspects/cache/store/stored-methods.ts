import { instanceOwnerOf } from '../../../protocol/instance-owner.js';
import { isFunction } from '../../../util/values.js';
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
  /** Whether the container has another registration that looks the same to the store. It is found out when first needed. */
  hasNamesake?: boolean | undefined;
}

/** Whether the method's declaration shows that it returns a promise, by `async` or by its emitted return type. */
export function isDeclaredAsync({ target, method }: Invocation): boolean {
  const implementation: unknown = isFunction(target) && method === 'call' ? target : Reflect.get(target, method);
  if (Object.prototype.toString.call(implementation) === '[object AsyncFunction]') return true;
  const { getMetadata } = Reflect as { getMetadata?: (key: string, target: object, name: string | symbol) => unknown };
  return getMetadata?.('design:returntype', target, method) === Promise;
}

/** Finds the texts that stand for methods in every process, and reports once why a method's results are not stored. */
export class StoredMethods {
  readonly #report: (error: Error) => void;
  readonly #reported = new Set<string>();
  /** The id of the one method that has used each identity, or `null` once a second has. */
  readonly #users = new Map<string, number | null>();

  constructor(report: (error: Error) => void) {
    this.#report = report;
  }

  /**
   * The mark's name is not enough, since a mark on a class or a token covers many methods and implementations.
   * The result is `undefined` if nothing tells this method from another, which would then be given its results.
   */
  identityOf(member: Invocation, cached: CachedMethod, options: CacheOptions): string | undefined {
    const { component, method } = member;
    const identity = cacheKeyOf([options.name, component.name, component.key, method]);
    if (identity === undefined) {
      this.reportNotStored(
        member,
        'other processes cannot recognise a symbol or an object.\nUse strings or numbers as the name of the method and the key of its registration.',
      );
      return undefined;
    }
    if (isSharedOnPurpose(options)) return identity;
    // Another process may have stored the other registration's results, though this one has never used it.
    cached.hasNamesake ??= instanceOwnerOf(member)?.hasNamesake(component.key);
    // There can be any number of keys, so their users are not remembered.
    if (!cached.hasNamesake && (component.key !== undefined || this.#isOnlyUser(identity, cached))) return identity;
    this.reportNotStored(
      member,
      'its class has several registrations, which the store cannot tell apart.\nGive @Cache a key that does, or shared: true if they all give the same results.',
    );
    return undefined;
  }

  /** One interceptor may also serve several containers, none of which knows of the others' registrations. */
  #isOnlyUser(identity: string, { id }: CachedMethod): boolean {
    const isOnly = !this.#users.has(identity) || this.#users.get(identity) === id;
    this.#users.set(identity, isOnly ? id : null);
    return isOnly;
  }

  reportNotStored(member: Member, reason: string, options?: { cause: unknown }): void {
    const message = `A result of ${labelOf(member)} was not cached, because ${reason}`;
    if (this.#reported.has(message)) return;
    this.#reported.add(message);
    this.#report(new Error(message, options));
  }
}
