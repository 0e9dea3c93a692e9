import type { Problem } from '../../problem/problem.js';
import { seededRandom } from '../../problem/random.js';
import type { LocalSolution } from '../solution.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { DistinctOptima, type Optimum } from './optima.js';
import { isBetter } from './ranking.js';
import { randomStart } from './random-start.js';

export interface MultistartSolution extends LocalSolution {
  readonly optima: readonly Optimum[];
}

/** Solves from the first start and from seeded random ones, and returns the best ending. */
export function* multistart(
  problem: Problem,
  { starts, seed }: { readonly starts: number; readonly seed: number },
  first: StartingPoint,
  solveFrom: (start: StartingPoint) => Generator<undefined, LocalSolution>,
): Generator<undefined, MultistartSolution> {
  const random = seededRandom(seed);
  const optima = new DistinctOptima();
  let best: LocalSolution | undefined;
  let tried = 0;
  while (tried < starts) {
    const start = tried++ === 0 ? first : randomStart(problem, random);
    const solution: LocalSolution = yield* solveFrom(start);
    if (solution.isProved) return { ...solution, optima: [] };
    if (solution.status === 'optimal') optima.add(solution);
    if (!best || isBetter(solution, best, problem.sense)) best = solution;
    if (solution.status === 'time-limit' || solution.status === 'aborted') {
      const { status } = solution;
      const message = `Stopped during start ${tried} of ${starts} (${status}), with the best point so far. Allow more time to try them all.`;
      best = { ...best, status, message };
      break;
    }
    if (solution.status === 'unbounded') break;
  }
  return { ...(best as LocalSolution), optima: optima.bestFirst(problem.sense) };
}
