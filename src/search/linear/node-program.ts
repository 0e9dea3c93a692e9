import type { Row } from '../../simplex/row.js';
import { Side } from '../../simplex/tableau.js';
import { IntegerBranching } from '../integer/integer-branching.js';
import { LinearProgram, type Goal } from '../relaxation/linear-program.js';
import { Domain } from './domain.js';
import { wholeColumns, type LinearModel } from './linear-model.js';

/** What a solve costs for each column and row apart from its pivots, in the simplex method's units of work. */
const SOLVE_WORK = 25;

/** The relaxation of a linear model within a domain. Its rows are loaded once, and after that only the integers' ends change. */
export class NodeProgram {
  readonly domain: Domain;
  readonly program: LinearProgram;
  readonly goal: Goal;
  /** The last solution. */
  readonly values: Float64Array;
  readonly integers: IntegerBranching;
  private isFactorised: boolean = false;
  private solveWork: number = 0;

  constructor(readonly model: LinearModel) {
    this.domain = new Domain(model);
    this.program = new LinearProgram([...model.lows.keys()], this.domain);
    this.program.dualBound.isRigorous = false;
    this.goal = model.goal;
    this.values = new Float64Array(model.lows.length);
    this.integers = new IntegerBranching(wholeColumns(model), this.domain, this);
  }

  get work(): number {
    return this.solveWork + this.domain.work + this.program.scaled.work;
  }

  /** The present domain has to hold every later one. */
  load(rows: readonly Row[]): void {
    this.program.scaled.load(rows);
    this.isFactorised = false;
  }

  saveBasis(): Int8Array {
    const { sides, size } = this.program.scaled.simplex.tableau;
    return sides.slice(0, size);
  }

  restoreBasis(sides: Int8Array): void {
    this.program.scaled.simplex.tableau.sides.set(sides);
    this.isFactorised = false;
  }

  /** Propagates and solves. Returns a lower bound, which is at least the cutoff if no point is below that. */
  *minimize(cutoff: number): Generator<undefined, number> {
    const { program, domain, goal } = this;
    const { scaled } = program;
    domain.limitObjective(cutoff);
    if (!domain.propagate()) return Infinity;
    scaled.reloadEnds(this.integers.variables);
    this.solveWork += SOLVE_WORK * scaled.simplex.tableau.size;
    let bound = yield* program.resume(goal, cutoff, this.isFactorised);
    if (bound < cutoff && !program.isOptimal) {
      // The basis may be hopeless, and that of the slacks never is.
      scaled.simplex.tableau.sides.fill(Side.Lower);
      bound = yield* program.resume(goal, cutoff, false);
    }
    this.isFactorised = true;
    if (bound < cutoff) scaled.readValues(this.values);
    return bound;
  }

  /** Narrows the integers by their reduced costs, right after a solve that gave this bound. */
  narrowByCost(bound: number, cutoff: number): void {
    if (!this.program.isOptimal || !(cutoff - bound < Infinity)) return;
    const { domain, model } = this;
    this.program.dualBound.narrowAll(
      cutoff - bound,
      (column, allowed) => !model.isWhole[column] || domain.narrow(column, allowed),
    );
  }
}
