/** Rough sizes, each NaN where nothing in the model tells. */
export interface Magnitudes {
  readonly variables: Float64Array;
  /** Of a typical term in each constraint, and in the objective. */
  readonly rows: Float64Array;
  readonly objective: number;
}

/** An objective that rises and falls with Σ weights[i]·cᵢ², for the rows c of `residuals`. */
export interface SumOfSquares<Problem> {
  /** Many rows of data may be folded into few, and then their values change with each Jacobian. */
  readonly residuals: Problem;
  readonly weights: Float64Array;
  /** Of the squares before folding. */
  readonly count: number;
  /** Where there are very many, a cheap likeness. */
  readonly sample?: () => SumOfSquares<Problem>;
}

/** What a model's expressions tell, beyond the values and derivatives at a point. */
export interface Structure<Problem> {
  /** How far things are likely to move from x. A revision trusts neither hints nor the user's units. */
  scalesAt(x: Float64Array, isRevision: boolean): Magnitudes;
  /**
   * How large things are likely to be, going by the model's constants and not by any point. Unless it is
   * thorough, a large model with ordinary numbers is spared the estimate.
   */
  sizes(isThorough?: boolean): Magnitudes;
  /** The constant term of each constraint's body, and then the objective's. */
  readonly constants: Float64Array;
  /** For each constraint, the size of the terms that hold only fixed and integer variables. */
  fixedTerms(x: Float64Array): Float64Array;
  /** Marks with 1 each constraint that is linear, with coefficients that no parameter changes. */
  linearRows(): Uint8Array;
  /** The same, whatever its coefficients depend on. */
  affineRows(): Uint8Array;
  /** Whether the objective is a sum of at least as many squares as they have variables, and few enough for a dense step. */
  hasSquares(): boolean;
  /** Whether the objective has at least two squares for each variable in them, as a fit to data has. */
  isDataFit(): boolean;
  /** Absent unless the objective is a sum of squares. */
  sumOfSquares(): SumOfSquares<Problem> | undefined;
  /** The variables inside a function such as exp or tanh whose argument is beyond ±depth at x. */
  variablesInTails(x: Float64Array, depth: number): number[];
}
