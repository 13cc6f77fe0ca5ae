// A shortcut is the reference way for one node, with every choice made ahead that is the same for all its instances.
// It serves a node that never waits and takes nothing from its caller. It runs the same steps as the reference way, and
// hands any unusual state of a slot back to it.
import type { CompilerParts } from '../../protocol/compiler.js';
import { asyncDisposeSymbol, disposeSymbol } from '../../protocol/disposal-symbols.js';
import { innerOf, isEager, mayBeBuiltAbove, targetOf, type Link, type Node } from '../planning/graph.js';
import { checkMarks } from '../planning/marks.js';
import { mayAwaitOwnCode, type Definition } from '../registering/definition.js';
import { constructing, owning, scoping, type Take } from './closures.js';
import type { Construction } from './construction.js';
import { prependToPath } from './errors.js';
import { takeOwnership, takesEveryInstance } from './owning.js';
import { chosenLink } from './relationships.js';
import { cellOf, isPlain, type Cell, type Shortcut, type State } from './runtime.js';
import { building, hasSlotKeys, nothing, outlivesCaller, pageOf, pageSize } from './slots.js';
import { classToConstruct, endInFailure, listSteps, providedValue, type Progress } from './steps.js';

/** What a shortcut falls back on. The reference way hands it over, since it is also what asks for shortcuts. */
export interface ReferenceWay {
  readonly resolveLink: (link: Link, scope: State, canAwait: false, consumer?: Construction) => unknown;
  readonly resolveNode: (cell: Cell, scope: State, canAwait: false, key?: unknown) => unknown;
  readonly findOrConstruct: ReferenceWay['resolveNode'];
}

/** A shortcut follows the second instance, so that what is built only once does not pay for one. */
export function shortenLaterResolves(cell: Cell, instance: unknown, reference: ReferenceWay): void {
  if (cell.isShared && hasSlotKeys(cell)) return;
  if (cell.node.component.lifetime === 'singleton') {
    cell.value = instance;
    cell.mayWait = false;
  } else if (cell.isReadyForShortcut) giveShortcut(cell, reference);
  else if (!(cell.mayWait &&= mayStillWait(cell))) cell.isReadyForShortcut = cell.runtime.engine.takesShortcuts;
}

/** A shortcut cannot wait. So it is safe only once nothing beneath the node, in any scope, can ever be pending again. */
function mayStillWait({ node, runtime, waitingCount }: Cell): boolean {
  const { plan, component, needs, edges } = node;
  if (waitingCount || mayAwaitOwnCode(component.definition) || mayBeBuiltAbove(plan, component)) return true;
  return needs.some((need, position) => cellOf(need, runtime).mayWait && (!edges || isEager(edges[position]!)));
}

/** Under a compiler, the shortcut counts its uses, and is replaced by a compiled one when they are many. */
function giveShortcut(cell: Cell, reference: ReferenceWay): void {
  if (takesFromCall(cell.node)) return;
  // Its dependencies get theirs first, so that it can call them directly.
  for (const need of cell.node.needs) {
    const other = cellOf(need, cell.runtime);
    if (other.isReadyForShortcut && !other.shortcut && need.height < cell.node.height) giveShortcut(other, reference);
  }
  const plain = (cell.shortcut = shortcutOf(cell, reference));
  const { compiler } = cell.runtime.engine;
  if (!compiler) return;
  let uses = 0;
  cell.shortcut = (scope, key) => {
    if (uses++ < compiler.usesBeforeCopy) return plain(scope, key);
    compile(cell, reference, compiler);
    return cell.shortcut!(scope, key);
  };
}

/** Its dependencies are compiled first, so that it can call their copies directly. */
function compile(cell: Cell, reference: ReferenceWay, compiler: CompilerParts): void {
  if (cell.isCompiled || !cell.shortcut) return;
  cell.isCompiled = true;
  for (const need of cell.node.needs) {
    if (need.height < cell.node.height) compile(cellOf(need, cell.runtime), reference, compiler);
  }
  cell.shortcut = shortcutOf(cell, reference, compiler);
}

/** Whether the node, or what it decorates, uses the key, the values or the host of the call that builds it. */
function takesFromCall(node: Node): boolean {
  const inner = innerOf(node);
  return !!node.call || (!!inner && (inner.component.isPerKey || !!inner.extras?.interceptors || takesFromCall(inner)));
}

function shortcutOf(cell: Cell, reference: ReferenceWay, compiler?: CompilerParts): Shortcut {
  const { node, slot } = cell;
  const { definition, tags } = node.component;
  const fail = (error: unknown): unknown => prependToPath(node, error);
  const getters = node.args.map((link) => getterOf(link, cell, reference));
  const hasSteps = !isPlain(node);
  const take = hasSteps ? leftToSteps : taking(node);
  let make: Shortcut;
  if (definition.implementation) {
    const Class = classToConstruct(node.component);
    const takesAll = hasSteps || takesEveryInstance(definition);
    const own = closure(compiler, owning, take, takesAll, asyncDisposeSymbol, disposeSymbol);
    const valuesIn = (scope: State): unknown[] => valuesOf(getters, scope);
    make = closure(compiler, constructing, Class, fail, own, valuesIn, getters.length, ...getters);
  } else {
    let give = definition.kind === 'scope-value' ? providing(definition) : calling(definition.create!, getters);
    if (node.extras?.choices && !hasSteps) give = choosing(node, give, reference);
    // A function may give another kind of object each time, with other marks.
    make = takingEach(give, take, fail);
  }

  if (hasSteps) make = runningSteps(cell, make, reference);
  if (!cell.isShared) return make;

  const mayKeep = (scope: State): boolean =>
    !!scope.parent && (!tags || tags.includes(scope.tag)) && !outlivesCaller(scope);
  const byReference: Shortcut = (scope, key) => reference.findOrConstruct(cell, scope, false, key);
  const paged = slot >= pageSize || cell.runtime.parent ? cell : undefined;
  return closure(compiler, scoping, make, byReference, mayKeep, pageOf, paged, slot % pageSize, building, nothing);
}

/** Calls `factory`, or a compiled copy of it. A tool that rewrites Tenon's code can make the copy fail at this call. */
function closure<Args extends unknown[], Made>(
  compiler: CompilerParts | undefined,
  factory: (...args: Args) => Made,
  ...args: Args
): Made {
  try {
    if (compiler) return compiler.copy(factory)(...args);
  } catch {
    // The plain closure does the same.
  }
  return factory(...args);
}

function getterOf(link: Link, consumer: Cell, reference: ReferenceWay): Shortcut {
  const { resolveLink, resolveNode } = reference;
  if (link.kind === 'all') {
    const members = link.members.map((member) => getterOf(member, consumer, reference));
    return (scope) => valuesOf(members, scope);
  }
  if (link.kind === 'constant') return constantly(link.value);
  const node = targetOf(link);
  const cell = node && cellOf(node, consumer.runtime);
  if (cell?.value !== undefined) return constantly(cell.value);
  if (!cell || link.kind === 'keyed') return (scope) => resolveLink(link, scope, false);
  return cell.shortcut ?? ((scope) => resolveNode(cell, scope, false));
}

function constantly(value: unknown): Shortcut {
  return () => value;
}

function valuesOf(getters: readonly Shortcut[], scope: State): unknown[] {
  const values = new Array<unknown>(getters.length);
  for (let position = 0; position < getters.length; position++) values[position] = getters[position]!(scope);
  return values;
}

function calling(create: (...args: never[]) => unknown, getters: Shortcut[]): Shortcut {
  const call = create as (...args: unknown[]) => unknown;
  const [first, second] = getters as [Shortcut, Shortcut];
  const arity = getters.length;
  return (scope) => {
    if (arity === 1) return call(first(scope));
    return arity === 2 ? call(first(scope), second(scope)) : call(...valuesOf(getters, scope));
  };
}

function providing(definition: Definition): Shortcut {
  return (scope) => providedValue(scope, definition);
}

function choosing(node: Node, chooseKey: Shortcut, { resolveLink }: ReferenceWay): Shortcut {
  const choices = node.extras!.choices!;
  return (scope) => resolveLink(chosenLink(choices, chooseKey(scope), node), scope, false);
}

function taking(node: Node): Take {
  return (scope, instance) => {
    takeOwnership(node.component.definition, scope, instance);
    checkMarks(node, instance);
    return instance;
  };
}

/** The steps give the instance its owner, once it has its properties. */
const leftToSteps: Take = (_scope, instance) => instance;

function takingEach(give: Shortcut, take: Take, fail: (error: unknown) => unknown): Shortcut {
  return (scope) => {
    try {
      return take(scope, give(scope));
    } catch (error) {
      throw fail(error);
    }
  };
}

/** Carries properties, mixins, hooks and interceptors. `make` has done the first step. */
function runningSteps(cell: Cell, make: Shortcut, reference: ReferenceWay): Shortcut {
  const { resolveLink } = reference;
  const steps = listSteps(cell.node, {
    stepFor(links) {
      // A mixin gets its host from its consumer, which only the reference way hands down.
      if (cell.node.needs.some(({ call }) => call?.usesHost)) {
        return (progress) => links.map((link) => resolveLink(link, progress.scope, false, progress as Construction));
      }
      const getters = links.map((link) => getterOf(link, cell, reference));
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
      throw endInFailure(progress, error);
    }
  };
}
