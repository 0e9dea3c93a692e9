import type { Finding } from '../../verdict/proposal.js';
import type { LocalSolution } from '../solution.js';

function rank({ status, isFeasible }: LocalSolution): number {
  if (status === 'unbounded') return 4;
  if (status === 'optimal') return 3;
  if (status === 'evaluation-error') return 0;
  return isFeasible ? 2 : 1;
}

/** Among solves that reach one optimum, the most violated would seem best. So that gain counts against it twice. */
export function penaltyOf({ status, violationsGain }: Finding): number {
  return status === 'optimal' ? 2 * violationsGain : 0;
}

export function isBetter(solution: LocalSolution, best: LocalSolution, sense: number): boolean {
  if (rank(solution) !== rank(best)) return rank(solution) > rank(best);
  return rank(best) > 1
    ? sense * (solution.objective - best.objective) < penaltyOf(best) - penaltyOf(solution)
    : solution.violation < best.violation;
}
