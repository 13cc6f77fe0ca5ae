import { BuildError, ContainerBuilder, type Interceptor, type Invocation, type Problem, token } from 'tenon-di';

export const passThrough: Interceptor = { intercept: (invocation) => invocation.proceed() };

/** Notes each method call in `seen`, by its name. */
export function recorder(seen: unknown[]): Interceptor {
  return { intercept: (invocation) => (seen.push(invocation.method), invocation.proceed()) };
}

/** Notes each call, read and write in `seen`, as its kind and name. */
export function watcher(seen: string[]): Interceptor {
  return {
    appliesTo: () => true,
    intercept: (invocation) => (seen.push(`${invocation.kind} ${String(invocation.method)}`), invocation.proceed()),
  };
}

/** What a consumer gets for `target`, registered with these interceptors. */
export function wrap<T>(target: T, ...interceptors: (Interceptor | ((invocation: Invocation) => unknown))[]): T {
  const Subject = token<unknown>('Subject');
  const builder = new ContainerBuilder();
  builder
    .registerInstance<unknown>(target)
    .as(Subject)
    .interceptedBy(...(interceptors.length ? interceptors : [passThrough]));
  return builder.build().resolve(Subject) as T;
}

/** The problems of a build that must fail. */
export function problemsOf(builder: ContainerBuilder): readonly Problem[] {
  try {
    builder.build();
  } catch (error) {
    if (error instanceof BuildError) return error.problems;
    throw error;
  }
  throw new Error('Expected the build to fail.');
}

/** The reason of a promise that must reject. */
export function rejectionOf(promise: unknown): Promise<unknown> {
  return (promise as Promise<unknown>).then(
    () => Promise.reject(new Error('Expected a rejection.')),
    (error: unknown) => error,
  );
}

/** Makes the method natively async, whatever target the specs are compiled to. Only such a promise is sure to be new. */
export function nativelyAsync(prototype: object, name: string): void {
  const method: unknown = Reflect.get(prototype, name);
  const make = new Function('method', `return { async ${name}(...args) { return method.apply(this, args); } }.${name}`);
  Object.defineProperty(prototype, name, { value: make(method) });
}
