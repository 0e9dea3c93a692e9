import type { StartingPoint } from '../local/local-solve.js';
import { isGlobal } from '../methods/global-method.js';
import type { Journal } from './continuous/journal.js';
import type { ContinuousSolver } from './continuous/solver.js';
import { solveGlobally } from './exact/global-solve.js';
import { searchIntegers } from './integer/integer-search.js';
import { searchLinear } from './linear/linear-search.js';
import { multistart } from './multistart/multistart.js';
import type { SearchSolution } from './solution.js';

/** Runs the search that the model and the settings ask for. */
export function* search(
  solver: ContinuousSolver,
  journal: Journal,
  start: StartingPoint,
): Generator<undefined, SearchSolution> {
  const { problem } = solver;
  const { method, starts, seed } = journal.settings;
  const linear = yield* searchLinear(solver, journal, start);
  if (linear) return linear;
  if (problem.snapshot.integers.length > 0) return yield* searchIntegers(solver, journal, start);
  if (isGlobal(method)) return yield* solveGlobally(solver, journal, method, start);
  if (starts === undefined) return yield* solver.solve(journal, start);
  return yield* multistart(problem, { starts, seed }, start, (from) => solver.solve(journal, from));
}
