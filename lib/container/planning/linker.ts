import { nameOf } from '../../util/names.js';
import { isClass, isFunction } from '../../util/values.js';
import { declaredNameOf, isFieldList } from '../../parameters/binding.js';
import { constant, isNaming, isRelation, type Relation } from '../../services/dependency.js';
import { invalidRegistration, isTenonError, textOf, type ErrorCode } from '../../services/errors.js';
import { anyKey, isService, type Service } from '../../services/service.js';
import { settingFor, type SettingConverter } from '../../settings/linking.js';
import { mayAwaitOwnCode, none, unkeyed } from '../registering/definition.js';
import { cycleHint, needFunction, refuse, sortOf } from '../registering/guards.js';
import { callNeedsOf, defaultApplies, linkToCall } from './call-links.js';
import { isScopeClass } from './catalog.js';
import { undecorated, type Component, type Offer } from './component.js';
import { absent, homeOf, mayBeBuiltAbove, otherKey, plainParameter, scopeLink, siteOf, targetOf } from './graph.js';
import type { Choices, Issue, Link, Node, Plan, Site } from './graph.js';
import { inheritedNode } from './inheritance.js';
import { at, missingSetting, needs, withKey } from './messages.js';
import { mockFor, tableFor } from './stand-ins.js';

/** An index with more keys than this gets a node of its own. A drawing of a smaller one is plainer without. */
const largeIndex = 100;

/** Links dependencies to nodes. It only queues the nodes that it makes, so no depth of graph can overflow the stack. */
export class Linker {
  readonly queue: Node[] = [];
  /** The nodes in the queue that have mixins or interceptors. */
  readonly wrapped: Node[] = [];
  readonly issues: Issue[] = [];
  #missing: Map<Service, Map<unknown, Issue>> | undefined;

  nodeOf(plan: Plan, component: Component): Node {
    // A singleton is built from its home's registrations, whichever scope asks first.
    if (plan.parent && component.lifetime === 'singleton') plan = homeOf(plan, component);
    let node = plan.nodes.get(component);
    if (!node && plan.inheritance && (node = inheritedNode(plan, component))) plan.nodes.set(component, node);
    if (!node) {
      node = {
        kind: 'node',
        plan,
        id: plan.nodeCount++,
        component,
        args: none,
        needs: none as never[],
        edges: undefined,
        extras: undefined,
        lookups: undefined,
        call: undefined,
        height: 0,
        mayWait: mayAwaitOwnCode(component.definition) || (!!plan.parent && mayBeBuiltAbove(plan, component)),
      };
      plan.nodes.set(component, node);
      this.queue.push(node);
    }
    return node;
  }

  report(node: Node | undefined, code: ErrorCode, text: string, cause?: unknown): void {
    this.issues.push({ code, text, nodes: node ? [node] : [], cause });
  }

  /** Reports what was thrown. A `TenonError` chooses its code; anything else is the user's error, and the cause. */
  reportThrown(node: Node | undefined, error: unknown, text = textOf(error)): void {
    if (isTenonError(error)) this.report(node, error.code, text, error.cause);
    else this.report(node, 'invalid-registration', text, error);
  }

  link(dependency: unknown, site: Site): Link {
    try {
      const { closer } = site.plan.catalog;
      return this.#linkOne(closer ? closer.fill(dependency, site.node?.component.definition) : dependency, site);
    } catch (error) {
      this.reportThrown(site.node, error, at(site, textOf(error)));
      return absent;
    }
  }

  /** Records that the site's node needs the component. */
  edgeTo(component: Component, site: Site, key: unknown = unkeyed): Node {
    const to = this.nodeOf(site.plan, component);
    const { node } = site;
    if (node) {
      if (!node.edges) {
        node.edges = node.needs.map(() => plainParameter);
        node.needs = [...node.needs];
      }
      node.edges.push(key === site.key ? site : { ...site, key });
      node.needs.push(to);
    }
    return to;
  }

  /** Links the dependency once for each key that its service has. */
  choices(dependency: unknown, site: Site): Choices {
    const service = serviceIn(dependency);
    const { catalog } = site.plan;
    const entry = catalog.find(service);
    const keys = [...(entry?.keyed?.keys() ?? [])];
    const linkUnder = (key: unknown): Link => this.#linkOne(dependency, { ...site, key });
    return {
      service,
      links: new Map(keys.flatMap((key) => (key === anyKey ? [] : [[key, linkUnder(key)]]))),
      other: !entry?.isPartial && catalog.isRegistered(dependency, otherKey) ? linkUnder(otherKey) : undefined,
      hasAnyKey: keys.includes(anyKey),
    };
  }

  /**
   * All consumers of a large index share its links, and have one edge each to a node that stands for it and is never
   * built. With an edge from each to every key, the plan would grow with the product of the two.
   */
  #linkIndex(dependency: unknown, site: Site): Link {
    const { plan, node, via } = site;
    const service = serviceIn(dependency);
    const size = plan.catalog.find(service)?.keyed?.size ?? 0;
    // Whether arguments can reach the members hangs on these two, which the shared node would hide.
    const name = size > largeIndex && !via.includes('factory') && !via.includes('ambient') && spelt(dependency);
    if (!name) return { kind: 'index', choices: this.choices(dependency, site) };
    const table = this.edgeTo(tableFor(plan.catalog, service, `index(${name})`, node?.component.definition), site);
    if (!table.args.length) {
      table.lookups = [service];
      table.args = [{ kind: 'index', choices: this.choices(dependency, siteOf(plan, table, 'parameter', 0)) }];
    }
    return table.args[0]!;
  }

  #linkOffer(offer: Offer, site: Site, key: unknown): Link {
    const node = this.edgeTo(site.plan.catalog.decorate(offer), site, key);
    return offer.key === unkeyed ? node : { kind: 'keyed', node, key };
  }

  #linkOne(dependency: unknown, site: Site): Link {
    if (isRelation(dependency)) return this.#linkRelation(dependency, site);
    const { key, node } = site;
    const consumer = node?.component;
    if (isScopeClass(dependency)) return scopeLink;
    const service = checkedService(dependency);
    if (consumer?.inner && consumer.definition.subject === service && key === unkeyed) {
      // Beneath a relationship, the inner one still gets the key and the values of the call that built the decorator.
      if (site.via.length) callNeedsOf(node!);
      return { kind: 'inner', node: this.edgeTo(consumer.inner, { ...site, role: 'inner' }) };
    }
    if (key === anyKey) throw invalidRegistration('anyKey names no one registration.\nPut all() around it.');
    const chosen = site.plan.catalog.match(service, key)?.chosen;
    if (chosen) return this.#linkOffer(chosen, site, key);
    // A mock of an interceptor or a mixin would swallow the calls that are under test.
    const mayBeMocked = key !== undefined && site.role !== 'interceptor' && site.role !== 'mixin';
    const mock = mayBeMocked && mockFor(site.plan.catalog, service, key);
    if (!mock) return this.#reportMissing(service, site);
    return defaultApplies(site) ? absent : this.edgeTo(mock, site, key);
  }

  #linkRelation({ kind, inner, detail }: Relation, site: Site): Link {
    const isOptional = site.via.at(-1) === 'optional';
    if (isNaming(kind)) {
      if (typeof detail !== 'string') refuse(kind === 'name' ? 'parameter' : kind, 'a name', detail);
      const isLater = !site.isNamed && (site.role === 'property' || site.role === 'hook');
      const link = isLater && this.#linkNamedLater(kind, inner, detail, site);
      if (link) return link;
    }
    switch (kind) {
      case 'keyed':
        return this.#linkOne(inner, { ...site, key: detail });
      case 'parameter':
        return this.#linkOne(inner, site);
      case 'forwardRef':
        return this.#linkOne(followed(detail), site);
      case 'constant':
        return { kind, value: detail };
      case 'all':
        return { kind, members: this.#linkMany(inner, within(site, kind)) };
      case 'index':
        return this.#linkIndex(inner, within(site, kind));
      case 'fields': {
        if (!isFieldList(detail)) refuse(kind, 'an object of dependencies', detail);
        const shape = { ...detail };
        const keys = Reflect.ownKeys(shape);
        const members = keys.map((field) => this.link(shape[field], { ...within(site, kind), field }));
        return { kind, shape, keys, members, names: keys.map((key) => declaredNameOf(shape[key]) ?? key) };
      }
      case 'optional':
        // What is no dependency at all goes on, to be reported.
        return (isRelation(inner) ? inner.kind !== 'setting' : isService(inner)) &&
          !site.plan.catalog.isRegistered(inner, site.key)
          ? absent
          : this.#linkOne(inner, within(site, kind));
      case 'setting':
        return this.#linkSetting(inner as string, detail as SettingConverter, site, isOptional);
      case 'lazy':
      case 'factory':
      case 'owned':
      case 'meta': {
        if (!detail) return around(kind, this.#linkOne(inner, within(site, kind)));
        const scopeOfCall = detail as () => unknown;
        const planned = this.#linkOne(inner, { ...within(site, 'ambient'), scopeOfCall });
        needFunction(kind, scopeOfCall);
        (site.plan.scopesOfCall ??= new Set()).add(site.node && scopeOfCall);
        return { kind: 'ambient', dependency: inner, key: site.key, scopeOfCall, planned };
      }
      case 'name':
      case 'argument':
      case 'serviceKey':
      case 'host':
        return linkToCall(kind, detail as string, site, isOptional);
      default:
        throw invalidRegistration(
          `${String(kind)}() is from a second, newer copy of Tenon.\nInstall only that version.`,
        );
    }
  }

  /** A name means in a property or a hook what it means in the constructor: the call's value, else `withParameter`'s. */
  #linkNamedLater(kind: string, inner: unknown, name: string, site: Site): Link | undefined {
    const node = site.node!;
    const { values } = node.component.definition;
    const value = values?.get(name);
    if (!values?.has(name) && kind !== 'parameter') return undefined;
    const given = isRelation(value) ? value : constant(value);
    const otherwise = this.link(values?.has(name) ? given : inner, { ...site, isNamed: true });
    if (node.component.lifetime !== 'transient') return otherwise;
    callNeedsOf(node).argumentNames.push(name);
    return { kind: 'argument', name, isOptional: true, otherwise };
  }

  /** A link for each match. A wrapper goes around each member, so `all(lazy(X))` is an array of lazies. */
  #linkMany(dependency: unknown, site: Site): Link[] {
    if (isRelation(dependency)) {
      const { kind, inner, detail } = dependency;
      if (kind === 'keyed') return this.#linkMany(inner, { ...site, key: detail });
      if (kind === 'forwardRef') return this.#linkMany(followed(detail), site);
      if (kind === 'optional' || kind === 'parameter') return this.#linkMany(inner, site);
      if ((kind === 'lazy' || kind === 'factory' || kind === 'owned' || kind === 'meta') && !detail) {
        return this.#linkMany(inner, within(site, kind)).map((link) => around(kind, link));
      }
      return [this.#linkOne(dependency, site)];
    }
    const { catalog } = site.plan;
    const service = checkedService(dependency);
    const consumer = site.node?.component;
    let { key } = site;
    if (key === unkeyed && consumer?.definition.subject === service && 'membersKey' in consumer)
      key = consumer.membersKey;
    if (key !== anyKey)
      return catalog.match(service, key)?.members.map((each) => this.#linkOffer(each, site, key)) ?? [];
    const seen = new Set<Component>();
    return [...(catalog.find(service)?.keyed ?? [])]
      .flatMap(([key, { members }]) => (key === anyKey ? [] : members))
      .sort((first, second) => first.order! - second.order!)
      .filter(({ component }) => !seen.has(component) && seen.add(component))
      .map((each) => this.#linkOffer(each, site, each.key));
  }

  #linkSetting(name: string, convert: SettingConverter, site: Site, isOptional: boolean): Link {
    const { node, plan } = site;
    if (node) node.readsSettings = true;
    const mayBeAbsent = (): boolean => isOptional || defaultApplies(site);
    const found = settingFor(name, convert, {
      // A child scope's module never changes an inherited registration.
      modules: (node ? homeOf(plan, node.component) : plan).catalog.modules,
      mayBeAbsent,
      // A whole object of settings has no name, and no parameter that is worth naming.
      report: (error) => this.reportThrown(node, error, name ? at(site, textOf(error)) : textOf(error)),
    });
    if (found) return { kind: 'constant', value: found.value };
    if (!mayBeAbsent()) this.report(node, 'missing-setting', missingSetting(site, name));
    return absent;
  }

  /** One missing service is one problem, however many need it. */
  #reportMissing(service: Service, site: Site): Link {
    const { node, key } = site;
    const byKey = (this.#missing ??= new Map<Service, Map<unknown, Issue>>()).get(service) ?? new Map<unknown, Issue>();
    let issue = byKey.get(key);
    if (!issue) {
      const text = needs(site, withKey(service, key), 'is not registered');
      issue = { code: 'missing-service', text, nodes: [], missing: { name: nameOf(service), service, sites: [] } };
      this.#missing.set(service, byKey.set(key, issue));
      this.issues.push(issue);
    }
    if (node) issue.nodes.push(node);
    issue.missing!.sites.push(site);
    return absent;
  }
}

function within(site: Site, relationship: string): Site {
  return { ...site, via: [...site.via, relationship] };
}

function around(kind: 'lazy' | 'factory' | 'owned' | 'meta', inner: Link): Link {
  if (kind !== 'meta') return { kind, inner };
  let core = inner;
  while ('inner' in core) core = core.inner;
  const node = targetOf(core);
  if (node || core === absent) return { kind, inner, component: node && undecorated(node.component) };
  throw invalidRegistration('meta() needs one registration inside it.\nFor a collection, write all(meta(service)).');
}

function checkedService(dependency: unknown): Service {
  if (isService(dependency)) return dependency;
  throw invalidRegistration(
    dependency === undefined
      ? `The dependency is undefined.\n${cycleHint}: write forwardRef(() => Service).`
      : `It got ${sortOf(dependency)}, which is not a service.\nGive a token, class, string or symbol; constant(value) for a value; or fields({ … }) for an object of services.`,
  );
}

function followed(reference: unknown): unknown {
  if (!isFunction(reference) || isClass(reference)) refuse('forwardRef', 'a function: () => Service', reference);
  return reference();
}

/** The service whose keys an `index` has. */
function serviceIn(dependency: unknown): Service {
  if (!isRelation(dependency)) return checkedService(dependency);
  const { kind, inner, detail } = dependency;
  if (kind === 'forwardRef') return serviceIn(followed(detail));
  return /^(all|optional|lazy|factory|owned|meta)$/.test(kind)
    ? serviceIn(inner)
    : refuse('index', `a service in place of ${kind}()`, dependency);
}

/** Such as `lazy(Plugin)`. It is `undefined` if two that read alike might differ. */
function spelt(dependency: unknown): string | undefined {
  if (!isRelation(dependency)) return nameOf(dependency);
  const { kind, inner, detail } = dependency;
  if (kind === 'forwardRef') return spelt(followed(detail));
  const name = !detail && spelt(inner);
  return name ? `${kind}(${name})` : undefined;
}
