import { Interval, ONE } from './interval.js';
import { monomialOf } from './monomials.js';
import type { Box, FactorableProgram } from './program.js';
import type { Propagation } from './propagation.js';

/** Covers the rounding of the few powers and sums here many times over. */
const SAFETY = 2;
/** An order this near 1 may be 1, and then the term can keep up with the leading ones. */
const LARGEST_ORDER = 1 - 1e-6;
const DOUBLINGS = 200;

/** A term that is at most size·Π|base|^exponent in magnitude, over the bases whose range is open. */
interface Term {
  readonly size: number;
  readonly factors: readonly (readonly [base: number, exponent: number])[];
}

/** Narrows a propagation by how each limited sum grows. Returns false if no point is left. */
export function closeByGrowth(propagation: Propagation): boolean {
  const { program, ranges } = propagation;
  return [program.objective, ...program.rows].every((sum) =>
    ([1, -1] as const).every(
      (side) =>
        ranges[sum].scale(side).upper === Infinity ||
        program.nodes[sum].operands.every(
          (node) => node < program.variableCount || ranges[node].isBounded,
        ) ||
        rangesByGrowth(program, ranges, sum, side).every(([node, range]) =>
          propagation.narrow(node, range),
        ),
    ),
  );
}

/**
 * Ranges from side·sum ≤ limit where intervals only see ∞ − ∞, as in x⁶ − 6x⁴ − xy + y². With M the
 * largest of the leading powers, every term that can be negative is of lower order than M. So M is
 * bounded, and with it each base.
 */
function rangesByGrowth(
  { nodes }: FactorableProgram,
  ranges: Box,
  sum: number,
  side: 1 | -1,
): [node: number, range: Interval][] {
  const { operands, weights, constant } = nodes[sum];
  let room = ranges[sum].sub(constant).scale(side).upper;
  const leading = new Map<number, { size: number; exponent: number }>();
  const harmful: Term[] = [];
  for (const [e, node] of operands.entries()) {
    const weight = weights[e].scale(side);
    const { lower } = weight.mul(ranges[node]);
    const monomial = [...monomialOf(nodes, node)];
    const isPolynomial = monomial.every(([, exponent]) => exponent.isPoint && exponent.lower > 0);
    const factors = (isPolynomial ? monomial : [[node, ONE] as const]).map(
      ([base, exponent]) => [base, exponent.lower] as const,
    );
    const [[base, exponent]] = factors;
    if (
      lower > -Infinity &&
      factors.length === 1 &&
      exponent > (leading.get(base)?.exponent ?? 0)
    ) {
      leading.set(base, { size: weight.abs().lower, exponent });
    }
    // Twice, so that a leading term which dips below 0 can count with its magnitude.
    if (lower > -Infinity) room -= 2 * Math.min(lower, 0);
    else {
      const size = factors.reduce(
        (product, [node, power]) =>
          product * (ranges[node].isBounded ? ranges[node].magnitude ** power : 1),
        weight.magnitude,
      );
      harmful.push({ size, factors: factors.filter(([node]) => !ranges[node].isBounded) });
    }
  }
  const reachOf = (base: number, most: number): number => {
    const power = leading.get(base);
    return power ? (most / power.size) ** (1 / power.exponent) : Infinity;
  };
  const orderOf = ({ factors }: Term): number =>
    factors.reduce(
      (order, [base, exponent]) => order + exponent / (leading.get(base)?.exponent ?? 0),
      0,
    );
  if (harmful.length === 0 || !harmful.every((term) => orderOf(term) < LARGEST_ORDER)) return [];
  const harmAt = (most: number): number =>
    harmful.reduce(
      (total, { size, factors }) =>
        total +
        factors.reduce(
          (product, [base, exponent]) => product * reachOf(base, most) ** exponent,
          size,
        ),
      Math.abs(room),
    );
  for (let most = 1; most < 2 ** DOUBLINGS; most *= 2) {
    if (!(most > SAFETY * harmAt(most))) continue;
    return [...leading.keys()].map((base) => [
      base,
      new Interval(-reachOf(base, most), reachOf(base, most)),
    ]);
  }
  return [];
}
