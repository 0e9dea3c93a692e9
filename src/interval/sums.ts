import { Interval } from './interval.js';
import type { Node } from './program.js';
import { down, roundingError, up } from './rounding.js';

/** Told that a node lies between two numbers. Returns false if nothing is left of its range. */
type Narrowing = (node: number, lower: number, upper: number) => boolean;

/** Propagation through sums in plain arithmetic, with one allowance for all the rounding of each. */
export class Sums {
  private readonly starts: Int32Array;
  private readonly operands: Int32Array;
  private readonly leastWeights: Float64Array;
  private readonly mostWeights: Float64Array;
  /** By term: its least value, after `least`. */
  private readonly terms: Float64Array;
  /** The terms that `least` left out, as they have no lower bound. */
  private openCount: number = 0;

  constructor(
    private readonly nodes: readonly Node[],
    private readonly ends: { readonly lows: Float64Array; readonly highs: Float64Array },
    private readonly narrow: Narrowing,
  ) {
    const weights = nodes.flatMap((node) => node.weights);
    this.starts = new Int32Array(nodes.length + 1);
    nodes.forEach((node, k) => (this.starts[k + 1] = this.starts[k] + node.weights.length));
    this.operands = Int32Array.from(
      nodes.flatMap((node) => (node.weights.length ? node.operands : [])),
    );
    this.leastWeights = Float64Array.from(weights, ({ lower }) => lower);
    this.mostWeights = Float64Array.from(weights, ({ upper }) => upper);
    this.terms = new Float64Array(weights.length);
  }

  range(sum: number): Interval {
    const least = this.least(sum, 1, 0);
    const lower = this.openCount > 0 ? -Infinity : least;
    const most = -this.least(sum, -1, 0);
    return new Interval(lower, this.openCount > 0 ? Infinity : most);
  }

  /** Returns false if no point is left. */
  narrowTerms(sum: number): boolean {
    return (
      this.keepBelow(sum, 1, this.ends.highs[sum]) && this.keepBelow(sum, -1, -this.ends.lows[sum])
    );
  }

  /** From side·sum ≤ limit. */
  private keepBelow(sum: number, side: number, limit: number): boolean {
    if (limit === Infinity) return true;
    const { starts, operands, leastWeights, mostWeights, terms } = this;
    const { lows, highs } = this.ends;
    const room = -this.least(sum, side, limit);
    const { openCount } = this;
    if (openCount > 1) return true;
    for (let e = starts[sum]; e < starts[sum + 1]; e++) {
      if (openCount === 1 && terms[e] > -Infinity) continue;
      const node = operands[e];
      const isRising = side * leastWeights[e] > 0;
      if (!(leastWeights[e] * mostWeights[e] > 0)) continue;
      const most = openCount === 1 ? room : room + terms[e];
      const first = most / (side * leastWeights[e]);
      const second = most / (side * mostWeights[e]);
      if (isRising) {
        const end = first > second ? first : second;
        if (end < highs[node] && !this.narrow(node, -Infinity, up(end))) return false;
      } else {
        const end = first < second ? first : second;
        if (end > lows[node] && !this.narrow(node, down(end), Infinity)) return false;
      }
    }
    return true;
  }

  /** At most side·sum − limit, without the terms that have no lower bound. */
  private least(sum: number, side: number, limit: number): number {
    const { starts, operands, leastWeights, mostWeights, terms } = this;
    const { lows, highs } = this.ends;
    const { constant } = this.nodes[sum];
    const offset = side > 0 ? constant.lower : -constant.upper;
    let total = offset - limit;
    let size = Math.abs(offset) + Math.abs(limit);
    let openCount = 0;
    for (let e = starts[sum]; e < starts[sum + 1]; e++) {
      const small = side > 0 ? leastWeights[e] : -mostWeights[e];
      const large = side > 0 ? mostWeights[e] : -leastWeights[e];
      const low = lows[operands[e]];
      const high = highs[operands[e]];
      let term: number;
      if (small > 0) term = low * (low < 0 ? large : small);
      else if (large < 0) term = high * (high < 0 ? large : small);
      else term = small === large ? 0 : (small - large) * Math.max(-low, high);
      if (Math.abs(term) < Infinity) {
        total += terms[e] = term;
        size += Math.abs(term);
      } else {
        terms[e] = -Infinity;
        openCount++;
      }
    }
    this.openCount = size < Infinity ? openCount : 2;
    return size === 0 ? 0 : total - roundingError(starts[sum + 1] - starts[sum] + 2, size);
  }
}
