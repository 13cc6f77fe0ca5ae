import { createElement, useEffect, useInsertionEffect, useLayoutEffect, useState, type ReactNode } from 'react';
import type { Scope } from '../entries/index.js';
import { isThenable } from '../util/values.js';
import { ScopeProvider, useScope } from './scope-provider.js';
import { Tenure } from './tenure.js';

interface ChildScopeProps {
  /** For `scoped(tag)` registrations. Another tag means a new scope. */
  tag?: unknown;
  /** Runs once, before any child renders, and is awaited if it gives a promise. Change `key` to begin again. */
  setup?: ((scope: Scope) => unknown) | undefined;
  /** Stands in for the children on the server, and until the scope is open and set up. */
  fallback?: ReactNode;
  /** The default is `console.error`. */
  onDisposeError?: ((error: AggregateError) => unknown) | undefined;
  children?: ReactNode;
}

/**
 * Gives the components beneath it a scope of their own. The scope opens when React commits this component, and is
 * disposed once that has unmounted, after the children's clean-ups.
 *
 * @example <ChildScope key={id} tag="screen" setup={(scope) => scope.provide(OrderId, id)}>…</ChildScope>
 */
export function ChildScope(props: ChildScopeProps): ReactNode {
  const [parent, tag] = [useScope(), props.tag];
  const [last, setLast] = useState({ parent, tag, key: 0 });
  if (last.parent === parent && Object.is(last.tag, tag)) return createElement(Owner, { ...props, ...last });
  // React renders again at once, and the new key makes it unmount all that belonged to the old scope.
  setLast({ parent, tag, key: last.key + 1 });
  return null;
}

type Opened = { readonly scope: Scope } | { readonly error: unknown };

function Owner({
  parent,
  tag,
  setup,
  fallback,
  onDisposeError,
  children,
}: ChildScopeProps & { parent: Scope }): ReactNode {
  const [tenure] = useState(() => new Tenure());
  const [opened, setOpened] = useState<Opened>();

  // StrictMode, Suspense and Activity end other effects and keep the component. This one ends only at the real unmount.
  useInsertionEffect(() => tenure.hold(), [tenure]);
  // This one ends along with the children's effects, which may be well after the commit.
  useEffect(() => tenure.hold(), [tenure]);
  useInsertionEffect(() => void (tenure.onDisposeError = onDisposeError), [tenure, onDisposeError]);

  // A render may be thrown away without a word, so only a commit may open a scope. This still comes before the paint.
  useLayoutEffect(() => {
    if (tenure.hasBegun) return;
    const scope = tenure.begin(parent, tag);
    const result = setup?.(scope);
    if (!isThenable(result)) return setOpened({ scope });
    void Promise.resolve(result)
      .then(
        () => setOpened({ scope }),
        (error: unknown) => setOpened({ error }),
      )
      .finally(tenure.hold());
  }, []);

  if (!opened) return fallback;
  if ('error' in opened) throw opened.error;
  return createElement(ScopeProvider, opened, children);
}
