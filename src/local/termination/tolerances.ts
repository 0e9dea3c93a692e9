/** Unscaled violation and relative stationarity that `optimal` needs, whatever the scaling did. */
export const UNSCALED_TOLERANCE = 1e-6;
/** The same, once further iterations have failed to do better. */
export const ROUNDING_TOLERANCE = 1e-4;
/** The largest violation of a row, and change of a variable still to come, beside its own size. */
export const OWN_TOLERANCE = 1e-6;
/** From this scaled error on, a path is searched for a way down, and then finished. */
export const NEAR_SOLUTION = 1e-5;
/** A warm start that guesses its active set is finished from this error on, since the finish guesses better. */
export const NEAR_WARM_SOLUTION = 1e-2;
/** −log x has a tiny slope at a huge x, but doubling x still gains: that is no optimum. */
export const LARGEST_REMAINING_GAIN = 1e-4;
/** Where the variables do not settle, as on a flat valley's floor, the objective must, to this share. */
export const SETTLED_GAIN = 1e-8;
