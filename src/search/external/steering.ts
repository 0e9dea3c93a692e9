import { variableScales } from '../../external/measure.js';
import type { BoxedProblem } from '../../external/problem.js';
import { maximumNorm } from '../../problem/vectors.js';
import { NEGLIGIBLE, NOISE_MARGIN } from '../../verdict/tolerances.js';
import type { Journal } from '../continuous/journal.js';
import type { Merit } from './merit.js';
import type { Step, Subproblem } from './subproblem.js';
import type { Surrogate } from './surrogate.js';

// A row's natural price is the objective's size over its own. The stiffness multiplies that.
const LEAST_STIFFNESS = 10;
const STIFFENING = 100;
const SOFTENING = 10;
/** Beside such prices, the objective no longer counts. */
const MOST_STIFFNESS = 1e8;
/** A step has to remove this share of the violation that a stiffer one would, and at least this share of all. */
const ENOUGH_RELIEF = 0.5;
const LEAST_RELIEF = 1e-6;
/** The proximal term picks the shortest of equally good steps. It is worth this share of the last predicted gain. */
const PROXIMAL_SHARE = 1e-3;
/** The merit's prices exceed the multipliers by this factor, and fall by no more than this one at a time. */
const PRICE_MARGIN = 1.5;
const PRICE_DECAY = 0.7;
/** A row with no multiplier still has this share of its natural price. */
const LEAST_PRICE = 0.01;
/** The objective may give up this share of what a step gains in feasibility. */
const MOST_SACRIFICE = 0.7;

/** Chooses the prices of violations so that each step makes for feasibility, as in the steering rules of Byrd, Nocedal and Waltz. */
export class Steering {
  private last: Step | undefined;
  private stiffness: number = LEAST_STIFFNESS;
  private lastGain: number = Infinity;

  constructor(
    private readonly problem: BoxedProblem,
    private readonly subproblem: Subproblem,
    private readonly surrogate: Surrogate,
    private readonly merit: Merit,
    private readonly journal: Journal,
  ) {}

  get isStiffest(): boolean {
    return this.stiffness >= MOST_STIFFNESS;
  }

  /** Solves the subproblem, and sets the merit's prices and the outputs' weights to suit its step. */
  *propose(radius: number): Generator<undefined, Step | undefined> {
    const { merit, surrogate, last } = this;
    const { sizes, here } = surrogate;
    const size = sizes[this.problem.constraintCount] || 1;
    const natural = merit.prices.map(
      (_, i) => size / (Math.max(sizes[i], merit.miss(here.roots, i)) || 1),
    );
    if (last && !last.isElastic)
      this.stiffness = Math.max(LEAST_STIFFNESS, this.stiffness / SOFTENING);
    let step = yield* this.solve(radius, natural, this.stiffness);
    while (step?.isElastic && !this.isStiffest && !this.isWithinNoise(step)) {
      const stiffer: Step | undefined = yield* this.solve(
        radius,
        natural,
        STIFFENING * this.stiffness,
      );
      if (!stiffer) break;
      const [now, soft, hard] = [here, step, stiffer].map(({ roots }) =>
        merit.violation(roots, natural),
      );
      const isEnough = now - soft > Math.max(ENOUGH_RELIEF * (now - hard), LEAST_RELIEF * now);
      if (isEnough && stiffer.isElastic) break;
      [step, this.stiffness] = [stiffer, STIFFENING * this.stiffness];
    }
    if (!step) return undefined;
    this.last = step;
    surrogate.outputs.forEach((output, k) => (output.weight = step.weights[k] || 0));
    this.setPrices(step, natural);
    this.lastGain = Math.max(0, merit.gain(here.roots, step.roots));
    return step;
  }

  /** Noise can make constraints that repeat one another seem to conflict. */
  private isWithinNoise({ roots, x }: Step): boolean {
    const { noise, drift, here } = this.surrogate;
    const scales = variableScales(this.problem.snapshot, here.x);
    const length = maximumNorm(x.map((value, j) => (value - here.x[j]) / scales[j]));
    return this.subproblem.boxRows.every(
      (i) => this.merit.miss(roots, i) <= NOISE_MARGIN * noise[i] + length * drift[i],
    );
  }

  /** The subproblem need not be convex, so if one start leads to no descent, the other is tried. */
  private *solve(
    radius: number,
    natural: Float64Array,
    stiffness: number,
  ): Generator<undefined, Step | undefined> {
    const { merit, subproblem, journal, last, problem } = this;
    const { here, models, sizes, noise } = this.surrogate;
    const m = problem.constraintCount;
    const penalties = natural.map((price, i) =>
      Math.max(
        stiffness * price,
        last?.isElastic === false ? LEAST_STIFFNESS * Math.abs(last.multipliers[i]) : 0,
      ),
    );
    const proximity =
      (PROXIMAL_SHARE * (sizes[m] > 0 ? Math.min(this.lastGain, PROXIMAL_SHARE * sizes[m]) : 1)) /
      Math.max(1, radius) ** 2;
    const region = { radius, penalties, proximity };
    const cost = ({ roots }: { roots: Float64Array }): number =>
      merit.objective(roots) + merit.violation(roots, penalties);
    const slack = NEGLIGIBLE * (sizes[m] || 1) + noise[m];
    const warm = last?.multipliers ?? problem.startMultipliers;
    let best: Step | undefined;
    for (const multipliers of last ? [warm, undefined] : [undefined, warm]) {
      const step = yield* subproblem.solve(journal, here, models, region, multipliers);
      if (step && (!best || cost(step) < cost(best) + (step.isOptimal ? slack : 0))) best = step;
      if (best?.isOptimal && cost(best) <= cost(here) + slack) break;
    }
    return best;
  }

  private setPrices({ isElastic, region, multipliers, roots }: Step, natural: Float64Array): void {
    const { merit } = this;
    const { prices } = merit;
    if (isElastic) return prices.set(region.penalties);
    const setAll = (priceOf: (price: number, i: number) => number): void =>
      prices.forEach((price, i) => (prices[i] = Math.min(region.penalties[i], priceOf(price, i))));
    setAll((price, i) =>
      Math.max(
        PRICE_MARGIN * Math.abs(multipliers[i]),
        LEAST_PRICE * natural[i],
        PRICE_DECAY * price,
      ),
    );
    const from = this.surrogate.here.roots;
    const affordable = MOST_SACRIFICE * (merit.violation(from) - merit.violation(roots));
    const sacrifice = merit.objective(roots) - merit.objective(from);
    if (affordable > 0 && sacrifice > affordable)
      setAll((price) => (price * sacrifice) / affordable);
  }
}
