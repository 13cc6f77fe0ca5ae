import { nameAt, renamingHint } from '../parameters/binding.js';
import { AppSetting, spellingsOf } from '../parameters/setting.js';
import { TenonError, textOf } from '../services/errors.js';
import { nameOf, quote, quoteAll, suggest } from '../common/names.js';
import { anyKey, isService, type Service } from '../services/service.js';
import { isFunction } from '../common/values.js';
import { serviceNameOf, servicesOf, titleOf, unkeyed, type Definition } from './definition.js';
import { bindingOf, maxDepth, type Choices, type Node, type Site } from './graph.js';

export const tooDeep = `A chain of services is more than ${maxDepth} deep.\nLook for endless recursion, or cut it with lazy().`;

export function circular(name: string): string {
  return `${name} depends on itself.\nBreak the loop with lazy() or factory(), and use that only after construction.`;
}

/** Such as `parameter 2, "payments"`. Messages count from 1. */
function placeOf({ node, role, place }: Site): string {
  if (typeof place !== 'number' || role !== 'parameter') return place === undefined ? role : `${role} ${quote(place)}`;
  const name = node && nameAt(bindingOf(node)!, place);
  return `parameter ${place + 1}${name ? `, ${quote(name)}` : ''}`;
}

/** Puts the class and the place before a text. */
export function at(site: Site, text: string): string {
  return site.node ? `${titleOf(site.node.definition)} (${placeOf(site)}): ${text}` : text;
}

export function needs(site: Site, what: string, lack: string): string {
  return site.node
    ? `${titleOf(site.node.definition)} needs ${what} (${placeOf(site)}), which ${lack}.`
    : `${what} ${lack}.`;
}

export function missingSetting(site: Site, name: string): string {
  return (
    `${needs(site, `the setting ${quote(name)}`, 'is missing')}\n` +
    `Give AppSettingsModule one of ${quoteAll(spellingsOf(name))}. ${renamingHint}`
  );
}

function keysOf(keys: Iterable<unknown>): string {
  const listed = [...keys].filter((key) => key !== anyKey);
  return listed.length ? `the keys ${quoteAll(listed)}` : 'no key of its own';
}

function nearKey(key: unknown, keys: Iterable<unknown>): string {
  return typeof key === 'string'
    ? suggest(
        key,
        [...keys].filter((each) => typeof each === 'string'),
      )
    : '';
}

export function withKey(service: Service, key: unknown): string {
  return (
    nameOf(service) +
    (key === unkeyed ? '' : typeof key === 'object' && key ? ' with an object as key' : ` with the key ${quote(key)}`)
  );
}

/** `search` allows looking through every registration, which is too slow to do for each of thousands of mistakes. */
export function missingHint({ plan: { catalog }, node, key }: Site, service: Service, search: boolean): string {
  if (service === AppSetting) return 'Register AppSettingsModule. Outside a plain parameter, use setting(name, type).';
  if (isFunction(service) && !service.prototype)
    return 'A function is no class. For a late reference, use forwardRef().';
  const name = nameOf(service);
  const entry = catalog.find(service);
  if (entry?.keyed) {
    const keys = [...entry.keyed.keys()];
    const mend = key === unkeyed ? `: ask for keyed(${name}, key), or add a selector.` : `.${nearKey(key, keys)}`;
    const byName = key === unkeyed && node?.definition.rules && keys.some((each) => typeof each === 'string');
    return `It is registered under ${keysOf(keys)}${mend}${byName ? `\n${renamingHint}` : ''}`;
  }
  if (entry) return 'It is registered only without a key.';
  const isSwapped = isService(key) && catalog.registered(key)?.keyed?.has(service);
  if (isSwapped) return 'It is registered the other way round. In keyed(service, key), the service comes first.';
  const exposures = search ? catalog.allExposures() : [];
  const hidden = exposures.find(({ definition }) => definition.implementation === service);
  if (hidden) return `It is exposed only as ${nameOf(hidden.service)}: ask for that, or add asSelf().`;
  const names = exposures.map((exposure) => nameOf(exposure.service));
  if (names.includes(name))
    return 'Another service has the same name. Equal names are not enough: share one token or class.';
  return `Register ${isFunction(service) ? 'it' : `something as(${name})`}, or use optional().${suggest(name, names)}`;
}

export function missingChoice({ service, nodes }: Choices, key: unknown, secret?: boolean): TenonError {
  const name = nameOf(service);
  if (key instanceof Promise) {
    const text = `The key for ${name} is a promise.\nA selector cannot be async: get the key from an async factory, and depend on that.`;
    return new TenonError('missing-service', text, { path: [name] });
  }
  return new TenonError(
    'missing-service',
    `${secret ? `${name} with the selected key` : withKey(service, key)} is not registered.\n` +
      `It is registered under ${keysOf(nodes.keys())}.${secret ? '' : nearKey(key, nodes.keys())}`,
    { path: [name] },
  );
}

/** Each node under the service that the one before it lists, where it has several. */
export function namesAlong(path: readonly Node[]): string[] {
  return path.map(({ definition }, position) => {
    const services: unknown[] = servicesOf(definition);
    const consumer = services.length > 1 && path[position - 1];
    const listed = consumer && bindingOf(consumer)?.dependencies.find((each) => services.includes(each));
    return listed ? nameOf(listed) : serviceNameOf(definition);
  });
}

export function captive(path: Node[]): string {
  const { definition } = path[0]!;
  let wrapped = definition;
  while (wrapped.inner) wrapped = wrapped.inner;
  const holder = titleOf(wrapped);
  const [, next, ...further] = namesAlong(path);
  const { kind, tag } = path.at(-1)!.definition;
  const isValue = kind === 'scope-value';
  return (
    `${holder} is a singleton but ${definition.inner ? `its decorator ${titleOf(definition)} ` : ''}` +
    `needs ${further.at(-1) ?? next}, which is ${isValue ? 'a scope value' : 'scoped'}.\n` +
    `Make ${holder} scoped, or depend on ${isValue || tag !== undefined ? `ambient(${next})` : `factory(owned(${next}))`}.`
  );
}

export function missingArgument(definition: Definition, name: string): string {
  const title = titleOf(definition);
  return `${title} needs the argument ${quote(name)}.\nKeep it transient, and pass that to resolve() or a factory(${title}).`;
}

export function missingHost(definition: Definition): string {
  return `${titleOf(definition)} needs a host.\nKeep it transient, and use it only in withMixin().`;
}

export function errorAt(definition: Definition, code: TenonError['code'], text: string): TenonError {
  return new TenonError(code, text, { path: [serviceNameOf(definition)] });
}

export function noScope(definition: Definition): TenonError {
  const tag = definition.tag === undefined ? '' : quote(definition.tag);
  const text =
    `${titleOf(definition)} is scoped${tag ? `(${tag}), and no scope here has that tag` : ', so the root container cannot give it'}.\n` +
    `Resolve it from beginScope(${tag}). A singleton always resolves from the root, so none may be on the way.`;
  return errorAt(definition, 'no-scope', text);
}

export function loopAt({ definition }: Node): TenonError {
  return errorAt(definition, 'circular-dependency', circular(serviceNameOf(definition)));
}

export function asyncRequired(definition: Definition): TenonError {
  const text = `${titleOf(definition)} must be awaited.\nUse resolveAsync(), or for singletons await container.start(). lazy(), factory() and index() cannot await.`;
  return errorAt(definition, 'async-required', text);
}

/** The error as it leaves a node. The path is put together while the stack unwinds, so success costs nothing. */
export function leaving({ definition }: Node, error: unknown): TenonError {
  const name = serviceNameOf(definition);
  if (!(error instanceof TenonError) || error.constructor !== TenonError) {
    const text = `Creating ${titleOf(definition)} failed: ${textOf(error)}`;
    return new TenonError('activation-failed', text, { path: [name], cause: error });
  }
  if (error.path.length > maxDepth || (definition.kind === 'selector' && error.path[0] === name)) return error;
  const path = [name, ...error.path];
  const { cause } = error;
  // Factories between the services take stack too, and can use it up before the chain reaches its limit.
  if (cause instanceof RangeError && path.length > maxDepth / 5 && cause.message.includes('stack')) {
    return new TenonError('too-deep', tooDeep, { path });
  }
  return new TenonError(error.code, textOf(error), 'cause' in error ? { path, cause } : { path });
}
