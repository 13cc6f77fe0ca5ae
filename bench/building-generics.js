// Builds 1,000 handlers under three decorators and a bus: once with open generics, and once with every type written closed.
// Usage: node bench/building-generics.js, after `npm run build`
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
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

const commands = Array.from({ length: 1000 }, (_, number) => ({
  type: generated(`Command${number}`),
  handler: generated(`Handler<Command${number}>`),
  validator: generated(`Validator<Command${number}>`),
  CommandClass: class {},
  HandlerClass: class {
    handle = () => 0;
  },
}));

const wirings = {
  open(builder) {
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
  closed(builder) {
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

function millisecondsToBuild(wire) {
  const start = process.cpuUsage();
  const builder = new ContainerBuilder();
  wire(builder);
  const container = builder.build();
  const { user, system } = process.cpuUsage(start);
  assert.equal(container.resolve(Bus).send(commands[7].CommandClass), decorators.length);
  return (user + system) / 1000;
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

// Each trial has a process of its own, since the first build in a process also works out the types.
if (process.argv[2]) {
  const [first, ...later] = Array.from({ length: 16 }, () => millisecondsToBuild(wirings[process.argv[2]]));
  console.log(JSON.stringify({ first, later: median(later) }));
} else {
  const trial = (name) => JSON.parse(execFileSync(process.execPath, [process.argv[1], name], { encoding: 'utf8' }));
  const rounds = Array.from({ length: 5 }, () => ({ open: trial('open'), closed: trial('closed') }));
  console.log(`Node ${process.versions.node}, milliseconds of CPU to build 1,000 handlers under three decorators:`);
  for (const build of ['first', 'later']) {
    const [open, closed] = ['open', 'closed'].map((name) => median(rounds.map((round) => round[name][build])));
    console.log(
      `${build} build: open ${open.toFixed(1)}, closed ${closed.toFixed(1)}, ratio ${(open / closed).toFixed(2)}`,
    );
  }
}
