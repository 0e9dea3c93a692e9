import { floats } from '../wasm/arena.js';
import { Jacobian } from './jacobian.js';
import type { Problem } from './problem.js';
import { maximumNorm } from './vectors.js';

/** A problem's values and first derivatives at one point, in the user's units. */
export class Evaluation {
  objective: number = NaN;
  readonly constraints: Float64Array;
  readonly gradient: Float64Array;
  readonly jacobian: Jacobian;

  constructor(
    private readonly problem: Problem,
    readonly x: Float64Array = floats(problem.variableCount),
  ) {
    this.constraints = floats(problem.constraintCount);
    this.gradient = floats(problem.variableCount);
    this.jacobian = new Jacobian(problem);
  }

  /** Returns whether every value is finite. */
  computeValues(): boolean {
    this.objective = this.problem.objective(this.x);
    this.problem.constraints(this.x, this.constraints);
    return Number.isFinite(this.objective) && maximumNorm(this.constraints) < Infinity;
  }

  /** Returns whether every derivative that matters is finite. */
  computeDerivatives(): boolean {
    this.problem.gradient(this.x, this.gradient);
    this.problem.jacobian(this.x, this.jacobian.values);
    if (this.derivativesAreFinite()) return true;
    this.dropUndefinedAtFixedVariables();
    return this.derivativesAreFinite();
  }

  /** Both, whether or not the values are finite. Returns whether everything is. */
  compute(): boolean {
    const hasValues = this.computeValues();
    return this.computeDerivatives() && hasValues;
  }

  private derivativesAreFinite(): boolean {
    return maximumNorm(this.gradient) < Infinity && maximumNorm(this.jacobian.values) < Infinity;
  }

  /** A fixed variable is a constant, and a constant's infinite slope harms nobody. */
  private dropUndefinedAtFixedVariables(): void {
    const { lower, upper, variableCount, jacobianPattern } = this.problem;
    const { gradient } = this;
    const { values } = this.jacobian;
    const isFixed = (j: number): boolean => j < variableCount && lower[j] === upper[j];
    for (let j = 0; j < variableCount; j++) {
      if (!Number.isFinite(gradient[j]) && isFixed(j)) gradient[j] = 0;
    }
    for (let e = 0; e < values.length; e++) {
      if (!Number.isFinite(values[e]) && isFixed(jacobianPattern.columns[e])) values[e] = 0;
    }
  }

  /** ∇f + Jᵀλ in a new array, so not for Newton steps. Call after `computeDerivatives`. */
  lagrangianGradient(multipliers: Float64Array): Float64Array {
    const pull = new Float64Array(this.x.length);
    this.jacobian.multiplyTransposed(multipliers, pull);
    return pull.map((value, j) => value + this.gradient[j]);
  }
}
