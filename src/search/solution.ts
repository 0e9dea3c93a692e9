import type { Iteration } from '../local/history.js';
import type { LocalSolution } from '../local/local-solution.js';
import type { Certificate } from '../verdict/certificate.js';
import type { Optimum } from './multistart/optima.js';

export interface SearchSolution extends LocalSolution {
  /** Newton steps of all the local solves. */
  readonly innerIterations: number;
  readonly certificate?: Certificate;
  readonly optima?: readonly Optimum[];
}

/** In the user's own variables and constraints. */
export interface RecordedSolution extends SearchSolution {
  readonly history: readonly Iteration[];
}
