export { CacheInterceptor } from '../aspects/cache/cache.js';
export type { CacheInterceptorOptions } from '../aspects/cache/cache-interceptor-options.js';
export { Cache, Evict, type CacheOptions, type EvictOptions } from '../aspects/cache/cache-marks.js';
export { Retry, RetryInterceptor, type RetryOptions } from '../aspects/retry.js';
export type { CacheStore } from '../aspects/cache/store/cache-store.js';
export { TimingInterceptor, type Timing } from '../aspects/timing.js';
