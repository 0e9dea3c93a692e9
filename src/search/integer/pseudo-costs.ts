/** As a share of the mean. It keeps a gain of 0 on one side from hiding the other's. */
const LEAST_GAIN = 1e-3;

/** What each variable has cost the bound for each unit that it was moved, down and up. */
export class PseudoCosts {
  private readonly totals: Float64Array;
  private readonly counts: Int32Array;
  private grandTotal: number = 0;
  private grandCount: number = 0;

  constructor(variableCount: number) {
    this.totals = new Float64Array(2 * variableCount);
    this.counts = new Int32Array(2 * variableCount);
  }

  /** Over all the variables. */
  get mean(): number {
    return this.grandTotal / this.grandCount || 1;
  }

  /** `move` is below 0 for a step down. */
  note(variable: number, move: number, gain: number): void {
    const rate = Math.max(0, gain) / Math.abs(move);
    if (!Number.isFinite(rate)) return;
    const at = 2 * variable + Number(move > 0);
    this.totals[at] += rate;
    this.counts[at]++;
    this.grandTotal += rate;
    this.grandCount++;
  }

  expectedGain(variable: number, move: number): number {
    const at = 2 * variable + Number(move > 0);
    return Math.abs(move) * (this.counts[at] > 0 ? this.totals[at] / this.counts[at] : this.mean);
  }

  /** How often the side that is less known has been seen. */
  experience(variable: number): number {
    return Math.min(this.counts[2 * variable], this.counts[2 * variable + 1]);
  }

  /** The product of the gains, since a split is only as good as its weaker side. */
  score(down: number, up: number): number {
    const least = LEAST_GAIN * this.mean;
    return (down + least) * (up + least);
  }

  expectedScore(variable: number, value: number): number {
    const fraction = value - Math.floor(value);
    return this.score(
      this.expectedGain(variable, -fraction),
      this.expectedGain(variable, 1 - fraction),
    );
  }
}
