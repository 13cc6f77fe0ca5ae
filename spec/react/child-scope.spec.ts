import { expect } from 'chai';
import { Activity, startTransition, Suspense, use, useEffect, useLayoutEffect } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { ContainerBuilder } from 'tenon-di';
import { ChildScope, ScopeProvider, useService } from 'tenon-di/react';
import { Boundary, deferred, h, settle, withPage } from './support.js';

for (const isStrict of [false, true]) {
  describe(`ChildScope${isStrict ? ', under StrictMode' : ''}`, () => {
    const page = withPage(isStrict);
    let events, container;

    function build(name = 'app') {
      const builder = new ContainerBuilder();
      builder.registerInstance(name).as('app');
      builder.registerScopeValue('id');
      builder
        .registerFactory(['id'], (id) => ({
          id,
          isDisposed: false,
          dispose() {
            this.isDisposed = true;
            events.push(`dispose ${id}`);
            if (`${id}`.startsWith('failing')) throw new Error(`${id}`);
          },
        }))
        .as('model')
        .scoped();
      builder
        .registerFactory([], () => 'tagged')
        .as('tagged')
        .scoped('screen');
      return builder.build();
    }
    beforeEach(() => {
      [events, container] = [[], build()];
    });

    /** It logs an error, and so fails the spec, if it meets a disposed model in a render, an effect or a clean-up. */
    function Model({ wait }) {
      const model = useService('model');
      const check = () => void (model.isDisposed && console.error(`${model.id} was used after its disposal`));
      check();
      useLayoutEffect(() => (check(), check));
      useEffect(() => (check(), check));
      if (wait) use(wait);
      return `[${model.id}]`;
    }
    const Shows = ({ service }) => useService<string>(service);
    function screen(id, props = {}, ...children) {
      const setup = (scope) => (events.push(`open ${id}`), scope.provide('id', id));
      return h(ChildScope, { key: id, setup, ...props }, ...(children.length ? children : [h(Model)]));
    }
    const app = (...children) => h(ScopeProvider, { scope: container }, ...children);

    it('opens one scope, keeps it through later renders, and disposes it at the unmount', async () => {
      await page.render(app(screen('a')));
      await page.render(app(screen('a')));
      expect([page.text(), events]).to.deep.equal(['[a]', ['open a']]);
      await page.render(app());
      expect(events).to.deep.equal(['open a', 'dispose a']);
    });

    it('begins again for another key', async () => {
      await page.render(app(screen('a')));
      await page.render(app(screen('b')));
      expect([page.text(), events]).to.deep.equal(['[b]', ['open a', 'open b', 'dispose a']]);
    });

    it('gives the scope its tag, and begins again for another', async () => {
      const tagged = (tag) => app(screen('a', { tag }, h(Model), h(Boundary, null, h(Shows, { service: 'tagged' }))));
      await page.render(tagged('screen'));
      expect(page.text()).to.equal('[a]tagged');
      await page.render(tagged('dialog'));
      expect([page.text(), events]).to.deep.equal(['[a]caught no-scope', ['open a', 'open a', 'dispose a']]);
    });

    it('begins again under another container, with the scopes inside it', async () => {
      const tree = () =>
        app(screen('outer', {}, h(Model), screen('inner', {}, h(Model), h(Shows, { service: 'app' }))));
      await page.render(tree());
      [container, events] = [build('other'), []];
      await page.render(tree());
      expect(page.text()).to.equal('[outer][inner]other');
      expect(events).to.deep.equal(['open outer', 'open inner', 'dispose inner', 'dispose outer']);
    });

    it('keeps its scope while Suspense hides it, at first or later', async () => {
      const waiting = (wait) => app(h(Suspense, { fallback: 'waiting' }, screen('a', {}, h(Model, { wait }))));
      for (const { promise, resolve } of [deferred(), deferred()]) {
        await page.render(waiting(promise));
        expect(page.text()).to.equal('waiting');
        await settle(resolve);
        expect([page.text(), events]).to.deep.equal(['[a]', ['open a']]);
      }
    });

    it('disposes its scope if it unmounts while Suspense hides it', async () => {
      await page.render(app(h(Suspense, null, screen('a', {}, h(Model, { wait: deferred().promise })))));
      await page.render(app());
      expect(events).to.deep.equal(['open a', 'dispose a']);
    });

    it('opens nothing in a transition that is abandoned', async () => {
      const Stuck = ({ wait }) => use(wait);
      await page.render(app(h(Suspense, null, screen('a'), null)));
      const next = app(h(Suspense, null, screen('b'), h(Stuck, { wait: deferred().promise })));
      await settle(() => startTransition(() => page.root.render(page.wrap(next))));
      expect([page.text(), events]).to.deep.equal(['[a]', ['open a']]);
      await page.render(app(h(Suspense, null, screen('c'), null)));
      expect([page.text(), events]).to.deep.equal(['[c]', ['open a', 'open c', 'dispose a']]);
    });

    it('disposes its scope when a child throws', async () => {
      const Throws = () => expect.fail('broken');
      await page.render(app(h(Boundary, null, screen('a', {}, h(Model), h(Throws)))));
      expect([page.text(), events]).to.deep.equal(['caught broken', ['open a', 'dispose a']]);
    });

    it('keeps its scope while Activity hides it, and disposes it even then', async () => {
      for (const mode of ['visible', 'hidden', 'visible', 'hidden']) {
        await page.render(app(h(Activity, { mode }, screen('a'))));
        expect(events).to.deep.equal(['open a']);
      }
      await page.render(app());
      expect(events).to.deep.equal(['open a', 'dispose a']);
    });

    it('opens its scope only when Activity first shows it', async () => {
      await page.render(app(h(Activity, { mode: 'hidden' }, screen('a'))));
      expect(events).to.deep.equal([]);
      await page.render(app(h(Activity, { mode: 'visible' }, screen('a'))));
      expect([page.text(), events]).to.deep.equal(['[a]', ['open a']]);
    });

    it('shows the fallback until an async setup has ended', async () => {
      const { promise, resolve } = deferred();
      const setup = async (scope) => scope.provide('id', await promise);
      await page.render(app(screen('a', { setup, fallback: 'opening' })));
      expect(page.text()).to.equal('opening');
      await settle(() => resolve('late'));
      expect(page.text()).to.equal('[late]');
    });

    it('lets an async setup end before it disposes the scope', async () => {
      const { promise, resolve } = deferred();
      const setup = async (scope) => scope.provide('id', await promise).resolve('model');
      await page.render(app(screen('a', { setup })));
      await page.render(app());
      await settle(() => resolve('late'));
      expect(events).to.deep.equal(['dispose late']);
    });

    const fail = (scope) => (scope.provide('id', 'a').resolve('model'), expect.fail('refused'));
    for (const [kind, setup] of Object.entries({ throws: fail, rejects: async (scope) => fail(scope) })) {
      it(`renders no child if setup ${kind}, and disposes what it built`, async () => {
        const Never = () => console.error('A child rendered.');
        await page.render(app(h(Boundary, null, screen('a', { setup }, h(Never)))));
        expect([page.text(), events]).to.deep.equal(['caught refused', ['dispose a']]);
      });
    }

    it("gives each scope's failed disposal to its own latest onDisposeError, or else to the console", async () => {
      const told: string[] = [];
      const tell = (who) => ({ onDisposeError: ({ errors }) => told.push(`${who}: ${errors.length}`) });
      const tree = (who) => app(screen('failing outer', tell(who), h(Model), screen('failing inner', tell('inner'))));
      await page.render(tree('first'));
      await page.render(tree('latest'));
      await page.render(app(screen('failing alone')));
      expect(told).to.deep.equal(['inner: 1', 'latest: 1']);
      await page.render(app());
      expect(page.logged.splice(0).map(({ name }) => name)).to.deep.equal(['AggregateError']);
    });

    it('renders its fallback on the server, and opens its scope once that is hydrated', async () => {
      const tree = () => page.wrap(app(h('p', null, h(Shows, { service: 'app' })), screen('a', { fallback: h('i') })));
      page.element.innerHTML = renderToString(tree());
      expect([page.element.innerHTML, events]).to.deep.equal(['<p>app</p><i></i>', []]);
      const sent = page.element.firstChild;
      container = build();
      await settle(() => (page.root = hydrateRoot(page.element, tree(), { onRecoverableError: console.error })));
      expect([page.text(), events, page.element.firstChild === sent]).to.deep.equal(['app[a]', ['open a'], true]);
    });
  });
}
