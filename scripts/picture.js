// Draws docs/shop.svg: what `tenon graph` gives for the shop, with a legend under it. It needs Graphviz.
import { join } from 'node:path';
import { colours } from '../lib/diagnostics/diagram.js';
import { node, run } from './support/check.js';
import { root } from './support/project.js';

function swatch(style, name, meaning) {
  const [fill, border] = colours[style];
  return [`<td border="1" style="rounded" bgcolor="${fill}" color="${border}">${name}</td>`, meaning];
}

const arrow = (shaft, meaning) => [`<td><font color="#64748b">${shaft}&#9656;</font></td>`, meaning];

const rows = [
  [
    swatch('singleton', 'singleton', 'one for the container'),
    swatch('scoped', 'scoped', 'one for each scope'),
    swatch('transient', 'transient', 'one for each consumer'),
  ],
  [
    swatch('module', 'module', 'what one module registers'),
    arrow('&#9472;&#9472;&#9472;&#9472;', 'needs'),
    arrow('- - - - -', 'may need: built only if chosen or asked for'),
  ],
];
const cells = (row) => row.map(([sample, meaning]) => `${sample}<td align="left">${meaning}</td><td></td>`).join('');
const legend = `<table border="0" cellspacing="6" cellpadding="3">${rows.map((row) => `<tr>${cells(row)}</tr>`).join('')}</table>`;

const tenon = ['--import', './scripts/run-typescript.js', 'lib/entries/cli.ts'];
const graph = node([...tenon, 'graph', 'samples/shop/wiring.ts', '--format', 'dot'], { cwd: root });

// The legend is the label of the whole graph. It comes last, or the boxes of the modules would inherit it.
const input = graph.replace(/\}\s*$/, `  label=<${legend}>\n}\n`);
run('dot', ['-Tsvg', '-o', join(root, 'docs/shop.svg')], { input });
