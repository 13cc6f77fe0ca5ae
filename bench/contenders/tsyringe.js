import 'reflect-metadata';
import { container, injectable, Lifecycle } from 'tsyringe';

const lifecycles = {
  transient: Lifecycle.Transient,
  scoped: Lifecycle.ContainerScoped,
  singleton: Lifecycle.Singleton,
};

export function wire({ components }) {
  for (const { Class, Needs, lifetime, isProvided, choices } of components) {
    if (choices) {
      const classOf = (name) => components.find((component) => component.name === name).Class;
      const classes = Object.fromEntries(Object.entries(choices).map(([key, name]) => [key, classOf(name)]));
      container.register(Class, { useFactory: (scope) => scope.resolve(classes[scope.resolve(Needs[0])]) });
    } else if (!isProvided) {
      Reflect.defineMetadata('design:paramtypes', Needs, Class);
      injectable()(Class);
      container.register(Class, { useClass: Class }, { lifecycle: lifecycles[lifetime] });
    }
  }
  return {
    resolve: ({ Class }) => container.resolve(Class),
    async request({ Class }, value, provided) {
      const scope = container.createChildContainer();
      if (provided) scope.registerInstance(provided.Class, value);
      const handler = scope.resolve(Class);
      await scope.dispose();
      return handler;
    },
  };
}
