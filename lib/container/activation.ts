import type { Interceptor } from '../interception/interceptor.js';
import {
  claim,
  disposerOf,
  isStamped,
  mayBeDisposable,
  ownIfDisposable,
  ownNew,
  ownWithHooks,
} from '../lifetimes/ownership.js';
import { fromPromise } from '../lifetimes/pending.js';
import { findProvision } from '../lifetimes/scope-state.js';
import { positionOf, unknownParameter } from '../parameters/binding.js';
import { invalidRegistration, TenonError } from '../services/errors.js';
import { isFunction, isObject, isThenable } from '../common/values.js';
import type { Construction } from './construction.js';
import { releasesOf, titleOf, type Definition } from './definition.js';
import { absent, bindingOf, type Link, type Node, type State } from './graph.js';

/** How a step gets dependencies. Either result may be pending. */
export interface Supplier {
  produceAll(links: readonly Link[], scope: State, canAwait: boolean, consumer: Construction): unknown;
  choose(node: Node, scope: State, key: unknown, consumer?: Construction): unknown;
}

/** Takes the result of the step before it. If it returns something pending, the next step waits for that. */
export type Step = (construction: Construction, input: never, supplier: Supplier) => unknown;

const create: Step = (construction, args: unknown[], supplier) => {
  const { node, scope } = construction;
  const { definition } = node;
  if (definition.kind === 'scope-value') return providedValue(scope, definition);
  const result = invoke(definition, args);
  if (node.choices) return supplier.choose(node, scope, result, construction);
  return definition.awaitsResult ? fromPromise(result) : result;
};

/** Calls the constructor or function. The usual arities are spelt out, because spreading an array is slow. */
export function invoke({ implementation, wrapper, create: make }: Definition, args: unknown[]): unknown {
  if (make) return args.length ? make(...args) : make();
  const Class = (wrapper?.Class ?? implementation) as new (...args: unknown[]) => unknown;
  if (args.length > 2) return new Class(...args);
  return args.length === 2 ? new Class(args[0], args[1]) : args.length ? new Class(args[0]) : new Class();
}

const keep: Step = (construction, instance: unknown) => {
  construction.instance = instance;
  construction.unowned = true;
};

const fetchProperties: Step = (construction, _, supplier) =>
  supplier.produceAll(construction.node.properties!, construction.scope, construction.canAwait, construction);

const setProperties: Step = ({ node, instance }, values: unknown[]) =>
  [...node.definition.properties!.keys()].forEach((name, position) => {
    if (node.properties![position] !== absent) (instance as Record<PropertyKey, unknown>)[name] = values[position];
  });

/** It comes after the properties, so that the instance is disposed before them. */
export function takeOwnership(construction: Construction): unknown {
  const { node, scope, instance } = construction;
  construction.unowned = false;
  own(node, scope, instance);
  return instance;
}

const fetchMixins: Step = (construction, _, supplier) => {
  construction.hosting = construction.instance;
  return supplier.produceAll(construction.node.mixins!, construction.scope, construction.canAwait, construction);
};

const keepMixins: Step = (construction, parts: unknown[]) => {
  construction.hosting = undefined;
  construction.parts = parts;
};

const fetchInterceptors: Step = (construction, _, supplier) =>
  supplier.produceAll(construction.node.interceptors!, construction.scope, construction.canAwait, construction);

function isInterceptor(value: unknown): value is Interceptor {
  return isFunction((value as Partial<Interceptor> | null | undefined)?.intercept);
}

/** An interceptor may be `optional` or come from `all`. */
function flattened(found: unknown[], definition: Definition): Interceptor[] {
  const interceptors = found.flat().filter((each) => each !== undefined);
  if (interceptors.every(isInterceptor)) return interceptors;
  throw invalidRegistration(`An interceptor of ${titleOf(definition)} has no intercept() method.`);
}

const wrap: Step = ({ node: { definition, disposal }, scope, instance, parts, key }, found: unknown[]) => {
  // A hook may put an interceptor on every registration, numbers and strings included.
  if (!isObject(instance)) return instance;
  const interceptors = found.every(isInterceptor) ? found : flattened(found, definition);
  const wrapper = definition.wrapper!.wrap(instance, parts ?? [], interceptors, key);
  // The wrapper shows the disposal methods of what it wraps, and those have their owners.
  if (parts || (disposal !== 'none' && mayBeDisposable(instance))) claim(scope, wrapper);
  return wrapper;
};

const giveInstance: Step = ({ instance }) => instance;

const keepAndOwn: Step = (construction, instance: unknown) => {
  construction.instance = instance;
  return takeOwnership(construction);
};

const plainSteps: readonly Step[] = [create, keepAndOwn];

export function isPlain({ properties, interceptors, definition }: Node): boolean {
  return !(properties || interceptors || definition.hooks || definition.defaults?.initialize);
}

const fullSteps = new WeakMap<Node, readonly Step[]>();

/** The order of activation, once the arguments are there: construct, properties, mixins, hooks, interception. */
export function stepsOf(node: Node): readonly Step[] {
  if (isPlain(node)) return plainSteps;
  let steps = fullSteps.get(node);
  if (!steps) {
    const { hooks = [], defaults } = node.definition;
    const initialize = defaults?.initialize;
    const initializing: Step = ({ instance }) => {
      const result = initialize!(instance);
      return isThenable(result) && fromPromise(result);
    };
    steps = [
      create,
      keep,
      ...(node.properties ? [fetchProperties, setProperties] : []),
      takeOwnership,
      ...(node.mixins?.length ? [fetchMixins, keepMixins] : []),
      ...(initialize ? [initializing] : []),
      ...hooks.map(
        ({ hook, awaited }): Step =>
          ({ instance }) =>
            awaited ? fromPromise(hook(instance)) : void hook(instance),
      ),
      ...(node.interceptors ? [fetchInterceptors, wrap] : [giveInstance]),
    ];
    fullSteps.set(node, steps);
  }
  return steps;
}

/** Makes the scope the owner of what the definition created. What it was given or only hands on is not its to dispose. */
export function own({ definition, disposal }: Node, scope: State, instance: unknown): void {
  if (disposal === 'none') return;
  if (disposal) return ownNew(scope, instance as object, disposal);
  const { kind } = definition;
  if (kind === 'instance' || kind === 'scope-value') return;
  const releases = releasesOf(definition);
  if (releases) ownWithHooks(scope, instance, releases);
  else if (definition.external) claim(scope, instance);
  else if (kind !== 'selector') ownIfDisposable(scope, instance, kind !== 'factory');
}

/** The instances of a class are alike, so the first one tells how to dispose them all. */
export function disposalOf({ node: { definition }, instance }: Construction): Node['disposal'] {
  const { implementation, wrapper, external } = definition;
  if (releasesOf(definition)) return undefined;
  if (!implementation) return definition.kind === 'selector' ? 'none' : undefined;
  const prototype = (wrapper?.Class ?? implementation).prototype as object;
  if (Object.getPrototypeOf(instance) !== prototype) return undefined;
  if (!mayBeDisposable(instance as object)) return 'none';
  // An instance that has an owner but no stamp came from elsewhere.
  return !external && isStamped(instance as object) ? disposerOf(instance as object) : undefined;
}

export function providedValue(scope: State, definition: Definition): unknown {
  const provision = findProvision(scope, definition.subject);
  if (provision) return provision.value;
  const name = titleOf(definition);
  throw new TenonError('missing-scope-value', `${name} was not provided.\nCall scope.provide(${name}, value) first.`);
}

/** The node's links, with resolve-time parameters in the places that they name. */
export function overridden({ node, parameters }: Construction): readonly Link[] {
  const { args, argumentNames, definition } = node;
  // A decorator or selector hands the parameters on to the component that they are meant for.
  if (definition.inner || node.choices) return args;
  const binding = bindingOf(node);
  const links = [...args];
  for (const [name, value] of Object.entries(parameters!)) {
    if (argumentNames?.includes(name)) continue;
    if (!binding) throw new TenonError('unknown-parameter', `${titleOf(definition)} has no parameters.`);
    const position = positionOf(binding, name);
    if (position < 0) throw unknownParameter(binding, name);
    while (links.length < position) links.push(absent);
    links[position] = { kind: 'constant', value };
  }
  return links;
}
