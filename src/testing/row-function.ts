import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';

/** The row that stands for the objective. */
export const OBJECTIVE: number = -1;

/** The objective or one constraint, with its compiled derivatives as dense vectors over x. */
export class RowFunction {
  private readonly evaluation: Evaluation;
  private readonly multipliers: Float64Array;
  private readonly hessian: Float64Array;
  private readonly jacobian: Float64Array;

  /** Second derivatives are those at `x`. */
  constructor(
    private readonly problem: Problem,
    private readonly row: number,
    x: Float64Array,
  ) {
    this.evaluation = new Evaluation(problem);
    this.multipliers = new Float64Array(problem.constraintCount);
    if (row !== OBJECTIVE) this.multipliers[row] = 1;
    this.hessian = new Float64Array(problem.hessianPattern.columns.length);
    problem.hessian(x, row === OBJECTIVE ? 1 : 0, this.multipliers, this.hessian);
    this.jacobian = new Float64Array(problem.jacobianPattern.columns.length);
    problem.jacobian(x, this.jacobian);
  }

  /** The gradient, and after it the value, so that one difference covers both orders. */
  sample(x: Float64Array): Float64Array {
    const { evaluation, row } = this;
    const result = new Float64Array(x.length + 1);
    evaluation.x.set(x);
    evaluation.compute();
    if (row === OBJECTIVE) result.set(evaluation.gradient);
    else evaluation.jacobian.multiplyTransposed(this.multipliers, result.subarray(0, x.length));
    result[x.length] = row === OBJECTIVE ? evaluation.objective : evaluation.constraints[row];
    return result;
  }

  /** Eᵀ·H·E·eⱼ, where E carries a direction through the links. */
  hessianColumn(index: number): Float64Array {
    const { variableCount, linkCount, hessianPattern } = this.problem;
    const direction = new Float64Array(variableCount + linkCount);
    const product = new Float64Array(direction.length);
    direction[index] = 1;
    for (let link = 0; link < linkCount; link++) {
      this.walkLink(link, (column: number, slope: number): void => {
        direction[variableCount + link] += times(slope, direction[column]);
      });
    }
    const { starts, columns } = hessianPattern;
    for (let row = 0; row < direction.length; row++) {
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
        const column = columns[entry];
        product[row] += times(this.hessian[entry], direction[column]);
        if (column !== row) product[column] += times(this.hessian[entry], direction[row]);
      }
    }
    for (let link = linkCount - 1; link >= 0; link--) {
      this.walkLink(link, (column: number, slope: number): void => {
        product[column] += times(slope, product[variableCount + link]);
      });
    }
    return product.subarray(0, variableCount);
  }

  private walkLink(link: number, visit: (column: number, slope: number) => void): void {
    const { starts, columns } = this.problem.jacobianPattern;
    const row = this.problem.constraintCount + link;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      visit(columns[entry], this.jacobian[entry]);
    }
  }
}

/** An undefined entry must not spread to a column that does not use it. */
function times(entry: number, weight: number): number {
  return weight === 0 ? 0 : entry * weight;
}
