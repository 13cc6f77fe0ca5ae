// Reads the manual's pages: their code blocks, their links and the anchors of their headings.
import { filesIn, read } from './project.js';

export const pages = ['README.md', 'CHANGELOG.md', ...filesIn('docs').filter((file) => file.endsWith('.md'))];

const fencedBlock = /^[ \t]*(?<fence>`{3,})(?<info>.*)\n(?<code>[^]*?)^[ \t]*\k<fence>[ \t]*$/gm;

const textOf = (page) => read(page).replaceAll('\r\n', '\n');
const lineAt = (text, offset) => text.slice(0, offset).split('\n').length;

/** A page's code blocks, in order. `marks` are the words that follow the language, as in "ts no-run". */
export function blocksOf(page) {
  const text = textOf(page);
  return [...text.matchAll(fencedBlock)].map(({ index, groups: { info, code } }) => {
    const [language, ...marks] = info.trim().split(/\s+/);
    return { page, line: lineAt(text, index), language, marks, code };
  });
}

/** The file that a block holds, if its first line is a comment that names one. */
export function fileNameOf({ code }) {
  return /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1];
}

/** A page with its code blocks blanked, so that line numbers still hold. */
export function proseOf(page) {
  return textOf(page).replace(fencedBlock, (block) => block.replace(/[^\n]/g, ''));
}

/** The anchors that GitHub makes of a page's headings. A repeated heading gets a number. */
export function anchorsOf(page) {
  const anchors = [...proseOf(page).matchAll(/^#+ +(.*)/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
  return anchors.map((anchor, position) => {
    const earlier = anchors.slice(0, position).filter((other) => other === anchor).length;
    return earlier > 0 ? `${anchor}-${earlier}` : anchor;
  });
}

/** A page's links and pictures, but for those to the web. */
export function localLinksOf(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")([^\s)"]+)/gm)]
    .filter(([, link]) => !/^[a-z]+:/i.test(link))
    .map(({ 1: link, index }) => ({ link, line: lineAt(prose, index) }));
}
