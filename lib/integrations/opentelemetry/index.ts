export { TracingInterceptor, type TracingInterceptorOptions } from './tracing.js';
