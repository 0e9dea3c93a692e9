import { LimitError, ModelError } from '../errors.js';
import { Op } from '../operators/operators.js';
import { checkOptions, isList, wrongValue } from './checks.js';
import { binary, Constant, operandAs, Select, Sum, unary } from './expression.js';
import type { Expression, Operand } from './expression.js';
import { checkSameLength } from './lists.js';
import { monotoneSlopes, naturalSlopes, secantsOf } from './splines.js';

/** Straight pieces, a smooth curve that never overshoots its points, or a cubic spline. */
export type Curve = 'linear' | 'monotone' | 'cubic';

/** The options of `interpolate`. */
export interface InterpolateOptions {
  /** The default is `linear`. */
  readonly curve?: Curve | undefined;
}

/** @internal */
export interface Points {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  readonly curve: Curve;
}

/** @internal The name of each curve in formulas, which have no options. */
export const CURVE_NAMES: Readonly<Record<Curve, string>> = {
  linear: 'interpolate',
  monotone: 'interpolateMonotone',
  cubic: 'interpolateCubic',
};

/** Every piece is evaluated at every call, and differentiated once. With more, that takes seconds. */
const MOST_POINTS = 1000;
/** A point that is off the line through its neighbours by this share of their sizes is on it, but for rounding. */
const COLLINEAR = 8 * Number.EPSILON;

/** The owners of the variables that a table of straight pieces has been applied to. Other models are spared a search for one. */
const tableOwners: WeakSet<object> = new WeakSet();

/** @internal A table's formula, which knows the table. The terms of a straight one are its argument and a corner for each breakpoint. */
export class Interpolation extends Sum {
  readonly functionName: string;

  constructor(
    readonly argument: Expression,
    readonly points: Points,
  ) {
    const { terms, weights, offset } = (points.curve === 'linear' ? corners : cubics)(
      argument,
      points,
    );
    super(terms, weights, offset);
    this.functionName = CURVE_NAMES[points.curve];
  }
}

/** The curve through the points (xs[k], ys[k]) at `argument`. Beyond its ends it goes on straight. */
export function interpolate(
  argument: Operand,
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  options: InterpolateOptions = {},
): Expression {
  checkOptions(options, ['curve'], 'interpolate');
  const { curve = 'linear' } = options;
  if (!Object.hasOwn(CURVE_NAMES, curve))
    throw wrongValue('The curve of interpolate', 'linear, monotone or cubic', curve);
  const at = operandAs('The first argument of interpolate', argument);
  const points = { xs: readNumbers('x', xs), ys: readNumbers('y', ys), curve };
  checkPoints(points);
  if (curve === 'linear' && at.sampleSymbol) tableOwners.add(at.sampleSymbol.owner);
  return new Interpolation(at, points);
}

/** @internal */
export function hasStraightTables(owner: object): boolean {
  return tableOwners.has(owner);
}

/** @internal The points at which straight pieces bend, and the slopes before, between and after them. */
export function breakpointsOf({ xs, ys }: Points): {
  xs: number[];
  ys: number[];
  slopes: number[];
} {
  const secants = secantsOf(xs, ys);
  const noise = secants.map(
    (slope, k) =>
      (COLLINEAR *
        (Math.hypot(ys[k], ys[k + 1]) + Math.abs(slope) * Math.hypot(xs[k], xs[k + 1]))) /
      (xs[k + 1] - xs[k]),
  );
  const bends = [...secants.keys()].filter(
    (k) => k > 0 && Math.abs(secants[k] - secants[k - 1]) > noise[k] + noise[k - 1],
  );
  const kept = [0, ...bends, secants.length];
  const pick = (values: readonly number[], places: number[]): number[] =>
    places.map((k) => values[k]);
  return {
    xs: pick(xs, bends),
    ys: pick(ys, bends),
    slopes: secantsOf(pick(xs, kept), pick(ys, kept)),
  };
}

type Parts = Pick<Sum, 'terms' | 'weights' | 'offset'>;

/** In this form a convex table is seen to be convex. */
function corners(argument: Expression, points: Points): Parts {
  const { xs, slopes } = breakpointsOf(points);
  return {
    terms: [argument.sub(points.xs[0]), ...xs.map((x) => binary(Op.Max, argument.sub(x), 0))],
    weights: slopes.map((slope, k) => slope - (slopes[k - 1] ?? 0)),
    offset: points.ys[0],
  };
}

/** A binary search among the pieces. It compares a detached argument, which tells the compiler that the joins are no kinks. */
function cubics(argument: Expression, { xs, ys, curve }: Points): Parts {
  const secants = secantsOf(xs, ys);
  const slopes = (curve === 'cubic' ? naturalSlopes : monotoneSlopes)(xs, secants);
  const line = (k: number): Expression => argument.sub(xs[k]).mul(slopes[k]).add(ys[k]);
  const cubic = (secant: number, k: number): Expression => {
    const width = xs[k + 1] - xs[k];
    const share = argument.sub(xs[k]).div(width);
    const [left, right] = [slopes[k] - secant, slopes[k + 1] - secant];
    const coefficients = [left + right, -2 * left - right, slopes[k]].map((c) => c * width);
    return [...coefficients.slice(1), ys[k]].reduce(
      (total: Expression, coefficient) => total.mul(share).add(coefficient),
      new Constant(coefficients[0]),
    );
  };
  const pieces = [line(0), ...secants.map(cubic), line(xs.length - 1)];
  const position = unary(Op.Detach, argument);
  const choose = (from: number, to: number): Expression => {
    if (to - from === 1) return pieces[from];
    const middle = (from + to) >> 1;
    const isBefore = binary(Op.Less, position, xs[middle - 1]);
    return new Select(isBefore, choose(from, middle), choose(middle, to));
  };
  return { terms: [choose(0, pieces.length)], weights: undefined, offset: 0 };
}

function readNumbers(axis: string, given: unknown): number[] {
  if (!isList(given))
    throw wrongValue(`The ${axis} values of interpolate`, 'an array of numbers', given);
  if (given.length > MOST_POINTS) {
    throw new LimitError(
      `interpolate has ${given.length} points, above the limit of ${MOST_POINTS}. Thin the table out.`,
    );
  }
  return Array.from(given, (value, k) => {
    if (Number.isFinite(value)) return value as number;
    throw wrongValue(`The ${axis} of point ${k} of interpolate`, 'a finite number', value);
  });
}

function checkPoints({ xs, ys }: Points): void {
  checkSameLength('The x and y values of interpolate', xs.length, ys.length);
  if (xs.length < 2)
    throw new ModelError(`interpolate needs at least 2 points, but has ${xs.length}.`);
  const k = xs.findIndex((x, k) => k > 0 && x <= xs[k - 1]);
  if (k < 0) return;
  throw new ModelError(
    xs[k] === xs[k - 1]
      ? `Points ${k - 1} and ${k} of interpolate both have x = ${xs[k]}. For a price that jumps, use either.`
      : `The x values of interpolate must rise, but point ${k} has ${xs[k]} after ${xs[k - 1]}.`,
  );
}
