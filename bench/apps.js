// The applications that are measured, as data. Every component becomes a class of its own, in a generated file.
import { mkdirSync, writeFileSync } from 'node:fs';

const range = (length, make) => Array.from({ length }, (_, position) => make(position));
const transient = (name, ...needs) => ({ name, needs, lifetime: 'transient' });
const scoped = (name, ...needs) => ({ name, needs, lifetime: 'scoped' });
const singleton = (name, ...needs) => ({ name, needs, lifetime: 'singleton' });

/** Eight routes, each a handler over ten services: three singletons, four scoped, three transient. */
function web(isKeyed) {
  const shared = [
    singleton('Config'),
    singleton('Logger', 'Config'),
    singleton('Pool', 'Config'),
    { ...scoped('UnitOfWork', 'Pool'), isDisposable: true },
    scoped('Session', 'Logger'),
  ];
  const keyed = [
    { ...scoped('Method'), isProvided: true },
    transient('Card', 'Config'),
    transient('Invoice', 'Config'),
    { ...transient('Payments', 'Method'), choices: { card: 'Card', invoice: 'Invoice' } },
  ];
  const routes = range(8, (n) => [
    scoped(`Orders${n}`, 'UnitOfWork'),
    scoped(`Users${n}`, 'UnitOfWork'),
    transient(`Validator${n}`, 'Config'),
    transient(`Presenter${n}`, 'Session'),
    transient(`Service${n}`, `Orders${n}`, `Users${n}`, 'Session', 'Logger', ...(isKeyed ? ['Payments'] : [])),
    { ...transient(`Handler${n}`, `Service${n}`, `Validator${n}`, `Presenter${n}`), isRoot: true },
  ]);
  return [...shared, ...(isKeyed ? keyed : []), ...routes.flat()];
}

function graphOf15(n) {
  const name = (position) => `Part${n}x${position}`;
  const children = { 0: [1, 2, 3], 1: [4, 5], 2: [6, 7, 8], 3: [9], 4: [10, 11], 6: [12], 9: [13, 14] };
  return range(15, (at) => ({ ...transient(name(at), ...(children[at] ?? []).map(name)), isRoot: at === 0 })).reverse();
}

function wideRoot(n) {
  const leaves = range(10, (at) => transient(`Leaf${n}x${at}`));
  return [...leaves, { ...transient(`Wide${n}`, ...leaves.map(({ name }) => name)), isRoot: true }];
}

function tree(isAsync) {
  const inner = range(10, (n) => ({ ...transient(`Level${n + 1}`, `Level${n}`, `Level${n}`), isRoot: n === 9 }));
  return [{ ...transient('Level0'), isAsync }, ...inner];
}

/** Ten layers. Each singleton needs up to three of the layer below. */
function singletons(count) {
  const width = count / 10;
  return range(count, (n) => {
    const below = n - (n % width) - width;
    const needs = below < 0 ? [] : range(1 + (n % 3), (k) => `Single${below + ((n * 7 + k * 3) % width)}`);
    return { ...singleton(`Single${n}`, ...needs), isRoot: true };
  });
}

/** Classes that need nothing and have one method to call. */
function priced(count) {
  const members = 'rate = 2; total(amount, fee) { return amount * this.rate + fee; }';
  return range(count, (n) => ({ ...transient(`Prices${n}`), members }));
}

/** Each lists a component after what it needs. */
const apps = {
  request: web(false),
  keyed: web(true),
  graph: range(8, graphOf15).flat(),
  wide: range(8, wideRoot).flat(),
  tree: tree(false),
  asyncTree: tree(true),
  priced: priced(8),
  priced10: priced(10),
  priced2000: priced(2000),
  singletons50: singletons(50),
  singletons1000: singletons(1000),
  singletons10000: singletons(10_000),
};

// Parameters are called after their services, which Awilix's fastest mode needs. A repeated one has an alias.
const parametersOf = (needs) => needs.map((need, at) => (needs.indexOf(need) < at ? `${need}Again` : need));

function classOf({ name, needs, isDisposable, members = '' }) {
  const parameters = parametersOf(needs);
  const fields = parameters.map((parameter, at) => `this.p${at} = ${parameter};`).join(' ');
  const disposal = isDisposable ? 'disposals = 0; dispose() { this.disposals++; }' : '';
  return `class ${name} { constructor(${parameters}) { ${fields} } ${disposal} ${members} }`;
}

/** What a person would write: singletons as constants, and for each root a function with the scoped ones as locals. */
function handWiringOf(components) {
  const byName = new Map(components.map((component) => [component.name, component]));
  const isAsync = ({ isAsync: own, needs }) => own || needs.some((need) => isAsync(byName.get(need)));
  function create(component, locals) {
    const { name, needs, choices, isProvided } = component;
    if (isProvided) return 'provided';
    if (choices) return `(provided === 'card' ? ${use(choices.card, locals)} : ${use(choices.invoice, locals)})`;
    return `new ${name}(${needs.map((need) => use(need, locals))})`;
  }
  function use(name, locals) {
    const component = byName.get(name);
    if (component.lifetime === 'transient')
      return name.startsWith('Level') ? `make${name}()` : create(component, locals);
    if (component.lifetime === 'scoped' && !locals.has(name)) locals.set(name, create(component, locals));
    return `the${name}`;
  }
  if (components.some((component) => component.lifetime === 'transient' && isAsync(component))) return 'undefined';
  const statements = components.flatMap((component) => {
    const { name, lifetime } = component;
    if (lifetime === 'singleton') return `const the${name} = ${create(component)};`;
    return name.startsWith('Level') ? `const make${name} = () => ${create(component)};` : [];
  });
  const roots = components
    .filter(({ isRoot }) => isRoot)
    .map(({ name }) => {
      const locals = new Map();
      const root = use(name, locals);
      if (!locals.size) return `${name}: () => ${root}`;
      const declarations = [...locals].map(([local, value]) => `const the${local} = ${value};`).join(' ');
      return `${name}: async (provided) => { ${declarations} const root = ${root}; await theUnitOfWork.dispose(); return root; }`;
    });
  return `() => {\n${statements.join('\n')}\nreturn {\n${roots.join(',\n')}\n};\n}`;
}

export function generateApps() {
  const folder = new URL('build/', import.meta.url);
  mkdirSync(folder, { recursive: true });
  for (const [app, components] of Object.entries(apps)) {
    const listed = components.map((component) => {
      const data = { ...component, parameters: parametersOf(component.needs) };
      return `{ ...${JSON.stringify(data)}, Class: ${component.name}, Needs: [${component.needs}] }`;
    });
    const source = [
      ...components.map(classOf),
      `export const components = [\n${listed.join(',\n')}\n];`,
      `export const wireByHand = ${handWiringOf(components)};`,
    ];
    writeFileSync(new URL(`${app}.js`, folder), source.join('\n'));
  }
}
