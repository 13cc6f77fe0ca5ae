// One call on the container or on a handle: how to make it, what the model expects of it, and the verdict.
import assert from 'node:assert/strict';
import type { Factory, Index, Lazy, Scope } from 'tenon-di';
import type { KnownHandle } from './comparison.js';
import { expected, expectedByKey, instanceOf, obstacles, ownerOf, runsLocator } from './interpreter.js';
import type { Expected, Obstacle } from './interpreter.js';
import { layersOf, wire } from './lookup.js';
import type { Place } from './lookup.js';
import { extrasOf } from './program.js';
import type { Entry, Key, Need } from './program.js';
import { showNeed } from './show.js';
import { providersIn } from './soundness.js';
import { dependencyOf, tokenOf } from './subject.js';
import { tenon, uses } from './tenon.js';
import { turns } from './things.js';

export interface Request {
  kind: 'request';
  text: string;
  place: Place;
  act: () => unknown;
  value: Expected;
  through: 'scope' | 'stand-in' | 'lazy' | 'factory' | 'index';
  awaits?: boolean;
  /** Whether it gives what was read earlier, and so needs no open scope. */
  isRemembered?: () => boolean;
  keepsOpen?: boolean;
  /** It is a `start()`, which builds the value without returning it. */
  starts?: boolean;
  /** The declared scopes vouch for it, so it must find every tag and value. */
  isDeclared?: boolean;
}

export interface Disposal {
  kind: 'disposal';
  text: string;
  place: Place;
  act: () => Promise<void>;
}

/**
 * What a scope gives at the moment of a call. It is `unknown` where a call races with a disposal, and the model cannot
 * tell how far that has got. Every way to run the program must still give the same.
 */
export type Access = 'everything' | 'what exists' | 'nothing' | 'unknown';

export interface Outcome {
  result?: unknown;
  error?: unknown;
  access: Access;
  beganAt: number;
  endedAt?: number;
}

/** Uses the scope's short forms, since one may have a way of its own. */
function resolveNow(scope: Scope, need: Need): unknown {
  if (need.kind === 'service' && need.key) return scope.resolveKeyed(tokenOf(need.service), need.key);
  if (need.kind === 'all') return scope.resolveAll(dependencyOf(need.of));
  return need.kind === 'optional' ? scope.tryResolve(dependencyOf(need.of)) : scope.resolve(dependencyOf(need));
}

/** It passes a resolve-time value wherever a layer of the component takes one. */
export function resolving(place: Place, scope: Scope, method: 'resolve' | 'resolveAsync', need: Need): Request {
  const request = { kind: 'request', place, through: 'scope', awaits: method === 'resolveAsync' } as const;
  const found = wire(need, place);
  const takesArgument = ({ entry }) => entry.needs?.some(({ kind }) => kind === 'argument');
  if (
    found.kind === 'provider' &&
    found.provider.lifetime === 'transient' &&
    layersOf(found.provider).some(takesArgument)
  ) {
    const act = () => scope[method](dependencyOf(need), { text: 'passed' });
    const text = `${place.name}.${method}(${showNeed(need)}, { text })`;
    return { ...request, text, act, value: instanceOf(found.provider, place, 'passed') };
  }
  const act = () => (method === 'resolve' ? resolveNow(scope, need) : scope.resolveAsync(dependencyOf(need)));
  return { ...request, text: `${place.name}.${method}(${showNeed(need)})`, act, value: expected(found, place) };
}

/** It resolves only after a wait, by when the disposal of the scope may have been asked for. */
export function keepingOpen(place: Place, scope: Scope, need: Need): Request {
  const request = resolving(place, scope, 'resolveAsync', need);
  const act = () => scope.keepOpen(() => turns(4).then(request.act));
  return { ...request, text: `kept open, ${request.text}`, act, keepsOpen: true };
}

/** It builds what the scope has one of for its whole life. An anyKey registration has none until a key is asked for. */
export function starting(place: Place, scope: Scope): Request {
  const items = providersIn(place, false)
    .filter((provider) => (provider.lifetime === 'singleton' || provider.tags) && ownerOf(provider, place) === place)
    .map((provider) => instanceOf(provider, place));
  const request = { kind: 'request', through: 'scope', awaits: true, starts: true } as const;
  return { ...request, text: `${place.name}.start()`, place, act: () => scope.start(), value: { kind: 'list', items } };
}

/** The handle is no `owned`, which is disposed and not asked. */
export function using({ model, real }: KnownHandle, key: Key, need: Need): Request {
  const { place } = model;
  const request = { kind: 'request', text: `use a ${model.kind} of ${place.name}`, place } as const;
  switch (model.kind) {
    case 'factory':
      return { ...request, through: 'factory', act: real as Factory<unknown>, value: expected(model.of, place) };
    case 'index': {
      const act = () => (real as Index<unknown>).get(key);
      const value = expectedByKey(model.service, key, place);
      return { ...request, through: 'index', text: `${request.text} with ${key}`, act, value };
    }
    case 'lazy': {
      const act = () => {
        const { value } = real as Lazy<unknown>;
        model.read = true;
        return value;
      };
      const value = (model.value ??= expected(model.of, place));
      return { ...request, through: 'lazy', act, value, isRemembered: () => !!model.read };
    }
    default: {
      const resolve = resolving(place, real as Scope, 'resolve', need);
      return { ...resolve, text: `injected ${resolve.text}`, through: model.isStandIn ? 'stand-in' : 'scope' };
    }
  }
}

function disposedObstacles({ place, value, starts }: Request, access: Access): Obstacle[] {
  const [certain, possible] = [true, false].map((certain) => [{ code: 'scope-disposed', certain }]);
  if (!uses('closingRules') && place.closed) return possible;
  switch (access) {
    case 'everything':
      // Disposal waits for what is being built, but the scope that a factory is given refuses it from then on.
      return place.closed && (starts || runsLocator(value)) ? possible : [];
    case 'what exists':
      if (value.kind === 'given' || (value.kind === 'made' && value.built === 'yes')) return [];
      if (value.kind === 'made') return value.built === 'no' ? certain : possible;
      // Whether a nested handle leads to something that exists is asked at once, and the answer may be that it cannot.
      return [...possible, { code: 'no-scope', certain: false }];
    case 'nothing':
      return certain;
    case 'unknown':
      return possible;
  }
}

/** Gives the code of the error, if the request rightly failed. */
export function judgeRequest(request: Request, { error, access }: Outcome, failing: Set<Entry>): string | undefined {
  const { text, value, awaits } = request;
  const found = [...obstacles(value, !!awaits, failing), ...disposedObstacles(request, access)];
  const hookThrows = (item: Expected) => item.kind === 'made' && extrasOf(item.provider.entry).onStarted === 'throws';
  if (request.starts && value.kind === 'list' && value.items.some(hookThrows)) {
    found.push({ code: 'activation-failed', certain: true });
  }
  if (!error) {
    const certain = found.find((obstacle) => obstacle.certain);
    return void assert(!certain, `${text} should have failed with ${certain?.code}`);
  }
  if (!(error instanceof tenon.TenonError)) throw error;
  const isLacking = error.code === 'no-scope' || error.code === 'missing-scope-value';
  assert(!request.isDeclared || !isLacking, `${text} should work in scopes opened as declared\n${error.message}`);
  const codes = [...new Set(found.map(({ code }) => code))];
  assert(codes.includes(error.code), `${text} may fail with [${codes}], not ${error.code}\n${error.message}`);
  return error.code;
}

export function causesOf(error: unknown): Error[] {
  if (error instanceof AggregateError) return error.errors.flatMap(causesOf);
  return error instanceof Error ? [error, ...causesOf(error.cause)] : [];
}
