import { OptionError } from '../errors.js';
import type { Problem } from '../problem/problem.js';
import { Result } from '../result/result.js';
import type { StartingPoint } from '../local/local-solve.js';
import { moveToActiveBounds } from '../local/start/active-bounds.js';
import { NEAR_A_SOLUTION } from '../local/start/warm-start.js';
import type { WarmStart } from './options.js';

/** The model's own start, or the warm start. Whatever `owner` declared since keeps its own. */
export function firstStart(
  problem: Problem,
  owner: object,
  warmStart: WarmStart | undefined,
): StartingPoint {
  if (!warmStart) return { x: problem.start, multipliers: problem.startMultipliers };
  const origin = warmStart instanceof Result ? warmStart.origin : undefined;
  const mayBeShort = origin?.owner === owner;
  const { x, multipliers = problem.startMultipliers, boundMultipliers } = warmStart;
  const start = {
    x: overlay('x', x, problem.start, mayBeShort),
    multipliers: overlay('multipliers', multipliers, problem.startMultipliers, mayBeShort),
  };
  const fits = x.length === problem.variableCount && multipliers.length === problem.constraintCount;
  if (!fits) return start;
  const wasSolved = isSolution(warmStart);
  if (wasSolved && boundMultipliers) {
    const ofBounds = overlay('boundMultipliers', boundMultipliers, problem.start, false);
    moveToActiveBounds(problem, start.x, ofBounds);
  }
  const state = origin ? origin.solverState : wasSolved ? NEAR_A_SOLUTION : undefined;
  return { x: start.x, multipliers: start.multipliers, state };
}

/** A point without multipliers is only a guess, and the multipliers of a failed solve are no better. */
function isSolution(warmStart: WarmStart): boolean {
  const hasFailed = 'status' in warmStart && warmStart.status !== 'optimal';
  return !hasFailed && (warmStart.multipliers ?? warmStart.boundMultipliers) !== undefined;
}

export function overlay(
  field: string,
  given: ArrayLike<number>,
  defaults: Float64Array,
  mayBeShort: boolean,
): number[] {
  if (given?.length !== defaults.length && !mayBeShort) {
    throw new OptionError(
      `warmStart.${field} has ${given?.length ?? 'no'} entries, but the model needs ${defaults.length}. Is it another model's result?`,
    );
  }
  const values = new Array<number>(defaults.length);
  for (let i = 0; i < values.length; i++) {
    values[i] = i < given.length ? given[i] : defaults[i];
    if (!Number.isFinite(values[i])) {
      throw new OptionError(
        `warmStart.${field}[${i}] must be a finite number, but is ${values[i]}.`,
      );
    }
  }
  return values;
}
