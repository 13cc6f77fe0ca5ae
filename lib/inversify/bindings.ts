import { ActivationsService, type Binding, BindingService, bindingTypeValues, resolve } from '@inversifyjs/core';
import { type GetPlanOptions, InversifyCoreError, InversifyCoreErrorKind } from '@inversifyjs/core';
import { PlanResultCacheService } from '@inversifyjs/core';
import type { Container, ResolutionContext, ServiceIdentifier } from 'inversify';
import { lineageOf } from '../util/values.js';
import type { Qualifiers } from '../protocol/inversify-bridge.js';
import { unqualified } from './keys.js';

/** What one injection asks an Inversify container for. */
export interface Request extends Qualifiers {
  readonly service: ServiceIdentifier;
  /** Whether a parent container's bindings join the child's, as with `@multiInject(service, { chained: true })`. */
  readonly chained?: boolean;
}

/** The part of Inversify's plugin context that the bridge reads. */
interface PluginContext {
  readonly activationService: ActivationsService;
  readonly bindingService: BindingService;
  readonly planResultCacheService: PlanResultCacheService;
}

const isPlugin = Symbol.for('@inversifyjs/plugin/isPlugin');

/**
 * Reads an Inversify container through its plugin interface. Its own methods cannot count bindings without
 * constructing or planning them, and cannot give a value that may or may not be a promise.
 */
export class Bindings {
  readonly #plugin: PluginContext;
  readonly #context: ResolutionContext;

  constructor(readonly container: Container) {
    let plugin!: PluginContext;
    container.register(
      class {
        readonly [isPlugin] = true;
        constructor(_container: Container, context: PluginContext) {
          plugin = context;
        }
        load(): void {}
      },
    );
    this.#plugin = plugin;
    this.#context = {
      get: container.get.bind(container),
      getAll: container.getAll.bind(container),
      getAsync: container.getAsync.bind(container),
      getAllAsync: container.getAllAsync.bind(container),
      getActivations: (service) => plugin.activationService.get(service) as never,
    };
  }

  /** Whether the container runs on the very core that this file imports, and not on another copy. */
  get sharesOurCore(): boolean {
    return this.#plugin.planResultCacheService instanceof PlanResultCacheService;
  }

  /** Whether the parts of its core that the bridge reads have the same source text as ours. */
  get hasSameCoreSource(): boolean {
    const { activationService, bindingService, planResultCacheService } = this.#plugin;
    const theirs = [activationService, bindingService, planResultCacheService].map((each) => each?.constructor);
    return theirs.join() === [ActivationsService, BindingService, PlanResultCacheService].join();
  }

  /** How many values the container would give. It constructs nothing. */
  count(request: Request): number {
    return this.#leavesOf(request, (binding) => satisfies(binding, request)).length;
  }

  /** Whether a binding of the service answers only some requests, as one with `whenNamed` or `whenTagged` does. */
  hasConditions(service: ServiceIdentifier): boolean {
    const request = { service, ...unqualified };
    return this.#leavesOf(request, () => true).length > this.count(request);
  }

  /** A function that gives the value, or all of them, and a promise only where a binding is async. */
  fetcher(request: Request, isMultiple: boolean): () => unknown {
    const { service: serviceIdentifier, name, chained = false } = request;
    const tags = [...request.tags].map(([key, value]) => ({ key, value }));
    const amount = isMultiple ? ({ isMultiple, chained } as const) : ({ isMultiple } as const);
    if (tags.length > 1) {
      // `get` takes one tag at most, but a binding's own dependencies may have any number.
      const child = new (containerClassOf(this.container))({ parent: this.container });
      const service = Symbol('Tenon');
      child.bind(service).toResolvedValue((value: unknown) => value, [{ serviceIdentifier, name, tags, ...amount }]);
      return new Bindings(child).fetcher({ service, ...unqualified }, false);
    }
    const options: GetPlanOptions = { serviceIdentifier, name, tag: tags[0], optional: false, ...amount };
    return () => {
      const plans = this.#plugin.planResultCacheService;
      // Inspecting a plan caches it. Holding on to it here would miss later changes to the bindings.
      if (!plans.get(options)) this.container.inspectCurrentPlan(serviceIdentifier, options);
      return resolve({ context: this.#context, planResult: plans.get(options)!, requestScopeCache: undefined });
    };
  }

  /** The bindings that pass, with each `toService` alias replaced by what it points to. */
  #leavesOf(request: Request, passes: (binding: Binding) => boolean, aliases: readonly Binding[] = []): Binding[] {
    return this.#bindingsOf(request)
      .filter(passes)
      .flatMap((binding) =>
        // An alias of itself counts as a value, and Inversify reports the loop when it is fetched.
        binding.type === bindingTypeValues.ServiceRedirection && !aliases.includes(binding)
          ? this.#leavesOf({ ...request, service: binding.targetServiceIdentifier }, passes, [...aliases, binding])
          : binding,
      );
  }

  #bindingsOf({ service, chained }: Request): Binding[] {
    const { bindingService } = this.#plugin;
    try {
      return [...((chained ? bindingService.getChained(service) : bindingService.get(service)) ?? [])];
    } catch (error) {
      // A container with `autobind` tries to bind any class that it is asked about, even `Number`.
      if (InversifyCoreError.isErrorOfKind(error, InversifyCoreErrorKind.missingInjectionDecorator)) return [];
      throw error;
    }
  }
}

function satisfies(binding: Binding, { name, tags }: Qualifiers): boolean {
  const { serviceIdentifier } = binding;
  return binding.isSatisfiedBy({ serviceIdentifier, name, tags: new Map(tags), getAncestor: () => undefined });
}

/** The `Container` class of the copy of Inversify that made this one. A child must come from the same copy. */
export function containerClassOf(container: Container): typeof Container {
  return lineageOf(container.constructor).at(-1) as typeof Container;
}
