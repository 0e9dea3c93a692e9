import { Op } from '../../operators/operators.js';
import { floats, ints } from '../../wasm/arena.js';
import { IntegerList, NumberList } from '../../wasm/lists.js';
import { Kind, type Graph } from '../graph.js';
import type { Intermediates } from './intermediates.js';

/**
 * Lays out the one array that kernels read: the variables, then a value for each row
 * (intermediates, constraints, objective), then constants and what depends on parameters alone.
 */
export class Slots {
  /** The slot of each variable and intermediate, and −1 for other nodes. */
  readonly ofNode: Int32Array;
  readonly parametricNodes: IntegerList;

  private readonly data: NumberList;
  private readonly firstData: number;

  constructor(
    private readonly graph: Graph,
    { nodes }: Intermediates,
    variableCount: number,
    /** At least the inputs of all the terms. */
    room: number,
  ) {
    const { ops, values, roots } = graph;
    const ofNode = (this.ofNode = ints(ops.length));
    // @wasm
    for (let node = 0; node < ops.length; node++)
      ofNode[node] = ops[node] === Op.Variable ? values[node] : -1;
    // @wasm
    for (let i = 0; i < nodes.length; i++) ofNode[nodes[i]] = variableCount + i;
    this.firstData = variableCount + nodes.length + roots.length;
    this.data = new NumberList(room);
    this.parametricNodes = new IntegerList(Math.min(room, ops.length));
  }

  constant(value: number): number {
    this.data.append(value);
    return this.firstData + this.data.length - 1;
  }

  /** The slot of a node that depends on no variable. */
  fixed(node: number): number {
    if (this.graph.kinds[node] === Kind.Constant) return this.constant(this.graph.values[node]);
    if (this.ofNode[node] < 0) {
      this.ofNode[node] = this.constant(NaN);
      this.parametricNodes.append(node);
    }
    return this.ofNode[node];
  }

  allocate(): Float64Array {
    const slots = floats(this.firstData + this.data.length);
    slots.set(this.data.view(), this.firstData);
    return slots;
  }
}
