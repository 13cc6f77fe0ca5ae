// The errors of a resolve. An error's path is put together while the stack unwinds, so success costs nothing.
import { nameOf, quote } from '../../util/names.js';
import { isTenonError, TenonError, textOf } from '../../services/errors.js';
import { isObject } from '../../util/values.js';
import { undecorated } from '../planning/component.js';
import { edgesOf, isEager, maxDepth, type Choices, type Node } from '../planning/graph.js';
import { circular, tooDeep, withKey } from '../planning/messages.js';
import { mayAwaitOwnCode, serviceNameOf, titleOf } from '../registering/definition.js';
import { cellOf, type Cell, type State } from './runtime.js';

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

/** The node may only be waiting for another, so the error leads on to the registration that is async. */
export function asyncRequired(cell: Cell, scope: State): TenonError {
  const chain = [cell.node];
  for (let node = cell.node; !mayAwaitOwnCode(node.component.definition);) {
    const waiting = edgesOf(node).find(([to, edge]) => isEager(edge) && cellOf(to, cell.runtime).waitingCount);
    if (!waiting) break;
    chain.push((node = waiting[0]));
  }
  const mend =
    scope.starts?.size || cell.runtime.home.starts?.size
      ? 'start() has not finished. Await it first; what start() itself builds must list this as a dependency, or use resolveAsync().'
      : 'Use resolveAsync(), or for singletons await container.start(). lazy() and factory() cannot await; an index() has getAsync().';
  const path = chain.map(({ component }) => serviceNameOf(component.definition));
  return new TenonError('async-required', `${titleOf(chain.at(-1)!.component.definition)} must be awaited.\n${mend}`, {
    path,
  });
}

/** It names no registered key, since the message may reach a client, and the keys may be the other tenants. */
export function missingChoice({ service, links }: Choices, key: unknown, isSecret?: boolean): TenonError {
  const name = nameOf(service);
  const mend = isObject(key)
    ? 'Pass the very object that was registered.'
    : 'Check the key first, or add a registration under anyKey.';
  const text =
    key instanceof Promise
      ? `The key for ${name} is a promise.\nA selector cannot be async: get the key from an async factory, and depend on that.`
      : `${isSecret ? `${name} with the selected key` : withKey(service, key)} is not registered.\n` +
        `It is registered under ${links.size} other key${links.size === 1 ? '' : 's'}. ${mend}`;
  return new TenonError('missing-service', text, { path: [name] });
}

export function loopAt(node: Node | undefined): TenonError {
  const path = node ? [serviceNameOf(node.component.definition)] : [];
  return new TenonError('circular-dependency', circular(path[0] ?? 'A service'), { path });
}

export function chainTooDeep(): TenonError {
  return new TenonError('too-deep', tooDeep);
}

/** An error's path as its message shows it, where that says more than the names of the services. */
const shownPaths = /* @__PURE__ */ new WeakMap<Error, readonly string[]>();

function withPaths(error: TenonError, path: readonly string[], shown: readonly string[]): TenonError {
  const options = 'cause' in error ? { path: shown, cause: error.cause } : { path: shown };
  const remade = Object.assign(new TenonError(error.code, textOf(error), options), { path });
  shownPaths.set(remade, shown);
  return remade;
}

/** The error as it leaves a node that was asked for by key. Its path shows that step as `Payments["card"] (Card)`. */
export function showKey(node: Node, key: unknown, error: unknown): unknown {
  if (!isTenonError(error) || error.code === 'circular-dependency' || error.code === 'too-deep') return error;
  const [name, ...below] = shownPaths.get(error) ?? error.path;
  const title = titleOf(undecorated(node.component).definition);
  const step = `${name}[${quote(key)}]${title === name ? '' : ` (${title})`}`;
  // A message shows a path from two steps on, and an error of the keyed service itself needs its key too.
  return name ? withPaths(error, error.path, below.length ? [step, ...below] : [name, step]) : error;
}

/** The error as it leaves a node. */
export function prependToPath(node: Node, error: unknown): TenonError {
  const { definition } = node.component;
  const name = serviceNameOf(definition);
  // A subclass, such as a BuildError from a factory's own builder, would lose what it adds.
  if (!isTenonError(error) || Object.getPrototypeOf(error.constructor) !== Error) {
    const text = `Creating ${titleOf(definition)} failed: ${textOf(error)}`;
    return new TenonError('activation-failed', text, { path: [name], cause: error });
  }
  const { code, cause, path: below } = error;
  if (below.length > maxDepth) return error;
  // The key that a selector chose may be a setting's value.
  const shown = (!(definition.kind === 'selector' && choosesBySettings(node)) && shownPaths.get(error)) || below;
  if (definition.kind === 'selector' && below[0] === name) return withPaths(error, below, shown);
  const path = [name, ...below];
  // A loop may have gone round more than once before it was seen. The path shows it once, from where it was entered.
  if (code === 'circular-dependency' && below[0] === below.at(-1) && name === below.at(-2)) {
    return new TenonError(code, circular(name), { path: path.slice(0, -1) });
  }
  // Factories between the services take stack too, and can use it up before the chain reaches its limit.
  if (cause instanceof RangeError && path.length > maxDepth / 5 && cause.message.includes('stack')) {
    return new TenonError('too-deep', tooDeep, { path });
  }
  return withPaths(error, path, [name, ...shown.slice(-below.length || shown.length)]);
}

/** Whether a selector's key may be a setting's value: its own, or a field of an object of settings that it needs. */
export function choosesBySettings(node: Node): boolean {
  return !!node.readsSettings || edgesOf(node).some(([to, { role }]) => role !== 'choice' && to.readsSettings);
}
