import { compose, ContainerBuilder, token } from 'tenon-di';

const IDialog = token<{ title(): string }>('IDialog');
const ISurface = token<{ draw(text: string): string }>('ISurface');

class LoginWindow {
  title(): string {
    return 'Log in';
  }
}

class EngineWindow {
  draw(text: string): string {
    return `[ ${text} ]`;
  }
}

export function oneWindow(): void {
  const builder = new ContainerBuilder();
  builder.register(LoginWindow).withMixin(EngineWindow).as(IDialog, ISurface).singleton();
  const container = builder.build();
  const [dialog, surface] = [container.resolve(IDialog), container.resolve(ISurface)];
  console.log(`  ${surface.draw(dialog.title())} is one object: ${Object.is(dialog, surface)}`);
}

class Keyboard {
  onKey(): string {
    return 'typed';
  }
}

class Mouse {
  onClick(): string {
    return 'clicked';
  }
}

/** Stands in for a framework that takes one object, and binds its methods by their names. */
function fireEvents(handlers: object): void {
  for (const name in handlers) {
    if (name.startsWith('on')) console.log(`  ${name}: ${(handlers as Record<string, () => string>)[name]!()}`);
  }
}

export function namingConvention(): void {
  fireEvents(compose(new Keyboard(), new Mouse(), { onClose: () => 'closed' }));
}
