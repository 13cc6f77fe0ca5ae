// All that this adapter changes on Hono's objects. It touches only the context, which lasts for one request:
// - It gets the key of protocol/exchange.ts, under which its scopes are kept.
// - Its `json` and `text` are wrapped.
// On `@hono/node-server`, see also `closeQueuedResponse` in shared/node-patches.ts.
import type { Context } from 'hono';

type Answer = (...args: unknown[]) => Response;

/**
 * Gives a function that tells whether the context's response was made by `json` or `text`, which never stream. Any
 * other response has to be read to find that out, and then sent as a copy. So this leaves most responses untouched.
 */
export function watchPlainAnswers(context: Context): () => boolean {
  let last: Response | undefined;
  for (const name of ['json', 'text'] as const) {
    const answer = context[name] as Answer;
    const value: Answer = (...args) => (last = answer.apply(context, args));
    // In Hono 5 they are getters of the class, which an assignment cannot replace.
    Reflect.defineProperty(context, name, { value, writable: true, configurable: true });
  }
  return () => context.res === last;
}
