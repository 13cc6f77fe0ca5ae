import { entryUrl } from '../tenon-build.js';

const { ContainerBuilder } = await import(entryUrl('index'));

export function wire({ components }, buildOptions) {
  const builder = new ContainerBuilder();
  for (const { Class, Needs, lifetime, isProvided, isAsync, choices } of components) {
    if (isProvided) builder.registerScopeValue(Class);
    else if (isAsync) builder.registerAsyncFactory([], async () => new Class()).as(Class);
    else if (choices) {
      builder.registerSelector(Class, Needs, (key) => key);
      for (const [key, name] of Object.entries(choices)) {
        const choice = components.find((component) => component.name === name);
        builder.register(choice.Class, choice.Needs).keyed(Class, key);
      }
    } else builder.register(Class, Needs).withLifetime(lifetime);
  }
  const container = builder.build(buildOptions);
  return {
    resolve: ({ Class }) => container.resolve(Class),
    resolveAsync: ({ Class }) => container.resolveAsync(Class),
    async request({ Class }, value, provided) {
      const scope = container.beginScope();
      if (provided) scope.provide(provided.Class, value);
      const handler = scope.resolve(Class);
      await scope.dispose();
      return handler;
    },
  };
}
