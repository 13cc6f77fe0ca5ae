import { Container } from '@inferdi/inferdi';

export function wire({ components }) {
  const container = new Container({ strict: false });
  for (const { name, Class, needs, lifetime, isProvided, choices } of components) {
    if (choices) container.registerFactory(name, (scope) => scope.get(choices[scope.get(needs[0])]), lifetime);
    else if (!isProvided) container.registerClass(name, Class, needs, lifetime);
  }
  return {
    resolve: ({ name }) => container.get(name),
    async request({ name }, value, provided) {
      const scope = container.createScope();
      if (provided) scope.registerValue(provided.name, value);
      const handler = scope.get(name);
      await scope.dispose();
      return handler;
    },
  };
}
