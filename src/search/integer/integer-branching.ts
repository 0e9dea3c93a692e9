import { Interval } from '../../interval/interval.js';
import { LARGEST_WHOLE, WHOLE_TOLERANCE } from '../../interval/whole.js';
import type { Ends } from '../../simplex/row.js';
import type { Relaxation } from '../relaxation/relaxation.js';
import { PseudoCosts } from './pseudo-costs.js';

/** A variable is tried out until both of its sides have been seen this often. */
const RELIABLE = 2;
/** Trials end after this many in a row have found no better variable. */
const LOOKAHEAD = 6;
const TRIAL_PIVOTS = 25;

export function fractionOf(value: number): number {
  return Math.abs(value - Math.round(value));
}

interface Ranges extends Ends {
  /** Returns false if nothing is left of the variable's range. */
  narrow(variable: number, allowed: Interval): boolean;
}

/** Chooses the integer variable to split at, by pseudo-costs that start from a few pivots on each side. */
export class IntegerBranching {
  readonly costs: PseudoCosts;

  constructor(
    readonly variables: readonly number[],
    private readonly propagation: Ranges,
    private readonly relaxation: Pick<Relaxation, 'values' | 'program' | 'goal'>,
  ) {
    this.costs = new PseudoCosts(propagation.lows.length);
  }

  isFractional(x: ArrayLike<number>): boolean {
    return this.variables.some((j) => fractionOf(x[j]) > WHOLE_TOLERANCE);
  }

  /** The fractional variables, with those expected to gain most first. */
  rank(x: ArrayLike<number>): number[] {
    const { lows, highs } = this.propagation;
    return this.variables
      .filter((j) => fractionOf(x[j]) > WHOLE_TOLERANCE && lows[j] < x[j] && x[j] < highs[j])
      .map((j) => [j, this.costs.expectedScore(j, x[j])])
      .sort((a, b) => b[1] - a[1])
      .map(([j]) => j);
  }

  /** The variable that is not yet fixed and is furthest from a whole number, however near that is. */
  leastSettled(x: ArrayLike<number>): number | undefined {
    const { lows, highs } = this.propagation;
    let chosen: number | undefined;
    for (const j of this.variables) {
      if (lows[j] === highs[j] || Math.abs(x[j]) > LARGEST_WHOLE) continue;
      if (chosen === undefined || fractionOf(x[j]) > fractionOf(x[chosen])) chosen = j;
    }
    return chosen;
  }

  /**
   * Call right after a solve with a fractional solution. A trial may rule out both sides of a variable, or one.
   * Then, as where the box no longer holds the solution, the relaxation is due again.
   */
  choose(cutoff: number, mayTry: boolean): number | 'narrowed' | 'empty' {
    const { costs, propagation } = this;
    const { values, program, goal } = this.relaxation;
    const ranked = this.rank(values);
    if (ranked.length === 0) return 'narrowed';
    if (!mayTry || !program.isOptimal) return ranked[0];
    const objective = goal.offset + program.scaled.objective;
    let best = { variable: ranked[0], score: -1 };
    let misses = 0;
    for (const j of ranked) {
      let score = costs.expectedScore(j, values[j]);
      if (costs.experience(j) < RELIABLE) {
        const floor = Math.floor(values[j]);
        const sides = [
          [propagation.lows[j], floor],
          [floor + 1, propagation.highs[j]],
        ] as const;
        const gains = sides.map(
          (ends) => program.peek(j, ends, goal, cutoff, TRIAL_PIVOTS) - objective,
        );
        gains.forEach((gain, up) =>
          costs.note(j, floor + up - values[j], Math.min(gain, cutoff - objective)),
        );
        const left = sides.filter((_, up) => gains[up] < Infinity);
        if (left.length === 0) return 'empty';
        if (left.length === 1)
          return propagation.narrow(j, new Interval(...left[0])) ? 'narrowed' : 'empty';
        score = costs.score(Math.max(0, gains[0]), Math.max(0, gains[1]));
      }
      if (score > best.score) [best, misses] = [{ variable: j, score }, 0];
      else if (++misses >= LOOKAHEAD) break;
    }
    return best.variable;
  }
}
