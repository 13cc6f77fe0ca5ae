import { TenonError } from '../services/errors.js';
import type { Pending } from './pending.js';

/** Disposes, releases or stops an instance. */
export type Disposer = (instance: unknown) => unknown;

/** One thing that a scope must do when it ends. They form a list, newest first. */
export interface Duty {
  readonly instance: unknown;
  readonly disposer: Disposer;
  /** The registration of the instance. A duty that has none waits for another scope's disposal. */
  readonly origin: unknown;
  /** Tells which container the scope belongs to. */
  readonly owners: Owners;
  older: Duty | undefined;
  /** Set just before the disposer is called. From then on the instance has no owner. */
  isDone: boolean;
}

/** Says, for the whole container, which objects have an owner: those whose entry is not done. */
type Owners = WeakMap<object, Pick<Duty, 'isDone'>>;

/** A value given to `provide`. They form a list, newest first, which is replaced and never changed. */
export interface Provision {
  readonly service: unknown;
  readonly value: unknown;
  /** Tells which of two values was provided later. */
  readonly serial: number;
  readonly older: Provision | undefined;
  /** What a wrapper of the value is kept under. It is made on demand, and the copy in a new list has the same. */
  identity?: object;
}

/** Something under way that the disposal of its scope waits for. */
export interface Work {
  readonly scope: ScopeState;
  readonly task: 'construction' | 'onStarted hook' | 'onStopping hook' | 'disposer' | 'keepOpen() work';
  /** The registration that it is for, if any. */
  readonly origin: unknown;
  /** The scope works as if it were open until this is over. */
  readonly keepsOpen: boolean;
  /** Tells which of two began later. */
  readonly serial: number;
  /** It has ended, or disposal has given up on it. */
  isOver: boolean;
  end: Promise<void> | undefined;
  signal: (() => void) | undefined;
  /** What has to fail if disposal gives up on it. */
  readonly result: Pending | undefined;
}

/** What `dispose({ timeoutMs })` asked for. */
export interface TimeLimit {
  readonly ms: number;
  readonly nameOrigin: (origin: never) => string;
  /** Work up to this serial has had its time. */
  overdue: number;
  /** One for each thing that it gave up on, whichever scope's disposal was waiting. */
  readonly failures: unknown[];
}

/** A call of `start()`, as disposal and the constructions that it began see it. */
export interface StartUnderWay {
  readonly scope: ScopeState;
  /** Why it was halted, if it was. Another attempt clears it. */
  readonly failure: { readonly error: unknown } | undefined;
  /** Makes it reject, and begin nothing new. */
  halt(error: unknown): void;
}

// The phases of a scope, in order.
export const open = 0;
/** Disposal has begun, and waits for work under way and for child scopes. */
export const closing = 1;
/** The scope's own disposers run. */
export const releasing = 2;
export const ended = 3;

/** All that a scope remembers. `Runtime` is how it builds things, which lifetimes need not know. */
export interface ScopeState<Runtime = unknown> {
  readonly parent: ScopeState<Runtime> | undefined;
  readonly runtime: Runtime;
  readonly tag: unknown;
  /** The first page of scoped instances. */
  readonly slots: unknown[];
  /** The other pages, by the level of their registrations. Each is made when it is first needed. */
  pages: unknown[][][] | undefined;
  readonly owners: Owners;
  /** The object that users see. */
  handle: unknown;
  provisions: Provision | undefined;
  disposers: Duty | undefined;
  /** The `onStopping` hooks that are due, here and in descendants, oldest first, each with its own scope. */
  stoppers: Map<Duty, ScopeState> | undefined;
  /** For each list of hooks, the instances that it is due for already. */
  hooked: Map<readonly Disposer[], Set<unknown>> | undefined;
  /** Each is called as disposal goes on. */
  watchers: Set<() => void> | undefined;
  /** For the scope of an `owned` value: its parent's newest disposer when it last grew; `null` for other scopes. */
  madeAfter: Duty | undefined | null;
  phase: number;
  ending: Promise<void> | undefined;
  /** What disposers have thrown. */
  failures: unknown[] | undefined;
  limit: TimeLimit | undefined;
  /** Oldest first. */
  work: Set<Work> | undefined;
  /** The starts that are under way or have left work behind, here and in descendants. */
  starts: Set<StartUnderWay> | undefined;
  /** While this is above zero, the scope works as if it were open. */
  keptOpen: number;
  /** Makes a disposal that waits for `work` look again. */
  wake: (() => void) | undefined;
  // A parent lists only the children that have something to dispose or wait for, so an abandoned one is collected.
  isListed: boolean;
  lastChild: ScopeState<Runtime> | undefined;
  previous: ScopeState<Runtime> | undefined;
  next: ScopeState<Runtime> | undefined;
}

export function openScope<Runtime>(
  parent: ScopeState<Runtime> | undefined,
  runtime: Runtime,
  slotCount: number,
  tag?: unknown,
): ScopeState<Runtime> {
  return {
    parent,
    runtime,
    tag,
    slots: new Array<unknown>(slotCount),
    pages: undefined,
    owners: parent ? parent.owners : new WeakMap(),
    handle: undefined,
    provisions: undefined,
    disposers: undefined,
    stoppers: undefined,
    hooked: undefined,
    watchers: undefined,
    madeAfter: null,
    phase: open,
    ending: undefined,
    failures: undefined,
    limit: undefined,
    work: undefined,
    starts: undefined,
    keptOpen: 0,
    wake: undefined,
    isListed: false,
    lastChild: undefined,
    previous: undefined,
    next: undefined,
  };
}

/** The phase that counts for those who use the scope. A parent cannot tell the children that it does not list. */
export function phaseOf(scope: ScopeState | undefined): number {
  let phase = open;
  for (; scope !== undefined && scope.keptOpen === 0; scope = scope.parent)
    if (scope.phase > phase) phase = scope.phase;
  return phase;
}

export function assertOpen(scope: ScopeState): void {
  if (phaseOf(scope) !== open) throw scopeDisposed();
}

export function scopeDisposed(): TenonError {
  return new TenonError('scope-disposed', 'The scope is disposed.\nFinish the work first, or run it in keepOpen().');
}

/** Makes the scope reachable from the root, so that disposal finds it. */
export function addToParent(scope: ScopeState): void {
  for (let parent; !scope.isListed && (parent = scope.parent); scope = parent) {
    scope.isListed = true;
    scope.previous = parent.lastChild;
    if (scope.previous) scope.previous.next = scope;
    parent.lastChild = scope;
  }
}

/** Takes the scope off its parent's list, and so each ancestor that was listed only for its sake. */
export function removeFromParent(scope: ScopeState): void {
  while (scope.isListed) {
    const { parent, previous, next } = scope;
    if (previous) previous.next = next;
    if (next) next.previous = previous;
    else parent!.lastChild = previous;
    scope.isListed = false;
    scope.previous = scope.next = undefined;
    if (!isIdle((scope = parent!))) return;
  }
}

/** Makes the scope of an `owned` value newer than all that its parent has so far. */
export function markAsNewest(scope: ScopeState): void {
  scope.madeAfter = scope.parent!.disposers;
  if (!scope.next) return;
  removeFromParent(scope);
  addToParent(scope);
}

export function isIdle(scope: ScopeState): boolean {
  return !(scope.phase || scope.work?.size || scope.disposers || scope.lastChild || scope.watchers?.size);
}

/** The scope and its ancestors, nearest first. */
export function lineOf(scope: ScopeState | undefined): ScopeState[] {
  const line = [];
  for (; scope; scope = scope.parent) line.push(scope);
  return line;
}

/** Has `watcher` called as the disposal of the scope goes on, until the result is called. */
export function watchDisposal(scope: ScopeState, watcher: () => void): () => void {
  (scope.watchers ??= new Set()).add(watcher);
  addToParent(scope);
  return () => {
    scope.watchers!.delete(watcher);
    if (isIdle(scope)) removeFromParent(scope);
  };
}

/** The nearest provision of the service, from this scope upwards. */
export function findProvision(scope: ScopeState | undefined, service: unknown): Provision | void {
  for (; scope; scope = scope.parent) {
    for (let each = scope.provisions; each; each = each.older) if (each.service === service) return each;
  }
}

/** Whether `scope` is `ancestor` or a descendant of it. */
export function isWithin(scope: ScopeState | undefined, ancestor: ScopeState): boolean {
  while (scope && scope !== ancestor) scope = scope.parent;
  return !!scope;
}
