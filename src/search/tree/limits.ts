import type { Clock } from '../../local/clock.js';
import type { Problem } from '../../problem/problem.js';
import type { TreeContext } from './context.js';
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

/** Once time is up, the best point's multipliers may still take this share of it, and these seconds. */
const GRACE_SHARE = 0.02;
const GRACE_SECONDS = 0.1;

export function graceOf(clock: Clock): number {
  return GRACE_SHARE * clock.seconds + GRACE_SECONDS;
}

/** What a Newton step costs for each variable, row and derivative, and however small the model. */
const ENTRY_WORK = 250;
const STEP_WORK = 50_000;
/** Setting a solve up costs about as much as this many steps. */
const SETUP_STEPS = 5;

/** Of that many local solves, with that many steps in all. */
export function newtonWork(problem: Problem, steps: number, solves: number): number {
  const { variableCount, constraintCount, jacobianPattern, hessianPattern } = problem;
  const entries =
    variableCount +
    constraintCount +
    jacobianPattern.columns.length +
    hessianPattern.columns.length;
  return (steps + SETUP_STEPS * solves) * (STEP_WORK + ENTRY_WORK * entries);
}

export function limitsOf(
  { journal: { settings } }: Pick<TreeContext, 'journal'>,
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
