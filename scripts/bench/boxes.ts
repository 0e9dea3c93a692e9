// What the section on black boxes and its worker share.

export const MOST_VARIABLES = 20;
export const MOST_ROWS = 40;
/** The allowance, in gradients' worth: one more call than there are variables. */
export const CALLS_PER_INPUT = 500;

/** In the order of the runs. The last takes only problems with neither bounds nor constraints. */
export const BOX_SOLVERS = ['sharpopt', "NLopt's SLSQP", "NLopt's COBYLA", "fmin's Nelder–Mead"];

export interface BoxRun {
  readonly isSolved: boolean;
  readonly gradients: number;
}
