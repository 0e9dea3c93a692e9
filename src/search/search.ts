import type { StartingPoint } from '../local/local-solve.js';
import { isGlobal } from '../methods/global-method.js';
import type { Journal } from './continuous/journal.js';
import type { ContinuousSolver } from './continuous/solver.js';
import { solveGlobally } from './exact/global-solve.js';
import { searchIntegers } from './integer/integer-search.js';
import { multistart } from './multistart/multistart.js';
import type { SearchSolution } from './solution.js';

/** Runs the search that the model and the settings ask for. */
export function search(
  solver: ContinuousSolver,
  journal: Journal,
  start: StartingPoint,
): Generator<undefined, SearchSolution> {
  const { problem } = solver;
  const { method, starts, seed } = journal.settings;
  if (problem.snapshot.integers.length > 0) return searchIntegers(solver, journal, start);
  if (isGlobal(method)) return solveGlobally(solver, journal, method, start);
  if (starts === undefined) return solver.solve(journal, start);
  return multistart(problem, { starts, seed }, start, (from) => solver.solve(journal, from));
}
