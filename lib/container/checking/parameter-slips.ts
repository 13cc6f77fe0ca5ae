// The slips of a constructor's or a factory's parameters.
import { destructuredNamesOf } from '../../function-text/destructuring.js';
import { isNative } from '../../function-text/native.js';
import { sourceParametersOf } from '../../function-text/signature.js';
import { declaredNameOf, type Binding } from '../../parameters/binding.js';
import { nameOf, quote, quoteSome } from '../../util/names.js';
import type { Callable } from '../../util/values.js';
import type { Node } from '../planning/graph.js';
import type { Warn } from './warnings.js';

/** `readsSource` allows reading the text of a function that the build had no need to read. */
export function findParameterSlips(node: Node, readsSource: boolean, warn: Warn): void {
  const { definition, binding } = node.component.decorator ?? node.component;
  const owner = definition.implementation ?? definition.create;
  if (!owner) return;
  const undeclared = definition.takesScope
    ? beyondScope(owner, readsSource)
    : (binding && (unsuppliedBase(node, binding) ?? renamed(node, binding))) ||
      (readsSource && afterDefault(node, owner));
  if (undeclared) warn(definition, 'undeclared-parameter', undeclared);
  const list = readsSource && (binding?.declaration.list ?? definition.dependencies);
  const misplacement = list && misplaced(list, owner, !!binding?.declaration.inferred);
  if (misplacement) warn(definition, 'misplaced-parameter', misplacement);
}

const scopeMembers =
  /^(tag|resolve(Async|All|Keyed|Named)?|tryResolve|isRegistered|beginScope|provide|keepOpen|dispose|start|inspect)$/;

function beyondScope(create: Callable, readsSource: boolean): string | undefined {
  // A parameter with a default, as in `({ url } = {})`, holds options that the factory can do without.
  const lacking =
    readsSource && create.length ? destructuredNamesOf(create).filter((name) => !scopeMembers.test(name)) : [];
  if (create.length < 2 && !lacking.length) return undefined;
  return (
    `has a factory with no list, which gets only the scope, so ${quoteSome(lacking) || 'its other parameters'} will be undefined.\n` +
    `List them, as in registerFactory([${lacking[0] ? `fields({ ${lacking[0]}: Service })` : 'First, Second'}], factory).`
  );
}

/** The build finds each such parameter that `length` counts, which stops at the first default. */
function afterDefault({ args }: Node, owner: Callable): string | undefined {
  const parameters = sourceParametersOf(owner) ?? [];
  const position = parameters.findIndex(({ hasDefault }, each) => each >= args.length && !hasDefault);
  return position > owner.length && parameters.slice(0, position).some(({ hasDefault }) => hasDefault)
    ? `will get undefined for parameter ${position + 1}, which has no default.\nAdd it to the list, or give it a default value.`
    : undefined;
}

/** Node's own emitters, whose parameters are known to be optional. */
const platformEmitters = /^(EventEmitter|Stream|Readable|Writable|Duplex|Transform|PassThrough)$/;

function unsuppliedBase({ args }: Node, { declaration: { unsuppliedBase: Base } }: Binding): string | undefined {
  if (!Base || platformEmitters.test(Base.name) || isNative(Base)) return undefined;
  const isSupplied = args.some((link) => link.kind !== 'constant' || link.value !== undefined);
  return Base.length && !isSupplied
    ? `has no list, so its base ${nameOf(Base)} will get undefined for its parameters.\nList them, or give it the list [] if it needs none.`
    : undefined;
}

/** A rule that goes by name, and finds none, leaves the parameter to the unkeyed default. */
function renamed({ plan }: Node, { owner, unmatched = [] }: Binding): string | undefined {
  for (const { position, service } of unmatched) {
    const keyed = plan.catalog.registered(service)?.keyed;
    const written = sourceParametersOf(owner)?.[position];
    // A destructured parameter never had a name.
    if (!keyed || (written && written.name === undefined)) continue;
    const name = written?.name ?? '';
    // Minifiers leave one letter, compilers write `_x` or `_0`, and both they and bundlers add a number.
    const stem = name.replace(/_?\d+$/, '');
    const isRenamed = /^(.?|_x)$/.test(stem) ? hasStringKey(keyed) : stem !== name && keyed.has(stem);
    if (!isRenamed) continue;
    return (
      `will get the unnamed ${nameOf(service)} for parameter ${position + 1}, since ${name ? `a compiler seems to have renamed it to ${quote(name)}` : 'its name cannot be read'}.\n` +
      `Give it a lasting name with parameter(name, ${nameOf(service)}).`
    );
  }
  return undefined;
}

function hasStringKey(keyed: ReadonlyMap<unknown, unknown>): boolean {
  for (const key of keyed.keys()) if (typeof key === 'string') return true;
  return false;
}

/** A list that names its parameters shows when they have changed places since. */
function misplaced(list: readonly unknown[], owner: Callable, isGenerated: boolean): string | undefined {
  for (let position = 0; position < list.length; position++) {
    const name = declaredNameOf(list[position]);
    // A minifier may give a name of one letter to any other parameter.
    if (name === undefined || name.length < 2) continue;
    const parameters = sourceParametersOf(owner) ?? [];
    if (parameters[position]?.name === name) continue;
    const actual = parameters.findIndex((each) => each.name === name);
    if (actual < 0) continue;
    const mend = isGenerated ? 'Run tenon generate again.' : 'Put the list in the order of the parameters.';
    return `has ${quote(name)} as parameter ${actual + 1}, but its list gives that to parameter ${position + 1}.\n${mend}`;
  }
  return undefined;
}
