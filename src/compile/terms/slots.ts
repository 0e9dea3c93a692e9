import type { Expression } from '../../expression/expression.js';
import { Op } from '../../operators/operators.js';
import type { Intermediates } from './intermediates.js';
import { Kind, type Graph } from '../graph.js';
import { IntegerList, NumberList } from '../lists.js';
import { floats } from '../../wasm/arena.js';

/**
 * Lays out the one array that kernels read: the variables, then a value for each row
 * (intermediates, constraints, objective), then constants and what depends on parameters alone.
 */
export class Slots {
  /** The slot of each variable and intermediate, and −1 for other nodes. */
  readonly ofNode: Int32Array;
  readonly parametricExpressions: Expression[] = [];
  readonly parametricSlots: IntegerList = new IntegerList();

  private readonly data: NumberList = new NumberList();
  private readonly firstData: number;

  constructor(
    private readonly graph: Graph,
    intermediates: Intermediates,
    variableCount: number,
  ) {
    const { symbols, ops, values, roots } = graph;
    const ofNode = (this.ofNode = new Int32Array(ops.length).fill(-1));
    for (let i = 0; i < symbols.length; i++) {
      if (ops[symbols[i]] === Op.Variable) ofNode[symbols[i]] = values[symbols[i]];
    }
    for (let i = 0; i < intermediates.nodes.length; i++)
      ofNode[intermediates.nodes[i]] = variableCount + i;
    this.firstData = variableCount + intermediates.nodes.length + roots.length;
  }

  constant(value: number): number {
    this.data.push(value);
    return this.firstData + this.data.length - 1;
  }

  /** The slot of a node that depends on no variable. */
  fixed(node: number): number {
    if (this.graph.kinds[node] === Kind.Constant) return this.constant(this.graph.values[node]);
    if (this.ofNode[node] < 0) {
      this.ofNode[node] = this.constant(NaN);
      this.parametricExpressions.push(this.graph.expressions[node]);
      this.parametricSlots.push(this.ofNode[node]);
    }
    return this.ofNode[node];
  }

  allocate(): Float64Array {
    const slots = floats(this.firstData + this.data.length);
    slots.set(this.data.view(), this.firstData);
    return slots;
  }
}
