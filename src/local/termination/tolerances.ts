// These decide when the solver stops and proposes a point. No claim rests on them.

/** A variable has settled once Newton's step would change it by less than this share of its size. */
export const SETTLED_CHANGE = 1e-6;
/** Where the variables do not settle, as on a flat valley's floor, the objective must, to this share. */
export const SETTLED_GAIN = 1e-8;
/** From this scaled error on, a path is searched for a way down, and then finished. */
export const NEAR_SOLUTION = 1e-5;
/** A warm start that guesses its active set is finished from this error on, since the finish guesses better. */
export const NEAR_WARM_SOLUTION = 1e-2;
