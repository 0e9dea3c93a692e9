import { SCALAR_FUNCTIONS, type Operation } from '../../autodiff/operations.js';
import type { Constant, Expression, Operand, Sum } from '../../expression/expression.js';
import { Op } from '../../operators/operators.js';
import type { Parameter, Variable } from '../../expression/symbols.js';
import { Graph, type Node } from './graph.js';
import { BINARY_OPCODES, Opcode, UNARY_OPCODES } from '../opcodes.js';
import { erf, sigmoid, softplus } from './special-functions.js';

/** Translates expressions into AMPL's operators, each shared node once. */
export function lower(
  roots: readonly Expression[],
  variables: number,
): { graph: Graph; nodes: Node[] } {
  const graph = new Graph(variables);
  // A node is done when its mark points at it here, whatever an earlier traversal left there.
  const done: Expression[] = [];
  const lowered: Node[] = [];
  const oldMarks: number[] = [];
  const isDone = (expression: Expression): boolean => done[expression.mark] === expression;
  const pending = roots.toReversed();
  while (pending.length > 0) {
    const expression = pending[pending.length - 1];
    if (isDone(expression)) {
      pending.pop();
      continue;
    }
    const operands: Node[] = [];
    for (let position = expression.arity - 1; position >= 0; position--) {
      const operand = expression.operand(position);
      if (isDone(operand)) operands.push(lowered[operand.mark]);
      else pending.push(operand);
    }
    if (operands.length < expression.arity) continue;
    operands.reverse();
    lowered.push(fold(graph, expression, operands) ?? translate(graph, expression, operands));
    oldMarks.push(expression.mark);
    expression.mark = done.push(expression) - 1;
  }
  const nodes = roots.map((root) => lowered[root.mark]);
  done.forEach((expression, at) => (expression.mark = oldMarks[at]));
  return { graph, nodes };
}

/** The current value of a number, or of an expression of parameters alone. */
export function constantValue(operand: Operand): number {
  if (typeof operand === 'number') return operand;
  const { graph, nodes } = lower([operand], 0);
  return graph.values[nodes[0]];
}

/** Works out what is constant, so that a row stays linear whatever is done to its parameters. */
function fold(graph: Graph, expression: Expression, operands: Node[]): Node | undefined {
  if (expression.op === Op.Select && graph.isConstant(operands[0])) {
    return operands[graph.values[operands[0]] !== 0 ? 1 : 2];
  }
  if (operands.length === 0 || !operands.every((node) => graph.isConstant(node))) return undefined;
  const values = operands.map((node) => graph.values[node]);
  if (expression.op === Op.Sum) {
    const { weights, offset } = expression as Sum;
    return graph.constant(
      values.reduce((sum, value, at) => sum + (weights?.[at] ?? 1) * value, offset),
    );
  }
  return graph.constant(
    SCALAR_FUNCTIONS[expression.op as Operation](values[0], values[1], values[2]),
  );
}

function translate(graph: Graph, expression: Expression, operands: Node[]): Node {
  const [first, second, third] = operands;
  const op = expression.op;
  switch (op) {
    case Op.Variable:
      return (expression as Variable).index;
    case Op.Constant:
    case Op.Parameter:
      return graph.constant((expression as Constant | Parameter).value);
    case Op.Sum:
      return weightedSum(graph, expression as Sum, operands);
    case Op.Select:
      return graph.apply(
        Opcode.If,
        asCondition(graph, expression.operand(0), first),
        second,
        third,
      );
    case Op.Less:
    case Op.LessEqual:
    case Op.Equal:
      return asNumber(graph, graph.apply(BINARY_OPCODES[op], first, second));
    case Op.Pow:
      return power(graph, first, second);
    case Op.Min:
      return graph.apply(Opcode.MinList, first, second);
    case Op.Max:
      return graph.apply(Opcode.MaxList, first, second);
    case Op.Add:
    case Op.Sub:
    case Op.Mul:
    case Op.Div:
    case Op.Atan2:
      return graph.apply(BINARY_OPCODES[op], first, second);
    case Op.Erf:
      return erf(graph, first);
    case Op.Sigmoid:
      return sigmoid(graph, first);
    case Op.Softplus:
      return softplus(graph, first);
    case Op.Detach:
      return first;
    default:
      return graph.apply(UNARY_OPCODES[op], first);
  }
}

function weightedSum(graph: Graph, { weights, offset }: Sum, operands: Node[]): Node {
  const terms = weights ? operands.map((node, at) => graph.scale(weights[at], node)) : operands;
  if (offset !== 0) terms.push(graph.constant(offset));
  return graph.sum(terms);
}

/** The AMPL Solver Library expects these two simplified, and fails on their derivatives at zero. */
function power(graph: Graph, base: Node, exponent: Node): Node {
  if (graph.isConstant(exponent) && graph.values[exponent] === 0) return graph.constant(1);
  if (graph.isConstant(exponent) && graph.values[exponent] === 1) return base;
  return graph.apply(Opcode.Power, base, exponent);
}

/** AMPL keeps conditions and numbers apart. */
function asNumber(graph: Graph, condition: Node): Node {
  return graph.apply(Opcode.If, condition, graph.constant(1), graph.constant(0));
}

/** Each if-then-else gets a comparison of its own, since a condition cannot be shared. */
function asCondition(graph: Graph, { op }: Expression, node: Node): Node {
  if (op !== Op.Less && op !== Op.LessEqual && op !== Op.Equal) {
    return graph.apply(Opcode.NotEqual, node, graph.constant(0));
  }
  const [comparison] = graph.operands(node);
  return graph.apply(BINARY_OPCODES[op], ...graph.operands(comparison));
}
