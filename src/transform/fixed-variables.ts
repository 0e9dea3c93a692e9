import type { Snapshot } from '../model/snapshot.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { toArray } from '../problem/vectors.js';
import { floats, floatsFrom, ints } from '../wasm/arena.js';
import { Restriction } from './restriction.js';
import { allRows, placesOf } from './substitution.js';
import type { Answer, PrimalDual, Transformation } from './transformation.js';

/**
 * Removes each variable whose bounds meet. It wraps the compiled problem, so that fixing or freeing
 * a variable recompiles nothing, and the way back has the slopes that their multipliers need.
 */
export class FixedVariableRemoval implements Transformation {
  readonly problem: Problem;
  private readonly free: Int32Array;
  /** Absent where no variable is fixed. */
  private readonly restriction: Restriction | undefined;

  constructor(private readonly original: Problem) {
    const { lower, upper, variableCount } = original;
    this.free = freeVariables(lower, upper);
    if (this.free.length < variableCount) {
      const places = placesOf(this.free, original);
      this.restriction = new Restriction(original, {
        variables: this.free,
        rows: allRows(original),
        places,
        factors: floats(places.length).fill(1),
        offsets: lower,
        ranges: original,
      });
    }
    this.problem = this.restriction ?? original;
  }

  load({ lower, upper }: Snapshot): boolean {
    const { free } = this;
    let count = 0;
    for (let j = 0; j < lower.length; j++) {
      if (lower[j] !== upper[j] && free[count++] !== j) return false;
    }
    this.restriction?.reload();
    return count === free.length;
  }

  forward(start: PrimalDual): PrimalDual {
    if (!this.restriction) return start;
    return { x: this.restriction.project(start.x), multipliers: start.multipliers };
  }

  restorePoint(x: ArrayLike<number>): number[] {
    return this.restriction ? toArray(this.restriction.embed(Float64Array.from(x))) : Array.from(x);
  }

  restore(answer: Answer): Answer {
    const { original, restriction, free } = this;
    if (!restriction) return answer;
    const { multipliers } = answer;
    const at = new Evaluation(original, restriction.embed(floatsFrom(answer.x)));
    at.computeDerivatives();
    const slopes = at.lagrangianGradient(floatsFrom(multipliers));
    // A fixed variable's bound takes up its whole slope.
    const boundMultipliers = Array.from(slopes, (slope) => -slope || 0);
    free.forEach((j, k) => (boundMultipliers[j] = answer.boundMultipliers[k]));
    return { x: toArray(at.x), multipliers, boundMultipliers };
  }
}

function freeVariables(lower: Float64Array, upper: Float64Array): Int32Array {
  const free = ints(lower.length);
  let count = 0;
  // @wasm
  for (let j = 0; j < lower.length; j++) if (lower[j] !== upper[j]) free[count++] = j;
  return free.subarray(0, count);
}
