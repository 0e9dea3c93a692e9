import type { CompiledProblem } from '../compile/compile.js';
import { Kind, type Graph } from '../compile/graph.js';
import type { Snapshot } from '../model/snapshot.js';
import { NO_BOUND } from '../problem/problem.js';
import { isSame } from '../problem/vectors.js';
import type { Shape } from '../verdict/reach.js';
import { AFFINE, Curvatures, CONCAVE, CONVEX } from './curvature.js';
import { isSemidefinite } from './quadratic.js';
import { Ranges } from './ranges.js';

/** With more nodes, an outline is not written out and products are not multiplied out, which would take as long as the solve. */
const LARGE_GRAPH = 50_000;
/** For the same reason, no more operations than this are enclosed in intervals. */
const MOST_ENCLOSURES = 2000;

/** The last answer for each problem, with the numbers that it rests on, if any. */
const known = new WeakMap<
  CompiledProblem,
  { shape: Shape; off: Snapshot['off']; numbers?: Float64Array[] }
>();

/** Whether the model is recognised as linear or convex, with its integers relaxed. */
export function shapeOf(problem: CompiledProblem): Shape {
  // Nothing is known of a black box's shape.
  if (problem.noise) return 'unknown';
  const { snapshot, outline, hessianPattern } = problem;
  const numbers = [snapshot.parameters, snapshot.lower, snapshot.upper];
  const last = known.get(problem);
  if (
    last?.off === snapshot.off &&
    (last.numbers?.every((old, k) => isSame(old, numbers[k])) ?? true)
  )
    return last.shape;
  const isLinear =
    hessianPattern.columns.length === 0 && problem.kinks.length === 0 && !hasSteps(outline);
  if (isLinear) return 'linear';
  if (outline.forms.size > 0 && outline.ops.length > LARGE_GRAPH) return 'unknown';
  const ranges = Ranges.of(problem.graph, snapshot).limitTo(MOST_ENCLOSURES);
  const shape = isConvex(problem, ranges) ? 'convex' : 'unknown';
  known.set(problem, { shape, off: snapshot.off, numbers: ranges.wasRead ? numbers : undefined });
  return shape;
}

/** Comparisons and `floor` have no derivative, and so leave no trace in the Hessian. */
function hasSteps({ kinds, forms }: Graph): boolean {
  return kinds.includes(Kind.Flat) || [...forms.values()].some(hasSteps);
}

function isConvex(problem: CompiledProblem, ranges: Ranges): boolean {
  const { graph, constraintLower, constraintUpper, constraintCount, sense } = problem;
  const curvatures = new Curvatures(graph, ranges);
  const bends = (row: number, side: number): boolean => {
    const root = graph.roots[row];
    if (curvatures.of(root) & (side > 0 ? CONVEX : CONCAVE)) return true;
    return graph.ops.length <= LARGE_GRAPH && isSemidefinite(graph, curvatures, root, side);
  };
  for (let i = 0; i < constraintCount; i++) {
    const isTwoSided = constraintUpper[i] < NO_BOUND && constraintLower[i] > -NO_BOUND;
    if (isTwoSided && curvatures.of(graph.roots[i]) !== AFFINE) return false;
    if (constraintUpper[i] < NO_BOUND && !bends(i, 1)) return false;
    if (constraintLower[i] > -NO_BOUND && !bends(i, -1)) return false;
  }
  return bends(constraintCount, sense);
}
