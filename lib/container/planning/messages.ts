import { nameAt, renamingHint } from '../../parameters/binding.js';
import { isAppSettingClass, nearSetting, spellingsOf } from '../../settings/linking.js';
import { nameOf, quote, quoteAll, quoteSome, suggest } from '../../util/names.js';
import { anyKey, isService, type Service } from '../../services/service.js';
import { isFunction, isObject } from '../../util/values.js';
import { serviceNameOf, servicesOf, titleOf, unkeyed } from '../registering/definition.js';
import type { DeclaredScope, Definition } from '../registering/definition.js';
import { bindingOf, homeOf, maxDepth, type Node, type Site } from './graph.js';

export const tooDeep = `A chain of services is more than ${maxDepth} deep.\nLook for endless recursion, or cut it with lazy().`;

export function circular(name: string): string {
  return `${name} depends on itself.\nBreak the loop with lazy() or factory(), and use that only after construction.`;
}

/** Such as `parameter 2, "payments"`. Messages count from 1. */
function placeOf({ node, role, place, field }: Site): string {
  const inField = field === undefined ? '' : `, field ${quote(field)}`;
  if (role === 'hook') return `activation hook, dependency ${(place as number) + 1}${inField}`;
  if (role !== 'parameter') return (place === undefined ? role : `${role} ${quote(place)}`) + inField;
  const name = node && nameAt(bindingOf(node)!, place as number);
  return `parameter ${(place as number) + 1}${name ? `, ${quote(name)}` : ''}${inField}`;
}

/** Such as `The scope "request"`, for a dependency in the `resolves` of a declared scope, which is its site's place. */
function declarerOf({ place }: Site): string | undefined {
  return place ? `The scope ${quote((place as DeclaredScope).tag)}` : undefined;
}

/** Puts the class and the place before a text. */
export function at(site: Site, text: string): string {
  const holder = site.node ? `${titleOf(site.node.component.definition)} (${placeOf(site)})` : declarerOf(site);
  return holder ? `${holder}: ${text}` : text;
}

export function needs(site: Site, what: string, lack: string): string {
  if (site.node) return `${titleOf(site.node.component.definition)} needs ${what} (${placeOf(site)}), which ${lack}.`;
  const declarer = declarerOf(site);
  return declarer ? `${declarer} resolves ${what}, which ${lack}.` : `${what} ${lack}.`;
}

export function missingSetting(site: Site, name: string): string {
  const { node, plan, role, place } = site;
  const { modules } = (node ? homeOf(plan, node.component) : plan).catalog;
  // Only a bare `AppSetting` takes its name from the source.
  const listed = node && role === 'parameter' && bindingOf(node)!.declaration.list[place as number];
  const hints = [nearSetting(modules, name), isAppSettingClass(listed) && renamingHint].filter(Boolean);
  const mend = `Give AppSettingsModule one of ${quoteAll(spellingsOf(name))}.`;
  return `${needs(site, `the setting ${quote(name)}`, 'is missing')}\n${[mend, ...hints].join(' ')}`;
}

function keysOf(keys: Iterable<unknown>): string {
  const listed = [...keys].filter((key) => key !== anyKey);
  return listed.length ? `the keys ${quoteSome(listed)}` : 'no key of its own';
}

function nearKey(key: unknown, keys: unknown[]): string {
  if (isObject(key)) return ' Pass the very object that was registered.';
  return typeof key === 'string'
    ? suggest(
        key,
        keys.filter((each) => typeof each === 'string'),
      )
    : '';
}

export function withKey(service: Service, key: unknown): string {
  const keyName = typeof key === 'object' && key ? `${nameOf(key)} as its key` : `the key ${quote(key)}`;
  return nameOf(service) + (key === unkeyed ? '' : ` with ${keyName}`);
}

/** How code names a service. `tenon generate` exports the token of `Map<shop.Item, string>` as `MapOfItemAndString`. */
function codeFor(service: Service): string {
  if (typeof service === 'string') return quote(service);
  if (typeof service !== 'symbol' || !service.description?.startsWith('tenon:')) return nameOf(service);
  const joints: Record<string, string> = { '<': 'Of', ',': 'And', '|': 'Or' };
  const words = nameOf(service)
    .replace(/<\?.*|[\w$]+\./g, '')
    .match(/[\p{ID_Continue}$]+|[<,|]/gu);
  return (words ?? []).map((word, at) => joints[word] ?? (at ? word[0]!.toUpperCase() + word.slice(1) : word)).join('');
}

/**
 * @param search Allows looking through every registration, which is too slow to do for each of thousands of mistakes.
 * @param showsKeys False at resolve, where a message may reach a client, and other keys may be other tenants.
 */
export function missingHint(site: Site, service: Service, search: boolean, showsKeys = true): string {
  const { node, key } = site;
  const { catalog } = site.plan;
  if (isAppSettingClass(service))
    return 'Register AppSettingsModule. Outside a plain parameter, use setting(name, type).';
  if (isFunction(service) && !service.prototype)
    return 'A function is no class. For a late reference, use forwardRef().';
  if (search && catalog.hasDropped(service, key))
    return 'Its onlyIf() did not hold. A condition sees only the registrations that come before it.';
  const name = nameOf(service);
  const entry = catalog.find(service);
  if (entry?.keyed) {
    const keys = search && showsKeys ? [...entry.keyed.keys()] : undefined;
    const under = `It is registered under ${keys ? keysOf(keys) : key === unkeyed ? 'keys' : 'other keys'}`;
    if (key !== unkeyed) return `${under}.${nearKey(key, keys ?? [])}`;
    const byName = node?.component.definition.rules && keys?.some((each) => typeof each === 'string');
    return `${under}: ask for keyed(${codeFor(service)}, key), or add a selector.${byName ? `\n${renamingHint}` : ''}`;
  }
  if (entry) return 'It is registered only without a key.';
  const isSwapped = isService(key) && catalog.registered(key)?.keyed?.has(service);
  if (isSwapped) return 'It is registered the other way round. In keyed(service, key), the service comes first.';
  const offers = search ? catalog.allOffers() : [];
  const hidden = offers.find(({ component }) => component.definition.implementation === service);
  if (hidden) return `It is exposed only as ${codeFor(hidden.service)}: ask for that, or add asSelf().`;
  const names = offers.map((offer) => nameOf(offer.service));
  if (names.includes(name))
    return 'Another service has the same name: share one token or class, from one copy of its package.';
  const what = isFunction(service) ? 'it' : `something as(${codeFor(service)})`;
  return `Register ${what}, or use optional().${suggest(name, names)}`;
}

/** Each node under the service that the one before it lists, where it has several. */
export function namesAlong(path: readonly Node[]): string[] {
  return path.map(({ component: { definition } }, position) => {
    const services: unknown[] = servicesOf(definition);
    const consumer = services.length > 1 && path[position - 1];
    const listed = consumer && bindingOf(consumer)?.dependencies.find((each) => services.includes(each));
    return listed ? nameOf(listed) : serviceNameOf(definition);
  });
}

export function missingArgument(definition: Definition, name: string): string {
  const title = titleOf(definition);
  return `${title} needs the argument ${quote(name)}.\nGive it withParameter(), or keep it transient and pass that to resolve() or a factory(${title}).`;
}

export function missingHost(definition: Definition): string {
  return `${titleOf(definition)} needs a host.\nKeep it transient, and use it only in withMixin().`;
}
