import { DerivativeEnclosure } from '../../interval/derivatives.js';
import { Interval, ONE, point, REALS, ZERO } from '../../interval/interval.js';
import type { Box } from '../../interval/program.js';
import { addUp, up } from '../../interval/rounding.js';
import { clamp, dot } from '../../problem/vectors.js';
import { Quadratic } from './quadratic.js';

/** A linear constraint is weighted this far above the function, which makes it all but exact. */
const STIFFNESS = 1e5;
/** Keeps flat directions positive, relative to the stiffest term. */
const REGULARISATION = 1e-13;
/** The convexifying shift is sought over 2¹⁶ in size, to within a factor of √2. */
const SHIFT_OCTAVES = 16;
const SHIFT_BISECTIONS = 5;
/** Slacks past this many coordinates stay intervals, or the dense algebra would take too long. */
const LARGEST_ORDER = 60;
/** Limits this close, relatively, are an equality's. */
const NARROW = 1e-9;

export interface TaylorBound {
  readonly bound: number;
  /** The y of the minorant f + yᵀh. */
  readonly multipliers: Float64Array;
  /** Where the minorant is least. */
  readonly x: Float64Array;
  /** Holds the points at which it is at most the cutoff. */
  readonly box: Box;
}

/** A constraint with its slack, which has the coordinate `column`, or −1 for none. */
interface ActiveRow {
  readonly node: number;
  readonly multiplier: number;
  readonly slack: Interval;
  readonly column: number;
}

/**
 * Bounds f + yᵀh by its second-order Taylor form about the box's middle, on the slabs in which the
 * active constraints' own first-order forms put every feasible point. The error is of third order.
 */
export class TaylorForm {
  private readonly centre: DerivativeEnclosure;
  private radii: number[] = [];

  /** `whole` is to be evaluated over the box before each call. */
  constructor(private readonly whole: DerivativeEnclosure) {
    this.centre = new DerivativeEnclosure(whole.program);
  }

  /** `feasible` holds each node's range over the feasible points of the box. */
  bound(guess: Float64Array, feasible: Box, cutoff: number): TaylorBound | undefined {
    const { whole, centre } = this;
    const { objective, variableCount: n, limits, rows } = whole.program;
    if (!whole.isSmooth(objective)) return undefined;
    const box = whole.ranges.slice(0, n);
    this.radii = box.map((range) => range.radius);
    centre.evaluate(box.map((range) => point(range.middle)));
    // A test that is decided over the box can be undecided at a pole in its middle.
    if (!centre.isSmooth(objective)) return undefined;

    const multipliers = guess.slice();
    const active: ActiveRow[] = [];
    let order = n;
    rows.forEach((node, i) => {
      const slack = feasible[node];
      const isEquality = limits[i].width <= NARROW * Math.max(1, slack.magnitude);
      if (!whole.isSmooth(node) || !centre.isSmooth(node) || !slack.isBounded) multipliers[i] = 0;
      else if (isEquality || multipliers[i] !== 0) {
        const column = isEquality || order >= LARGEST_ORDER ? -1 : order++;
        active.push({ node, multiplier: multipliers[i], slack, column });
      }
    });
    const quadratic = new Quadratic(order);
    if (!this.expand(quadratic, active)) return undefined;
    const bound = quadratic.minimize();
    if (!Number.isFinite(bound)) return undefined;
    const x = Float64Array.from(box, ({ middle, lower, upper }, j) =>
      clamp(middle + this.radii[j] * quadratic.z[j], lower, upper),
    );
    const margin = addUp(addUp(cutoff, -bound), quadratic.error);
    const isUseful = bound < cutoff && margin < Infinity;
    return { bound, multipliers, x, box: isUseful ? this.narrow(box, quadratic, margin) : box };
  }

  /** Fills in a convex minorant. Returns false if there is none to be had. */
  private expand(quadratic: Quadratic, active: readonly ActiveRow[]): boolean {
    const { objective } = this.whole.program;
    const terms = active.map(({ node, multiplier }) => [node, multiplier] as const);
    terms.push([objective, 1]);
    this.addFirstOrder(quadratic, terms, active);
    const slopes = quadratic.size - Math.abs(quadratic.constant);
    const secondDerivatives = this.addSecondOrder(quadratic, this.whole.hessian(terms));
    const bend = Math.max(0, ...secondDerivatives);
    if (!Number.isFinite(quadratic.size)) return false;
    for (const row of active) this.addSlab(quadratic, row, bend, STIFFNESS * (bend + slopes));
    return convexify(quadratic, secondDerivatives, REGULARISATION * STIFFNESS * (bend + slopes));
  }

  private addFirstOrder(
    quadratic: Quadratic,
    terms: readonly (readonly [number, number])[],
    active: readonly ActiveRow[],
  ): void {
    const { ranges, gradients } = this.centre;
    let value = ZERO;
    const setSlope = (column: number, slope: Interval): void => {
      quadratic.linear[column] = slope.middle;
      quadratic.size += slope.magnitude;
      value = value.sub(point(slope.radius));
    };
    for (const [node, weight] of terms) value = value.add(ranges[node].scale(weight));
    for (const { multiplier, slack, column } of active) {
      value = value.sub((column < 0 ? slack : point(slack.middle)).scale(multiplier));
      if (column >= 0) setSlope(column, point(slack.radius).scale(-multiplier));
    }
    this.radii.forEach((radius, j) => {
      let slope = ZERO;
      for (const [node, weight] of terms) slope = slope.add(gradients[node][j].scale(weight));
      setSlope(j, slope.scale(radius));
    });
    quadratic.constant = value.lower;
    quadratic.size += Math.abs(value.lower);
  }

  /** An entry's doubt goes to the diagonal, as 2|zᵢzⱼ| ≤ zᵢ² + zⱼ². Returns each row's size. */
  private addSecondOrder(quadratic: Quadratic, hessian: readonly Interval[]): Float64Array {
    const { matrix, order } = quadratic;
    const { radii } = this;
    const sizes = new Float64Array(order);
    for (let i = 0; i < radii.length; i++) {
      for (let j = 0; j <= i; j++) {
        const given = hessian[i * radii.length + j];
        if (given.isZero) continue;
        const entry = given.scale(radii[i]).scale(radii[j]);
        if (i === j) {
          matrix[i * order + i] += entry.lower;
          sizes[i] += Math.abs(entry.lower);
          continue;
        }
        matrix[i * order + j] = matrix[j * order + i] = entry.middle;
        for (const k of [i, j]) {
          matrix[k * order + k] -= entry.radius;
          sizes[k] += entry.magnitude;
        }
      }
    }
    for (const size of sizes) quadratic.size += size;
    return sizes;
  }

  /** A thick slab costs weight·radius², so its weight is only what convexity is likely to need. */
  private addSlab(quadratic: Quadratic, row: ActiveRow, bend: number, stiffest: number): void {
    const { node, slack, column } = row;
    const slopes = new Float64Array(quadratic.order);
    let rest = this.centre.ranges[node].sub(column < 0 ? slack : point(slack.middle));
    if (column >= 0) slopes[column] = -slack.radius;
    this.radii.forEach((radius, j) => {
      const slope = this.whole.gradients[node][j].scale(radius);
      slopes[j] = slope.middle;
      rest = rest.add(slope.isBounded ? new Interval(-slope.radius, slope.radius) : REALS);
    });
    const squares = dot(slopes, slopes);
    if (!rest.isBounded || !(squares > 0)) return;
    const thinness = Math.sqrt(squares) / rest.radius;
    const weight = (thinness > STIFFNESS ? stiffest : bend * thinness) / squares;
    if (thinness > 1) quadratic.addSlab(weight, slopes, rest.middle, rest.radius);
  }

  /** The minorant rises from its least value both along its gradient and by its curvature. */
  private narrow(box: Box, quadratic: Quadratic, margin: number): Box {
    const curvatures = quadratic.curvatures(box.length);
    return box.map((range, j) => {
      const reach = up(Math.sqrt(up((2 * margin) / curvatures[j])));
      let part = point(quadratic.z[j]).add(new Interval(-reach, reach));
      const slope = quadratic.gradient[j];
      if (2 * Math.abs(slope) > margin) part = part.intersect(partWithin(margin, slope));
      return part.isEmpty ? range : point(range.middle).add(part.scale(this.radii[j]));
    });
  }
}

/** The part of [−1, 1] where slope·z is within `margin` of its least value. The margin is at least 0. */
function partWithin(margin: number, slope: number): Interval {
  const reach = point(margin)
    .div(point(Math.abs(slope)))
    .sub(ONE).upper;
  return slope > 0 ? new Interval(-1, reach) : new Interval(-reach, 1);
}

/** Adds about the least multiple of each row's size to the diagonal that makes the matrix convex. */
function convexify(quadratic: Quadratic, sizes: Float64Array, floor: number): boolean {
  const shiftsAt = (share: number): Float64Array => sizes.map((size) => floor + share * size);
  let share = 0;
  if (!quadratic.isConvexWith(shiftsAt(0))) {
    // At a share of 1 the diagonal dominates.
    share = 1;
    for (let round = 1; round <= SHIFT_BISECTIONS; round++) {
      const smaller = share / 2 ** (SHIFT_OCTAVES / 2 ** round);
      if (quadratic.isConvexWith(shiftsAt(smaller))) share = smaller;
    }
    if (share === 1 && !quadratic.isConvexWith(shiftsAt(1))) return false;
  }
  quadratic.addShifts(shiftsAt(share));
  return true;
}
