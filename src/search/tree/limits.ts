import type { SearchContext } from './context.js';
import type { TreeLimits } from './tree.js';

/** With neither a time limit nor a limit on nodes, a search ends after about half a minute's arithmetic. */
const DEFAULT_WORK = 1e10;
/** A model without bounds was not written with a proof in mind, so its owner waits less for one. */
export const OPEN_MODEL_WORK = 5e8;
/** What an open box may take to be closed. Those that can be take few splits, as each goes much further out. */
export const OPEN_WORK = 5e7;
export const OPEN_BOXES = 200;
/** Bytes that the waiting nodes may take. */
export const MEMORY_LIMIT = 2 ** 28;

export function limitsOf(
  { journal: { settings } }: SearchContext,
  nodes: number | undefined,
  work: number = DEFAULT_WORK,
): TreeLimits {
  const isUnlimited = nodes === undefined && settings.timeLimit === Infinity;
  return {
    nodes: nodes ?? Infinity,
    work: isUnlimited ? work : Infinity,
    bytes: MEMORY_LIMIT,
  };
}
