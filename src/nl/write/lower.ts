import type { Constant, Expression, Operand, Sum } from '../../expression/expression.js';
import type { Parameter, Variable } from '../../expression/symbols.js';
import { Positions, topologicalOrder } from '../../expression/traverse.js';
import { fold } from '../../operators/fold.js';
import { Opcode } from '../../operators/opcodes.js';
import { Op, OPERATORS } from '../../operators/operators.js';
import { OpcodeGraph, type Node } from './opcode-graph.js';

/** Translates expressions into AMPL's operators, each shared node once. */
export function lower(
  roots: readonly Expression[],
  variables: number,
): { graph: OpcodeGraph; nodes: Node[] } {
  const graph = new OpcodeGraph(variables);
  const order = topologicalOrder(roots);
  const positions = new Positions(order);
  const lowered: Node[] = [];
  const nodeOf = (expression: Expression): Node => lowered[positions.of(expression)];
  for (const expression of order) {
    const operands: Node[] = [];
    for (let at = 0; at < expression.arity; at++) operands.push(nodeOf(expression.operand(at)));
    lowered.push(translate(graph, expression, operands));
  }
  return { graph, nodes: roots.map(nodeOf) };
}

/** The current value of a number, or of an expression of parameters alone. */
export function constantValue(operand: Operand): number {
  if (typeof operand === 'number') return operand;
  const { graph, nodes } = lower([operand], 0);
  return graph.values[nodes[0]];
}

/** Works out what is constant, so that a row stays linear whatever is done to its parameters. */
function translate(graph: OpcodeGraph, expression: Expression, operands: Node[]): Node {
  // A model's plain form has no columns, and black boxes have been refused.
  const op = expression.op as Exclude<Op, Op.Column | Op.External | Op.Total>;
  if (op === Op.Variable) return (expression as Variable).index;
  if (op === Op.Constant || op === Op.Parameter) {
    return graph.constant((expression as Constant | Parameter).value);
  }
  if (op === Op.Sum) return weightedSum(graph, expression as Sum, operands);
  const [first, second, third] = operands;
  const folded = fold(graph, op, first, second, third);
  if (folded !== undefined) return folded;

  if (op === Op.Pow) return power(graph, first, second);
  if (op === Op.Select) operands[0] = asCondition(graph, expression.operand(0), first);
  const { nl } = OPERATORS[op];
  const node = typeof nl === 'number' ? graph.apply(nl, ...operands) : nl(graph, first, second);
  return graph.isComparison(node) ? asNumber(graph, node) : node;
}

function weightedSum(graph: OpcodeGraph, { weights, offset }: Sum, operands: Node[]): Node {
  if (operands.every((node) => graph.isConstant(node))) {
    return graph.constant(
      operands.reduce((sum, node, at) => sum + (weights?.[at] ?? 1) * graph.values[node], offset),
    );
  }
  const terms = weights ? operands.map((node, at) => graph.scale(weights[at], node)) : operands;
  if (offset !== 0) terms.push(graph.constant(offset));
  return graph.sum(terms);
}

/** The AMPL Solver Library expects these two simplified, and fails on their derivatives at zero. */
function power(graph: OpcodeGraph, base: Node, exponent: Node): Node {
  if (graph.isConstant(exponent) && graph.values[exponent] === 0) return graph.constant(1);
  if (graph.isConstant(exponent) && graph.values[exponent] === 1) return base;
  return graph.apply(Opcode.Power, base, exponent);
}

/** AMPL keeps conditions and numbers apart. */
function asNumber(graph: OpcodeGraph, condition: Node): Node {
  return graph.apply(Opcode.If, condition, graph.constant(1), graph.constant(0));
}

/** Each if-then-else gets a comparison of its own, since a condition cannot be shared. */
function asCondition(graph: OpcodeGraph, { op }: Expression, node: Node): Node {
  if (op !== Op.Less && op !== Op.LessEqual && op !== Op.Equal) {
    return graph.apply(Opcode.NotEqual, node, graph.constant(0));
  }
  const [comparison] = graph.operands(node);
  return graph.apply(graph.codes[comparison], ...graph.operands(comparison));
}
