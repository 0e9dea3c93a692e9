import type { Method } from '../../local/method.js';
import { seededRandom } from '../../problem/random.js';
import { UNSCALED_TOLERANCE } from '../../local/termination/tolerances.js';
import type { Optimum } from '../findings.js';
import { solveLocally, type LocalSolution, type StartingPoint } from '../../local/local-solve.js';
import type { Run } from '../../local/run.js';
import { randomStart } from './random-start.js';

/** Optima whose variables agree to this share are one. Flat minima are located no more closely. */
const SAME_POINT = 1e-3;

export interface MultistartSolution extends LocalSolution {
  readonly optima: readonly Optimum[];
}

/** Solves from the first start and from seeded random ones, and returns the best ending. */
export function* multistart(
  run: Run,
  method: Method,
  first: StartingPoint,
  starts: number,
): Generator<undefined, MultistartSolution> {
  const { problem } = run.workspace;
  const random = seededRandom(run.settings.seed);
  const optima: Optimum[] = [];
  let best: LocalSolution | undefined;
  let tried = 0;
  while (tried < starts) {
    const start = tried++ === 0 ? first : randomStart(problem, random);
    const solution: LocalSolution = yield* solveLocally(run, method, start);
    if (solution.status === 'optimal') tally(optima, solution);
    if (!best || isBetter(solution, best, problem.sense)) best = solution;
    if (solution.status === 'time-limit' || solution.status === 'aborted') {
      const { status } = solution;
      const message = `Stopped during start ${tried} of ${starts} (${status}), with the best point so far. Allow more time to try them all.`;
      best = { ...best, status, message };
      break;
    }
    if (solution.status === 'unbounded') break;
  }
  optima.sort((a, b) => problem.sense * (a.objective - b.objective));
  return { ...(best as LocalSolution), optima };
}

export function tally(optima: Optimum[], { x, objective }: LocalSolution): void {
  const isSame = (other: Optimum): boolean =>
    x.every(
      (value, j) => Math.abs(value - other.x[j]) <= SAME_POINT * Math.max(1, Math.abs(value)),
    );
  const index = optima.findIndex(isSame);
  if (index < 0) optima.push({ objective, x, count: 1 });
  else optima[index] = { ...optima[index], count: optima[index].count + 1 };
}

function rank({ status, violation }: LocalSolution): number {
  if (status === 'unbounded') return 4;
  if (status === 'optimal') return 3;
  if (status === 'evaluation-error') return 0;
  return violation <= UNSCALED_TOLERANCE ? 2 : 1;
}

export function isBetter(solution: LocalSolution, best: LocalSolution, sense: number): boolean {
  if (rank(solution) !== rank(best)) return rank(solution) > rank(best);
  return rank(best) > 1
    ? sense * (solution.objective - best.objective) < 0
    : solution.violation < best.violation;
}
