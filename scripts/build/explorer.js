// Builds the explorer's page: one file that holds its script, its styles and the layout library, and lacks only the data.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { write } from '../support/check.js';
import { read, root } from '../support/project.js';

const source = 'lib/tool/explorer/page';

/** dagre's bundle holds graphlib too. */
const carried = ['@dagrejs/dagre', '@dagrejs/graphlib'];

function bundle(file) {
  const options = { bundle: true, minify: true, format: 'iife', target: 'es2022', legalComments: 'none', write: false };
  return buildSync({ ...options, entryPoints: [join(root, source, file)] }).outputFiles[0].text;
}

function hashOf(text) {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

/** Writes explorer.html into the folder of the built command, which reads it from there. */
export function buildExplorer(folder) {
  const [script, styles] = [bundle('main.ts'), bundle('styles.css')];
  // With this the browser itself holds the page to loading nothing, and to running no script but its own.
  const policy = `default-src 'none'; img-src data:; script-src ${hashOf(script)}; style-src ${hashOf(styles)}`;
  const licences = carried.map((name) => `This page holds ${name}.\n\n${read(`node_modules/${name}/LICENSE`)}`);
  const parts = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policy}" />`,
    styles: `<style>${styles}</style>`,
    script: `<script>${script}</script>\n<!--\n${licences.join('\n')}-->`,
  };
  const page = read(`${source}/index.html`).replace(/<!-- (\w+) -->/g, (marker, name) => parts[name] ?? marker);
  write(join(folder, 'explorer.html'), page);
}
