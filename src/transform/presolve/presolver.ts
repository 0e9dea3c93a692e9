import type { Problem } from '../../problem/problem.js';
import { countSuspects } from './linear-rows.js';
import { Presolve } from './presolve.js';
import { Reducer } from './reducer.js';

/** In a smaller model, a few needless rows cost less than looking for them, unless they are bounds. */
const FEWEST_ROWS = 500;
/** Unless this share of the rows goes, mapping every derivative costs more than it saves. */
const LEAST_SHARE = 0.02;

/** Decides on a presolve at each solve, and keeps the last one while it fits. */
export class Presolver {
  private hasBoundRows: boolean | undefined;
  private suspects: number | undefined;
  private reducer: Reducer | undefined;
  private last: Presolve | undefined;

  constructor(private readonly problem: Problem) {}

  /** Absent where it would not pay. */
  choose(): Presolve | undefined {
    const { problem } = this;
    const isSmall = problem.constraintCount < FEWEST_ROWS;
    this.hasBoundRows ??= hasBoundRows(problem, isSmall);
    if (isSmall && !this.hasBoundRows) return undefined;
    const least = this.hasBoundRows ? 1 : LEAST_SHARE * problem.constraintCount;
    if ((this.suspects ??= countSuspects(problem)) < least) return undefined;
    const reducer = (this.reducer ??= new Reducer(problem, isSmall));
    reducer.reduce();
    if (reducer.steps.count < least) return undefined;
    if (!this.last?.load()) this.last = new Presolve(problem, reducer);
    return this.last;
  }
}

/**
 * As a bound, such a row keeps every step on its side, where a logarithm or a root is defined. In a
 * large model, only that is worth a presolve, so the variable has to be nonlinear.
 */
function hasBoundRows(problem: Problem, isSmall: boolean): boolean {
  const { structure, jacobianPattern, hessianPattern, constraintLower, constraintUpper } = problem;
  const { starts, columns } = jacobianPattern;
  const isNonlinear = (j: number): boolean =>
    hessianPattern.starts[j + 1] > hessianPattern.starts[j];
  return structure
    .linearRows()
    .some(
      (isLinear, i) =>
        isLinear &&
        starts[i + 1] - starts[i] === 1 &&
        constraintLower[i] < constraintUpper[i] &&
        (isSmall || isNonlinear(columns[starts[i]])),
    );
}
