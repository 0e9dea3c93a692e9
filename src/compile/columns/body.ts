import type { Formula, FormulaPool } from '../../autodiff/formula.js';
import type { Expression } from '../../expression/expression.js';
import { guardQuotients } from '../../expression/rows.js';
import { rewrite } from '../../expression/substitute.js';
import { Parameter, Variable } from '../../expression/symbols.js';
import type { RowFormula, Total } from '../../expression/total.js';
import { Op, OPERATORS, type Operation } from '../../operators/operators.js';
import { flatten } from '../flatten.js';
import { GraphOp, type Graph } from '../graph.js';
import { findKinks } from '../kinks/find.js';
import { operandsOf } from '../kinks/readers.js';

/** A loop has a second derivative for each pair of arguments, and past this many that takes seconds to trace. */
const MOST_ARGUMENTS = 200;

/** Whether a total can stay one loop. Kinks are rewritten one by one, so they need its rows written out. */
export function staysWhole(total: Total): boolean {
  const { formula, terms } = total;
  if (terms.length > MOST_ARGUMENTS) return false;
  return (
    formula.isSmooth ||
    findKinks(flattenBody(formula, varyingArguments(total))).every(({ isMild }) => isMild)
  );
}

export function varyingArguments({ terms }: Total): number[] {
  return [...terms.keys()].filter((k) => terms[k].sampleSymbol?.op === Op.Variable);
}

/** One row as a graph whose symbols are numbered: the arguments, and then the columns. */
export function flattenBody(
  { body, symbols, columns }: RowFormula,
  varying: readonly number[],
): Graph {
  const owner = columns[0].owner;
  const inputs = new Map(
    [...symbols, ...columns].map((symbol, k): [Expression, Expression] => [
      symbol,
      varying.includes(k)
        ? new Variable(owner, k, '', 0, -Infinity, Infinity)
        : new Parameter(owner, k, '', 0),
    ]),
  );
  return flatten(rewrite([guardQuotients(body)], (node) => inputs.get(node)));
}

export function toFormula(graph: Graph, pool: FormulaPool): Formula {
  const { ops, values, starts, weights, roots } = graph;
  const formulas: Formula[] = [];
  const needsGates = ops.some((_, node) => hasEdge(graph, node));
  const translate = (op: number, node: number): Formula => {
    if (op === Op.Constant) return pool.constant(values[node]);
    if (op === Op.Variable || op === Op.Parameter)
      return pool.input(values[node], op === Op.Variable);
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
