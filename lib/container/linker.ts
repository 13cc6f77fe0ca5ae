import { hasDefault } from '../parameters/binding.js';
import { Relation } from '../services/dependency.js';
import { invalidRegistration, TenonError, textOf, type ErrorCode } from '../services/errors.js';
import { nameOf } from '../common/names.js';
import { anyKey, isService, type Service } from '../services/service.js';
import { isClass, isFunction } from '../common/values.js';
import { Scope } from './contracts.js';
import { lifetimeOf, mayAwait, none, unkeyed, type Definition, type Exposure } from './definition.js';
import {
  absent,
  bindingOf,
  homeOf,
  mayBeBuiltAbove,
  plainParameter,
  type Choices,
  type Issue,
  type Link,
  type Node,
  type Plan,
  type Site,
} from './graph.js';
import { cycleHint, needFunction, refuse, sortOf } from './guards.js';
import { at, missingHint, missingSetting, needs, withKey } from './messages.js';

/** Links dependencies to nodes. It only queues the nodes that it makes, so no depth of graph can overflow the stack. */
export class Linker {
  readonly queue: Node[] = [];
  readonly issues: Issue[] = [];
  #missing: Map<Service, Map<unknown, Issue>> | undefined;

  nodeOf(plan: Plan, definition: Definition): Node {
    const lifetime = lifetimeOf(definition);
    // A singleton is built from its home's registrations, whichever scope asks first.
    if (plan.parent && lifetime === 'singleton') plan = homeOf(plan, definition);
    let node = plan.nodes.get(definition);
    if (!node) {
      node = {
        kind: 'node',
        plan,
        definition,
        lifetime,
        args: none,
        needs: none as never[],
        edges: undefined,
        height: 0,
        awaits: mayAwait(definition) || (!!plan.parent && mayBeBuiltAbove(plan, definition)),
        slot: -1,
        held: undefined,
        value: undefined,
        disposal: undefined,
        get: undefined,
        assembles: false,
      };
      plan.nodes.set(definition, node);
      this.queue.push(node);
    }
    return node;
  }

  report(node: Node | undefined, code: ErrorCode, text: string, cause?: unknown): void {
    this.issues.push({ code, text, nodes: node ? [node] : [], cause });
  }

  /** Reports what was thrown. A `TenonError` chooses its code; anything else is the user's error, and the cause. */
  reportThrown(node: Node | undefined, error: unknown, text: string): void {
    if (error instanceof TenonError) this.report(node, error.code, text, error.cause);
    else this.report(node, 'invalid-registration', text, error);
  }

  link(dependency: unknown, site: Site): Link {
    try {
      return this.#one(dependency, site);
    } catch (error) {
      this.reportThrown(site.node, error, at(site, textOf(error)));
      return absent;
    }
  }

  edgeTo(definition: Definition, site: Site, key: unknown = unkeyed): Node {
    const to = this.nodeOf(site.plan, definition);
    const { node, role, via } = site;
    if (node) {
      if (!node.edges) [node.edges, node.needs] = [node.needs.map(() => plainParameter), [...node.needs]];
      node.edges.push({ role, via, key });
      node.needs.push(to);
    }
    return to;
  }

  choices(service: Service, site: Site): Choices {
    const { catalog } = site.plan;
    const nodes = new Map<unknown, Node>();
    catalog.find(service)?.keyed?.forEach(({ chosen }, key) => {
      nodes.set(key, this.edgeTo(catalog.decorate(chosen!), site, key));
    });
    return { service, nodes };
  }

  #exposed(exposure: Exposure, site: Site, key: unknown): Link {
    const node = this.edgeTo(site.plan.catalog.decorate(exposure), site, key);
    return key === unkeyed ? node : { kind: 'keyed', node, key };
  }

  #one(dependency: unknown, site: Site): Link {
    if (dependency instanceof Relation) return this.#relation(dependency, site);
    if (dependency === Scope) return { kind: 'scope' };
    const service = checked(dependency);
    const { key } = site;
    const consumer = site.node?.definition;
    if (consumer?.inner && consumer.subject === service && key === unkeyed) {
      site.node!.contextual ||= site.via.length > 0;
      return { kind: 'inner', node: this.edgeTo(consumer.inner, { ...site, role: 'inner' }) };
    }
    if (key === anyKey) throw invalidRegistration('anyKey names no one registration.\nPut all() around it.');
    const chosen = site.plan.catalog.match(service, key)?.chosen;
    return chosen ? this.#exposed(chosen, site, key) : this.#reportMissing(service, site);
  }

  #relation({ kind, inner, detail }: Relation, site: Site): Link {
    const { node, plan } = site;
    const within = (via: string): Site => ({ ...site, via: [...site.via, via] });
    const isOptional = site.via.at(-1) === 'optional';
    if ((kind === 'parameter' || kind === 'argument') && typeof detail !== 'string') refuse(kind, 'a name', detail);
    switch (kind) {
      case 'keyed':
        return this.#one(inner, { ...site, key: detail });
      case 'parameter':
        return this.#one(inner, site);
      case 'forwardRef':
        return this.#one(followed(detail), site);
      case 'constant':
        return { kind, value: detail };
      case 'all':
        return { kind, members: this.#many(inner, within(kind)) };
      case 'index':
        return { kind, choices: this.choices(serviceIn(inner), within(kind)) };
      case 'optional':
        // What is no dependency at all goes on, to be reported.
        return (inner instanceof Relation || isService(inner)) &&
          (inner as Relation).kind !== 'setting' &&
          !plan.catalog.isRegistered(inner, site.key)
          ? absent
          : this.#one(inner, within(kind));
      case 'setting':
        return this.#setting(inner as string, detail as (value: string) => unknown, site, isOptional);
      case 'lazy':
      case 'factory':
      case 'owned': {
        const link = this.#one(inner, within(detail ? 'ambient' : kind));
        if (!detail) return { kind, inner: link };
        needFunction(kind, detail);
        const value = (parameters: never): unknown => (detail as () => Scope)().resolve(inner as Service, parameters);
        return { kind: 'constant', value };
      }
    }
    if (!node) throw invalidRegistration(`${kind}() belongs in a list of dependencies.`);
    node.contextual = true;
    if (kind === 'serviceKey' && !isOptional && !defaultApplies(site) && !mayHaveKey(node.definition)) {
      throw new TenonError(
        'unresolved-parameter',
        'It has no key for serviceKey() to give.\nRegister it keyed(service, anyKey).',
      );
    }
    if (kind !== 'argument') {
      node.wantsHost ||= kind === 'host' && !isOptional;
      return { kind };
    }
    const name = detail as string;
    (node.argumentNames ??= []).push(name);
    const mayBeAbsent = isOptional || defaultApplies(site);
    if (!mayBeAbsent) node.wantsArgument ??= name;
    return { kind, name, isOptional: mayBeAbsent };
  }

  /** A link for each match. A wrapper goes around each member, so `all(lazy(X))` is an array of lazies. */
  #many(dependency: unknown, site: Site): Link[] {
    if (dependency instanceof Relation) {
      const { kind, inner, detail } = dependency;
      if (kind === 'keyed') return this.#many(inner, { ...site, key: detail });
      if (kind === 'forwardRef') return this.#many(followed(detail), site);
      if (kind === 'optional' || kind === 'parameter') return this.#many(inner, site);
      if ((kind === 'lazy' || kind === 'factory' || kind === 'owned') && !detail) {
        return this.#many(inner, { ...site, via: [...site.via, kind] }).map((link) => ({ kind, inner: link }));
      }
      return [this.#one(dependency, site)];
    }
    const { catalog } = site.plan;
    const service = checked(dependency);
    if (site.key !== anyKey) {
      return catalog.match(service, site.key)?.members.map((each) => this.#exposed(each, site, site.key)) ?? [];
    }
    const seen = new Set<Definition>();
    return [...(catalog.find(service)?.keyed ?? [])]
      .flatMap(([key, { members }]) => (key === anyKey ? [] : members))
      .sort((first, second) => first.order! - second.order!)
      .filter(({ definition }) => !seen.has(definition) && seen.add(definition))
      .map((each) => this.#exposed(each, site, each.key));
  }

  #setting(name: string, convert: (value: string) => unknown, site: Site, isOptional: boolean): Link {
    const { node, plan } = site;
    // A child scope's module never changes an inherited registration.
    const value = (node ? homeOf(plan, node.definition) : plan).catalog.readSetting(name);
    if (node) node.readsSettings = true;
    if (value !== undefined) return { kind: 'constant', value: convert(value) };
    if (!isOptional && !defaultApplies(site)) this.report(node, 'missing-setting', missingSetting(site, name));
    return absent;
  }

  /** One missing service is one problem, however many need it. */
  #reportMissing(service: Service, site: Site): Link {
    const { node, key } = site;
    const byKey = (this.#missing ??= new Map<Service, Map<unknown, Issue>>()).get(service) ?? new Map<unknown, Issue>();
    let issue = byKey.get(key);
    if (!issue) {
      const hint = missingHint(site, service, this.issues.length < 50);
      const text = `${needs(site, withKey(service, key), 'is not registered')}\n${hint}`;
      issue = { code: 'missing-service', text, nodes: [], missing: { name: nameOf(service), sites: [] } };
      this.#missing.set(service, byKey.set(key, issue));
      this.issues.push(issue);
    }
    if (node) issue.nodes.push(node);
    issue.missing!.sites.push(site);
    return absent;
  }
}

function checked(dependency: unknown): Service {
  if (isService(dependency)) return dependency;
  throw invalidRegistration(
    dependency === undefined
      ? `The dependency is undefined.\n${cycleHint}: write forwardRef(() => Service).`
      : `It got ${sortOf(dependency)}, which is not a service.\nGive a token, class, string or symbol, or for a value constant(value).`,
  );
}

function mayHaveKey({ inner, exposures }: Definition): boolean {
  return !!inner || exposures.some(({ key }) => key !== unkeyed);
}

function followed(reference: unknown): unknown {
  if (!isFunction(reference) || isClass(reference)) refuse('forwardRef', 'a function: () => Service', reference);
  return reference();
}

function serviceIn(dependency: unknown): Service {
  const isReference = dependency instanceof Relation && dependency.kind === 'forwardRef';
  const service = isReference ? followed(dependency.detail) : dependency;
  return service instanceof Relation ? refuse('index', 'a service, with nothing around it', service) : checked(service);
}

function defaultApplies({ node, role, place, via }: Site): boolean {
  return !!node && role === 'parameter' && !via.length && hasDefault(bindingOf(node)!, place as number);
}
