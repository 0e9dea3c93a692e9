import { GraphOp, Kind, type Graph } from '../compile/graph.js';
import { Op } from '../operators/operators.js';
import { ACCUMULATED_ROUNDING } from '../verdict/tolerances.js';
import { AFFINE, CONCAVE, CONVEX, type Curvatures } from './curvature.js';

/** Multiplying out and eliminating stop after this many operations: some hundredths of a second. */
const MOST_WORK = 5e5;

type SparseVector = Map<number, number>;

/**
 * Whether side·root is convex as a sum of convex terms and of products of affine ones, such as xᵀΣx. The
 * products' matrix has to be positive semidefinite, which Cholesky's elimination shows.
 */
export function isSemidefinite(
  graph: Graph,
  curvatures: Curvatures,
  root: number,
  side: number,
): boolean {
  const { ops, values, kinds, linear, starts, operands, weights } = graph;
  const { ranges } = curvatures;
  let work = 0;

  /** The terms of a node, through sums and constant factors. */
  function* termsOf(node: number, weight: number): Generator<[number, number], void> {
    const pending: [number, number][] = [[node, weight]];
    for (let term = pending.pop(); term && work++ < MOST_WORK; term = pending.pop()) {
      const [k, factor] = term;
      const [a, b] = [operands[starts[k]], operands[starts[k + 1] - 1]];
      if (kinds[k] < Kind.Flat || factor === 0) continue;
      if (linear[k] || ops[k] === Op.Add || ops[k] === Op.Sub)
        for (let e = starts[k]; e < starts[k + 1]; e++)
          pending.push([operands[e], factor * weights[e]]);
      else if (ops[k] === GraphOp.Scale) pending.push([b, factor * ranges.of(a).middle]);
      else if (ops[k] === Op.Div && kinds[b] < Kind.Flat)
        pending.push([a, factor / ranges.of(b).middle]);
      else yield term;
    }
  }

  const matrix = new Map<number, SparseVector>();
  const add = (i: number, j: number, value: number): void => {
    const row = matrix.get(i) ?? new Map<number, number>();
    matrix.set(i, row.set(j, (row.get(j) ?? 0) + value));
    work++;
  };
  for (const [node, weight] of termsOf(root, side)) {
    const [a, b] = [operands[starts[node]], operands[starts[node + 1] - 1]];
    const isProduct = ops[node] === Op.Mul || (ops[node] === GraphOp.Power && values[node] === 2);
    if (!isProduct || curvatures.of(a) !== AFFINE || curvatures.of(b) !== AFFINE) {
      if (curvatures.of(node) & (weight > 0 ? CONVEX : CONCAVE)) continue;
      return false;
    }
    const right = [...termsOf(b, 1)];
    for (const [i, first] of termsOf(a, weight)) {
      for (const [j, second] of right) {
        add(i, j, first * second);
        add(j, i, first * second);
      }
    }
  }

  const errors = new Map(
    [...matrix].map(([i, row]) => [i, ACCUMULATED_ROUNDING * (row.get(i) ?? 0)]),
  );
  if (![...errors.values()].every((error) => error >= 0)) return false;
  for (const [k, row] of matrix) {
    // Raising the diagonal by its rounding lets a singular matrix through.
    const pivot = (row.get(k) ?? 0) + (errors.get(k) as number);
    matrix.delete(k);
    const rest = [...row].filter(([j, value]) => value !== 0 && matrix.has(j));
    if (work > MOST_WORK || !(pivot > 0 || (pivot === 0 && rest.length === 0))) return false;
    for (const [i, first] of rest)
      for (const [j, second] of rest) add(i, j, (-first * second) / pivot);
  }
  return work < MOST_WORK;
}
