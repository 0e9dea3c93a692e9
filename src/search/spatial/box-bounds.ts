import type { Box } from '../../interval/program.js';

/** What is known of a box that may still hold a feasible point below the cutoff. */
export interface BoxBounds {
  /** At most f + yᵀh on what is left of the box, and so at most f at its feasible points. */
  lagrangianBound: number;
  /** That y, for each row of the program. It is not kept where `x` is fractional. */
  multipliers: Float64Array;
  /** The same for y = 0. */
  objectiveBound: number;
  /** The larger of the two. */
  bound: number;
  /** Where the minorant is least. */
  x: Float64Array;
  /** Whether the relaxation's solution has an integer variable that is not whole. */
  isFractional: boolean;
  /** What is left of the box. */
  box: Box;
}
