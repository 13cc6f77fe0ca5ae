export { Cache, CacheInterceptor, type CacheInterceptorOptions, type CacheOptions } from './cache.js';
export { Retry, RetryInterceptor, type RetryOptions } from './retry.js';
export { TimingInterceptor, type Timing } from './timing.js';
