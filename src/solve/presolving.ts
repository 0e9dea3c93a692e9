import type { CompiledProblem } from '../compile/compile.js';
import { Residuals } from '../verdict/residuals.js';
import { isStuck } from '../verdict/status.js';
import { ROUNDING_TOLERANCE } from '../local/termination/tolerances.js';
import { Evaluation } from '../problem/evaluation.js';
import type { RecordedSolution } from '../search/solution.js';
import { countSuspects } from '../transform/presolve/linear-rows.js';
import { Presolve } from '../transform/presolve/presolve.js';
import { Reducer } from '../transform/presolve/reducer.js';
import { floatsFrom } from '../wasm/arena.js';

/** In a smaller model, a few needless rows cost less than looking for them. */
const FEWEST_ROWS = 500;
/** Unless this share of the rows goes, mapping every derivative costs more than it saves. */
const LEAST_SHARE = 0.02;

type Solving = Generator<undefined, RecordedSolution>;

/** Decides on a presolve at each solve, and keeps the last one while it fits. */
export class Presolving {
  private suspects: number | undefined;
  private reducer: Reducer | undefined;
  private last: Presolve | undefined;

  constructor(private readonly problem: CompiledProblem) {}

  /** Absent where it would not pay. */
  choose(): Presolve | undefined {
    const { problem } = this;
    if (problem.constraintCount < FEWEST_ROWS) return undefined;
    const least = LEAST_SHARE * problem.constraintCount;
    if ((this.suspects ??= countSuspects(problem)) < least) return undefined;
    const reducer = (this.reducer ??= new Reducer(problem));
    reducer.reduce();
    if (reducer.steps.count < least) return undefined;
    if (!this.last?.load()) this.last = new Presolve(problem, reducer);
    return this.last;
  }

  /** Only the user's own problem can fail or be solved. Where it disagrees, it is solved as it stands. */
  *confirm(presolved: Solving, solveWhole: () => Solving): Solving {
    const found = yield* presolved;
    const { violation, stationarity, kkt } = this.measure(found);
    const isRefuted =
      found.status === 'optimal'
        ? !(Math.max(violation - found.violation, stationarity) <= ROUNDING_TOLERANCE)
        : isStuck(found.status) || found.status === 'evaluation-error';
    if (!isRefuted) return { ...found, violation, kkt };
    const again = yield* solveWhole();
    const earlier = found.history.length;
    return {
      ...again,
      innerIterations: found.innerIterations + again.innerIterations,
      history: [
        ...found.history,
        ...again.history.map((entry) => ({ ...entry, iteration: earlier + entry.iteration })),
      ],
    };
  }

  private measure({ x, multipliers }: RecordedSolution): Residuals {
    const at = new Evaluation(this.problem, floatsFrom(x));
    at.computeValues();
    at.computeDerivatives();
    const residuals = new Residuals(this.problem);
    residuals.measure(at, floatsFrom(multipliers));
    return residuals;
  }
}
