// The application as it was written for Inversify. Nothing in this file knows about Tenon.
import { ContainerModule, inject, injectable, named, postConstruct, preDestroy } from 'inversify';

export interface Clock {
  today(): string;
}

export interface Channel {
  send(text: string): void;
}

export const TYPES = { Clock: Symbol('Clock'), Channel: Symbol('Channel') };

@injectable('Singleton')
export class Catalogue {
  #titles = new Map<string, string>();

  @postConstruct()
  load(): void {
    this.#titles.set('b1', 'Joinery for Beginners').set('b2', 'A History of Glue');
    console.log('  catalogue loaded');
  }

  titleOf(id: string): string {
    return this.#titles.get(id) ?? 'an unknown book';
  }

  @preDestroy()
  close(): void {
    console.log('  catalogue closed');
  }
}

@injectable()
export class Notices {
  constructor(
    @inject(TYPES.Channel) @named('email') private readonly channel: Channel,
    @inject(TYPES.Clock) private readonly clock: Clock,
  ) {}

  post(text: string): void {
    this.channel.send(`${this.clock.today()}: ${text}`);
  }
}

export const libraryModule = new ContainerModule(({ bind }) => {
  bind(Catalogue).toSelf();
  bind(Notices).toSelf();
  for (const name of ['email', 'sms']) {
    bind<Channel>(TYPES.Channel)
      .toConstantValue({ send: (text) => console.log(`  [${name}] ${text}`) })
      .whenNamed(name);
  }
});

export const clockModule = new ContainerModule(({ bind }) => {
  bind<Clock>(TYPES.Clock).toConstantValue({ today: () => "Inversify's clock" });
});
