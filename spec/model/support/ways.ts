// Runs one program in every way, and wants the same to happen each time.
import assert from 'node:assert/strict';
import { engines } from '../../support/engines.js';
import type { Program } from './program.js';
import { Run } from './run.js';
import type { Prelude, Wirings } from './run.js';

export interface Way {
  engine: keyof typeof engines;
  prelude: Prelude;
}

/** The ways of one group must all give the same trace. */
export type Groups = Way[][];

const inEachEngine = (prelude: Prelude) => Object.keys(engines).map((engine) => ({ engine, prelude }) as Way);

/** A warm container has its singletons, so it is held against a cold one that has them too. */
export const everyWay: Groups = [
  inEachEngine('cold'),
  [{ engine: 'default', prelude: 'started' }, ...inEachEngine('warm')],
];

export const coldAndWarm: Groups = [(['started', 'warm'] as const).map((prelude) => ({ engine: 'default', prelude }))];

export const oneWay: Groups = [[{ engine: 'default', prelude: 'cold' }]];

/** Its message holds the program as it was run, and `ways` are those that it takes to show the difference. */
export class Difference extends Error {
  constructor(
    readonly ways: Way[],
    parts: string[],
  ) {
    super(`${parts.join('\n\n')}\n`);
  }
}

type Saw = (feature: string) => void;

const nameOf = ({ engine, prelude }: Way) => `${engine} (${prelude})`;

async function play(program: Program, way: Way, wirings: Wirings, saw: Saw): Promise<Run> {
  const run = new Run(engines[way.engine], wirings, saw);
  try {
    await run.play(program, way.prelude);
    return run;
  } catch (error) {
    const reason = error instanceof assert.AssertionError ? error.message : (error as Error).stack;
    const lastEvents = `What happened last:\n${run.trace.slice(-40).join('\n')}`;
    throw new Difference([way], [`${nameOf(way)}: ${reason}`, run.transcript.join('\n'), lastEvents]);
  }
}

function assertAlike([firstWay, first]: [Way, Run], [secondWay, second]: [Way, Run]): void {
  const at = [...first.trace, undefined].findIndex((event, position) => event !== second.trace[position]);
  if (at < 0) return;
  const excerpt = ({ trace }: Run, from: number, to: number) => trace.slice(Math.max(from, 0), to).join('\n');
  const parts = [
    `${nameOf(firstWay)} and ${nameOf(secondWay)} differ`,
    first.transcript.join('\n'),
    `Both:\n${excerpt(first, at - 15, at)}`,
    `Then ${nameOf(firstWay)}:\n${excerpt(first, at, at + 8)}`,
    `But ${nameOf(secondWay)}:\n${excerpt(second, at, at + 8)}`,
  ];
  throw new Difference([firstWay, secondWay], parts);
}

/** `saw` hears of each feature that the program reached. */
export async function runIn(groups: Groups, program: Program, saw: Saw): Promise<void> {
  const wirings: Wirings = new Map();
  for (const group of groups) {
    let first: [Way, Run] | undefined;
    for (const way of group) {
      const run = await play(program, way, wirings, saw);
      if (first) assertAlike(first, [way, run]);
      first ??= [way, run];
    }
  }
}
