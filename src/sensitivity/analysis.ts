import { quote } from '../expression/checks.js';
import type { Parameter } from '../expression/symbols.js';
import { maximumNorm } from '../problem/vectors.js';
import { findActiveSet } from './active-set.js';
import { degenerate } from './error.js';
import type { ItemisedModel } from './itemised-model.js';
import { KktSystem } from './kkt-system.js';
import { Linearisation } from './linearisation.js';
import { Perturbation } from './perturbation.js';
import { jiggle, prominent, PROMINENT, randomNullPart, UNCHANGED, type Doubt } from './probes.js';
import { WeakLimits } from './weak-limits.js';

/** A relative move just clear of rounding. What it changes much is not known at all. */
const JIGGLE: number = 1e-13;
/** How far multipliers that are not unique are moved, as a share of the largest. */
const MULTIPLIER_SHIFT: number = 0.1;
export interface Response {
  /** dx/dp */
  readonly rates: Float64Array;
  /** How large each rate could be, given the response as a whole. */
  readonly sizes: Float64Array;
  readonly doubts: readonly Doubt[];
}

/**
 * How a solution moves with its parameters. Two systems are factored, once. The `held` one gives
 * the answer. The `loose` one differs in whatever the solution leaves open: it frees the weakly
 * active limits, takes other multipliers where they are not unique, and stands at a nearby point.
 */
export class Analysis {
  readonly x: Float64Array;
  private readonly weak: WeakLimits;
  private readonly held: KktSystem;
  private readonly loose: KktSystem;
  /** Held constraints whose gradients depend on one another, or on held bounds. */
  private readonly dependent: readonly number[];
  /** A random direction, as the loose system scales it, in which the solution is free to slide. */
  private readonly flat: Float64Array;

  constructor(
    private readonly model: ItemisedModel,
    x: Float64Array,
    multipliers: Float64Array,
  ) {
    const { n } = model;
    const { point, earlier, sides, weak } = findActiveSet(model, x, multipliers);
    this.x = point.x;
    this.held = new KktSystem(model, point, sides);

    const spare = randomNullPart(this.held, n, sides.length);
    this.dependent = prominent(spare, n, sides.length, UNCHANGED);
    const freed = sides.slice();
    for (const item of weak) freed[item] = 0;
    const scaled = point.multipliers.map((multiplier, i) => multiplier / this.held.scales[n + i]);
    const reach = this.dependent.length > 0 ? MULTIPLIER_SHIFT * maximumNorm(scaled) : 0;
    const shift = this.held.unload(spare);
    const others = earlier.multipliers.map((multiplier, i) =>
      freed[n + i] === 0 ? 0 : multiplier + reach * shift[n + i],
    );
    const nearby = jiggle(model, earlier.x, JIGGLE, (j) => sides[j] !== 0);
    this.loose = new KktSystem(model, new Linearisation(model, nearby, others), freed);
    this.weak = new WeakLimits(model, weak, this.held, this.loose);
    this.flat = randomNullPart(this.loose, 0, n);
  }

  /** Whether a variable stays on its bound, whichever way a parameter moves. */
  readonly isPinned = (variable: number): boolean => this.loose.sides[variable] !== 0;

  respond(parameter: Parameter): Response {
    const { model, held, loose } = this;
    const perturbation = new Perturbation(model, parameter, held, this.isPinned);
    const looseRates = perturbation.rates(loose.point);
    const z = this.solve(loose, looseRates, parameter);
    const rates = held.changeInX(this.solve(held, perturbation.rates(held.point), parameter));
    const looseChange = loose.changeInX(z);
    const size = maximumNorm(z) || 1;
    const sizes = loose.sizesOfX(size);
    const difference = looseChange.map((rate, j) => rate - rates[j]);
    const doubts = [
      this.flatDoubt(size),
      ...this.weak.doubts(looseChange, looseRates, size, difference),
      this.remainingDoubt(difference, sizes),
    ];
    return { rates, sizes, doubts };
  }

  private solve(system: KktSystem, rates: Float64Array, parameter: Parameter): Float64Array {
    const { model } = this;
    const { z, misfit } = system.solver.solve(system.load((item) => rates[item]));
    if (!misfit) return z;
    const floor = PROMINENT * maximumNorm(misfit);
    const rows = prominent(misfit, model.n, rates.length, floor);
    const change = `a change in ${quote(parameter.name)}`;
    if (rows.length > 0) {
      const culprits = model.describeLimits([...rows, ...this.heldBoundsIn(rows)]);
      throw degenerate(
        `the active constraints are dependent, and ${change} sets them at odds. See ${culprits}`,
      );
    }
    const free = model.describeVariables(prominent(misfit, 0, model.n, 0));
    throw degenerate(
      `the reduced Hessian is singular along ${free}, and ${change} makes the solution jump`,
    );
  }

  private heldBoundsIn(rows: readonly number[]): number[] {
    const { n, problem } = this.model;
    const { starts, columns } = problem.jacobianPattern;
    const used = rows.flatMap((item) => [
      ...columns.subarray(starts[item - n], starts[item - n + 1]),
    ]);
    return [...new Set(used)].filter((j) => j < n && this.held.sides[j] !== 0);
  }

  private flatDoubt(size: number): Doubt {
    const { model, flat } = this;
    return {
      direction: this.loose.changeInX(flat).map((rate) => rate * size),
      reason: (): string =>
        `the reduced Hessian is singular, so it does not determine ${model.describeVariables(prominent(flat, 0, model.n, 0))}`,
    };
  }

  private remainingDoubt(difference: Float64Array, sizes: Float64Array): Doubt {
    const { model, dependent } = this;
    const reason = (): string => {
      if (dependent.length > 0) {
        return `the active constraints are dependent, and their multipliers are not unique. See ${model.describeLimits(dependent)}`;
      }
      const shares = difference.map((change, j) => change / sizes[j]);
      return `the reduced Hessian is singular, or nearly so, along ${model.describeVariables(prominent(shares, 0, model.n, 0))}`;
    };
    return { direction: difference, reason };
  }
}
