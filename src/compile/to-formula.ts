import type { Formula, FormulaPool } from '../autodiff/formula.js';
import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import { GraphOp, type Graph } from './graph.js';
import { operandsOf } from './kinks/readers.js';

/** The first root of a small graph. Its symbols are the pool's inputs, unless `symbols` stand for them. */
export function toFormula(graph: Graph, pool: FormulaPool, symbols?: readonly Formula[]): Formula {
  const { ops, values, starts, weights, roots } = graph;
  const formulas: Formula[] = [];
  const needsGates = ops.some((_, node) => hasEdge(graph, node));
  const translate = (op: number, node: number): Formula => {
    if (op === Op.Constant) return pool.constant(values[node]);
    if (op === Op.Variable || op === Op.Parameter)
      return symbols?.[values[node]] ?? pool.input(values[node], op === Op.Variable);
    const operands = Array.from(operandsOf(graph, node), (operand) => formulas[operand]);
    const [a, b] = operands;
    if (op === GraphOp.Power) return pool.apply(Op.Pow, a, pool.constant(values[node]));
    if (op === GraphOp.Scale && !needsGates) return pool.apply(Op.Mul, a, b);
    if (op === GraphOp.Scale)
      return pool.apply(Op.Select, a, pool.apply(Op.Mul, a, b), pool.constant(0));
    if (op !== Op.Sum) return pool.apply(op as Operation, ...operands);
    return operands.reduce((sum, term, k) => {
      const weight = weights[starts[node] + k];
      return pool.apply(
        Op.Add,
        sum,
        weight === 1 ? term : pool.apply(Op.Mul, pool.constant(weight), term),
      );
    }, pool.constant(values[node]));
  };
  ops.forEach((op, node) => formulas.push(translate(op, node)));
  return formulas[roots[0]];
}

/** A factor of 0 has to silence the other only where some function's domain ends. Elsewhere that would only cost time. */
function hasEdge({ ops, values }: Graph, node: number): boolean {
  if (ops[node] === GraphOp.Power) return !Number.isInteger(values[node]);
  const operator = OPERATORS[ops[node] as Operation];
  return (
    operator !== undefined && 'domain' in operator && operator.domain.flat().some(Number.isFinite)
  );
}
