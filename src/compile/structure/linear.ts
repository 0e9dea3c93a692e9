import { Op } from '../../operators/operators.js';
import { bytes } from '../../wasm/arena.js';
import { GraphOp, Kind, type Graph } from '../graph.js';

/** 1 for each root that is affine in the variables. If `isPlain`, it must also have no parameter and no large shift. */
export function findLinearRoots(graph: Graph, isPlain: boolean): Uint8Array {
  const { ops, kinds, linear, starts, operands, roots } = graph;
  const isLinear = bytes(ops.length);
  // @wasm
  for (let node = 0; node < ops.length; node++) {
    const op = ops[node];
    const end = starts[node + 1];
    const isWeighted =
      op === Op.Add ||
      op === Op.Sub ||
      op === GraphOp.Scale ||
      (op === Op.Div && kinds[operands[end - 1]] < Kind.Flat);
    let flag = op === Op.Variable || (isWeighted && !isPlain) ? 1 : linear[node];
    for (let k = starts[node]; k < end; k++) flag = flag & isLinear[operands[k]];
    isLinear[node] = kinds[node] <= (isPlain ? Kind.Constant : Kind.Parametric) ? 1 : flag;
  }
  const found = bytes(roots.length);
  // @wasm
  for (let i = 0; i < roots.length; i++) found[i] = isLinear[roots[i]];
  return found;
}
