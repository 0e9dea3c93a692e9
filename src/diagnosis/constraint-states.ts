import { nodeValues } from '../compile/evaluate.js';
import { flatten } from '../compile/flatten.js';
import type { Graph } from '../compile/graph.js';
import { Constant } from '../expression/expression.js';
import type { Snapshot } from '../model/snapshot.js';
import { excess } from '../problem/vectors.js';

/** A constraint this near a limit, as a share of its own terms, rests on it. */
const ACTIVE_DISTANCE = 1e-6;

/** A constraint at a point, as the user wrote it: the left-hand side, between limits that hold the right. */
export interface ConstraintState {
  readonly name: string;
  readonly lower: number;
  readonly value: number;
  readonly upper: number;
  /** How far it is beyond a limit, as a share of its own terms. */
  readonly violation: number;
  readonly state: 'slack' | 'active' | 'violated' | 'undefined' | 'off';
}

/** Of the first `count` constraints. Only those that the verdict found `violated` can be so. */
export function constraintStates(
  { definition, parameters, off }: Snapshot,
  x: ArrayLike<number>,
  violated: readonly number[],
  count: number = Infinity,
): ConstraintState[] {
  const constraints = definition.constraints.slice(0, count);
  const parts = constraints.flatMap(({ body, lower, upper, hasTwoSides }) =>
    hasTwoSides ? [body.operand(0), body.operand(1), lower, upper] : [body, 0, lower, upper],
  );
  const graph = flatten(
    parts.map((part) => (typeof part === 'number' ? new Constant(part) : part)),
  );
  const values = nodeValues(graph, Float64Array.from(x), parameters);
  const sizes = termSizes(graph, values);
  const [isOff, isViolated] = [new Set(off), new Set(violated)];
  return constraints.map(({ name }, i): ConstraintState => {
    const nodes = graph.roots.subarray(4 * i, 4 * i + 4);
    const [value, right, low, high] = Array.from(nodes, (node) => values[node]);
    const [lower, upper] = [low, high].map((limit) =>
      Number.isFinite(limit) ? limit + right : limit,
    );
    const size = sizes[nodes[0]] + sizes[nodes[1]];
    const missed = excess(value, lower, upper);
    const violation = missed && missed / (size + missed);
    const isNear = Math.min(value - lower, upper - value) <= ACTIVE_DISTANCE * size;
    let state: ConstraintState['state'] = isNear ? 'active' : 'slack';
    if (missed > 0 && isViolated.has(i)) state = 'violated';
    if (!Number.isFinite(value - right)) state = 'undefined';
    return { name, lower, value, upper, violation, state: isOff.has(i) ? 'off' : state };
  });
}

/** Each node's size, with nothing in a sum allowed to cancel. */
function termSizes(
  { linear, starts, operands, weights, values: offsets }: Graph,
  values: Float64Array,
): Float64Array {
  const sizes = values.map(Math.abs);
  for (let node = 0; node < sizes.length; node++) {
    if (!linear[node]) continue;
    sizes[node] = Math.abs(offsets[node]);
    for (let e = starts[node]; e < starts[node + 1]; e++)
      sizes[node] += Math.abs(weights[e]) * sizes[operands[e]];
  }
  return sizes;
}
