import { asClass, asFunction, asValue, createContainer, InjectionMode } from 'awilix';

export function wire({ components }) {
  const container = createContainer({ injectionMode: InjectionMode.CLASSIC });
  for (const { name, Class, needs, parameters, lifetime, isProvided, isDisposable, choices } of components) {
    if (isProvided) continue;
    const resolver = choices
      ? asFunction((cradle) => cradle[choices[cradle[needs[0]]]], { injectionMode: InjectionMode.PROXY })
      : asClass(Class, { lifetime: lifetime.toUpperCase() });
    container.register(name, isDisposable ? resolver.disposer((instance) => instance.dispose()) : resolver);
    parameters.forEach((parameter, at) => {
      if (parameter !== needs[at]) container.register(parameter, container.getRegistration(needs[at]));
    });
  }
  return {
    resolve: ({ name }) => container.resolve(name),
    async request({ name }, value, provided) {
      const scope = container.createScope();
      if (provided) scope.register(provided.name, asValue(value));
      const handler = scope.resolve(name);
      await scope.dispose();
      return handler;
    },
  };
}
