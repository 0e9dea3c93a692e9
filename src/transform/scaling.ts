import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Magnitudes } from '../problem/structure.js';
import { excess, multiplyHead, toArray } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';

/** Slopes are brought into this range: moderate ones are left in the user's own units. */
const SMALLEST_SLOPE = 1;
const LARGEST_SLOPE = 100;
/** Keeps a function that is constant but for rounding from being blown up into a real one. */
const LARGEST_TERM = 1e12;
/** A row that starts more than this many times its usual size is left that much too steep … */
const WILD_ROW = 1e10;
/** … or it would be out of sight near its solution. But beyond this, ‖h‖² might overflow. */
const LARGEST_EXCESS = 1e9;

/** A scaling as plain data, for a warm start. */
export interface ScaleFactors {
  readonly objective: number;
  readonly rows: readonly number[];
  readonly variables: readonly number[];
}

/** Factors that the modeller chose. Whatever has none is scaled as usual. */
export interface GivenFactors {
  readonly objective: number | undefined;
  readonly rows: ReadonlyMap<number, number>;
}

/**
 * The change of units between a problem and the Newton solver. The solver applies it as it reads the
 * problem, so that it can be revised with nothing rebuilt. Its factors are powers of two, and round nothing.
 */
export class Scaling {
  /** The objective and each row are multiplied by these. */
  objective: number = 1;
  readonly rows: Float64Array;
  /** The unit of each variable. */
  readonly variables: Float64Array;
  given: GivenFactors | undefined = undefined;

  constructor(private readonly problem: Problem) {
    this.rows = floats(problem.constraintCount).fill(1);
    this.variables = floats(problem.variableCount).fill(1);
  }

  reset(): void {
    this.objective = 1;
    this.rows.fill(1);
    this.variables.fill(1);
  }

  save(): ScaleFactors {
    return {
      objective: this.objective,
      rows: toArray(this.rows),
      variables: toArray(this.variables),
    };
  }

  load({ objective, rows, variables }: ScaleFactors): void {
    this.objective = objective;
    this.rows.set(rows);
    this.variables.set(variables);
  }

  forward(variable: number, value: number): number {
    return value / this.variables[variable];
  }

  /** Writes the scaled variables at the head of v, or a change in them, in the problem's units. */
  restore(v: Float64Array, x: Float64Array): void {
    multiplyHead(x, v, this.variables);
  }

  chooseVariables(magnitudes: Magnitudes): void {
    // @wasm
    for (let j = 0; j < this.variables.length; j++) {
      this.variables[j] = powerOfTwo(unitOf(this.problem, magnitudes, j));
    }
  }

  /**
   * Cuts each unit to the move that curvature lets change the objective by its own size. Without
   * constraints, nothing calls for more. Returns whether any unit changed.
   */
  limitByCurvature({ x, objective }: Evaluation): boolean {
    const { problem, variables } = this;
    if (problem.constraintCount > 0) return false;
    const { starts, columns } = problem.hessianPattern;
    const hessian = new Float64Array(columns.length);
    problem.hessian(x, problem.sense, new Float64Array(0), hessian);
    const size = Math.max(Math.abs(objective), problem.structure.sizes().objective);
    let hasChanged = false;
    for (let j = 0; j < variables.length; j++) {
      for (let e = starts[j]; e < starts[j + 1]; e++) {
        const reach = columns[e] === j ? Math.sqrt(size / hessian[e]) : NaN;
        if (!(reach > 0 && LARGEST_SLOPE * reach < variables[j])) continue;
        variables[j] = powerOfTwo(reach);
        hasChanged = true;
      }
    }
    return hasChanged;
  }

  /** Call after `chooseVariables`. A slope may vanish at one point by accident, so a second is looked at. */
  chooseFunctions(start: Evaluation, nearby: Evaluation, magnitudes: Magnitudes): void {
    this.objective = factorFor(
      this.objectiveSlope(start),
      this.objectiveSlope(nearby),
      magnitudes.objective,
    );
    // @wasm
    for (let i = 0; i < this.rows.length; i++) {
      const factor = factorFor(
        this.rowSlope(start, i),
        this.rowSlope(nearby, i),
        magnitudes.rows[i],
      );
      const wildness = Math.abs(start.constraints[i]) / (WILD_ROW * magnitudes.rows[i]);
      this.rows[i] =
        wildness > 1 ? factor * powerOfTwo(Math.min(wildness, LARGEST_EXCESS)) : factor;
    }
    this.scaleConstantRows(start);
  }

  /** Call after `chooseFunctions`, to overrule it. */
  useGivenFactors(): void {
    if (!this.given) return;
    const { objective, rows } = this.given;
    if (objective !== undefined) this.objective = powerOfTwo(objective);
    for (const [row, factor] of rows) this.rows[row] = powerOfTwo(factor);
  }

  /** Where fixed variables cancel a row's constant, rounding alone is left. That must not be taken for the row's size. */
  private scaleConstantRows(start: Evaluation): void {
    const { constraintLower, constraintUpper, structure } = this.problem;
    const { rows } = this;
    let missed = 0;
    // @wasm
    for (let i = 0; i < rows.length; i++)
      if (this.isFlatAndMissed(start, i, constraintLower[i], constraintUpper[i])) missed++;
    if (missed === 0) return;
    structure.fixedTerms(start.x).forEach((terms, i) => {
      if (terms > 0 && this.isFlatAndMissed(start, i, constraintLower[i], constraintUpper[i]))
        rows[i] = Math.min(rows[i], powerOfTwo(1 / terms));
    });
  }

  private isFlatAndMissed(at: Evaluation, row: number, lower: number, upper: number): boolean {
    return excess(at.constraints[row], lower, upper) > 0 && this.rowSlope(at, row) === 0;
  }

  private objectiveSlope({ gradient }: Evaluation): number {
    let slope = 0;
    // @wasm
    for (let j = 0; j < gradient.length; j++)
      slope = Math.max(slope, Math.abs(gradient[j]) * this.reach(j));
    return slope;
  }

  private rowSlope({ jacobian }: Evaluation, row: number): number {
    const { starts, columns } = this.problem.jacobianPattern;
    let slope = 0;
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      slope = Math.max(slope, Math.abs(jacobian.values[e]) * this.reach(columns[e]));
    }
    return slope;
  }

  /** How far a column moves: not at all for a fixed variable, and by 1 for a link. */
  private reach(column: number): number {
    const { lower, upper, variableCount } = this.problem;
    if (column >= variableCount) return 1;
    return lower[column] === upper[column] ? 0 : this.variables[column];
  }
}

/** A variable's magnitude, but no more than its range. */
export function unitOf({ lower, upper }: Problem, { variables }: Magnitudes, j: number): number {
  const magnitude = variables[j] > 0 && variables[j] < Infinity ? variables[j] : 1;
  return Math.min(magnitude, upper[j] - lower[j] || Infinity);
}

function factorFor(slope: number, nearbySlope: number, termSize: number): number {
  const size = termSize > 0 && termSize < Infinity ? termSize : 1;
  const steeper = Math.max(slope, nearbySlope);
  if (steeper === 0) return powerOfTwo(1 / size);
  // Near a minimum the second slope may be of an exponential's wall, which says nothing of the floor.
  const steepness = Math.max(slope, Math.min(nearbySlope, size));
  const factor = Math.min(Math.max(1, SMALLEST_SLOPE / steeper), LARGEST_SLOPE / steepness);
  return powerOfTwo(Math.min(factor, LARGEST_TERM / size));
}

/** The nearest. Most values are near 1, and a marked loop has no powers. */
function powerOfTwo(value: number): number {
  if (!(value > 0 && value < Infinity)) return value;
  let power = 1;
  for (; value / power >= Math.SQRT2;) power *= 2;
  for (; value / power < Math.SQRT1_2;) power /= 2;
  return power;
}
