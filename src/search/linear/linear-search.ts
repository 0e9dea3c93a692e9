import { OptionError } from '../../errors.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { takesTransformedProblems } from '../../local/method.js';
import { isGlobal } from '../../methods/global-method.js';
import type { Journal } from '../continuous/journal.js';
import type { ContinuousSolver } from '../continuous/solver.js';
import type { SearchSolution } from '../solution.js';
import { linearFormOf, nonlinearRefusal } from './linear-form.js';
import { solveProgram } from './program-solve.js';
import { WholeSearch } from './whole-search.js';

/** With more rows and no integers, Newton's method is quicker than our simplex method. */
const MOST_ROWS = 2000;

/**
 * Searches a linear model by the simplex method, or by an engine. Returns nothing for any other model,
 * and where the verdict does not accept the answer. The general searches then take over.
 */
export function* searchLinear(
  solver: ContinuousSolver,
  journal: Journal,
  start: StartingPoint,
): Generator<undefined, SearchSolution | undefined> {
  const { problem } = solver;
  const { method, engine, isMethodNamed, starts, maxIterations } = journal.settings;
  if (engine && isGlobal(method)) {
    throw new OptionError(
      `The method ${method.name} proves its own bound, so it cannot use ${engine.name}. Choose one of them.`,
    );
  }
  const hasIntegers = problem.snapshot.integers.length > 0;
  const isSuited = hasIntegers
    ? !isGlobal(method) && takesTransformedProblems(method)
    : !isMethodNamed && !starts && !problem.kinks.length && problem.constraintCount <= MOST_ROWS;
  const form = engine || isSuited ? linearFormOf(problem) : undefined;
  if (engine && !form) throw nonlinearRefusal(problem, engine.name);
  if (!form || maxIterations === 0) return undefined;
  return yield* hasIntegers
    ? new WholeSearch(form, solver, journal).search(start, engine)
    : solveProgram(form, journal, engine);
}
