import 'reflect-metadata';
import { Container, decorate, inject, injectable } from 'inversify';
import { perRequest } from './per-request.js';

function bind(container, { name, Class, needs, lifetime, isAsync, isDisposable, choices }) {
  const binding = container.bind(name);
  if (isAsync) binding.toResolvedValue(async () => new Class());
  else if (choices) binding.toDynamicValue((context) => context.get(choices[context.get(needs[0])]));
  else if (lifetime === 'transient') binding.to(Class);
  else if (isDisposable)
    binding
      .to(Class)
      .inSingletonScope()
      .onDeactivation((instance) => instance.dispose());
  else binding.to(Class).inSingletonScope();
}

export function wire({ components }, options) {
  const { shared, ofRoot } = perRequest(components);
  for (const { Class, needs } of components) {
    needs.forEach((need, position) => decorate(inject(need), Class, position));
    decorate(injectable(), Class);
  }
  const container = new Container(options);
  for (const component of shared) bind(container, component);
  return {
    resolve: ({ name }) => container.get(name),
    resolveAsync: ({ name }) => container.getAsync(name),
    // `inRequestScope` lasts for one `get` and disposes nothing, so a request needs a child container.
    async request(root, value, provided) {
      const scope = new Container({ ...options, parent: container });
      if (provided) scope.bind(provided.name).toConstantValue(value);
      for (const component of ofRoot.get(root)) bind(scope, component);
      const handler = scope.get(root.name);
      await scope.unbindAllAsync();
      return handler;
    },
  };
}
