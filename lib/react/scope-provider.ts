import { createContext, createElement, useContext, type ReactNode } from 'react';
import { TenonError, type Scope } from '../entries/index.js';

const NearestScope = /* @__PURE__ */ createContext<Scope | undefined>(undefined);

/** Gives the components beneath it a scope of yours, usually the container. It never disposes that scope. */
export function ScopeProvider({ scope, children }: { scope: Scope; children?: ReactNode }): ReactNode {
  if (typeof scope?.beginScope !== 'function') {
    throw new TenonError('no-scope', 'ScopeProvider needs a scope.\nPass it what build() or beginScope() gives.');
  }
  return createElement(NearestScope, { value: scope }, children);
}

/** The scope of the nearest `ChildScope` or `ScopeProvider`. */
export function useScope(): Scope {
  const scope = useContext(NearestScope);
  if (scope) return scope;
  throw new TenonError('no-scope', 'This component has no scope.\nPut <ScopeProvider scope={container}> above it.');
}
