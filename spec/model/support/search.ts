// Draws programs until one fails, and counts the features that they reach.
import fc from 'fast-check';
import type { Program } from './program.js';
import { runIn } from './ways.js';
import type { Difference, Groups } from './ways.js';

export const seed = Number(process.env.MODEL_SEED ?? 1);

export interface Search {
  programs: fc.Arbitrary<Program>;
  ways: Groups;
  runs: number;
  /** Whether a failure with this report ends the search. Without it, any does. */
  isWanted?: (report: string) => boolean;
  /** Shrinking takes longer than finding, and serves only someone who reads the report. */
  shrinks?: boolean;
}

export interface Findings {
  /** How many programs were run, the failing one included. */
  drawn: number;
  /** For each feature, how many of them reached it. */
  reached: Map<string, number>;
  /** The account of the failing program. */
  report?: string;
}

/** fast-check can take many minutes over a large program, and most of that goes on parts that could be dropped whole. */
const shrinkAttempts = 1000;

/** Drops each step and each registration that the failure does not need. */
async function dropParts(program: Program, fails: (program: Program) => Promise<boolean>): Promise<void> {
  for (const list of ['steps', 'drafts', 'steps'] as const) {
    for (let at = program[list].length - 1; at >= 0; at--) {
      const smaller = { ...program, [list]: program[list].toSpliced(at, 1) };
      if (await fails(smaller)) program = smaller;
    }
  }
}

export async function search({
  programs,
  ways,
  runs,
  isWanted = () => true,
  shrinks = true,
}: Search): Promise<Findings> {
  const findings: Findings = { drawn: 0, reached: new Map() };

  async function fails(program: Program, features = new Set<string>()): Promise<boolean> {
    try {
      await runIn(ways, program, (feature) => features.add(feature));
      return false;
    } catch (error) {
      const difference = error as Difference;
      if (!isWanted(difference.message)) return false;
      findings.report = difference.message;
      // Shrinking need not run the ways that had no part in it.
      ways = [difference.ways];
      return true;
    }
  }

  let attemptsLeft = shrinkAttempts;
  const property = fc.asyncProperty(programs, async (program) => {
    if (findings.report) return attemptsLeft-- <= 0 || !(await fails(program));
    findings.drawn++;
    const features = new Set<string>();
    if (await fails(program, features)) return false;
    for (const each of features) findings.reached.set(each, (findings.reached.get(each) ?? 0) + 1);
    return true;
  });
  const { counterexample } = await fc.check(property, { seed, numRuns: runs, unbiased: true, endOnFailure: !shrinks });
  if (counterexample && shrinks) await dropParts(counterexample[0], fails);
  return findings;
}
