// What `lazy`, `factory`, `index`, `owned`, `argument` and `host` inject.
import { disposeScope } from '../lifetimes/disposal.js';
import { asyncDisposeSymbol, hold } from '../lifetimes/ownership.js';
import { Pending } from '../lifetimes/pending.js';
import { openScope, takeTurn } from '../lifetimes/scope-state.js';
import type { Index, Lazy, ResolveParameters } from '../services/dependency.js';
import { TenonError } from '../services/errors.js';
import { anyKey } from '../services/service.js';
import type { Construction } from './construction.js';
import type { Choices, Link, Node, State } from './graph.js';
import { missingArgument, missingChoice, missingHost } from './messages.js';

type Produce = (
  link: Link,
  scope: State,
  canAwait: boolean,
  consumer?: Construction,
  parameters?: ResolveParameters,
) => unknown;

export function contextOf(link: Link, { node, parameters, host }: Construction): unknown {
  if (link.kind !== 'argument') {
    if (host !== undefined || !node.wantsHost) return host;
  } else if (parameters && Object.hasOwn(parameters, link.name)) return parameters[link.name];
  else if (link.isOptional) return undefined;
  throw new TenonError(
    'unresolved-parameter',
    link.kind === 'argument' ? missingArgument(node.definition, link.name) : missingHost(node.definition),
  );
}

export function lazyOf(
  enter: Produce,
  link: Link,
  scope: State,
  consumer?: Construction,
  parameters?: ResolveParameters,
): Lazy<unknown> {
  let built: [unknown] | undefined;
  return {
    get value() {
      return (built ??= [enter(link, scope, false, consumer, parameters)])[0];
    },
  };
}

export function factoryOf(enter: Produce, link: Link, scope: State, consumer?: Construction): unknown {
  return (parameters?: ResolveParameters) => enter(link, scope, false, consumer, parameters);
}

export function indexOf(enter: Produce, choices: Choices, scope: State, consumer?: Construction): Index<unknown> {
  return {
    get: (key) => enter({ kind: 'keyed', node: chosen(choices, key), key }, scope, false, consumer),
    has: (key) => !!lookUp(choices, key),
    keys: () => [...choices.nodes.keys()].filter((key) => key !== anyKey),
  };
}

export function ownedOf(
  produce: Produce,
  link: Link,
  parent: State,
  canAwait: boolean,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  const scope = openScope(parent, parent.plan, parent.plan.slotCount);
  const dispose = (): Promise<void> => disposeScope(scope);
  const outcome = (failed: boolean, value: unknown): unknown => {
    if (!failed) {
      takeTurn(scope);
      return { value, dispose, [asyncDisposeSymbol]: dispose };
    }
    // Nobody will get this scope, so it ends now; if that fails too, its parent's disposal tells.
    if (!scope.closed) dispose().catch(() => hold(parent, scope, dispose));
    return value;
  };
  let value;
  try {
    value = produce(link, scope, canAwait, consumer, parameters);
  } catch (error) {
    throw outcome(true, error);
  }
  if (!(value instanceof Pending)) return outcome(false, value);
  const pending = new Pending();
  value.wait({ resume: (failed, result) => pending.settle(failed, outcome(failed, result)) });
  return pending;
}

function lookUp({ nodes }: Choices, key: unknown): Node | undefined {
  return nodes.get(key) ?? (key === undefined ? undefined : nodes.get(anyKey));
}

export function chosen(choices: Choices, key: unknown, secret?: boolean): Node {
  const node = lookUp(choices, key);
  if (!node) throw missingChoice(choices, key, secret);
  return node;
}
