import { clamp } from '../problem/vectors.js';
import { SensitivityError } from './error.js';
import type { ItemisedModel } from './itemised-model.js';
import { KktSystem, type Sides } from './kkt-system.js';
import { Linearisation } from './linearisation.js';

/** A limit further away than this, relatively, is not held at first, whatever its multiplier. */
const NEAR: number = 1e-3;
/** A relative slack or force below this is zero. */
const ZERO: number = 1e-10;
/** A relative residual below this is rounding. */
const CONVERGED: number = 1e-14;
/** Newton steps on one set of held limits. From an optimal point, two usually converge. */
const NEWTON_STEPS: number = 4;
const MAXIMUM_STEPS: number = 30;
/** A residual that Newton's method leaves above this means that the held limits are wrong. */
const ACCEPTABLE: number = 1e-5;
/** Where steps converge slowly, this many more of them may remain. */
const REMAINING_STEPS: number = 10;

/** The solution to full precision, and the limits that it rests on. */
export interface ActiveSet {
  readonly point: Linearisation;
  /** The point before, if Newton's method has not converged, and otherwise the same. */
  readonly earlier: Linearisation;
  /** Weakly active limits included. */
  readonly sides: Sides;
  /** Items that touch a limit with no force. */
  readonly weak: readonly number[];
}

/**
 * A solver leaves a weakly active limit with a slack and a force near the root of its tolerance.
 * Newton steps with the active limits held tell that from a limit that is merely close, or light.
 */
export function findActiveSet(
  model: ItemisedModel,
  x: Float64Array,
  multipliers: Float64Array,
): ActiveSet {
  let earlier = new Linearisation(model, x, multipliers);
  const sides = guessSides(model, earlier);
  let point = (earlier = place(model, sides, x, multipliers, x));
  // Where curvature vanishes, as in x⁴, each step still cuts the residual to about a third.
  const isFalling = (item: number): boolean =>
    Math.abs(residual(model, point, sides, item)) <
    Math.abs(residual(model, earlier, sides, item)) / 2;
  for (let step = 0, stepsOnSet = 0; ; step++) {
    const { error, item } = largestResidual(model, point, sides);
    const isSettled = error <= CONVERGED || stepsOnSet === NEWTON_STEPS;
    if (isSettled && release(model, point, sides)) {
      point = earlier = place(model, sides, point.x, point.multipliers, point.x);
      stepsOnSet = 0;
    } else if (isSettled && (error <= ACCEPTABLE || isFalling(item))) {
      return withWeakLimits(model, point, error <= CONVERGED ? point : earlier, sides);
    } else if (isSettled || step >= MAXIMUM_STEPS || !Number.isFinite(error)) {
      throw unsettled(model, item);
    } else {
      const before = sides.slice();
      [earlier, point] = [point, newtonStep(model, point, sides)];
      stepsOnSet = sides.every((side, k) => side === before[k]) ? stepsOnSet + 1 : 0;
    }
  }
}

function guessSides(model: ItemisedModel, point: Linearisation): Sides {
  const { lower, upper, sense } = model;
  return Int8Array.from(point.values, (value, item) => {
    if (lower[item] === upper[item]) return 1;
    const side = value - lower[item] < upper[item] - value ? -1 : 1;
    const force = (sense * side * point.forces[item]) / point.forceSizes[item];
    const distance = slack(model, point, item, side) / point.valueSizes[item];
    // A force is NaN where the slope is undefined on the bound itself.
    if (Number.isNaN(force)) return distance <= 0 ? side : 0;
    return force > ZERO && distance < Math.min(NEAR, force) ? side : 0;
  });
}

/** Puts held variables on their bounds, unless the model is undefined there. */
function place(
  model: ItemisedModel,
  sides: Sides,
  x: Float64Array,
  multipliers: Float64Array,
  fallback: Float64Array,
): Linearisation {
  const held = multipliers.map((multiplier, i) => (sides[model.n + i] === 0 ? 0 : multiplier));
  const at = (position: (j: number) => number): Linearisation =>
    new Linearisation(
      model,
      x.map((value, j) => (sides[j] === 0 ? value : position(j))),
      held,
    );
  const point = at((j) => limit(model, j, sides[j]));
  return point.values.some(Number.isNaN) || point.forces.some(Number.isNaN)
    ? at((j) => fallback[j])
    : point;
}

/** Also holds each limit that the step crosses. */
function newtonStep(model: ItemisedModel, point: Linearisation, sides: Sides): Linearisation {
  const { n, lower, upper } = model;
  const system = new KktSystem(model, point, sides.slice());
  const { z } = system.solver.solve(system.load((item) => residual(model, point, sides, item)));
  const drift = system.solver.nullPart(z);
  const step = system.unload(z.map((value, k) => value - drift[k]));
  const x = point.x.map((value, j) => value + step[j]);
  const holdIfCrossed = (item: number, value: number): void => {
    const margin = ZERO * point.valueSizes[item];
    if (sides[item] === 0 && value < lower[item] - margin) sides[item] = -1;
    if (sides[item] === 0 && value > upper[item] + margin) sides[item] = 1;
  };
  x.forEach((value, j) => holdIfCrossed(j, value));
  const next = place(
    model,
    sides,
    x.map((value, j) => clamp(value, lower[j], upper[j])),
    point.multipliers.map((multiplier, i) => multiplier + step[n + i]),
    point.x,
  );
  for (let item = n; item < sides.length; item++) holdIfCrossed(item, next.values[item]);
  return next;
}

/** Frees each held limit that pulls instead of pushing, and says whether there was one. */
function release(
  model: ItemisedModel,
  { forces, forceSizes }: Linearisation,
  sides: Sides,
): boolean {
  let hasReleased = false;
  sides.forEach((side, item) => {
    if (model.lower[item] === model.upper[item]) return;
    if (!(model.sense * side * forces[item] < -ZERO * forceSizes[item])) return;
    sides[item] = 0;
    hasReleased = true;
  });
  return hasReleased;
}

function withWeakLimits(
  model: ItemisedModel,
  point: Linearisation,
  earlier: Linearisation,
  sides: Sides,
): ActiveSet {
  const { values, forces, valueSizes, forceSizes } = point;
  const weak: number[] = [];
  for (let item = 0; item < sides.length; item++) {
    if (model.lower[item] === model.upper[item]) continue;
    if (sides[item] !== 0) {
      const doubt = REMAINING_STEPS * Math.abs(forces[item] - earlier.forces[item]);
      if (Math.abs(forces[item]) <= ZERO * forceSizes[item] + doubt) weak.push(item);
      continue;
    }
    const side = values[item] - model.lower[item] < model.upper[item] - values[item] ? -1 : 1;
    const doubt = REMAINING_STEPS * Math.max(0, side * (values[item] - earlier.values[item]));
    if (slack(model, point, item, side) > ZERO * valueSizes[item] + doubt) continue;
    sides[item] = side;
    weak.push(item);
  }
  return { point, earlier, sides, weak };
}

function largestResidual(
  model: ItemisedModel,
  point: Linearisation,
  sides: Sides,
): { error: number; item: number } {
  let largest = { error: 0, item: 0 };
  for (let item = 0; item < sides.length; item++) {
    const size = Math.abs(residual(model, point, sides, item));
    const error =
      size === 0 ? 0 : size / (item < model.n ? point.forceSizes : point.valueSizes)[item];
    if (Number.isNaN(error)) return { error: Infinity, item };
    if (error > largest.error) largest = { error, item };
  }
  return largest;
}

/** What a Newton step must remove: a free variable's force, or a held constraint's slack. */
function residual(model: ItemisedModel, point: Linearisation, sides: Sides, item: number): number {
  if (item < model.n) return sides[item] === 0 ? point.forces[item] : 0;
  return sides[item] === 0 ? 0 : limit(model, item, sides[item]) - point.values[item];
}

function slack(model: ItemisedModel, point: Linearisation, item: number, side: number): number {
  return side * (limit(model, item, side) - point.values[item]);
}

function limit(model: ItemisedModel, item: number, side: number): number {
  return side < 0 ? model.lower[item] : model.upper[item];
}

function unsettled(model: ItemisedModel, item: number): SensitivityError {
  const culprit =
    item < model.n
      ? `the variable ${model.describeVariables([item])}`
      : model.describeLimits([item]);
  return new SensitivityError(
    `The solution is degenerate or not smooth: Newton's method does not settle at ${culprit}. ` +
      'Solve with a smaller tolerance, or re-solve at nearby values of the parameter.',
  );
}
