import type { SparsePattern } from '../../problem/problem.js';
import { totalShape, type Data } from '../columns/total-shape.js';
import type { TermGroup } from '../terms/groups.js';
import { shapeOf, type Shape } from '../terms/shape.js';
import { assemble } from '../sparse.js';
import { ints } from '../../wasm/arena.js';

/** A shape with the arrays that its kernels run over. */
export interface Loop {
  readonly shape: Shape;
  readonly count: number;
  readonly inputs: Int32Array;
  readonly targets: Int32Array;
  readonly weights: Float64Array;
  readonly gradientPositions: Int32Array;
  readonly hessianPositions: Int32Array;
}

/** Differentiates each group's shape, and finds the lower triangle that the terms fill. */
export function createLoops(
  groups: readonly TermGroup[],
  columnCount: number,
  data: Data,
): { loops: Loop[]; curvature: SparsePattern } {
  const shapes = groups.map(({ tokens, total, variableInputs }) =>
    total ? totalShape(total, variableInputs, data) : shapeOf(tokens),
  );
  const starts = [0];
  groups.forEach(({ targets }, i) => {
    starts.push(starts[i] + targets.length * shapes[i].hessianPairs.length);
  });
  const rows = ints(starts[groups.length]);
  const columns = ints(rows.length);
  groups.forEach(({ inputs }, i) => {
    listEntries(shapes[i], inputs.view(), rows.subarray(starts[i]), columns.subarray(starts[i]));
  });
  const { pattern, positions } = assemble(columnCount, columnCount, rows, columns);
  const loops = groups.map((group, i) => ({
    shape: shapes[i],
    count: group.targets.length,
    inputs: group.inputs.view(),
    targets: group.targets.view(),
    weights: group.weights.view(),
    gradientPositions: group.gradientPositions.view(),
    hessianPositions: positions.subarray(starts[i], starts[i + 1]),
  }));
  return { loops, curvature: pattern };
}

function listEntries(
  { hessianPairs, inputCount }: Shape,
  inputs: Int32Array,
  rows: Int32Array,
  columns: Int32Array,
): void {
  const pairCount = hessianPairs.length;
  for (let pair = 0; pair < pairCount; pair++) {
    const [first, second] = hessianPairs[pair];
    // @wasm
    for (let input = 0, entry = pair; input < inputs.length; input += inputCount) {
      const a = inputs[input + first];
      const b = inputs[input + second];
      rows[entry] = a > b ? a : b;
      columns[entry] = a > b ? b : a;
      entry += pairCount;
    }
  }
}
