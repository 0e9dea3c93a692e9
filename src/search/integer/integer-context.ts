import type { SearchContext } from '../tree/context.js';
import type { BoxBounder } from '../spatial/box-bounder.js';
import type { IntegerSolves } from './integer-solves.js';

/** What the trees and heuristics of one integer search share. */
export interface IntegerContext extends SearchContext<IntegerSolves> {
  readonly bounder: BoxBounder;
  /** False if the model is too large, so that the bounder knows only the variables' bounds. */
  readonly isEnclosed: boolean;
  readonly random: () => number;
}

export function cutoffOf({ bounder, incumbent }: IntegerContext): number {
  return bounder.cutoffFor(incumbent.cutoff);
}
