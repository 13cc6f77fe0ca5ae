import { ContainerBuilder, host, token } from 'tenon-di';

interface Sequence {
  readonly count: number;
  at(position: number): string | undefined;
  indexOf?(item: string): number;
}

class Searchable {
  static inject = [host<Sequence>()] as const;
  constructor(private readonly sequence: Sequence) {}

  indexOf(item: string): number {
    for (let position = 0; position < this.sequence.count; position++) {
      if (this.sequence.at(position) === item) return position;
    }
    return -1;
  }

  contains(item: string): boolean {
    // `this` is the trait alone, so it asks the host for an override.
    return (this.sequence.indexOf?.(item) ?? this.indexOf(item)) >= 0;
  }
}

class Letters implements Sequence {
  readonly count = 3;
  at(position: number): string | undefined {
    return 'abc'[position];
  }
}

class CaselessLetters extends Letters {
  indexOf(item: string): number {
    return 'abc'.indexOf(item.toLowerCase());
  }
}

export function trait(): void {
  const IList = token<Letters & Pick<Searchable, 'indexOf' | 'contains'>>('IList');
  const builder = new ContainerBuilder();
  builder.register(Letters).withMixin(Searchable).as(IList);
  builder.register(CaselessLetters).withMixin(Searchable, { prefer: 'host' }).as(IList);
  for (const list of builder.build().resolveAll(IList)) {
    console.log(`  ${list.constructor.name}: c is at ${list.indexOf('c')}, contains B: ${list.contains('B')}`);
  }
}
