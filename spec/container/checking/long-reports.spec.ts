import { expect } from 'chai';
import { ContainerBuilder, toText } from 'tenon-di';
import { failure } from '../../support/wiring.js';

describe('the report of many mistakes in one long chain', () => {
  // Each gives what a service of the chain needs besides the next one.
  const mistakes = {
    'each also needs the first': () => ['service 0'],
    'each also needs the one before it': (position) => [`service ${Math.max(position - 1, 0)}`],
    'each also needs itself': (position) => [`service ${position}`],
    'each needs the same missing service': () => ['missing'],
    'each needs a missing service of its own': (position) => [`missing ${position}`],
    'each is a singleton that needs a scoped service': () => ['work'],
  };
  for (const [title, needsOf] of Object.entries(mistakes)) {
    function lengthsFor(count: number): number[] {
      const builder = new ContainerBuilder();
      builder
        .registerFactory([], () => ({}))
        .as('work')
        .scoped();
      for (let position = 0; position < count; position++) {
        const next = position + 1 < count ? [`service ${position + 1}`] : [];
        builder
          .registerFactory([...next, ...needsOf(position)], () => ({}))
          .as(`service ${position}`)
          .singleton();
      }
      const graph = builder.inspect();
      const { message } = failure('invalid-container', () => builder.build());
      return [message, JSON.stringify(graph), toText(graph)].map(({ length }) => length);
    }

    it(`grows in step with the chain when ${title}`, () => {
      const [half, whole] = [lengthsFor(400), lengthsFor(800)];
      // Twice the chain would make a quadratic report four times as long.
      whole.forEach((length, form) => expect(length / half[form]!, ['error', 'graph', 'text'][form]).to.be.below(2.5));
    });
  }
});
