// Holds the wiring against what `registerScope` says: which scope lies inside which, and what each provides.
import { quote, quoteSome, suggest } from '../../util/names.js';
import { titleOf, type DeclaredScope } from '../registering/definition.js';
import { undecorated } from '../planning/component.js';
import { edgesOf, mapLink, sharesScope, siteOf, targetOf } from '../planning/graph.js';
import type { Edge, Issue, Link, Node, Plan } from '../planning/graph.js';
import type { Linker } from '../planning/linker.js';
import { namesAlong } from '../planning/messages.js';
import { findCaptives } from './captives.js';
import { firstTimeTest } from './first-time.js';
import { builtFor, isBuiltInPlace, pathAlong, waysTo } from './ways.js';

/** All that the calls of `registerScope` say about one tag, and what lives there. The container has no tag. */
interface Place {
  readonly tag: unknown;
  readonly provides: unknown[];
  /** The services that are scoped to it. */
  readonly residents: Node[];
  /** The nodes that its `resolves` lead to. */
  readonly resolved: Node[];
  outer?: Place;
  hasInner?: boolean;
}

type Places = ReadonlyMap<unknown, Place>;

/** What the `resolves` of each of a plan's own declarations link to. */
export type Resolved = ReadonlyMap<DeclaredScope, readonly Link[]>;

export function linkDeclaredScopes(linker: Linker, plan: Plan): Resolved {
  const own = plan.catalog.scopes.slice(plan.parent?.catalog.scopes.length);
  const linksOf = (scope: DeclaredScope): Link[] =>
    scope.resolves.map((each) => linker.link(each, siteOf(plan, undefined, 'parameter', scope)));
  return new Map(own.map((scope) => [scope, linksOf(scope)]));
}

/** `nodes` are those that were made with the plan. A child scope answers for its own registrations alone. */
export function checkDeclaredScopes(plan: Plan, nodes: readonly Node[], resolved: Resolved, issues: Issue[]): void {
  const known = issues.length;
  const places = placesOf(plan.catalog.scopes, (text) =>
    issues.push({ code: 'invalid-registration', text, nodes: [] }),
  );
  if (issues.length > known) return;

  resolved.forEach((links, { tag }) => links.forEach((link) => collectTargets(link, places.get(tag)!.resolved)));
  const container = newPlace(undefined);
  for (const node of nodes) {
    const { level, lifetime } = node.component;
    if (level < plan.catalog.level) continue;
    if (lifetime === 'singleton' && !level) container.residents.push(node);
    for (const tag of tagsOf(node) ?? []) places.get(tag)?.residents.push(node);
  }
  const providers = new Map<unknown, Place[]>();
  for (const place of places.values()) {
    for (const value of place.provides) if (!providers.get(value)?.push(place)) providers.set(value, [place]);
  }
  /** The places that can give the node; `undefined` if the declarations do not limit that. */
  const homesOf = (node: Node): readonly Place[] | undefined =>
    tagsOf(node)?.flatMap((tag) => places.get(tag) ?? []) ?? providers.get(valueOf(node));
  for (const place of [container, ...places.values()]) checkPlace(place, homesOf, issues);
}

function newPlace(tag: unknown): Place {
  return { tag, provides: [], residents: [], resolved: [] };
}

/** Several calls may speak of one tag, so that each module can list what it resolves. */
function placesOf(scopes: readonly DeclaredScope[], refuse: (text: string) => void): Places {
  const places = new Map(scopes.map(({ tag }) => [tag, newPlace(tag)]));
  for (const { tag, inside, provides } of scopes) {
    const place = places.get(tag)!;
    place.provides.push(...provides);
    if (inside === undefined) continue;
    const outer = places.get(inside);
    const said = `The scope ${quote(tag)} is declared inside ${quote(inside)}`;
    if (!outer) {
      const names = [...places.keys()].filter((each) => typeof each === 'string');
      const near = typeof inside === 'string' ? suggest(inside, names) : '';
      refuse(`${said}, which is not declared.\nAdd registerScope(${quote(inside)}).${near}`);
    } else if (place.outer && place.outer !== outer) {
      refuse(`${said}, and also inside ${quote(place.outer.tag)}.\nKeep one, or give the two kinds a tag each.`);
    } else if (isWithin(outer, place)) {
      refuse(`${said}, and so inside itself.\nLeave out the inside of the outermost scope.`);
    } else {
      place.outer = outer;
      outer.hasInner = true;
    }
  }
  return places;
}

/** A place counts as within itself. */
function isWithin(inner: Place | undefined, outer: Place): boolean {
  while (inner && inner !== outer) inner = inner.outer;
  return !!inner;
}

function collectTargets(link: Link, targets: Node[]): void {
  mapLink(link, (part) => {
    const target = targetOf(part);
    if (target) targets.push(target);
    if (part.kind !== 'index') return undefined;
    for (const choice of [...part.choices.links.values(), part.choices.other]) {
      if (choice) collectTargets(choice, targets);
    }
    return undefined;
  });
}

/** The service that is provided, if the node is a scope value. */
function valueOf({ component: { definition } }: Node): unknown {
  return definition.kind === 'scope-value' ? definition.subject : undefined;
}

function tagsOf(node: Node): readonly unknown[] | undefined {
  return valueOf(node) === undefined ? node.component.tags : undefined;
}

/** A decorator around a scope value is `scoped()` only because that value is. */
function isPlainScoped({ component }: Node): boolean {
  return component.lifetime === 'scoped' && !component.tags && undecorated(component).definition.kind !== 'scope-value';
}

/** The scope that `owned` opens has the tags and values around it, but nobody knows which scope `ambient` will find. */
function seesSameScopes({ via }: Edge): boolean {
  return !via.includes('ambient');
}

/** Takes time linear in the edges beneath what lives in the place, or is resolved there. */
function checkPlace(place: Place, homesOf: (node: Node) => readonly Place[] | undefined, issues: Issue[]): void {
  const { tag, residents, resolved, hasInner } = place;
  const isLacking = (node: Node): boolean => homesOf(node)?.every((home) => !isWithin(place, home)) ?? false;
  const innerTagOf = (node: Node): unknown => homesOf(node)?.find((home) => isWithin(home, place))?.tag;
  const isCaptive = (node: Node): unknown =>
    hasInner && (isPlainScoped(node) || (isLacking(node) && innerTagOf(node) !== undefined));
  const toLacking = waysTo(
    builtFor([...resolved, ...residents.flatMap(({ needs }) => needs)]),
    isLacking,
    (from, edge) => isBuiltInPlace(from) && seesSameScopes(edge),
  );
  const scope = { tag, toLacking, isCaptive, innerTagOf };
  // The captives of singletons are reported already.
  const toCaptive = tag === undefined ? findCaptives(residents, []) : findCaptives(residents, issues, scope);

  const isNew = firstTimeTest();
  const report = (path: Node[], subject: string): void => {
    const end = path.at(-1)!;
    if (!isNew(path[0]!, end)) return;
    const text = `${subject} ${lack(path, tag, homesOf(end)!.length === 0)}`;
    issues.push({ code: tagsOf(end) ? 'no-scope' : 'missing-scope-value', text, nodes: path, path });
  };
  const lifetime = tag === undefined ? 'a singleton' : `scoped(${quote(tag)})`;
  for (const resident of residents) {
    for (const [to, edge] of edgesOf(resident)) {
      if (!toLacking.has(to) || !seesSameScopes(edge) || (sharesScope(edge) && toCaptive.has(to))) continue;
      const subject = `${titleOf(resident.component.definition)} is ${lifetime} but needs`;
      report([resident, ...pathAlong(toLacking, to)], subject);
    }
  }
  for (const node of resolved) {
    if (!toLacking.has(node)) continue;
    const path = pathAlong(toLacking, node);
    const name = titleOf(node.component.definition);
    report(path, `The scope ${quote(tag)} resolves${path.length > 1 ? ` ${name}, and so needs` : ''}`);
  }
}

/** Goes on from "needs". With no `tag`, the path starts at a singleton. */
function lack(path: readonly Node[], tag: unknown, isUndeclared: boolean): string {
  const end = path.at(-1)!;
  const names = namesAlong(path);
  const name = names.at(-1)!;
  const tags = tagsOf(end);
  const what = `${name}, which is ${tags ? `scoped(${quoteSome(tags)})` : 'a scope value'}`;
  if (tag === undefined) {
    return `${what}, in a scope that owned() opens in the container.\nPut ambient() in place of that owned().`;
  }
  const here = quote(tag);
  if (!tags) {
    return `${what} that neither ${here} nor a scope around it provides.\nAdd ${name} to the provides of ${here}, and provide it there.`;
  }
  const declare = isUndeclared ? `, or declare ${quote(tags[0])} as a scope around ${here}` : '';
  return `${what}, and no such scope is declared around ${here}.\nMake ${titleOf(end.component.definition)} scoped(${quoteSome([...tags, tag])})${declare}.`;
}
