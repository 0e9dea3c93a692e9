import type { LocalSolution } from '../solution.js';
import type { BoxBounds } from '../spatial/box-bounds.js';
import { bytesOf, type Region } from '../spatial/regions.js';
import { Throttle } from '../tree/throttle.js';
import type { NodeBounder } from '../tree/tree.js';
import { cutoffOf, type IntegerContext } from './integer-context.js';

/** A local solve pays if it takes the bound this share of the way to the cutoff, and does so this often. */
const USEFUL_SHARE = 0.5;
const PAYS = 0.7;
/** At fractional points, local solves take at most this share of what the relaxations do. */
const LOCAL_SHARE = 0.3;
/** Tangents get this many tries at a box whose relaxation has whole values. */
const MOST_RETURNS = 5;
/** A split moves a bound past the last solution, so a warm start needs some barrier back. */
const WARM_BARRIER = 1e-3;

/**
 * Bounds a box by its linear relaxation, and where that falls short by a local solve with integrality
 * dropped. That is a true bound if the model is convex, and it makes splits of continuous variables needless.
 */
export class LocalBounder implements NodeBounder<Region, BoxBounds> {
  readonly bytesOf: (region: Region) => number = bytesOf;
  private readonly throttle: Throttle = new Throttle(PAYS);
  /** Absent where the linear relaxation chooses. */
  private parts: Region[] | undefined;
  /** The last local optimum, which is most often the parent's. */
  private latest: LocalSolution | undefined;
  private localWork: number = 0;

  constructor(private readonly context: IntegerContext) {}

  get work(): number {
    return this.context.bounder.work + this.context.localSolves.work;
  }

  *examine(region: Region, cutoff: number): Generator<undefined, BoxBounds | undefined> {
    const { context } = this;
    const { bounder, localSolves, incumbent } = context;
    this.parts = undefined;
    const bounds = yield* bounder.examine(region, cutoff);
    if (!bounds) return undefined;
    const isLinearEnough = !bounder.isNonconvex && bounds.bound > -Infinity;
    if (bounds.isFractional) {
      const isAffordable =
        incumbent.value < Infinity && this.localWork < LOCAL_SHARE * bounder.work;
      const isDue = bounds.bound === -Infinity || (isAffordable && this.throttle.isDue());
      return isLinearEnough || !isDue ? bounds : yield* this.boundLocally(bounds);
    }
    localSolves.offer(bounds.x);
    if (bounds.bound >= cutoffOf(context)) return undefined;
    // Solves that find no point are the dearest, and rule nothing out. Splits may lead to better starts.
    const isFruitless =
      incumbent.value === Infinity && bounds.bound > -Infinity && bounder.isNonconvex;
    if (isFruitless) return bounds;
    const completion = yield* localSolves.complete(bounds.x);
    if (bounds.bound >= cutoffOf(context)) return undefined;
    if (
      incumbent.integers.every((j) => bounds.box[j].isPoint) &&
      (completion === 'solved' || (completion === 'impossible' && this.trustsFailure(bounds)))
    )
      return undefined;
    return isLinearEnough && region.parent.returns < MOST_RETURNS
      ? bounds
      : yield* this.boundLocally(bounds);
  }

  split(): Region[] {
    return this.parts ?? this.context.bounder.split();
  }

  /** A local solve may miss a feasible point. That must not end a search which has none, while splitting can still tell. */
  private trustsFailure({ bound }: BoxBounds): boolean {
    return this.context.incumbent.value < Infinity || bound === -Infinity;
  }

  private *boundLocally(bounds: BoxBounds): Generator<undefined, BoxBounds | undefined> {
    const { context, latest } = this;
    const { bounder, localSolves, problem } = context;
    const { integers } = bounder;
    const before = localSolves.work;
    const cold = { x: bounds.x, multipliers: problem.startMultipliers };
    let found = yield* localSolves.relax(
      bounds.box,
      latest ? { ...latest, state: { ...latest.state, mu: WARM_BARRIER } } : cold,
    );
    if (latest && found.status !== 'optimal' && found.status !== 'infeasible')
      found = yield* localSolves.relax(bounds.box, cold);
    this.localWork += localSolves.work - before;
    if (found.status === 'infeasible' && this.trustsFailure(bounds)) return undefined;
    if (found.status !== 'optimal') {
      this.throttle.note(false);
      return bounds;
    }
    this.latest = found;
    const value = problem.sense * found.objective;
    const isFractional = integers.isFractional(found.x);
    if (!isFractional && value < cutoffOf(context)) yield* localSolves.complete(found.x, true);
    const cutoff = cutoffOf(context);
    this.throttle.note(
      value - bounds.bound > USEFUL_SHARE * Math.min(cutoff - bounds.bound, Math.abs(value)),
    );
    if (value >= cutoff) return undefined;
    const variable = isFractional ? integers.rank(found.x)[0] : integers.leastSettled(found.x);
    if (variable === undefined) return undefined;
    this.parts = bounder.splitWhole(variable, found.x[variable]);
    return {
      ...bounds,
      bound: Math.max(bounds.bound, value),
      x: Float64Array.from(found.x),
      isFractional,
    };
  }
}
