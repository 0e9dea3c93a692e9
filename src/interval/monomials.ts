import { Op } from '../operators/operators.js';
import { ONE, type Interval } from './interval.js';
import { Special } from './partials.js';
import type { Node } from './program.js';

/** By base, its exponent. */
export type Monomial = Map<number, Interval>;

/** More factors than any model writes in one term, and few enough that shared ones cannot blow up. */
const MOST_FACTORS = 400;

/**
 * A node as a product of powers of other nodes. That is its value wherever those are positive, and
 * its magnitude wherever it is defined.
 */
export function monomialOf(nodes: readonly Node[], position: number): Monomial {
  const monomial: Monomial = new Map();
  const waiting: [number, Interval][] = [[position, ONE]];
  for (const [node, exponent] of waiting) {
    const { op, operands, constant } = nodes[node];
    const [a, b] = operands;
    const hasRoom = waiting.length < MOST_FACTORS;
    if (hasRoom && op === Special.Power) waiting.push([a, exponent.mul(constant)]);
    else if (hasRoom && (op === Op.Mul || op === Op.Div)) {
      waiting.push([a, exponent], [b, op === Op.Mul ? exponent : exponent.neg()]);
    } else monomial.set(node, monomial.get(node)?.add(exponent) ?? exponent);
  }
  return monomial;
}
