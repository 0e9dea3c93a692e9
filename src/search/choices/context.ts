import type { CompiledProblem } from '../../compile/compile.js';
import type { DisjunctiveModel } from '../../transform/choices/disjunctive-model.js';
import type { Journal } from '../continuous/journal.js';
import type { Comparisons } from './comparisons.js';
import type { Pieces } from './pieces.js';
import type { Subproblems } from './subproblems.js';

/** What the parts of one search over choices share. */
export interface ChoiceContext {
  /** The model as written. */
  readonly problem: CompiledProblem;
  readonly model: DisjunctiveModel;
  readonly journal: Journal;
  readonly subproblems: Subproblems;
  readonly comparisons: Comparisons;
  readonly pieces: Pieces;
}

/** A point this near an alternative, in units of the variables, is worth a solve with that one imposed. */
export const NEAR = 1e-4;
