import { Op } from '../../operators/operators.js';
import { Kind, type Graph } from '../graph.js';
import { ints } from '../../wasm/arena.js';

export const UNREAD = -1;
/** Several nodes read it, or it is a root. */
export const SHARED = -2;

/** The one node that reads each node. What only a flat or detached node reads has no slope to break. */
export function soleReaders(graph: Graph, roots: Int32Array = graph.roots): Int32Array {
  const { ops, kinds, starts, operands } = graph;
  const readers = ints(ops.length).fill(UNREAD);
  for (const root of roots) readers[root] = SHARED;
  // @wasm
  for (let node = ops.length - 1; node >= 0; node--) {
    const op = ops[node];
    if (readers[node] === UNREAD || kinds[node] < Kind.Flat) continue;
    if (op === Op.Detach || op === Op.Floor) continue;
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      const operand = operands[e];
      readers[operand] = readers[operand] === UNREAD || readers[operand] === node ? node : SHARED;
    }
  }
  return readers;
}

export function operandsOf({ starts, operands }: Graph, node: number): Int32Array {
  return operands.subarray(starts[node], starts[node + 1]);
}
