import { clamp } from '../problem/vectors.js';
import type { Outcome, Search } from '../local/method.js';
import { termOf, type Parameters } from './parameters.js';

/** Without safeguards λ = λ̄ + r·h/t is taken literally, and a smaller t would magnify h's rounding. */
const LITERAL_SMALLEST_S = 1e-3;
/** A tenth of the default tolerance. */
const LITERAL_SMALLEST_EPSILON = 1e-9;
/** With safeguards, s follows the error, from a tenth of the rows' scale down to near their rounding. */
const SMALLEST_S = 1e-12;
const LARGEST_S = 0.1;
/** At a degenerate optimum the error jumps by many orders, and an s that followed would let go of the rows. */
const S_GROWTH = 10;

/** sₖ, which the paper leaves open. Following the KKT error keeps early subproblems gentle. */
export function chooseS(
  { s, safeguards }: Parameters,
  k: number,
  search: Search,
  r: number,
  largestS: number,
): number {
  if (s !== undefined) return termOf('s', s, k, search.hNorm);
  if (!safeguards) return Math.max(search.hNorm, LITERAL_SMALLEST_S);
  const wanted = Math.max(Math.min(search.error, largestS), r * (search.leastD ?? 0));
  return clamp(wanted, SMALLEST_S, LARGEST_S);
}

/** The error of an unfinished subproblem says little, and a larger s would undo its work. */
export function largestNextS(s: number, outcome: Outcome): number {
  if (outcome === 'diverged') return Infinity;
  return outcome === 'unfinished' ? s : S_GROWTH * s;
}

/** εₖ, which the paper leaves open. Undefined lets the subproblem solver follow the KKT error. */
export function chooseEpsilon(
  { epsilon, safeguards }: Parameters,
  k: number,
  search: Search,
): number | undefined {
  if (epsilon !== undefined) return termOf('epsilon', epsilon, k, search.hNorm);
  if (safeguards) return undefined;
  return Math.max(Math.min(0.1 ** (k + 1), search.hNorm ** 1.5), LITERAL_SMALLEST_EPSILON);
}
