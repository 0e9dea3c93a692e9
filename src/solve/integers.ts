import type { Clock } from '../local/clock.js';
import type { StartingPoint } from '../local/local-solve.js';
import type { Settings } from '../local/run.js';
import { searchIntegers } from '../search/integer/integer-search.js';
import type { BoxSolver } from '../search/integer/integer-solves.js';
import type { RecordedSolution } from '../search/solution.js';
import type { Compilation } from './compilation.js';

/** The search over a model's integer variables. Each of its local solves is a whole solve of the same compilation. */
export function solveIntegers(
  compilation: Compilation,
  start: StartingPoint,
  settings: Settings,
  clock: Clock,
): Generator<undefined, RecordedSolution> {
  const { problem } = compilation;
  const { snapshot } = problem;
  const solveWithin: BoxSolver = function* ({ lower, upper }, ...rest) {
    compilation.load({ ...snapshot, lower, upper, integers: [] });
    const solution = yield* compilation.search(...rest);
    compilation.load(snapshot);
    return solution;
  };
  return searchIntegers({ snapshot, problem, solveWithin }, start, settings, clock);
}
