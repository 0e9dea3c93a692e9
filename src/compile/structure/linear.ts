import { Op } from '../../operators/operators.js';
import { bytes } from '../../wasm/arena.js';
import { Kind, type Graph } from '../graph.js';

/** 1 for each root that is a constant plus constant multiples of variables. */
export function findLinearRoots(graph: Graph): Uint8Array {
  const { ops, kinds, linear, starts, operands, roots } = graph;
  const isLinear = bytes(ops.length);
  // @wasm
  for (let node = 0; node < ops.length; node++) {
    let flag = ops[node] === Op.Variable || kinds[node] === Kind.Constant ? 1 : linear[node];
    for (let k = starts[node]; k < starts[node + 1]; k++) flag = flag & isLinear[operands[k]];
    isLinear[node] = flag;
  }
  const found = bytes(roots.length);
  // @wasm
  for (let i = 0; i < roots.length; i++) found[i] = isLinear[roots[i]];
  return found;
}
