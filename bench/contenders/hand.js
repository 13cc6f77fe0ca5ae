export function wire({ components, wireByHand }) {
  const roots = wireByHand();
  for (const component of components) component.make = roots[component.name];
  return { resolve: ({ make }) => make(), request: ({ make }, value) => make(value) };
}
