// What the server or runtime under Hono can tell an adapter.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context } from 'hono';
import { isFunction } from '../../util/values.js';
import { isExecutionContext, type ExecutionContext } from '../shared/execution-context.js';
import { onResponseEnd } from '../shared/response-end.js';

/** What `@hono/node-server` puts in `context.env`. */
interface NodeBindings {
  readonly incoming: IncomingMessage;
  readonly outgoing: ServerResponse;
}

function nodeBindingsOf(context: Context): NodeBindings | undefined {
  const bindings = context.env as Partial<Record<keyof NodeBindings, { writeHead?: unknown }>> | undefined;
  return bindings?.incoming && isFunction(bindings.outgoing?.writeHead) ? (bindings as NodeBindings) : undefined;
}

export function executionContextOf(context: Context): ExecutionContext | undefined {
  // Hono throws where there is none, which is too slow for each request on a server that is known to have none.
  if (nodeBindingsOf(context)) return undefined;
  try {
    return isExecutionContext(context.executionCtx) ? context.executionCtx : undefined;
  } catch {
    return undefined;
  }
}

/** On Node, calls back once nothing more can be sent. That covers bodies which the server never reads or cancels. */
export function onNodeResponseEnd(context: Context, listener: () => void): void {
  const bindings = nodeBindingsOf(context);
  if (bindings) onResponseEnd(bindings.incoming, bindings.outgoing, listener, (work) => setTimeout(work));
}
