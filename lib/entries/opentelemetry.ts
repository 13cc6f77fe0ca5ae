export { TracingInterceptor, type TracingInterceptorOptions } from '../aspects/tracing.js';
