// Every tolerance that a claim rests on. docs/results.md says how they are used.

/** A row may miss its limit by this share of its terms. */
export const FEASIBILITY = 1e-8;
/** No single move may improve the objective by more than this share of its variation, to first order. */
export const STATIONARITY = 1e-7;
/** Beyond rounding, neither a violation nor a relative slope may exceed this in the user's own units. */
export const LARGEST_RESIDUAL = 1e-4;
/** Residuals above this in the user's units are worth more iterations, and a mention in the message. */
export const USUAL_RESIDUAL = 1e-6;
/** Where all of a function's terms go to zero, this share of its usual size counts as zero. */
export const NEGLIGIBLE = 1e-12;
/** What storing the numbers of a sum, and adding a few of them, does to it, as a share of its terms. */
export const ROUNDING = 4 * Number.EPSILON;
/** The same for a long computation, such as a derivative. */
export const ACCUMULATED_ROUNDING = 1e-13;
/** Two values of a black box may differ by this many times its noise and mean the same. */
export const NOISE_MARGIN = 2;
