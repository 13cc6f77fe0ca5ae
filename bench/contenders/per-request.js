/** For containers with no scoped lifetime: what can stay in the parent, and the least that each root needs in a child. */
export function perRequest(components) {
  const ofRoot = new Map();
  if (!components.some(({ lifetime }) => lifetime === 'scoped')) return { shared: components, ofRoot };
  const beneath = new Map();
  for (const component of components) {
    const inner = component.needs.flatMap((need) => beneath.get(need));
    beneath.set(component.name, inner.length || component.lifetime === 'scoped' ? [...inner, component] : []);
    if (component.isRoot)
      ofRoot.set(
        component,
        [...new Set(beneath.get(component.name))].filter((each) => !each.isProvided),
      );
  }
  return { shared: components.filter(({ name }) => !beneath.get(name).length), ofRoot };
}
