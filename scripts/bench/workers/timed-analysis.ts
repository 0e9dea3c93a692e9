// Stands in for the library's `analyse` in the bundle of split.ts.
import { analyse as original } from '../../../src/linalg/analyse.js';
import { timed, watch } from './stopwatch.js';

export const analyse: typeof original = (...args) => {
  const factorization = timed('analysis', () => original(...args));
  watch('factor', factorization, ['advance']);
  watch('solves', factorization, ['solve', 'solveRefined']);
  return factorization;
};
