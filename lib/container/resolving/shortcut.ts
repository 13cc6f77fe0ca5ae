// A shortcut is the reference way for one node, with every choice made ahead that is the same for all its instances.
// It serves a node that never waits and takes nothing from its caller. It runs the same steps as the reference way, and
// hands any unusual state of a slot back to it.
import { giveAssembly } from './assembly.js';
import type { CompilerParts } from '../../protocol/compiler.js';
import { innerOf, targetOf, type Link, type Node } from '../planning/graph.js';
import type { Definition } from '../registering/definition.js';
import { constructing, scoping } from './closures.js';
import { prependToPath } from './errors.js';
import { settleDisposal, takeOwnership } from './owning.js';
import { failureOf, fetching, findOrConstruct, resolveLink, resolveNode } from './reference.js';
import { chosenLink } from './relationships.js';
import { cellOf, type Cell, type Shortcut, type State } from './runtime.js';
import { building, nothing, outlivesCurrentScope, pageOf, pageSize } from './slots.js';
import { classToConstruct, isPlain, listSteps, providedValue, type Progress } from './steps.js';

/** Under a compiler, the shortcut counts its uses, and is replaced by a compiled one when they are many. */
export function giveShortcut(cell: Cell, compiler: CompilerParts | undefined): void {
  if (takesFromCall(cell.node)) return;
  if (cell.mayWait) return giveAssembly(cell);
  // Its dependencies get theirs first, so that it can call them directly.
  for (const need of cell.node.needs) {
    const other = cellOf(need, cell.runtime);
    if (other.isReadyForShortcut && !other.shortcut && need.height < cell.node.height) giveShortcut(other, compiler);
  }
  settleDisposal(cell);
  const plain = (cell.shortcut = shortcutOf(cell));
  if (!compiler) return;
  let uses = 0;
  cell.shortcut = (scope, key) => {
    if (uses++ < compiler.usesBeforeCopy) return plain(scope, key);
    compile(cell, compiler);
    return cell.shortcut!(scope, key);
  };
}

function compile(cell: Cell, compiler: CompilerParts): void {
  if (cell.isCompiled || !cell.shortcut) return;
  cell.isCompiled = true;
  cell.shortcut = shortcutOf(cell, compiler);
}

/** Whether the node, or what it decorates, uses the key, the values or the host of the call that builds it. */
function takesFromCall(node: Node): boolean {
  const inner = innerOf(node);
  return !!node.call || (!!inner && (inner.component.isPerKey || !!inner.extras?.interceptors || takesFromCall(inner)));
}

function shortcutOf(cell: Cell, compiler?: CompilerParts): Shortcut {
  const { node, slot } = cell;
  const { definition, lifetime, tags } = node.component;
  const fail = (error: unknown): unknown => prependToPath(node, error);
  const getters = node.args.map((link) => getterOf(link, cell, compiler));
  const isScopeValue = definition.kind === 'scope-value';
  let make: Shortcut;
  if (definition.implementation) {
    const valuesIn = (scope: State): unknown[] => valuesOf(getters, scope);
    make = closure(
      compiler,
      constructing,
      classToConstruct(node.component),
      fail,
      valuesIn,
      getters.length,
      ...getters,
    );
  } else if (isScopeValue) make = providing(definition, fail);
  else make = calling(definition.create!, getters, fail);

  if (!isPlain(node)) make = runningSteps(cell, make, compiler);
  else {
    if (node.extras?.choices) make = choosing(cell, make, fail);
    if (cell.disposal !== 'never' && !isScopeValue) make = owning(cell, make, fail);
  }
  if (lifetime !== 'scoped' || isScopeValue) return make;

  const mayKeep = (scope: State): boolean =>
    !!scope.parent && (!tags || tags.includes(scope.tag)) && !outlivesCurrentScope(scope);
  const byReference: Shortcut = (scope, key) => findOrConstruct(cell, scope, false, key);
  const page = Math.floor(slot / pageSize);
  return closure(compiler, scoping, make, byReference, mayKeep, pageOf, page, slot % pageSize, building, nothing);
}

/** Calls `factory`, or a compiled copy of it. A tool that rewrites Tenon's code can make the copy fail at this call. */
function closure<Args extends unknown[]>(
  compiler: CompilerParts | undefined,
  factory: (...args: Args) => Shortcut,
  ...args: Args
): Shortcut {
  try {
    if (compiler) return compiler.copy(factory)(...args);
  } catch {
    // The plain closure does the same.
  }
  return factory(...args);
}

function getterOf(link: Link, consumer: Cell, compiler: CompilerParts | undefined): Shortcut {
  if (link.kind === 'all') {
    const members = link.members.map((member) => getterOf(member, consumer, compiler));
    return (scope) => valuesOf(members, scope);
  }
  if (link.kind === 'constant') return constantly(link.value);
  const node = targetOf(link);
  if (!node) return (scope) => resolveLink(link, scope, false);
  const cell = cellOf(node, consumer.runtime);
  if (compiler) compile(cell, compiler);
  if (cell.value !== undefined) return constantly(cell.value);
  const key = link.kind === 'keyed' ? link.key : undefined;
  return (key === undefined && cell.shortcut) || ((scope) => resolveNode(cell, scope, false, key));
}

function constantly(value: unknown): Shortcut {
  return () => value;
}

function valuesOf(getters: readonly Shortcut[], scope: State): unknown[] {
  const values = new Array<unknown>(getters.length);
  for (let position = 0; position < getters.length; position++) values[position] = getters[position]!(scope);
  return values;
}

type Fail = (error: unknown) => unknown;

function calling(create: (...args: never[]) => unknown, getters: Shortcut[], fail: Fail): Shortcut {
  const call = create as (...args: unknown[]) => unknown;
  const [first, second] = getters as [Shortcut, Shortcut];
  const arity = getters.length;
  return (scope) => {
    try {
      if (arity === 1) return call(first(scope));
      return arity === 2 ? call(first(scope), second(scope)) : call(...valuesOf(getters, scope));
    } catch (error) {
      throw fail(error);
    }
  };
}

function providing(definition: Definition, fail: Fail): Shortcut {
  return (scope) => {
    try {
      return providedValue(scope, definition);
    } catch (error) {
      throw fail(error);
    }
  };
}

function choosing({ node, runtime }: Cell, chooseKey: Shortcut, fail: Fail): Shortcut {
  const choices = node.extras!.choices!;
  return (scope) => {
    const key = chooseKey(scope);
    try {
      const link = chosenLink(choices, key, node.readsSettings);
      return link.kind === 'keyed'
        ? resolveNode(cellOf(link.node, runtime), scope, false, link.key)
        : resolveLink(link, scope, false);
    } catch (error) {
      throw fail(error);
    }
  };
}

function owning(cell: Cell, make: Shortcut, fail: Fail): Shortcut {
  return (scope) => {
    const instance = make(scope);
    try {
      takeOwnership(cell, scope, instance);
    } catch (error) {
      throw fail(error);
    }
    return instance;
  };
}

/** Carries properties, mixins, hooks and interceptors. `make` has done the first step. */
function runningSteps(cell: Cell, make: Shortcut, compiler: CompilerParts | undefined): Shortcut {
  const steps = listSteps(cell.node, {
    stepFor(links) {
      // A mixin gets its host from its consumer, which only the reference way hands down.
      if (cell.node.needs.some(({ call }) => call?.usesHost)) return fetching.stepFor(links);
      const getters = links.map((link) => getterOf(link, cell, compiler));
      return ({ scope }) => valuesOf(getters, scope);
    },
    fetch: (link, { scope }) => [resolveLink(link, scope, false)],
  });
  return (scope, key) => {
    let input = make(scope);
    const progress: Progress = {
      cell,
      scope,
      key,
      parameters: undefined,
      instance: undefined,
      isUnowned: false,
      hosting: undefined,
      hookValues: undefined,
      mixins: undefined,
      interceptors: undefined,
    };
    try {
      for (let next = 1; next < steps.length; next++) input = steps[next]!(progress, input as never);
      return input;
    } catch (error) {
      throw failureOf(progress, error);
    }
  };
}
