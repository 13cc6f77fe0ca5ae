import { BuildError, listOf, type Problem } from '../../services/errors.js';
import type { Warning } from '../graph-data.js';
import type { Planned } from '../planning/graph.js';
import { problemsOf } from './problems.js';
import { slipsOf } from './slips.js';

/** Throws a plan's problems, and deals with its slips. A container reviews its own plan and each configured scope's. */
export interface Reviewer {
  (planned: Planned): void;
  /** Logs slips that show only while the program runs. It does so under `'throw'` too, since the call must not fail. */
  log(slips: readonly Warning[]): void;
}

/** The message ends in the slip's code, which the user needs for `suppressWarning`. */
function asProblem({ code, path, message }: Warning): Problem {
  return { code: 'suspect-wiring', path, message: `${message} [${code}]` };
}

/** `warnings` is the option of `build`. */
export function reviewerFor(warnings: string): Reviewer {
  // A scope may be configured in the same way for each request, which must not fill the log, nor this set.
  const logged = new Set<string>();
  const isLogging = (): boolean => warnings !== 'ignore' && logged.size < 100;

  function log(slips: readonly Warning[]): void {
    if (!slips.length || !isLogging()) return;
    const report = listOf('slip', slips.map(asProblem));
    if (logged.has(report)) return;
    logged.add(report);
    console.warn(`Tenon found ${report}\n\nIf one is meant, call suppressWarning(code) on its registration.`);
  }

  function review(planned: Planned): void {
    const { nodes, issues } = planned;
    const problems = issues.length ? problemsOf(nodes, issues) : [];
    if (warnings === 'throw') for (const slip of slipsOf(planned, true)) problems.push(asProblem(slip));
    if (problems.length) throw new BuildError(problems);
    if (warnings === 'log' && isLogging()) log(slipsOf(planned, false));
  }

  return Object.assign(review, { log });
}
