import { clamp, distance, euclideanNorm } from '../problem/vectors.js';
import type { Outcome, Search } from '../local/method.js';
import type { Parameters } from './parameters.js';

/** The paper's r₀. */
const DEFAULT_R0 = 10;
/**
 * Beyond this many rows, the default r₀ grows with this power of their number. In a discretised
 * model ‖λ‖ and the Jacobian's condition both grow with the grid, and r must outweigh them.
 */
const FEW_ROWS = 10;
const ROW_POWER = 3;
/** The growth stops at this factor, where t / r nears the rounding of the Newton matrix. */
const LARGEST_ROW_FACTOR = 1e9;
/** Each iteration cuts ‖h‖ by about r / ‖λ − λ̄‖, so r is kept at this multiple of that change. */
const DOMINANCE = 100;
/** A warm start is near its solution, where a stiff penalty is safe and saves whole steps. */
const WARM_DOMINANCE = 1e5;
/**
 * The earlier r is not kept, since it would only grow from solve to solve. Too stiff a penalty lets
 * the rounding of redundant rows drive their multipliers.
 */
const LEAST_WARM_R = 1e4;
/** Past this the objective is lost in the penalty's rounding, and a larger r changes nothing. */
const LARGEST_R = 1e30;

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
    this.r = parameters.r0 ?? defaultR(search, parameters.safeguards);
    this.multipliers = new Float64Array(search.multipliers.length);
    this.lastHNorm = search.hNorm;
    this.project();
  }

  get isExhausted(): boolean {
    return this.r > LARGEST_R;
  }

  update(t: number, outcome: Outcome): void {
    if (this.parameters.safeguards) this.updateWithSafeguards(outcome);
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

  private updateWithSafeguards(outcome: Outcome): void {
    const { multipliers: lambda, hNorm, isNearlyFeasible } = this.search;
    const { tau, gamma } = this.parameters;
    if (outcome === 'diverged') this.r *= gamma;
    // Away from a subproblem's solution, neither λ nor ‖h‖ says anything about the duals.
    if (outcome === 'diverged' || outcome === 'unfinished') return;
    // Step 3 is the subproblem solver's estimate, already in λ. Step 4:
    if (!isNearlyFeasible) {
      if (hNorm > tau * this.lastHNorm) this.r *= gamma;
      this.r = Math.max(this.r, DOMINANCE * distance(lambda, this.multipliers));
    }
    // Step 5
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

function defaultR({ warmR, multipliers }: Search, hasSafeguards: boolean): number {
  if (warmR !== undefined)
    return Math.max(LEAST_WARM_R, WARM_DOMINANCE * euclideanNorm(multipliers));
  const rowFactor = clamp((multipliers.length / FEW_ROWS) ** ROW_POWER, 1, LARGEST_ROW_FACTOR);
  return hasSafeguards ? DEFAULT_R0 * rowFactor : DEFAULT_R0;
}
