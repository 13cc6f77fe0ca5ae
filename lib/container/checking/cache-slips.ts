// Says where the cache will not share results between scopes.
import { markedMembersOf } from '../../interception/attribute.js';
import { readyMarks } from '../../protocol/ready-marks.js';
import { nameOf } from '../../util/names.js';
import { edgesOf, type Node } from '../planning/graph.js';
import { handlingOf } from '../planning/marks.js';
import { classOf, serviceNameOf, servicesOf, titleOf, type Definition } from '../registering/definition.js';
import { hasScopeValues, reachOf } from './scope-values.js';
import type { Warn } from './warnings.js';

/** The registrations that the build has spoken of, about which a call need not speak again. */
const warnedOf = new WeakSet<Definition>();

/** `nodes` need hold only those that have an interceptor. */
export function findCacheSlips(nodes: readonly Node[], warn: Warn): void {
  const { attribute, isUnsafeWithScopeValues } = readyMarks().get('Cache') ?? {};
  if (!attribute) return;
  for (const node of nodes) {
    if (![...handlingOf(node, attribute)].some(Boolean)) continue;
    const members = [...marksOf(node, attribute)].flatMap(([member, value]) =>
      isUnsafeWithScopeValues!(value) ? nameOf(member ?? 'the class') : [],
    );
    if (!members.length || !obstacleOf(node)) continue;
    warnOfUnshared(node, members.join(', '), warn);
    warnedOf.add(node.component.definition);
  }
}

/** Reports what only a call could show, such as that a child scope has replaced a dependency. */
export function findLateCacheSlip(node: Node, member: string | symbol, warn: Warn): void {
  if (!warnedOf.has(node.component.definition)) warnOfUnshared(node, nameOf(member), warn);
}

function warnOfUnshared(node: Node, members: string, warn: Warn): void {
  const [obstacle, mend = ''] = obstacleOf(node) ?? ["may get a child scope's registrations, or values at resolve"];
  const text =
    `${obstacle}, so @Cache on ${members} will not be shared between scopes.\n` +
    `Give it a key that includes what differs, or shared: true if the result is the same for every scope.${mend}`;
  warn(node.component.definition, 'unsafe-cache', text);
}

/** What the plan alone shows to stand in the way of sharing. */
function obstacleOf(node: Node): [obstacle: string, mend?: string] | undefined {
  const { value, opaque } = reachOf(node);
  if (value) return [`depends on the scope value ${serviceNameOf(value.component.definition)}`];
  if (node.call?.usesHost || node.call?.requiredArgument) return ['gets a host or a value of its own at each resolve'];
  if (!opaque || !hasScopeValues(node.plan)) return undefined;
  const name = titleOf(opaque.component.definition);
  return [
    `could get a scope value through the Scope that ${name} takes`,
    ` Or give ${name} a list of dependencies without Scope: [] if it has none.`,
  ];
}

/** The marks by member. Later holders are nearer to the instance, and win. */
function marksOf(node: Node, attribute: object): Map<unknown, unknown> {
  const { definition } = node.component;
  // A factory or a selector may hand on what it depends on. What `registerInterceptor` gave that is not applied again.
  const handsOn = !definition.implementation && definition.interceptors;
  const behind = edgesOf(node).map(
    ([to, { role }]) => (role === 'mixin' || (handsOn && role !== 'interceptor')) && classOf(to.component.definition),
  );
  const holders = [...behind, ...servicesOf(definition), classOf(definition)];
  const marks = new Map<unknown, unknown>(holders.flatMap((holder) => [...(markedMembersOf(attribute, holder) ?? [])]));
  const own = definition.attributes?.get(attribute);
  return own === undefined ? marks : marks.set(undefined, own);
}
