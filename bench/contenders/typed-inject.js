import { createInjector, Scope } from 'typed-inject';
import { perRequest } from './per-request.js';

function provide(injector, { name, Class, lifetime, choose }) {
  if (choose) return injector.provideFactory(name, choose, Scope.Transient);
  return injector.provideClass(name, Class, lifetime === 'transient' ? Scope.Transient : Scope.Singleton);
}

export function wire({ components }) {
  const { shared, ofRoot } = perRequest(components);
  for (const component of components) {
    const { Class, needs, choices } = component;
    Class.inject = needs;
    if (!choices) continue;
    component.choose = Object.assign((key, injector) => injector.resolve(choices[key]), {
      inject: [...needs, '$injector'],
    });
  }
  const container = shared.reduce(provide, createInjector());
  return {
    resolve: ({ name }) => container.resolve(name),
    async request(root, value, provided) {
      const scope = provided ? container.provideValue(provided.name, value) : container.createChildInjector();
      const handler = ofRoot.get(root).reduce(provide, scope).resolve(root.name);
      await scope.dispose();
      return handler;
    },
  };
}
