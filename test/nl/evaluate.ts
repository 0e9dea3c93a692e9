import type { ModelBuilder } from '../../src/model/builder.js';
import type { Expression } from '../../src/expression/expression.js';
import { Op } from '../../src/operators/operators.js';

/** An evaluator that shares nothing with the reader, the writer or the compiler. */
const RULES = {
  [Op.Select]: (a, b, c) => (a !== 0 ? b : c),
  [Op.Sigmoid]: (a) => 1 / (1 + Math.exp(-a)),
  [Op.Add]: (a, b) => a + b,
  [Op.Sub]: (a, b) => a - b,
  [Op.Mul]: (a, b) => a * b,
  [Op.Div]: (a, b) => a / b,
  [Op.Less]: (a, b) => Number(a < b),
  [Op.LessEqual]: (a, b) => Number(a <= b),
  [Op.Equal]: (a, b) => Number(a === b),
  [Op.Neg]: (a) => -a,
  [Op.Detach]: (a) => a,
};

function apply(node, operands, x) {
  if (node.op === Op.Variable) return x[node.index];
  if (node.op === Op.Constant || node.op === Op.Parameter) return node.value;
  if (node.op === Op.Sum) {
    return operands.reduce((sum, term, at) => sum + term * (node.weights?.[at] ?? 1), node.offset);
  }
  return (RULES[node.op] ?? Math[Op[node.op].toLowerCase()])(...operands);
}

export function evaluate(root: Expression, x: readonly number[], known = new Map()): number {
  const pending = [root];
  while (pending.length > 0) {
    const node = pending.at(-1)!;
    const operands = Array.from({ length: node.arity }, (_, at) => node.operand(at));
    const missing = operands.filter((operand) => !known.has(operand));
    for (const operand of missing) pending.push(operand);
    if (missing.length > 0) continue;
    known.set(
      pending.pop(),
      apply(
        node,
        operands.map((operand) => known.get(operand)),
        x,
      ),
    );
  }
  return known.get(root);
}

/** Everything that a model says, with its functions evaluated at `x`. */
export function snapshot(model: ModelBuilder, x = model.variables.map(({ start }) => start)) {
  const { variables, constraints, objective, sense } = model.definition();
  const known = new Map();
  return {
    variables: variables.map(({ name, start, lower, upper }) => ({ name, start, lower, upper })),
    constraints: constraints.map(({ name, body, lower, upper, startMultiplier }) => ({
      name,
      body: evaluate(body, x, known),
      lower,
      upper,
      startMultiplier,
    })),
    objective: objective && evaluate(objective, x, known),
    sense,
  };
}
