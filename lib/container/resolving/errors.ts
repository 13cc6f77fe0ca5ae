// The errors of a resolve. An error's path is put together while the stack unwinds, so success costs nothing.
import { quote } from '../../util/names.js';
import { isTenonError, TenonError, textOf } from '../../services/errors.js';
import { maxDepth, type Node } from '../planning/graph.js';
import { circular, tooDeep } from '../planning/messages.js';
import { serviceNameOf, titleOf } from '../registering/definition.js';

/** `text` goes on from the name of the node's registration. */
export function errorAt({ component: { definition } }: Node, code: TenonError['code'], text: string): TenonError {
  return new TenonError(code, `${titleOf(definition)} ${text}`, { path: [serviceNameOf(definition)] });
}

export function noScope(node: Node): TenonError {
  const tags = node.component.tags?.map(quote);
  const text =
    `is scoped${tags ? `(${tags.join(', ')}), and no scope here has that tag` : ', so the root container cannot give it'}.\n` +
    `Resolve it from beginScope(${tags?.[0] ?? ''}). A singleton's factory always gets the root.`;
  return errorAt(node, 'no-scope', text);
}

export function asyncRequired(node: Node): TenonError {
  const text =
    'must be awaited.\nUse resolveAsync(), or for singletons await container.start(). lazy(), factory() and index() cannot await.';
  return errorAt(node, 'async-required', text);
}

export function loopAt(node: Node | undefined): TenonError {
  const path = node ? [serviceNameOf(node.component.definition)] : [];
  return new TenonError('circular-dependency', circular(path[0] ?? 'A service'), { path });
}

export function chainTooDeep(): TenonError {
  return new TenonError('too-deep', tooDeep);
}

/** The error as it leaves a node. */
export function prependToPath({ component: { definition } }: Node, error: unknown): TenonError {
  const name = serviceNameOf(definition);
  // A subclass, such as a BuildError from a factory's own builder, would lose what it adds.
  if (!isTenonError(error) || Object.getPrototypeOf(error.constructor) !== Error) {
    const text = `Creating ${titleOf(definition)} failed: ${textOf(error)}`;
    return new TenonError('activation-failed', text, { path: [name], cause: error });
  }
  const { code, cause, path: below } = error;
  if (below.length > maxDepth || (definition.kind === 'selector' && below[0] === name)) return error;
  const path = [name, ...below];
  // A loop may have gone round more than once before it was seen. The path shows it once, from where it was entered.
  if (code === 'circular-dependency' && below[0] === below.at(-1) && name === below.at(-2)) {
    return new TenonError(code, circular(name), { path: path.slice(0, -1) });
  }
  // Factories between the services take stack too, and can use it up before the chain reaches its limit.
  if (cause instanceof RangeError && path.length > maxDepth / 5 && cause.message.includes('stack')) {
    return new TenonError('too-deep', tooDeep, { path });
  }
  return new TenonError(code, textOf(error), 'cause' in error ? { path, cause } : { path });
}
