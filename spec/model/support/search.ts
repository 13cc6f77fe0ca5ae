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
}

export interface Findings {
  /** How many programs were run, the failing one included. */
  drawn: number;
  /** For each feature, how many of them reached it. */
  reached: Map<string, number>;
  /** The account of the failing program, once it has been shrunk. */
  report?: string;
}

/** Shrinking a large program to the very end can take many minutes, and the first part of it gains the most. */
const shrinkAttempts = 3000;

export async function search({ programs, ways, runs, isWanted = () => true }: Search): Promise<Findings> {
  const findings: Findings = { drawn: 0, reached: new Map() };
  let attemptsLeft = shrinkAttempts;
  const property = fc.asyncProperty(programs, async (program) => {
    const isShrinking = findings.report !== undefined;
    if (!isShrinking) findings.drawn++;
    else if (attemptsLeft-- <= 0) return true;
    const features = new Set<string>();
    try {
      await runIn(ways, program, (feature) => features.add(feature));
    } catch (error) {
      const difference = error as Difference;
      if (!isWanted(difference.message)) return true;
      findings.report = difference.message;
      // Shrinking need not run the ways that had no part in it.
      ways = [difference.ways];
      return false;
    }
    if (!isShrinking) for (const each of features) findings.reached.set(each, (findings.reached.get(each) ?? 0) + 1);
    return true;
  });
  await fc.check(property, { seed, numRuns: runs, unbiased: true });
  return findings;
}
