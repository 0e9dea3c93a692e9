import type { Snapshot } from '../model/snapshot.js';
import type { Problem } from '../problem/problem.js';
import { toArray } from '../problem/vectors.js';
import { floats, ints } from '../wasm/arena.js';
import { Restriction } from './restriction.js';
import { allRows, placesOf } from './substitution.js';
import type { PrimalDual, Reduction } from './transformation.js';

/** Removes each variable whose bounds meet. It wraps the compiled problem, so fixing or freeing a variable recompiles nothing. */
export class FixedVariableRemoval implements Reduction {
  readonly problem: Restriction;
  private readonly free: Int32Array;

  constructor(original: Problem) {
    const { lower, upper } = original;
    this.free = freeVariables(lower, upper);
    const places = placesOf(this.free, original);
    this.problem = new Restriction(original, {
      variables: this.free,
      rows: allRows(original),
      places,
      factors: floats(places.length).fill(1),
      offsets: lower,
      ranges: original,
    });
  }

  static isNeeded({ lower, upper }: Problem): boolean {
    // @wasm
    for (let j = 0; j < lower.length; j++) if (lower[j] === upper[j]) return true;
    return false;
  }

  load({ lower, upper }: Snapshot): boolean {
    const { free } = this;
    let count = 0;
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] !== upper[j] && free[count++] !== j) return false;
    }
    this.problem.reload();
    return count === free.length;
  }

  forward({ x, multipliers }: PrimalDual): PrimalDual {
    return { x: this.problem.project(x), multipliers };
  }

  restorePoint(x: ArrayLike<number>): number[] {
    return toArray(this.problem.embed(Float64Array.from(x)));
  }

  restoreMultipliers({ multipliers }: PrimalDual): number[] {
    return Array.from(multipliers);
  }
}

function freeVariables(lower: Float64Array, upper: Float64Array): Int32Array {
  const free = ints(lower.length);
  let count = 0;
  // @wasm
  for (let j = 0; j < lower.length; j++) if (lower[j] !== upper[j]) free[count++] = j;
  return free.subarray(0, count);
}
