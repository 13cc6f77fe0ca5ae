import { context, SpanStatusCode, trace, type Span, type Tracer } from '@opentelemetry/api';
import { nameOf } from '../util/names.js';
import { hasOnly } from '../util/options.js';
import { isFunction, isObject } from '../util/values.js';
import type { Interceptor, Invocation } from '../entries/index.js';
import { observeCall } from './call-end.js';
import { badOptions, labelOf } from './options.js';

/** What `TracingInterceptor` takes. */
export interface TracingInterceptorOptions {
  /** Starts the spans. The default is the tracer `tenon-di` of the global provider. */
  readonly tracer?: Tracer;
}

/** Runs each method call in an active OpenTelemetry span named `Class.method`. It never records arguments or results. */
export class TracingInterceptor implements Interceptor {
  /** It acts on no mark. To limit it to marked methods, give `registerInterceptor` a mark of your own. */
  static readonly handlesAttributes: NonNullable<Interceptor['handlesAttributes']> = [];

  readonly #tracer: Tracer | undefined;

  constructor(options: TracingInterceptorOptions = {}) {
    if (!hasOnly(options, ['tracer']) || (options.tracer !== undefined && !isTracer(options.tracer))) {
      throw badOptions(
        'TracingInterceptor',
        `Pass nothing, or { tracer } with a tracer such as trace.getTracer('shop').`,
      );
    }
    this.#tracer = options.tracer;
  }

  /** Proceeds inside a new span, which ends when the method returns, its promise settles or its generator finishes. */
  intercept(invocation: Invocation): unknown {
    // The global provider is asked at each call, because the SDK may be started after the container is built.
    const span = (this.#tracer ?? trace.getTracer('tenon-di')).startSpan(labelOf(invocation));
    const spanContext = trace.setSpan(context.active(), span);
    return observeCall(
      invocation.proceed,
      (end) => {
        if (end.outcome === 'failure') recordFailure(span, end.error);
        span.end();
      },
      (step) => context.with(spanContext, step),
    );
  }
}

function isTracer(value: unknown): boolean {
  return isObject(value) && isFunction(value.startSpan);
}

/** Anything can be thrown, and an error from another realm is no instance of `Error`. */
function isError(value: unknown): value is Error {
  return isObject(value) && typeof value.message === 'string';
}

function recordFailure(span: Span, error: unknown): void {
  const message = isError(error) ? error.message : nameOf(error);
  span.setStatus({ code: SpanStatusCode.ERROR, message });
  // `_OTHER` is what OpenTelemetry's conventions give an error of no known type.
  span.setAttribute('error.type', isError(error) ? typeOf(error) : '_OTHER');
  if (!isError(error)) return span.recordException(message);
  const { name, code } = error as Error & { code?: string };
  span.recordException({ name, message, ...(code && { code }), stack: stackWithCauses(error) });
}

/** A subclass of `Error` has its own `name` only if it sets one. */
function typeOf({ name, constructor }: Error): string {
  return (name !== 'Error' && name) || nameOf(constructor);
}

/** A span has no field for a cause, so each follows in the stack trace, as on other platforms. */
function stackWithCauses(error: Error): string {
  const chain = new Set<unknown>([error]);
  for (const each of chain) if (isError(each) && each.cause !== undefined && chain.size < 20) chain.add(each.cause);
  return [...chain]
    .map((each) => (isError(each) ? (each.stack ?? `${typeOf(each)}: ${each.message}`) : nameOf(each)))
    .join('\nCaused by: ');
}
