import type { BoxedProblem } from '../../external/problem.js';
import type { Journal } from '../continuous/journal.js';
import type { Projection } from './projection.js';
import type { Subproblem } from './subproblem.js';

/** What the parts of one local solve with black boxes share. */
export interface BoxContext {
  readonly problem: BoxedProblem;
  readonly subproblem: Subproblem;
  /** Absent if every constraint reads a black box. */
  readonly projection: Projection | undefined;
  readonly journal: Journal;
}
