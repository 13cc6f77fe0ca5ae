import { lineOf } from '../../lifetimes/scope-state.js';
import { anyKey } from '../../services/service.js';
import type { Catalog } from '../planning/catalog.js';
import type { Component, Offer } from '../planning/component.js';
import type { Link } from '../planning/graph.js';
import { nodeIn } from '../plans.js';
import { unkeyed } from '../registering/definition.js';
import type { State } from './runtime.js';

/** What `start()` builds: each service that the scope has one of for its whole life, in the order of registration. */
export function linksToStart(scope: State): Link[] {
  const { plan } = scope.runtime;
  const { catalog } = plan;
  return catalog.allOffers().flatMap((offer): Link | [] => {
    const { key } = offer;
    const component = catalog.decorate(offer);
    if (key === anyKey || !isLifelongIn(scope, component) || isReplacedIn(catalog, offer)) return [];
    const node = nodeIn(plan, component);
    return key === unkeyed ? node : { kind: 'keyed', node, key };
  });
}

function isLifelongIn(scope: State, { lifetime, tags, level, definition }: Component): boolean {
  const { home, plan } = scope.runtime;
  const isHome = scope === home && level === plan.catalog.level;
  if (lifetime === 'singleton') return isHome;
  if (!tags || definition.kind === 'scope-value') return false;
  // What a scope registers for a tag that is above it, it owns itself.
  return (isHome ? lineOf(scope) : [scope]).some(({ tag }) => tags.includes(tag));
}

/** An offer that a child scope replaces stays in its own catalog, which still serves the parent. */
function isReplacedIn(catalog: Catalog, offer: Offer): boolean {
  if (offer.component.level === catalog.level) return false;
  const { chosen, members } = catalog.match(offer.service, offer.key)!;
  return chosen !== offer && !members.includes(offer);
}
