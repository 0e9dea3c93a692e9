import type { CompiledProblem } from '../../compile/compile.js';
import { Kind } from '../../compile/graph.js';
import { slopeSign } from '../../convexity/monotonicity.js';
import { Ranges } from '../../convexity/ranges.js';
import { Op } from '../../operators/operators.js';
import { NO_BOUND } from '../../problem/problem.js';

/** Whether the objective or a constraint is better off with a node's value lower or higher, as bits. */
const LOWER = 1;
const HIGHER = 2;
const EITHER = LOWER | HIGHER;

/**
 * The corners that an epigraph replaces exactly, at the problem's bounds and parameters: each `max` or
 * `abs` whose value the model only ever wants lower, and each `min` that it only wants higher. A slope
 * that may vanish does not count, since it would leave the corner's variable free to float.
 */
export function exactCorners(problem: CompiledProblem): number[] {
  const { graph, kinks, constraintLower, constraintUpper, constraintCount, sense } = problem;
  const { ops, kinds, roots, starts, operands } = graph;
  const candidates = new Set<number>();
  for (const { node, kind, isMild } of kinks)
    if (kind === 'corner' && !isMild) candidates.add(node);
  if (candidates.size === 0) return [];
  const ranges = Ranges.of(graph, problem.snapshot, true);
  const wanted = new Uint8Array(ops.length);
  wanted[roots[constraintCount]] = sense > 0 ? LOWER : HIGHER;
  for (let i = 0; i < constraintCount; i++) {
    const { lower, upper } = ranges.of(roots[i]);
    if (constraintUpper[i] < Math.min(upper, NO_BOUND)) wanted[roots[i]] |= LOWER;
    if (constraintLower[i] > Math.max(lower, -NO_BOUND)) wanted[roots[i]] |= HIGHER;
  }
  const corners: number[] = [];
  for (let node = ops.length - 1; node >= 0; node--) {
    const way = wanted[node];
    if (way === 0 || kinds[node] < Kind.Flat || ops[node] === Op.Detach) continue;
    const isExact = candidates.has(node) && way === (ops[node] === Op.Min ? HIGHER : LOWER);
    if (isExact) corners.push(node);
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      const sign = isExact && ops[node] !== Op.Abs ? 1 : slopeSign(graph, ranges, node, e, true);
      if (sign === 0) continue;
      const isUnknown = Number.isNaN(sign) || way === EITHER;
      wanted[operands[e]] |= isUnknown ? EITHER : sign > 0 ? way : EITHER - way;
    }
  }
  return corners.reverse();
}
