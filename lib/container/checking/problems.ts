import { withPath, type Problem } from '../../services/errors.js';
import { listSome } from '../../util/names.js';
import { titleOf } from '../registering/definition.js';
import { firstTimeTest } from './first-time.js';
import type { Issue, Node } from '../planning/graph.js';
import { missingHint, namesAlong } from '../planning/messages.js';

/** The layers of a decorator make the same mistake once for each thing that they wrap. */
export function distinctIssues(issues: readonly Issue[]): Issue[] {
  const isNew = firstTimeTest();
  return issues.filter(({ nodes: [node], text, path }) => {
    const original = node?.component.decorator;
    return !original || path || isNew(original, text);
  });
}

/**
 * Gives each issue its path. Nothing here runs for a sound graph.
 *
 * @param isBuild False at resolve, where the error adds the path itself, and no message may list keys.
 */
export function problemsOf(nodes: readonly Node[], issues: readonly Issue[], isBuild = true): Problem[] {
  const firstConsumers = new Map<Node, Node>();
  for (const node of nodes) for (const to of node.needs) if (!firstConsumers.has(to)) firstConsumers.set(to, node);

  const pathTo = (node: Node | undefined): Node[] => {
    const chain = new Set<Node>();
    // A reader needs no more than this, and thousands of mistakes in one long chain must not take quadratic time.
    for (; node && !chain.has(node) && chain.size < 100; node = firstConsumers.get(node)) chain.add(node);
    return [...chain].reverse();
  };

  // A report shows no more missing services than this.
  let searchesLeft = 20;
  return distinctIssues(issues).map(({ code, text, nodes, path: given, missing, cause }) => {
    const path = namesAlong(given ?? pathTo(nodes[0]));
    if (missing) {
      const first = missing.sites[0]!;
      path.push(missing.name);
      text += `\n${missingHint(first, missing.service, searchesLeft-- > 0, isBuild)}`;
      const others = [...new Set(nodes.map(({ component }) => titleOf(component.definition)))].slice(+!!first.node);
      if (others.length) text += `\nAlso needed by ${listSome(others)}.`;
    }
    return { code, path, message: isBuild ? withPath(text, path) : text, ...(cause !== undefined && { cause }) };
  });
}
