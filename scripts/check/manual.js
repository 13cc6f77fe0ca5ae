// Checks that docs/exports.md lists exactly what the built package exports, and that every link works after an install.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { failOn, step } from '../support/check.js';
import { anchorsOf, localLinksOf, pages, proseOf } from '../support/markdown.js';
import { entries, manifest, root } from '../support/project.js';

const indexPage = 'docs/exports.md';

const typesOf = ({ name }) => join(root, `dist/${name}.d.ts`);
const program = ts.createProgram(entries.map(typesOf), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();

/** The values and types that each entry exports, as "name in entry". */
const exported = entries.flatMap((entry) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry)));
  return checker.getExportsOfModule(module).map(({ name }) => `${name} in ${entry.specifier}`);
});

/** The index has a section for each entry, with a table row for each export. */
const rows = proseOf(indexPage)
  .split(/^## /m)
  .flatMap((section) => {
    const specifier = /^`(.+)`/.exec(section)?.[1];
    return [...section.matchAll(/^\| (?:\[`(\w+)`\]\((.+?)\)|`(\w+)`) *\|(.*)/gm)].map(
      ([, linkedName, link, plainName, rest]) => ({
        title: `${linkedName ?? plainName} in ${specifier}`,
        isComplete: link !== undefined && /\w/.test(rest.split('|').at(-2)),
      }),
    );
  });
const listed = rows.map(({ title }) => title);

await step(`${indexPage} lists each of ${exported.length} exports once, with a line and a link`, () => {
  failOn([
    ...exported.filter((title) => !listed.includes(title)).map((title) => `${title} is not listed`),
    ...listed.filter((title) => !exported.includes(title)).map((title) => `${title} is listed, but not exported`),
    ...listed.filter((title, position) => listed.indexOf(title) < position).map((title) => `${title} is listed twice`),
    ...rows.filter(({ isComplete }) => !isComplete).map(({ title }) => `${title} lacks its line or its link`),
  ]);
});

// npm packs these two whatever `files` says.
const shipped = [...manifest.files, 'README.md', 'package.json'];

function destinationOf(page, link) {
  const [path, anchor] = decodeURI(link).split('#');
  return { file: path ? posix.join(posix.dirname(page), path) : page, anchor };
}

function faultOf({ file, anchor }) {
  if (!existsSync(join(root, file))) return 'leads to no file';
  if (!shipped.some((path) => file === path || file.startsWith(`${path}/`))) return 'leads out of the package';
  if (anchor && file.endsWith('.md') && !anchorsOf(file).includes(anchor)) return 'leads to no heading';
}

await step(`the links of ${pages.length} pages work after an install`, () => {
  const faultsOf = (page) =>
    localLinksOf(page).flatMap(({ link, line }) => {
      const fault = faultOf(destinationOf(page, link));
      return fault ? `${page}:${line}: ${link} ${fault}` : [];
    });
  failOn(pages.flatMap(faultsOf));
});

await step('the README links to every guide, and a guide to each reference page', () => {
  const isReference = (page) => page.startsWith('docs/reference/');
  const linkedFrom = (page) => localLinksOf(page).map(({ link }) => destinationOf(page, link).file);
  const guides = ['README.md', ...linkedFrom('README.md').filter((page) => pages.includes(page) && !isReference(page))];
  const linked = [...guides, ...guides.flatMap(linkedFrom).filter(isReference)];
  failOn(pages.filter((page) => !linked.includes(page)));
});
