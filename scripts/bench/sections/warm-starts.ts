import { progress, required, runWorker, type Run } from '../bench.js';
import { digits, table, whole } from '../format.js';
import type { WarmAnswer } from '../workers/warm-start.js';

const CHANGES = [0.01, -0.01];
/** Both starts end at one optimum with one tolerance, so they should agree closely. */
const AGREEMENT = 1e-6;

function row(bench: Run, intervals: number, change: number): string[] {
  const task = `a warm start on ${intervals} intervals`;
  progress(task);
  const { cold, warm } = required(
    runWorker<WarmAnswer>(bench, 'warm-start', { intervals, change }),
    task,
  );
  const isSolved = cold.status === 'optimal' && warm.status === 'optimal';
  const agrees = Math.abs(warm.objective / cold.objective - 1) <= AGREEMENT;
  const fault = isSolved ? 'objectives differ' : `cold ${cold.status}, warm ${warm.status}`;
  return [
    whole(intervals),
    `${change > 0 ? '+' : '−'}${Math.abs(100 * change)}%`,
    whole(cold.steps),
    whole(warm.steps),
    isSolved && agrees ? digits(warm.steps / cold.steps, 2) : fault,
  ];
}

export function warmStarts(bench: Run): string[] {
  const sizes = bench.quick ? [50] : [100, 1000, 10_000];
  return [
    '## Warm starts',
    "Inner steps on `oscillatorControl` after a change of its initial position: from the model's " +
      'own start, and from the solution before the change. Both must be optimal, with objectives ' +
      `that agree to ${AGREEMENT.toExponential()}.`,
    table(
      ['Intervals', 'Change', 'Cold', 'Warm', 'Warm / cold'],
      sizes.flatMap((intervals) => CHANGES.map((change) => row(bench, intervals, change))),
    ),
  ];
}
