import type { Total } from '../../expression/total.js';
import { Op } from '../../operators/operators.js';
import type { SparsePattern } from '../../problem/problem.js';
import { totalShape, type Data } from '../columns/total-shape.js';
import type { TermGroup } from '../terms/groups.js';
import type { Rows } from '../terms/rows.js';
import { shapeOf, Token, type Shape } from '../terms/shape.js';
import { assemble } from '../sparse.js';
import { ints, release } from '../../wasm/arena.js';

/** A shape with the arrays that its kernels run over. */
export interface Loop extends TermGroup {
  readonly shape: Shape;
  readonly count: number;
  readonly hessianPositions: Int32Array;
}

/** Differentiates each group's shape, and finds the lower triangle that the terms fill. */
export function createLoops(split: Rows, data: Data): { loops: Loop[]; curvature: SparsePattern } {
  const groups = split.groups.sort();
  const columnCount = split.switchable.length;
  const shapes = groups.map(({ tokens, node }) => {
    if (tokens[0] !== Op.Total) return shapeOf(tokens, split.graph.forms);
    const varying = [...tokens.subarray(1).entries()].flatMap(([k, token]) =>
      token === Token.Variable ? [k] : [],
    );
    return totalShape(split.graph.expressionOf(node) as Total, varying, data);
  });
  const starts = [0];
  groups.forEach(({ targets }, i) => {
    starts.push(starts[i] + targets.length * shapes[i].hessianPairs.length);
  });
  const rows = ints(starts[groups.length]);
  const columns = ints(rows.length);
  groups.forEach(({ inputs }, i) => {
    listEntries(shapes[i], inputs, rows.subarray(starts[i]), columns.subarray(starts[i]));
  });
  const { pattern, positions } = assemble(columnCount, columnCount, rows, columns);
  release(rows, columns);
  const loops = groups.map((group, i) => ({
    ...group,
    shape: shapes[i],
    count: group.targets.length,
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
