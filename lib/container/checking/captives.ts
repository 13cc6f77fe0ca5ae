// A captive is held by something that outlives it, which would so keep the first request's for good.
import { quote } from '../../util/names.js';
import { titleOf } from '../registering/definition.js';
import { undecorated } from '../planning/component.js';
import { edgesOf, sharesScope, type Issue, type Node } from '../planning/graph.js';
import { namesAlong } from '../planning/messages.js';
import { firstTimeTest } from './first-time.js';
import { builtFor, isBuiltInPlace, pathAlong, waysTo, waysToPreparedScope, type Ways } from './ways.js';

/** The declared scope of holders that are no singletons. */
export interface HoldersScope {
  readonly tag: unknown;
  /** The ways to what the scope cannot give, nor then a scope that `owned` opens in it. */
  readonly toLacking: Ways;
  isCaptive(node: Node): unknown;
  /** The tag of the inner scope that the captive belongs to, unless it is plainly `scoped()`. */
  innerTagOf(captive: Node): unknown;
}

/** Takes time linear in the edges beneath the holders. It gives the ways to the captives. */
export function findCaptives(holders: readonly Node[], issues: Issue[], scope?: HoldersScope): Ways {
  const beneath = builtFor(holders.flatMap(({ needs }) => needs));
  const toCaptive = waysTo(
    beneath,
    (node) => (scope ? scope.isCaptive(node) : node.component.lifetime === 'scoped'),
    (from, edge) => isBuiltInPlace(from) && sharesScope(edge),
  );
  if (!toCaptive.size) return toCaptive;
  const toLacking = scope?.toLacking ?? waysToPreparedScope(beneath);
  const isNew = firstTimeTest();
  for (const holder of holders) {
    for (const [to, edge] of edgesOf(holder)) {
      if (!sharesScope(edge) || !toCaptive.has(to) || !isNew(holder, toCaptive.get(to)!.end)) continue;
      const path = [holder, ...pathAlong(toCaptive, to)];
      const isAttached = edge.role === 'interceptor' || edge.role === 'mixin';
      issues.push({
        code: 'captive-dependency',
        text: captive(path, isAttached, toLacking, scope),
        nodes: path,
        path,
      });
    }
  }
  return toCaptive;
}

function captive(path: Node[], isAttached: boolean, toLacking: Ways, scope: HoldersScope | undefined): string {
  const { component } = path[0]!;
  const holder = titleOf(undecorated(component).definition);
  const names = namesAlong(path);
  const end = path.at(-1)!;
  const isValue = end.component.definition.kind === 'scope-value';
  // A holder cannot put a relationship around its interceptor or mixin, so that has to change its own list.
  const changed = isAttached ? 2 : 1;
  const [next, name] = [path[changed], names[changed]];
  // The scope that `owned` opens has no values and no tag of its own.
  const dependency = isValue || toLacking.has(next!) ? `ambient(${name})` : `factory(owned(${name}))`;
  const mend = next ? `${isAttached ? `let ${names[1]} ` : ''}depend on ${dependency}` : `make ${names[1]} transient`;

  const own = scope ? `scoped(${quote(scope.tag)})` : 'a singleton';
  const innerTag = scope?.innerTagOf(end);
  const inner = innerTag === undefined ? '' : quote(innerTag);
  const scoped = scope ? `scoped(${inner})` : 'scoped';
  const share = scope && !inner ? ` If its inner scopes may share one ${names.at(-1)}, make that ${own}.` : '';
  return (
    `${holder} is ${own} but ${component.inner ? `its decorator ${titleOf(component.definition)} ` : ''}` +
    `needs ${names.at(-1)}, which is ${isValue ? `a scope value${inner && ` of ${inner}`}` : scoped}.\n` +
    `Make ${holder} ${scoped}, or ${mend}.${share}`
  );
}
