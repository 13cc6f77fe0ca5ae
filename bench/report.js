const titles = {
  hand: 'By hand',
  tenon: 'Tenon',
  'tenon-jit': 'Tenon, jit',
  inversify: 'Inversify',
  'inversify-jit': 'Inversify, JIT',
  awilix: 'Awilix',
  inferdi: 'InferDI',
  decorator: 'Decorator class',
  proxy: 'Usual Proxy',
  selfCalls: 'class interception',
};
const notRivals = ['hand', 'decorator', 'tenon', 'tenon-jit'];

function quantile(samples, share) {
  const sorted = samples.toSorted((first, second) => first - second);
  const position = (sorted.length - 1) * share;
  return (sorted[Math.floor(position)] + sorted[Math.ceil(position)]) / 2;
}

const median = (samples) => quantile(samples, 0.5);

/** The median, and half the interquartile range as a share of it. */
function cellOf(samples, unit) {
  if (!samples) return '';
  const value = median(samples);
  const units = unit === 'bytes' ? ['B', 'kB', 'MB'] : ['ns', 'µs', 'ms'];
  const power = Math.max(0, Math.min(2, Math.floor(Math.log10(value) / 3)));
  const spread = (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2 / value;
  return `${Number((value / 1000 ** power).toPrecision(3))} ${units[power]} ±${Math.round(spread * 100)}%`;
}

function table(header, rows) {
  return rows.length
    ? [header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')
    : '';
}

/** Sizes are contenders too, in the scenarios of Tenon alone. */
const titleOf = (contender) =>
  titles[contender] ?? (Number(contender) ? Number(contender).toLocaleString('en') : contender);

const ratioCell = (ratio) => (ratio ? `**${ratio.toFixed(2)}×**` : '');

function comparison(results, ratioTitle) {
  const columns = [...new Set(results.flatMap(({ samples }) => [...samples.keys()]))];
  const ours = ['tenon', 'tenon-jit'].filter((name) => columns.includes(name));
  const rows = results.map(({ title, samples }) => {
    const rivals = [...samples].filter(([name]) => !notRivals.includes(name)).map(([, each]) => median(each));
    const speedOf = (name) => rivals.length && samples.has(name) && Math.min(...rivals) / median(samples.get(name));
    return [title, ...ours.map(speedOf).map(ratioCell), ...columns.map((name) => cellOf(samples.get(name)))];
  });
  const ratioTitles = ours.map((name) => (name === 'tenon' ? ratioTitle : 'Speed with `jit`'));
  return table(['Scenario', ...ratioTitles, ...columns.map(titleOf)], rows);
}

function tenonAlone(results) {
  const rows = results.map(({ title, samples, unit }) => {
    const [first, second] = [...samples.values()];
    const cells = [...samples].map(([name, each]) => `${titleOf(name)}: ${cellOf(each, unit)}`);
    return [title, ratioCell(second && median(second) / median(first)), cells[0], cells[1] ?? ''];
  });
  return table(['Tenon alone', 'Cost of the second', 'First', 'Second'], rows);
}

function againstOtherBuild(results) {
  const rows = results.flatMap(({ title, samples, otherSamples, unit }) =>
    [...otherSamples].map(([name, other]) => [
      name === 'tenon' ? title : `${title} (${titleOf(name)})`,
      ratioCell(median(samples.get(name)) / median(other)),
      cellOf(samples.get(name), unit),
      cellOf(other, unit),
    ]),
  );
  return table(['Scenario', 'Cost against the other build', 'This build', 'The other build'], rows);
}

export function tablesOf(allResults) {
  const results = allResults.filter(({ samples }) => samples.size);
  const having = (contender) => results.filter(({ contenders }) => contenders.includes(contender));
  return [
    comparison(having('inversify'), 'Speed against the fastest peer'),
    comparison(having('proxy'), 'Speed against the Proxy'),
    tenonAlone(results.filter(({ isTenonAlone }) => isTenonAlone)),
    againstOtherBuild(results),
  ]
    .filter(Boolean)
    .join('\n\n');
}
