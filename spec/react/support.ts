import { Window } from 'happy-dom';
import { act, Component, createElement, Fragment, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';

export const h = createElement;

/** Shows the code or the message of what its children threw. */
export class Boundary extends Component {
  override state = { error: undefined };
  static getDerivedStateFromError = (error) => ({ error });
  override render() {
    const { error } = this.state;
    return error ? `caught ${error.code ?? error.message}` : this.props.children;
  }
}

export function deferred() {
  let resolve, reject;
  const promise = new Promise((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

/** Lets React finish what the work begins, and the disposals that follow from that. */
export async function settle(work: () => unknown = () => {}) {
  await act(async () => void work());
  await new Promise(setImmediate);
}

/** Gives each spec of a group a page to render into. Whatever React or Tenon logs is an error, unless the spec takes it. */
export function withPage(isStrict = false) {
  const page = {
    element: undefined,
    root: undefined,
    logged: [],
    text: () => page.element.textContent,
    wrap: (tree) => h(isStrict ? StrictMode : Fragment, null, tree),
    render: (tree) =>
      settle(() => (page.root ??= createRoot(page.element, { onCaughtError() {} })).render(page.wrap(tree))),
  };
  const { error } = console;
  let window;
  before(() => {
    window = new Window();
    Object.assign(globalThis, { window, IS_REACT_ACT_ENVIRONMENT: true });
  });
  after(async () => {
    // React's scheduler may have a task left, which reads `window`.
    await new Promise(setImmediate);
    for (const name of ['window', 'IS_REACT_ACT_ENVIRONMENT']) delete globalThis[name];
    await window.happyDOM.close();
  });
  beforeEach(() => {
    Object.assign(page, { element: window.document.createElement('div'), root: undefined, logged: [] });
    console.error = (...args) => page.logged.push(args[0]);
  });
  afterEach(async () => {
    await settle(() => page.root?.unmount());
    console.error = error;
    if (page.logged.length) throw new Error(`Logged: ${[...new Set(page.logged)].join('\n')}`);
  });
  return page;
}
