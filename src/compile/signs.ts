import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import { GraphOp, type Graph } from './graph.js';

/** Finds the nodes whose form alone shows them non-negative. Most models never ask. */
export class Signs {
  private nonNegative: Uint8Array | undefined;
  private examined: number = 0;

  constructor(private readonly graph: Graph) {}

  isNonNegative(node: number): boolean {
    const known = (this.nonNegative ??= new Uint8Array(this.graph.ops.length));
    for (; this.examined <= node; this.examined++) {
      known[this.examined] = examine(this.graph, this.examined, known) ? 1 : 0;
    }
    return known[node] === 1;
  }
}

function examine(graph: Graph, node: number, known: Uint8Array): boolean {
  const { ops, values, starts, operands, weights } = graph;
  const start = starts[node];
  const holds = (position: number): boolean => known[operands[start + position]] === 1;
  if (graph.linear[node]) {
    for (let k = start; k < starts[node + 1]; k++) {
      if (weights[k] < 0 || (weights[k] > 0 && !known[operands[k]])) return false;
    }
    return values[node] >= 0;
  }
  switch (ops[node]) {
    case Op.Constant:
      return values[node] >= 0;
    case GraphOp.Power:
      return values[node] % 2 === 0 || !Number.isInteger(values[node]) || holds(0);
    case Op.Pow:
      return holds(0);
    case Op.Mul:
      return operands[start] === operands[start + 1] || (holds(0) && holds(1));
    case GraphOp.Scale:
    case Op.Div:
    case Op.Min:
      return holds(0) && holds(1);
    case Op.Max:
      return holds(0) || holds(1);
    case Op.Select:
      return holds(1) && holds(2);
    default:
      return ops[node] in OPERATORS && OPERATORS[ops[node] as Operation].range[0] >= 0;
  }
}
