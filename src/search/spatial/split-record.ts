import { clamp } from '../../problem/vectors.js';

/** How strongly past gains weigh against blame. */
const POWER = 3;
/** Keeps a range that has never gained from being passed over for ever. */
const LEAST_GAIN = 0.01;
/** What splits are taken to gain before any is known. */
const FIRST_GAIN = 0.1;

/** The pseudo-costs of continuous ranges: how much of the way to the cutoff their splits have gained. */
export class SplitRecord {
  private readonly gains: Float64Array;
  private readonly counts: Int32Array;
  private total: number = FIRST_GAIN;
  private count: number = 1;

  constructor(nodeCount: number) {
    this.gains = new Float64Array(nodeCount);
    this.counts = new Int32Array(nodeCount);
  }

  note(node: number, share: number): void {
    if (Number.isNaN(share)) return;
    // The root keeps a few boxes that were ruled out from hiding the usual gains.
    const gain = Math.sqrt(clamp(share, 0, 1));
    this.gains[node] += gain;
    this.counts[node]++;
    this.total += gain;
    this.count++;
  }

  /** The mean over all ranges counts as one split of each. */
  promiseOf(node: number): number {
    return (
      ((this.gains[node] + this.total / this.count) / (this.counts[node] + 1) + LEAST_GAIN) ** POWER
    );
  }
}
