// The steps from a node's arguments to its finished instance. The reference way and the shortcuts run the same ones.
import { isObject } from '../../util/values.js';
import { addStoppers } from '../../lifetimes/ownership.js';
import { findProvision } from '../../lifetimes/scope-state.js';
import type { ResolveParameters } from '../../services/dependency.js';
import { TenonError } from '../../services/errors.js';
import type { Component } from '../planning/component.js';
import { absent, targetOf, type Link, type Node } from '../planning/graph.js';
import { checkMarks } from '../planning/marks.js';
import { none, titleOf, type Definition } from '../registering/definition.js';
import type { Construction } from './construction.js';
import { prependToPath } from './errors.js';
import { InterceptedInstance } from './instance-owner.js';
import { takeOwnership } from './owning.js';
import { parametersFor } from './parameters.js';
import { chosenLink } from './relationships.js';
import { isGiven, isPlain, type State } from './runtime.js';
import { startOf } from './start.js';

/** What the steps know about the instance that they work on. */
export type Progress = Pick<
  Construction,
  | 'cell'
  | 'scope'
  | 'key'
  | 'parameters'
  | 'instance'
  | 'isUnowned'
  | 'hosting'
  | 'hookValues'
  | 'mixins'
  | 'interceptors'
>;

/** Takes the result of the step before it. */
export type Step = (progress: Progress, input: never) => unknown;

/** How steps get dependencies. The step after such a one gets their values, as an array. */
export interface Fetching {
  /** Gives the step that resolves these links. */
  stepFor(links: readonly Link[]): Step;
  /** Resolves a link that is known only now. */
  fetch(link: Link, progress: Progress, parameters: ResolveParameters | undefined): unknown;
}

/** Stands in a list of steps where the result of the step before must be awaited. */
export const awaitInput: Step = () => {};

/** The same where only a promise is awaited, so that a hook which needs no waiting leaves the resolve synchronous. */
export const awaitIfPromise: Step = () => {};

const create: Step = ({ cell, scope }, args: unknown[]) => {
  const { component } = cell.node;
  return component.definition.kind === 'scope-value'
    ? providedValue(scope, component.definition)
    : invoke(component, args);
};

/** Calls the constructor or function. The usual arities are spelt out, because spreading an array is slow. */
function invoke(component: Component, args: unknown[]): unknown {
  const make = component.definition.create;
  if (make) return args.length ? make(...args) : make();
  const Class = classToConstruct(component);
  if (args.length > 2) return new Class(...args);
  return args.length === 2 ? new Class(args[0], args[1]) : args.length ? new Class(args[0]) : new Class();
}

export function classToConstruct({ wrapper, definition }: Component): new (...args: unknown[]) => unknown {
  return (wrapper?.Class ?? definition.implementation) as new () => unknown;
}

export function providedValue(scope: State, definition: Definition): unknown {
  const provision = findProvision(scope, definition.subject);
  if (provision) return provision.value;
  const name = titleOf(definition);
  throw new TenonError('missing-scope-value', `${name} was not provided.\nCall scope.provide(${name}, value) first.`);
}

const own: Step = ({ cell, scope }, instance: unknown) => {
  takeOwnership(cell.node.component.definition, scope, instance);
  checkMarks(cell.node, instance);
  return instance;
};

const keepInstance: Step = (progress, instance: unknown) => {
  progress.instance = instance;
  progress.isUnowned = true;
};

function ownKeptInstance(progress: Progress): void {
  progress.isUnowned = false;
  takeOwnership(progress.cell.node.component.definition, progress.scope, progress.instance);
}

/** Gives the error that a failed construction ends in. An instance whose properties failed still gets its owner. */
export function endInFailure(progress: Progress, error: unknown): unknown {
  try {
    if (progress.isUnowned) ownKeptInstance(progress);
  } catch {
    // The first error is the one to tell.
  }
  return prependToPath(progress.cell.node, error);
}

const keepAndOwn: Step = (progress, instance: unknown) => {
  takeOwnership(progress.cell.node.component.definition, progress.scope, (progress.instance = instance));
};

const keepMixins: Step = (progress, mixins: unknown[]) => {
  progress.hosting = undefined;
  progress.mixins = mixins;
};

const wrap: Step = (progress, found: unknown[]) => {
  const { cell, instance, mixins = none, key } = progress;
  // A hook may put an interceptor on every registration, numbers and strings included.
  if (!isObject(instance)) return instance;
  return cell.node.extras!.wrap!(instance, mixins, found, key, new InterceptedInstance(progress));
};

const plainSteps: readonly Step[] = [create, own];
const awaitingSteps: readonly Step[] = [create, awaitInput, own];

/** It is the last step, so that an instance stands in line after everything that it was built with. */
const awaitStart: Step = ({ cell, scope, instance }, finished: unknown) => {
  startOf(scope).addHooks(cell.node.component.definition, instance);
  return finished;
};

/** The order of activation: construct, properties, mixins, hooks, interception. */
export function listSteps(node: Node, fetching: Fetching): readonly Step[] {
  const { definition } = node.component;
  if (!node.extras && isPlain(node)) return definition.awaitsResult ? awaitingSteps : plainSteps;
  const { choices, properties = [], hooks: hookLinks = [], mixins = [], interceptors } = node.extras ?? {};
  const { awaitsResult, classInterception, defaults, hooks = [], starters, stoppers } = definition;
  const steps = [create];
  if (awaitsResult) steps.push(awaitInput);
  if (choices) {
    const fetchChoice: Step = (progress, key: unknown) => {
      const link = chosenLink(choices, key, node);
      return fetching.fetch(link, progress, parametersFor(targetOf(link)!, progress));
    };
    steps.push(fetchChoice, (_, [chosen]: unknown[]) => chosen);
  }

  // What the instance's own disposer may use is fetched before the scope takes the instance, and so is disposed later.
  const early: Step[] = [];
  if (properties.length) {
    const names = [...definition.properties!.keys()];
    early.push(fetching.stepFor(properties), ({ instance }, values: unknown[]) =>
      names.forEach((name, position) => {
        if (properties[position] !== absent) (instance as Record<PropertyKey, unknown>)[name] = values[position];
      }),
    );
  }
  if (hookLinks.length)
    early.push(fetching.stepFor(hookLinks), (progress, values: unknown[]) => (progress.hookValues = values));
  if (interceptors && classInterception) {
    early.push(fetching.stepFor(interceptors), (progress, values: unknown[]) => (progress.interceptors = values));
  }
  steps.push(...(early.length ? [keepInstance, ...early, ownKeptInstance] : [keepAndOwn]));

  if (mixins.length) {
    steps.push((progress) => void (progress.hosting = progress.instance), fetching.stepFor(mixins), keepMixins);
  }
  const initialize = defaults?.initialize;
  if (initialize) steps.push(({ instance }) => initialize(instance), awaitIfPromise);
  let taken = 0;
  for (const { hook, dependencies, isAwaited } of hooks) {
    const range = [taken, (taken += dependencies.length)];
    steps.push(({ instance, hookValues = none }) => hook(instance, ...hookValues.slice(...range)));
    if (isAwaited) steps.push(awaitInput);
  }
  if (stoppers && !isGiven(definition))
    steps.push(({ scope, instance }) => addStoppers(scope, instance, stoppers, definition));
  if (!interceptors) steps.push(({ instance }) => (checkMarks(node, instance), instance));
  else steps.push(classInterception ? (progress) => progress.interceptors : fetching.stepFor(interceptors), wrap);
  if (starters) steps.push(awaitStart);
  return steps;
}
