import { clamp } from '../problem/vectors.js';
import type { Outcome, Search } from './method.js';
import type { Parameters } from './parameters.js';

/** Past this the objective is lost in the penalty's rounding, and a larger r changes nothing. */
const LARGEST_R = 1e30;
const TAU_CAP = 1;
const S_ALLOW = 0;
const R_RELAX = 0;
const UPDATE_UNFINISHED = 0;

/** λ̄ and r, with Steps 3 to 5, which Algorithms 2 and 3 and PHR have in common. */
export class Duals {
  /** λ̄ */
  readonly multipliers: Float64Array;
  r: number;
  private lastHNorm: number;

  constructor(
    private readonly search: Search,
    private readonly parameters: Parameters,
  ) {
    this.multipliers = new Float64Array(search.multipliers.length);
    this.r = search.warmR ?? parameters.r0;
    this.lastHNorm = search.hNorm;
    this.project();
  }

  get isExhausted(): boolean {
    return this.r > LARGEST_R;
  }

  update(t: number, outcome: Outcome, s: number = 0): void {
    if (this.parameters.safeguards) this.updateWithSafeguards(outcome, s);
    else this.updateAsListed(t);
    this.lastHNorm = this.search.hNorm;
  }

  private updateAsListed(t: number): void {
    const { multipliers: lambda, h, hNorm } = this.search;
    const { tau, gamma } = this.parameters;
    // Step 3
    for (let i = 0; i < h.length; i++) lambda[i] = this.multipliers[i] + (this.r * h[i]) / t;
    // Step 4
    if (hNorm > tau * this.lastHNorm) this.r *= gamma;
    // Step 5
    this.project();
  }

  /** Step 3 is the subproblem solver's estimate, already in `search.multipliers`. */
  private updateWithSafeguards(outcome: Outcome, s: number): void {
    const { hNorm, negligibleH } = this.search;
    const { tau, gamma } = this.parameters;
    const isSlow =
      hNorm > Math.min(tau, TAU_CAP) * this.lastHNorm && hNorm > negligibleH && hNorm > S_ALLOW * s;
    if (outcome === 'diverged' || (isSlow && (outcome !== 'unfinished' || UPDATE_UNFINISHED > 1)))
      this.r *= gamma;
    else if (R_RELAX && outcome === 'unfinished' && !isSlow)
      this.r = Math.max(this.r / gamma, R_RELAX);
    if (
      outcome === 'solved' ||
      outcome === 'stalled' ||
      (UPDATE_UNFINISHED && outcome === 'unfinished')
    )
      this.project();
  }

  private project(): void {
    const { multipliers: lambda } = this.search;
    const { lambdaMin, lambdaMax } = this.parameters;
    for (let i = 0; i < lambda.length; i++) {
      this.multipliers[i] = clamp(lambda[i], lambdaMin, lambdaMax);
    }
  }
}
