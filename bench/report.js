const titles = {
  hand: 'By hand',
  tenon: 'Tenon',
  inversify: 'Inversify',
  'inversify-jit': 'Inversify, JIT',
  awilix: 'Awilix',
  inferdi: 'InferDI',
  decorator: 'Decorator class',
  proxy: 'Usual Proxy',
};
const notRivals = ['hand', 'decorator', 'tenon'];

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

function comparison(results, ratioTitle) {
  const columns = [...new Set(results.flatMap(({ samples }) => [...samples.keys()]))];
  const rows = results.map(({ title, samples }) => {
    const rivals = [...samples].filter(([name]) => !notRivals.includes(name)).map(([, each]) => median(each));
    const ratio = rivals.length && samples.has('tenon') && Math.min(...rivals) / median(samples.get('tenon'));
    return [title, ratio ? `**${ratio.toFixed(2)}×**` : '', ...columns.map((name) => cellOf(samples.get(name)))];
  });
  return table(['Scenario', ratioTitle, ...columns.map((name) => titles[name] ?? name)], rows);
}

function growth(results) {
  const rows = results.map(({ title, samples, unit }) => {
    const [small, large] = [...samples.values()];
    const cells = [...samples].map(([size, each]) => `${Number(size).toLocaleString('en')}: ${cellOf(each, unit)}`);
    return [title, `**${(median(large) / median(small)).toFixed(2)}×**`, ...cells];
  });
  return table(['Tenon alone', 'Growth', 'Small', 'Ten times as many'], rows);
}

export function tablesOf(results) {
  const having = (contender) => results.filter(({ contenders }) => contenders.includes(contender));
  return [
    comparison(having('inversify'), 'Speed against the fastest peer'),
    comparison(having('proxy'), 'Speed against the Proxy'),
    growth(results.filter(({ contenders, samples }) => !contenders.includes('tenon') && samples.size === 2)),
  ]
    .filter(Boolean)
    .join('\n\n');
}
