// Builds 1,000 handlers under three decorators and a bus: once with open generics, and once with every type written closed.
// Usage: node --expose-gc bench/building-generics.js, after `npm run build`
import assert from 'node:assert/strict';
import { entryUrl } from './tenon-build.js';

const { all, ContainerBuilder, index, lazy } = await import(entryUrl('index'));
const { generic, GenericsModule, typeArgument } = await import(entryUrl('generics'));

const generated = (identity) => Symbol.for(`tenon:shop#${identity}`);
const decoratorClass = () =>
  class {
    constructor(inner, _rules) {
      this.handle = () => inner.handle() + 1;
    }
  };
const decorators = [decoratorClass(), decoratorClass(), decoratorClass()];
const [Handler, Validator, Command] = ['Handler<?>', 'Validator<?>', 'Command'].map(generated);
class Bus {
  constructor(handlers) {
    this.send = (Class) => handlers.get(Class).handle();
  }
}

/** Each application has types of its own, so that no round gains from what an earlier one has worked out. */
function application(name) {
  return Array.from({ length: 1000 }, (_, number) => ({
    type: generated(`${name}${number}`),
    handler: generated(`Handler<${name}${number}>`),
    validator: generated(`Validator<${name}${number}>`),
    CommandClass: class {},
    HandlerClass: class {
      handle = () => 0;
    },
  }));
}

const wirings = {
  open(builder, commands) {
    const T = typeArgument(0);
    builder.registerModule(
      new GenericsModule(() =>
        commands.map(({ type, CommandClass }) => ({ type, class: CommandClass, is: [Command], keyOf: [Handler] })),
      ),
    );
    for (const { handler, HandlerClass } of commands) builder.register(HandlerClass, []).as(handler);
    for (const Class of decorators) {
      builder.registerDecorator(generic(Handler, typeArgument(0, Command)), Class, [
        generic(Handler, T),
        all(generic(Validator, T)),
      ]);
    }
    builder.register(Bus, [index(Handler)]);
  },
  closed(builder, commands) {
    for (const { handler, validator, HandlerClass } of commands) {
      builder.register(HandlerClass, []).as(handler);
      for (const Class of decorators) builder.registerDecorator(handler, Class, [handler, all(validator)]);
    }
    const byClass = (handlers) => new Map(commands.map(({ CommandClass }, at) => [CommandClass, handlers[at]]));
    const list = commands.map(({ handler }) => lazy(handler));
    builder
      .registerFactory(list, (...handlers) => new Bus({ get: (Class) => byClass(handlers).get(Class).value }))
      .as(Bus);
  },
};

const times = { open: [], closed: [] };
for (let round = 0; round < 21; round++) {
  for (const [name, wire] of Object.entries(wirings)) {
    const commands = application(`${name}${round}x`);
    // Or the build would pay for collecting what the line above has left.
    globalThis.gc();
    const start = process.cpuUsage();
    const builder = new ContainerBuilder();
    wire(builder, commands);
    const container = builder.build();
    const { user, system } = process.cpuUsage(start);
    times[name].push((user + system) / 1000);
    assert.equal(container.resolve(Bus).send(commands[7].CommandClass), decorators.length);
  }
}
const [open, closed] = Object.values(times).map((each) => each.toSorted((a, b) => a - b)[each.length >> 1]);
console.log(
  `Node ${process.versions.node}, median milliseconds of CPU to build 1,000 handlers under three decorators:`,
);
console.log(`open ${open.toFixed(1)}, closed ${closed.toFixed(1)}, ratio ${(open / closed).toFixed(2)}`);
