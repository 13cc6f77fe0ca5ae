import { readyAttribute } from '../../protocol/ready-marks.js';
import { isFunction, isObject } from '../../util/values.js';
import { attribute, type Attribute, type Invocation } from '../../entries/index.js';
import { hasOnly, isOptional } from '../../util/options.js';
import { badOptions, labelOf } from '../options.js';

/** What `@Evict` takes. */
export interface EvictOptions {
  /** The tags whose entries are dropped, or a function of the arguments that gives them. `this` is the real instance. */
  readonly tags: string | readonly string[] | ((this: never, ...args: never[]) => string | readonly string[]);
}

/** What `@Cache` takes. */
export interface CacheOptions {
  /** How long a result is kept once it is there. With 0, only concurrent calls share it. */
  readonly seconds: number;
  /** Gives the seconds for one result, such as a token's remaining life. `seconds` is the most, and 0 keeps nothing. */
  readonly keepFor?: (this: never, result: never) => number;
  /**
   * Gives plain data that stands for the arguments in the entry's key. `this` is the real instance.
   * All scopes then share the entries, so include the tenant or user if the result depends on one.
   */
  readonly key?: (this: never, ...args: never[]) => unknown;
  /** The tags by which the entry can be evicted, or a function of the arguments that gives them. */
  readonly tags?: EvictOptions['tags'];
  /** Says that the result is the same for every scope, although Tenon cannot prove it. */
  readonly shared?: boolean;
  /** Keeps the entries of an async method in the interceptor's `store`, under this name, for all processes. */
  readonly name?: string;
}

/** Marks a method, or all methods of a class, whose results `CacheInterceptor` keeps. */
export const Cache: Attribute<CacheOptions> = /* @__PURE__ */ readyAttribute('Cache', {
  attribute: /* @__PURE__ */ attribute<CacheOptions>('Cache'),
  interceptor: 'CacheInterceptor',
  isUnsafeWithScopeValues: (options) => isObject(options) && !isSharedOnPurpose(options),
});

/** Marks a method after whose success `CacheInterceptor` drops the entries that have one of these tags. */
export const Evict: Attribute<EvictOptions> = /* @__PURE__ */ readyAttribute('Evict', {
  attribute: /* @__PURE__ */ attribute<EvictOptions>('Evict'),
  interceptor: 'CacheInterceptor',
});

/** Whether the mark itself says which calls may share a result, so that the instance does not matter. */
export function isSharedOnPurpose({ key, shared }: Partial<CacheOptions>): boolean {
  return key !== undefined || shared === true;
}

export function checkCacheOptions(options: CacheOptions, invocation: Invocation): void {
  const isWellFormed =
    hasOnly(options, ['seconds', 'keepFor', 'key', 'tags', 'shared', 'name']) &&
    typeof options.seconds === 'number' &&
    options.seconds >= 0 &&
    isOptional(options.keepFor, 'function') &&
    isOptional(options.key, 'function') &&
    isOptional(options.shared, 'boolean') &&
    isOptional(options.name, 'string') &&
    options.name !== '';
  if (isWellFormed) return;
  throw badOptions(
    `@Cache on ${labelOf(invocation)}`,
    'Give seconds as a number of 0 or more. You may add keepFor and key as functions, tags, shared as a boolean and name as a string, and nothing else.',
  );
}

export function checkEvictOptions(options: EvictOptions, invocation: Invocation): void {
  if (hasOnly(options, ['tags']) && options.tags !== undefined) return;
  throw badOptions(
    `@Evict on ${labelOf(invocation)}`,
    `Give tags and nothing else, as in @Evict({ tags: ['prices'] }).`,
  );
}

/** What stands for the call's arguments in the entry's key. */
export function keyDataOf({ key }: CacheOptions, invocation: Invocation): unknown {
  const data: unknown = key ? Reflect.apply(key, invocation.target, invocation.args) : invocation.args;
  if (data !== undefined) return data;
  throw badOptions(
    `@Cache on ${labelOf(invocation)}`,
    'Its key returned nothing, so all calls would share one entry. Return an array, as in (id) => [id], or [] if they should.',
  );
}

/** How many milliseconds this result is kept. */
export function lifeOfResult({ seconds, keepFor }: CacheOptions, invocation: Invocation, result: unknown): number {
  const wanted: unknown = keepFor ? Reflect.apply(keepFor, invocation.target, [result]) : seconds;
  // A time that is worked out from a deadline is negative once that has passed.
  if (typeof wanted === 'number' && !Number.isNaN(wanted)) return Math.max(0, Math.min(wanted, seconds)) * 1000;
  throw badOptions(`@Cache on ${labelOf(invocation)}`, 'Let keepFor return a number of seconds, or 0 to keep nothing.');
}

/** The tags that a mark gives this call, sorted and without repeats. */
export function tagsOf(
  { tags = [] }: Partial<EvictOptions>,
  mark: '@Cache' | '@Evict',
  invocation: Invocation,
): string[] {
  const given: unknown = isFunction(tags) ? Reflect.apply(tags, invocation.target, invocation.args) : tags;
  const list = typeof given === 'string' ? [given] : given;
  if (isListOfTags(list)) return [...new Set(list)].sort();
  throw badOptions(
    `${mark} on ${labelOf(invocation)}`,
    'Give tags as strings, or as a function of the arguments that returns strings, such as (id) => [`user:${id}`].',
  );
}

export function isListOfTags(value: unknown): value is readonly string[] {
  return Array.isArray(value) && [...(value as unknown[])].every((tag) => typeof tag === 'string');
}
