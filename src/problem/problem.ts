import type { Structure } from './structure.js';

/** @internal Modellers write 1e20 or 1e30 for infinity. */
export const NO_BOUND = 1e19;
/** A bound within this many units of its variable or row was meant, however large it is. */
const WITHIN_REACH = 1e6;

/** @internal Whether an upper bound, or a lower one negated, was written to mean that there is none. */
export function isNoBound(bound: number, unit: number): boolean {
  return bound >= NO_BOUND && bound >= WITHIN_REACH * unit;
}

/** Compressed rows: row i holds `columns[starts[i]] … columns[starts[i + 1] − 1]`, each once. */
export interface SparsePattern {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

/**
 * A compiled model, in the user's units and order of declaration:
 * optimise f(x) subject to constraintLower ≤ c(x) ≤ constraintUpper and lower ≤ x ≤ upper.
 *
 * Evaluations write into the caller's array, allocate nothing and never throw: an undefined value
 * is NaN or infinite.
 *
 * A subexpression over very many variables, such as the sum in (Σx)², would make the derivatives
 * dense. It is kept as a *link* uₖ = φₖ(x, u₀ … uₖ₋₁), which has column n + k in both matrices and
 * row m + k in the Jacobian. With E = ∂(x, u)/∂x, the true Jacobian is J·E and the true Hessian is
 * Eᵀ·H·E. Most models have no links, and then E = I.
 */
export interface Problem {
  /** n */
  readonly variableCount: number;
  /** m */
  readonly constraintCount: number;
  readonly linkCount: number;
  /** 1 to minimise, −1 to maximise. Every function below gives f as the user wrote it. */
  readonly sense: 1 | -1;

  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly startMultipliers: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;

  /** One row per constraint, then one per link with the partial derivatives of φₖ. */
  readonly jacobianPattern: SparsePattern;
  /** The lower triangle, over the variables and then the links. */
  readonly hessianPattern: SparsePattern;

  /** @internal */
  readonly structure: Structure<Problem>;

  /** @internal Present in a model with black boxes: what their noise may add to each constraint at x. */
  noise?(x: Float64Array): Float64Array;

  objective(x: Float64Array): number;
  constraints(x: Float64Array, values: Float64Array): void;
  /** The whole derivative of f in x: n entries, with links already accounted for. */
  gradient(x: Float64Array, values: Float64Array): void;
  jacobian(x: Float64Array, values: Float64Array): void;
  /** Of objectiveWeight·f + Σ multipliers[i]·cᵢ, with the links' own curvature included. */
  hessian(
    x: Float64Array,
    objectiveWeight: number,
    multipliers: Float64Array,
    values: Float64Array,
  ): void;

  variableName(index: number): string;
  constraintName(index: number): string;
  /**
   * Says where a value, or failing that a derivative, is not finite at x: the constraint or
   * objective, the operation and its argument. Slow, so meant for messages.
   */
  explainUndefined(x: Float64Array): string | undefined;
}
