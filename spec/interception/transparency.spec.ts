import { EventEmitter } from 'node:events';
import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { constant, ContainerBuilder, type Interceptor } from 'tenon-di';
import { nativelyAsync, passThrough, wrap } from './support/wrapping.js';

type Subject = Record<PropertyKey, unknown>;

const tag = Symbol('tag');

class Base {
  plain: unknown = 1;
  self(): this {
    return this;
  }
}

class Rich extends Base {
  #hidden: unknown = 0;
  arrow = (value: unknown): unknown => [this.#hidden, value];

  get accessor(): unknown {
    return this.#hidden;
  }
  set accessor(value: unknown) {
    if (value === null) throw new RangeError('no null');
    this.#hidden = value;
  }
  get size(): unknown {
    return this.plain;
  }
  set(value: unknown): this {
    (this as Subject).later = this.#hidden = value;
    return this;
  }
  clear(): void {
    delete (this as Subject).later;
    delete (this as Partial<Rich>).arrow;
  }
  push(value: unknown): void {
    this.arrow = () => value;
  }
  close(): void {
    Object.freeze(this);
  }
  fail(): never {
    throw new RangeError(typeof this.#hidden);
  }
  async wait(value: unknown): Promise<unknown> {
    if (!value) this.fail();
    return this;
  }
  [tag](): unknown {
    return this.#hidden;
  }
}
nativelyAsync(Rich.prototype, 'wait');

class Table extends Map<unknown, unknown> {
  plain = 1;
}

class Bus extends EventEmitter {}

const literal = (): object => ({
  plain: 1,
  arrow: (value: unknown) => value,
  set(value: unknown) {
    this.plain = value as number;
    return this;
  },
  get accessor() {
    return this.plain;
  },
});

const shapes: Record<string, () => object> = {
  'a class with #private state': () => new Rich(),
  'a plain object': literal,
  'a frozen object': () => Object.freeze(literal()),
  'a sealed instance': () => Object.seal(new Rich()),
  'an object without a prototype': () => Object.setPrototypeOf(literal(), null),
  'a Map subclass': () => new Table([[1, 'one']]),
  'an EventEmitter subclass': () => new Bus(),
  'an array': () => [1, 2],
  'a function': () => Object.assign((value: unknown) => value, { plain: 1, arrow: () => 2 }),
};

const fields = ['plain', 'later', 'accessor', 'size', 'length', 'then', 'absent'];
const methods = ['arrow', 'self', 'set', 'get', 'clear', 'push', 'close', 'fail', 'wait', 'emit', 'valueOf', tag];
const callback = (): string => 'callback';

const operations: Record<string, (subject: Subject, step: Step) => unknown> = {
  read: (subject, { name }) => subject[name],
  readTwice: (subject, { name }) => Object.is(subject[name], subject[name]),
  write: (subject, { name, value }) => [(subject[name] = value), subject[name] === value],
  call: (subject, { name, value }) => (subject[name] as (value: unknown) => unknown)(value),
  remove: (subject, { name }) => Reflect.deleteProperty(subject, name),
  has: (subject, { name }) => [name in subject, Object.hasOwn(subject, name)],
  describe(subject, { name }) {
    const descriptor = Object.getOwnPropertyDescriptor(subject, name);
    // A known difference: a read-only field whose reads are intercepted passes for configurable.
    return descriptor?.writable === false ? { ...descriptor, configurable: 'either' } : descriptor;
  },
  // An array converts its length, and no proxy may report a fixed value other than the one that was given.
  define: (subject, { name, value, flags }) =>
    Reflect.defineProperty(subject, name, { value: name === 'length' ? 1 : value, ...flags }),
  defineGetter: (subject, { name, flags: { configurable } }) =>
    Reflect.defineProperty(subject, name, { get: callback, ...(configurable !== undefined && { configurable }) }),
  redefine: (subject, { name, flags }) => Reflect.defineProperty(subject, name, flags),
  inherit: (subject, { name, value }) => Reflect.set(Object.create(subject), name === 'accessor' ? 0 : name, value),
  keys: (subject) => [Object.keys(subject), Reflect.ownKeys(subject)],
  enumerate(subject) {
    const names = [];
    for (const name in subject) names.push(name);
    return names;
  },
  spread: (subject) => ({ ...subject }),
  json: (subject) => JSON.stringify(subject),
  iterate: (subject) => [...(subject as unknown as unknown[])],
  sort: (subject) => [typeof subject, Array.isArray(subject), subject instanceof Base, subject.constructor?.name],
  integrity: (subject) => [Object.isExtensible(subject), Object.isSealed(subject), Object.isFrozen(subject)],
  restrict: (subject, { level }) => Object[level](subject),
};

interface Step {
  operation: string;
  name: string | symbol;
  value: unknown;
  flags: Pick<PropertyDescriptor, 'configurable' | 'enumerable' | 'writable'>;
  level: 'preventExtensions';
}

const steps = fc.array(
  fc.record({
    operation: fc.constantFrom(...Object.keys(operations), 'call', 'call', 'call', 'read', 'write'),
    name: fc.constantFrom<string | symbol>(...fields, ...methods),
    value: fc.constantFrom<unknown>(0, 1, 'text', null, undefined, callback),
    flags: fc.record(
      { configurable: fc.boolean(), enumerable: fc.boolean(), writable: fc.boolean() },
      { requiredKeys: [] },
    ),
    level: fc.constantFrom('preventExtensions', 'seal', 'freeze'),
  }) as fc.Arbitrary<Step>,
  { maxLength: 30, size: 'max' },
);

/** A value as plain data, in which the subject itself and functions have the same form on both sides. */
function shapeOf(value: unknown, subject: object): unknown {
  if (value === subject) return '(this)';
  if (typeof value === 'function') return `function ${value.name}/${value.length}`;
  if (typeof value !== 'object' || !value) return value;
  return Reflect.ownKeys(value).map((name) => [name, shapeOf((value as Subject)[name], subject)]);
}

async function outcomeOf(subject: object, step: Step): Promise<unknown> {
  try {
    const result = operations[step.operation]!(subject as Subject, step);
    // With a `then`, the subject would be taken for a promise that never settles.
    if (result instanceof Promise && 'then' in subject) return void result.catch(() => {});
    return result instanceof Promise ? { resolved: shapeOf(await result, subject) } : shapeOf(result, subject);
  } catch (error) {
    // The engine words its own errors differently for a proxy.
    return { threw: error instanceof TypeError ? 'TypeError' : String(error) };
  }
}

function stateOf(object: object): unknown {
  const hidden = [object instanceof Rich && Rich.prototype[tag].call(object), object instanceof Map && [...object]];
  return shapeOf([Object.getOwnPropertyDescriptors(object), Object.isExtensible(object), hidden], object);
}

function staysInStep(make: () => [wrapper: object, target: object], makeTwin: () => object): Promise<void> {
  const property = fc.asyncProperty(steps, async (sequence) => {
    const [wrapper, target] = make();
    const twin = makeTwin();
    for (const step of sequence) deepStrictEqual(await outcomeOf(wrapper, step), await outcomeOf(twin, step));
    deepStrictEqual(stateOf(target), stateOf(twin));
  });
  return fc.assert(property, { seed: 5, numRuns: 300 });
}

const interceptors: Record<string, Interceptor> = {
  methods: passThrough,
  'methods and properties': { ...passThrough, appliesTo: () => true },
};

describe('a wrapper and a bare twin give the same results, errors and state', () => {
  // Many steps throw, and a stack trace costs more than all the rest.
  const { stackTraceLimit } = Error;
  before(() => (Error.stackTraceLimit = 0));
  after(() => (Error.stackTraceLimit = stackTraceLimit));

  for (const [members, interceptor] of Object.entries(interceptors)) {
    for (const [shape, make] of Object.entries(shapes)) {
      it(`for ${shape}, with ${members} intercepted`, () =>
        staysInStep(() => {
          const target = make();
          return [wrap(target, interceptor), target];
        }, make));
    }
  }

  for (const feature of ['class interception', 'an empty mixin', 'a scoped lifetime']) {
    it(`for a class with ${feature}`, () => {
      let target: object;
      const builder = new ContainerBuilder();
      const registration = builder.register(Rich).interceptedBy(passThrough);
      registration.onActivated((instance) => (target = instance));
      if (feature === 'class interception') registration.enableClassInterception();
      else if (feature === 'a scoped lifetime') registration.scoped();
      else registration.withMixin(constant(Object.freeze({})));
      const container = builder.build();
      return staysInStep(
        () => [container.beginScope().resolve(Rich), target],
        () => new Rich(),
      );
    });
  }
});
