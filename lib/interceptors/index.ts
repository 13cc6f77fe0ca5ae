export { CacheInterceptor } from './cache.js';
export type { CacheInterceptorOptions } from './cache-interceptor-options.js';
export { Cache, Evict, type CacheOptions, type EvictOptions } from './cache-marks.js';
export { Retry, RetryInterceptor, type RetryOptions } from './retry.js';
export type { CacheStore } from './store/cache-store.js';
export { TimingInterceptor, type Timing } from './timing.js';
