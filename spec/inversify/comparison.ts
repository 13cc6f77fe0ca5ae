/** What the classes under test have done, in order. */
export const calls: string[] = [];

export const pause = () => new Promise((resolve) => setImmediate(resolve));

/** Classes, fields and which objects are shared, as plain data. */
export function shapeOf(value: unknown, seen: unknown[] = []): unknown {
  if (Array.isArray(value)) return value.map((member) => shapeOf(member, seen));
  if (typeof value !== 'object' || value === null) return value;
  if (seen.includes(value)) return `object ${seen.indexOf(value)} again`;
  seen.push(value);
  const fields = Reflect.ownKeys(value).map((key) => [String(key), shapeOf(Reflect.get(value, key), seen)]);
  return { is: value.constructor.name, ...Object.fromEntries(fields) };
}

/** What a container gives when it is asked twice, and what is called until it has ended. */
export async function observe(resolve: () => unknown, end: () => unknown) {
  calls.length = 0;
  const graph = shapeOf([await resolve(), await resolve()]) as unknown[];
  calls.push('end');
  await end();
  return { graph, calls: [...calls] };
}
