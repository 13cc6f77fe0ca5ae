// Without `act`, so that React schedules its work as it does in a browser, and updates meet each other half-way.
import { expect } from 'chai';
import fc from 'fast-check';
import { Activity, startTransition, Suspense, use, useEffect, useLayoutEffect, useState } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { ContainerBuilder } from 'tenon-di';
import { ChildScope, ScopeProvider, useService } from 'tenon-di/react';
import { Boundary, deferred, h, withPage } from './support.js';

const slot = fc.record({
  key: fc.nat(1),
  mode: fc.constantFrom('visible', 'visible', 'hidden'),
  content: fc.constantFrom('plain', 'plain', 'async', 'suspends', 'throws', 'absent'),
  hasAsyncSetup: fc.boolean(),
  hasInner: fc.boolean(),
});
const step = fc.record({
  slots: fc.tuple(slot, slot),
  container: fc.constantFrom(0, 0, 0, 1),
  update: fc.constantFrom('plain', 'transition', 'flushSync'),
  releasesWaits: fc.boolean(),
  turns: fc.nat(4),
});

const turn = () => new Promise(setImmediate);

async function play(page, steps) {
  const models = [];
  const faults: string[] = [];
  let [gate, opened] = [deferred(), 0];

  const containers = [0, 1].map(() => {
    const builder = new ContainerBuilder();
    const create = () => {
      const model = { disposals: 0, dispose: () => model.disposals++ };
      return (models.push(model), model);
    };
    builder.registerFactory([], create).as('model').scoped();
    builder.registerAsyncFactory(['model'], () => gate.promise).as('async');
    return builder.build();
  });

  function Content({ content, wait }) {
    const model = useService('model');
    const checkIn = (phase) => () => void (model.disposals && faults.push(`used in ${phase} after its disposal`));
    checkIn('a render')();
    useLayoutEffect(() => (checkIn('a layout effect')(), checkIn('a layout clean-up')));
    useEffect(() => (checkIn('an effect')(), checkIn('a clean-up')));
    if (content === 'throws') throw new Error('on purpose');
    return content === 'suspends' ? h(Suspends, { wait }) : content === 'async' && h(Awaits);
  }
  const Suspends = ({ wait }) => void use(wait);
  const Awaits = () => void useService('async');

  function treeOf({ key, mode, content, hasAsyncSetup, hasInner }) {
    if (content === 'absent') return null;
    // Each scope builds its model at once, so that a scope that is never disposed shows.
    const setup = (scope) => {
      opened++;
      scope.resolve('model');
      return hasAsyncSetup && gate.promise.then(() => scope.resolve('model'));
    };
    const child = h(Content, { content, wait: gate.promise });
    const scope = h(ChildScope, { setup }, child, hasInner && h(ChildScope, { setup }, child));
    return h(Activity, { mode }, h(Suspense, null, h(Boundary, { key }, scope)));
  }

  let show;
  function App() {
    const [tree, setTree] = useState(null);
    show = setTree;
    return tree;
  }
  const onCaughtError = ({ message }) => message === 'on purpose' || faults.push(message);
  const root = createRoot(page.element, {
    onCaughtError,
    onRecoverableError: ({ cause }) => onCaughtError(cause),
  });
  flushSync(() => root.render(page.wrap(h(App))));
  for (const { slots, container, update, releasesWaits, turns } of steps) {
    const tree = h(ScopeProvider, { scope: containers[container] }, ...slots.map(treeOf));
    const apply = { plain: (work) => work(), transition: startTransition, flushSync }[update];
    apply(() => show(tree));
    for (let each = 0; each < turns; each++) await turn();
    if (!releasesWaits) continue;
    gate.resolve();
    gate = deferred();
  }
  root.unmount();
  gate.resolve();
  await turn();
  await turn();

  expect(faults).to.deep.equal([]);
  expect(models.map(({ disposals }) => disposals)).to.deep.equal(new Array(opened).fill(1));
  return opened;
}

for (const isStrict of [false, true]) {
  describe(`random updates of a React tree${isStrict ? ', under StrictMode' : ''}`, () => {
    const page = withPage(isStrict);

    it('dispose each scope once, and never use it afterwards', async () => {
      Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: false });
      let scopes = 0;
      const property = fc.asyncProperty(fc.array(step, { minLength: 3, maxLength: 10 }), async (steps) => {
        scopes += await play(page, steps);
      });
      const { REACT_SEED = 1, REACT_RUNS = 40 } = process.env;
      await fc.assert(property, { seed: Number(REACT_SEED), numRuns: Number(REACT_RUNS) });
      Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });
      expect(scopes).to.be.above(Number(REACT_RUNS));
    });
  });
}
