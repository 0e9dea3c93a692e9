import { isSquare } from '../../interval/curves.js';
import { elementary } from '../../interval/elementary.js';
import { Interval, ONE, point, ZERO } from '../../interval/interval.js';
import { monomialOf, type Monomial } from '../../interval/monomials.js';
import { Special } from '../../interval/partials.js';
import { power } from '../../interval/powers.js';
import { Pressure, pressureBelow } from '../../interval/pressure.js';
import type { Node } from '../../interval/program.js';
import type { Propagation } from '../../interval/propagation.js';
import { Op } from '../../operators/operators.js';
import type { Row } from '../../simplex/row.js';
import { Inequality } from './inequality.js';

const HALF: Interval = point(0.5);
const TWO: Interval = point(2);
/** A monomial's slopes are taken at least this far from 0, where they may be infinite. */
const CLEARANCE = 1e-6;

/** The tangent plane of one node, at the values of the nodes that it is a convex or concave function of. */
export type TangentPlane = (values: Float64Array) => Row | undefined;

/** The nodes that are convex or concave as a whole, on their pressed side, though their operations are not. */
export function convexParts(
  propagation: Propagation,
  pressures: Uint8Array,
): Map<number, TangentPlane> {
  const { program, users } = propagation;
  const planeOf = ({ op, constant }: Node, k: number): TangentPlane | undefined => {
    if (op === Special.Entropy) return asMixing(propagation, k);
    const isRoot = op === Special.Power && constant.isWithin(HALF);
    const norm = isRoot && pressures[k] & Pressure.Down ? asNorm(propagation, k) : undefined;
    const isTerm = op !== Op.Sum && users[k].some((user) => program.nodes[user].op === Op.Sum);
    return norm ?? (isTerm ? asMonomial(propagation, k, pressures[k]) : undefined);
  };
  const planes = new Map<number, TangentPlane>();
  program.nodes.forEach((node, k) => {
    const plane = program.isRequired[k] ? planeOf(node, k) : undefined;
    if (plane) planes.set(k, plane);
  });
  return planes;
}

/** √(c + Σ w·u²) is at least (c + Σ w·t·u)/√(c + Σ w·t²) for any t, by Cauchy and Schwarz. */
function asNorm({ program: { nodes } }: Propagation, position: number): TangentPlane | undefined {
  const { op, operands, weights, constant } = nodes[nodes[position].operands[0]];
  const isTerm = (node: number, e: number): boolean =>
    isSquare(nodes[node]) && weights[e].lower > 0;
  if (op !== Op.Sum || constant.lower < 0 || !operands.every(isTerm)) return undefined;
  const bases = operands.map((square) => nodes[square].operands[0]);
  return (values) => {
    const squares = bases.reduce(
      (total, base, e) => total.add(weights[e].scale(values[base]).scale(values[base])),
      constant,
    );
    const length = power(squares, HALF);
    if (!(length.lower > 0)) return undefined;
    const cut = new Inequality(constant.div(length)).add(ONE.neg(), position);
    bases.forEach((base, e) => cut.add(weights[e].scale(values[base]).div(length), base));
    return cut.toRow();
  };
}

/** With s = Σ a·x, Σ a·x·log x − s·log s is convex. By Gibbs it is at least Σ a·x·log(t/Σ a·t) for any t. */
function asMixing({ program, users }: Propagation, position: number): TangentPlane | undefined {
  const { nodes, isRequired } = program;
  const { op, operands, weights, constant } = nodes[nodes[position].operands[0]];
  const parts = operands.flatMap(
    (node) => users[node].find((k) => nodes[k].op === Special.Entropy && isRequired[k]) ?? [],
  );
  const isMixture = op === Op.Sum && constant.isZero && weights.every(({ lower }) => lower > 0);
  if (!isMixture || parts.length < operands.length) return undefined;
  return (values) => {
    const touches = operands.map((node) => Math.max(values[node], CLEARANCE * CLEARANCE));
    const total = weights.reduce((sum, weight, e) => sum.add(weight.scale(touches[e])), ZERO);
    const cut = new Inequality().add(ONE, position);
    weights.forEach((weight, e) => {
      cut
        .add(weight.neg(), parts[e])
        .add(weight.mul(elementary(Op.Log, point(touches[e]).div(total))), operands[e]);
    });
    return cut.toRow();
  };
}

/** Such as x²/y, which is convex, or a geometric mean, which is concave. */
function asMonomial(
  { program, lows }: Propagation,
  position: number,
  pressure: Pressure,
): TangentPlane | undefined {
  const monomial = monomialOf(program.nodes, position);
  const side = bendOf(monomial);
  if (monomial.size < 2 || !(pressure & pressureBelow(side))) return undefined;
  // An even power is convex across 0 as well.
  const isEven = (exponent: Interval): boolean => side > 0 && exponent.isWithin(TWO);
  const factors = [...monomial];
  const signed = factors.filter(([base]) => !(lows[base] >= 0));
  if (
    signed.length > 0 &&
    !(lows[position] >= 0 && signed.every(([, exponent]) => isEven(exponent)))
  )
    return undefined;
  return (values) => {
    const touches = factors.map(([base]) =>
      point(Math.abs(values[base]) > CLEARANCE ? values[base] : CLEARANCE),
    );
    const value = factors
      .reduce((product, [, exponent], e) => product.mul(power(touches[e], exponent)), ONE)
      .scale(side);
    if (!value.isBounded) return undefined;
    const cut = new Inequality(value).add(point(-side), position);
    factors.forEach(([base, exponent], e) => {
      const rate = value.mul(exponent);
      cut.add(rate.div(touches[e]), base).shift(rate.neg());
    });
    return cut.toRow();
  };
}

/** Over positive bases: 1 if convex, −1 if concave, otherwise 0. */
function bendOf(monomial: Monomial): number {
  const exponents = [...monomial.values()];
  const degree = exponents.reduce((total, exponent) => total.add(exponent), ZERO);
  const rising = exponents.filter(({ upper }) => upper > 0);
  if (rising.length === 0 || (rising.length === 1 && degree.lower >= 1)) return 1;
  return exponents.every(({ lower }) => lower >= 0) && degree.upper <= 1 ? -1 : 0;
}
