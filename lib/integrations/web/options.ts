import { TenonError, type Scope } from '../../index.js';

/** Refuses, at start-up, what would otherwise fail on every request. `usage` is a correct call. */
export function checkOptions(
  usage: string,
  container: Scope,
  callbacks: Record<string, unknown>,
  others: object,
): void {
  // Fastify passes on options of its own, such as `prefix`. None that is a function is known.
  const unknown = Object.entries(others).find(([, value]) => typeof value === 'function');
  if (unknown) throw new TenonError('invalid-registration', `There is no option ${unknown[0]}.\nCall it as ${usage}.`);
  if (typeof container?.beginScope !== 'function') {
    throw new TenonError(
      'invalid-registration',
      `Request scopes need a container.\nPass what builder.build() returns: ${usage}.`,
    );
  }
  for (const [name, callback] of Object.entries(callbacks)) {
    if (callback !== undefined && typeof callback !== 'function') {
      throw new TenonError('invalid-registration', `${name} is not a function.\nPass one, or leave it out: ${usage}.`);
    }
  }
}

/** Gives a disposal error to the user's callback, or else to the log. Nobody awaits this, so it never rejects. */
export async function reportDisposeError<Request>(
  error: AggregateError,
  request: Request,
  onDisposeError: ((error: AggregateError, request: Request) => unknown) | undefined,
  log: (message: string, error: unknown) => void,
): Promise<void> {
  if (onDisposeError) {
    try {
      await onDisposeError(error, request);
      return;
    } catch (failure) {
      log('onDisposeError failed.', failure);
    }
  }
  log('A request scope failed to dispose.', error);
}
