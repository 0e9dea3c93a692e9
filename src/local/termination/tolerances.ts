/** Unscaled violation and relative stationarity that `optimal` needs, whatever the scaling did. */
export const UNSCALED_TOLERANCE = 1e-6;
/** The same, once further iterations have failed to do better. */
export const ROUNDING_TOLERANCE = 1e-4;
/** −log x has a tiny slope at a huge x, but doubling x still gains: that is no optimum. */
export const LARGEST_REMAINING_GAIN = 1e-4;
