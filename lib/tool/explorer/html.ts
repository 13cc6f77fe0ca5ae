import { readFileSync } from 'node:fs';
import type { Graph } from '../../container/graph-data.js';
import { describe } from './describe.js';

/** The explorer's page for a graph. The build puts the empty page, with its script and styles, beside the command. */
export function toHtml(graph: Graph, title: string): string {
  const page = readFileSync(new URL('./explorer.html', import.meta.url), 'utf8');
  // Inside a script element, only `<` can begin markup.
  const data = JSON.stringify(describe(graph, title)).replaceAll('<', '\\u003c');
  return page.replace('<!-- data -->', () => `<script type="application/json" id="data">${data}</script>`);
}
