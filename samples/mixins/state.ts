import { ContainerBuilder, type Interceptor, token } from 'tenon-di';

class Cat {
  name = 'Tom';
}

class Appetite {
  #meals = 0;
  get meals(): number {
    return this.#meals;
  }
  feed(): void {
    this.#meals++;
  }
}

const Pet = token<Cat & Appetite>('Pet');

export function twoCats(): void {
  for (const isShared of [false, true]) {
    const builder = new ContainerBuilder();
    if (isShared) builder.register(Appetite).singleton();
    builder.register(Cat).withMixin(Appetite).as(Pet);
    const container = builder.build();
    const [first, second] = [container.resolve(Pet), container.resolve(Pet)];
    first.feed();
    console.log(`  ${isShared ? 'singleton' : 'unregistered'} mixin: ${first.meals} and ${second.meals} meals`);
  }
}

class Person {
  name = '';
}

class Tracking {
  changedBy = '';
}

const TrackedPerson = token<Person & Tracking>('TrackedPerson');

const propertyLog: Interceptor = {
  appliesTo: ({ kind }) => kind !== 'method',
  intercept({ kind, method, target, proceed }) {
    console.log(`  ${kind} ${target.constructor.name}.${String(method)}`);
    return proceed();
  },
};

export function trackedPerson(): void {
  const builder = new ContainerBuilder();
  builder.register(Person).withMixin(Tracking).as(TrackedPerson).interceptedBy(propertyLog);
  const person = builder.build().resolve(TrackedPerson);
  person.name = 'Ann';
  person.changedBy = person.name;
  console.log(`  changed by ${person.changedBy}`);
}
