import type { LocalSolution } from '../solution.js';

function rank({ status, isFeasible }: LocalSolution): number {
  if (status === 'unbounded') return 4;
  if (status === 'optimal') return 3;
  if (status === 'evaluation-error') return 0;
  return isFeasible ? 2 : 1;
}

export function isBetter(solution: LocalSolution, best: LocalSolution, sense: number): boolean {
  if (rank(solution) !== rank(best)) return rank(solution) > rank(best);
  return rank(best) > 1
    ? sense * (solution.objective - best.objective) < 0
    : solution.violation < best.violation;
}
