// The steps from a node's arguments to its finished instance. The reference way and the shortcuts run the same ones.
import { isFunction, isObject, isThenable } from '../../common/values.js';
import type { Interceptor } from '../../interception/interceptor.js';
import { addStoppers } from '../../lifetimes/ownership.js';
import { findProvision } from '../../lifetimes/scope-state.js';
import type { ResolveParameters } from '../../services/dependency.js';
import { invalidRegistration, TenonError } from '../../services/errors.js';
import type { Component } from '../planning/component.js';
import { absent, targetOf, type Link, type Node } from '../planning/graph.js';
import { titleOf, type Definition } from '../registering/definition.js';
import type { Activation } from './construction.js';
import { InterceptedInstance } from './instance-owner.js';
import { isGiven, takeOwnership } from './owning.js';
import { parametersFor } from './parameters.js';
import { chosenLink } from './relationships.js';
import type { Cell, State } from './runtime.js';

/** Resolves links for an activation. The result is an array, or something pending that will give one. */
export type Fetch = (links: readonly Link[], activation: Activation, parameters?: ResolveParameters) => unknown;

/** Takes the result of the step before it. If it returns something pending, the next step waits for that. */
export type Step = (activation: Activation, input: never, fetch: Fetch) => unknown;

/** Stands in a list of steps where the result of the step before must be awaited. */
export const awaitInput: Step = () => {};

const create: Step = ({ cell, scope }, args: unknown[]) => {
  const { component } = cell.node;
  return component.definition.kind === 'scope-value'
    ? providedValue(scope, component.definition)
    : invoke(component, args);
};

/** Calls the constructor or function. The usual arities are spelt out, because spreading an array is slow. */
export function invoke(component: Component, args: unknown[]): unknown {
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
  takeOwnership(cell, scope, instance);
  return instance;
};

const fetchChoice: Step = (activation, key: unknown, fetch) => {
  const { extras, readsSettings } = activation.cell.node;
  const link = chosenLink(extras!.choices!, key, readsSettings);
  return fetch([link], activation, parametersFor(targetOf(link)!, activation));
};

const keepInstance: Step = (activation, instance: unknown) => {
  activation.instance = instance;
  activation.isUnowned = true;
};

/** It also serves a construction that fails: an instance whose properties failed was created all the same. */
export function ownKeptInstance(activation: Activation): void {
  activation.isUnowned = false;
  takeOwnership(activation.cell, activation.scope, activation.instance);
}

function isInterceptor(value: unknown): value is Interceptor {
  return isFunction((value as Partial<Interceptor> | null | undefined)?.intercept);
}

const wrap: Step = (activation) => {
  const { cell, instance, mixins = [], interceptors: found, key } = activation;
  const { wrapper, definition } = cell.node.component;
  // A hook may put an interceptor on every registration, numbers and strings included.
  if (!isObject(instance)) return instance;
  // An interceptor may be `optional` or come from `all`.
  const interceptors = found!.every(isInterceptor) ? found : found!.flat().filter((each) => each !== undefined);
  if (interceptors !== found && !interceptors.every(isInterceptor)) {
    throw invalidRegistration(`An interceptor of ${titleOf(definition)} has no intercept() method.`);
  }
  return wrapper!.wrap(instance, mixins, interceptors as Interceptor[], key, new InterceptedInstance(activation));
};

const plainSteps: readonly Step[] = [create, own];
const awaitingSteps: readonly Step[] = [create, awaitInput, own];

/** Whether there is nothing to do for a new instance but to give it an owner. */
export function isPlain({ extras, component: { definition } }: Node): boolean {
  return !(extras?.properties || extras?.interceptors || definition.stoppers || definition.defaults?.initialize);
}

export function stepsOf(cell: Cell): readonly Step[] {
  return (cell.steps ??= listSteps(cell.node)) as readonly Step[];
}

/** The order of activation: construct, properties, mixins, hooks, interception. */
function listSteps(node: Node): readonly Step[] {
  const { definition } = node.component;
  if (!node.extras && isPlain(node)) return definition.awaitsResult ? awaitingSteps : plainSteps;
  const { choices, properties, hooks: hookLinks, mixins, interceptors } = node.extras ?? {};
  const { awaitsResult, classInterception, defaults, hooks = [], stoppers } = definition;
  const steps = [create];
  if (awaitsResult) steps.push(awaitInput);
  if (choices) steps.push(fetchChoice, (_, [chosen]: unknown[]) => chosen);
  steps.push(keepInstance);

  const fetchInto = (field: 'hookValues' | 'mixins' | 'interceptors', links: readonly Link[] | undefined): void => {
    if (!links) return;
    steps.push(
      (activation, _, fetch) => fetch(links, activation),
      (activation, values: unknown[]) => void (activation[field] = values),
    );
  };

  // What the instance's own disposer may use is fetched before the scope takes the instance, and so is disposed later.
  if (properties?.length) {
    const names = [...definition.properties!.keys()];
    steps.push(
      (activation, _, fetch) => fetch(properties, activation),
      ({ instance }, values: unknown[]) =>
        names.forEach((name, position) => {
          if (properties[position] !== absent) (instance as Record<PropertyKey, unknown>)[name] = values[position];
        }),
    );
  }
  if (hookLinks?.length) fetchInto('hookValues', hookLinks);
  if (classInterception) fetchInto('interceptors', interceptors);
  steps.push(ownKeptInstance);

  if (mixins?.length) {
    steps.push((activation) => void (activation.hosting = activation.instance));
    fetchInto('mixins', mixins);
    steps.push((activation) => (activation.hosting = undefined));
  }
  const initialize = defaults?.initialize;
  if (initialize) {
    steps.push((activation) => {
      const result = initialize(activation.instance);
      // Only a promise is awaited, so that a hook which needs no waiting leaves the resolve synchronous.
      if (!isThenable(result)) activation.nextStep++;
      return result;
    }, awaitInput);
  }
  for (const { hook, dependencies, isAwaited } of hooks) {
    steps.push(({ instance, hookValues = [] }) => hook(instance, ...hookValues.splice(0, dependencies.length)));
    if (isAwaited) steps.push(awaitInput);
  }
  if (stoppers && !isGiven(definition)) steps.push(({ scope, instance }) => addStoppers(scope, instance, stoppers));
  if (!classInterception) fetchInto('interceptors', interceptors);
  steps.push(interceptors ? wrap : ({ instance }) => instance);
  return steps;
}
