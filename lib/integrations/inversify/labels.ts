/** How a service or member reads in a message. It never runs a user's `toString`. */
export function labelOf(value: unknown): string {
  if (typeof value === 'function') return value.name || '(anonymous)';
  if (typeof value === 'symbol') return value.description ?? '(symbol)';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

/** How a name, tag or key reads in a message: as it would be written in code. */
export function literalOf(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : labelOf(value);
}
