import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import { Constant, type Expression } from '../expression/expression.js';
import { replaceTotals, writeOut } from '../expression/rows.js';
import type { Total } from '../expression/total.js';
import type { Parameter, Variable } from '../expression/symbols.js';
import type { Problem } from '../problem/problem.js';
import { evaluateExpressions, evaluateRows, nodeValues } from './evaluate.js';
import { flatten } from './flatten.js';
import { GraphOp, Kind, type Graph } from './graph.js';
import { shapeOf, Token } from './terms/shape.js';
import { rowsOf } from './sparse.js';

type Order = 'gradient' | 'hessian';

/** See `Problem.explainUndefined`. The roots are the constraints and then the objective. */
export function explainUndefined(
  problem: Problem,
  roots: readonly Expression[],
  x: Float64Array,
  parameters: Float64Array,
  describeRoot: (root: number) => string,
): string | undefined {
  let place = '';
  const blamed = replaceTotals(roots, (total) => {
    const row = firstUndefinedRow(total, x, parameters);
    if (row === undefined) return new Constant(evaluateExpressions([total], x, parameters)[0]);
    place = ` That is in row ${row} of the data.`;
    return writeOut(total, [row]);
  });
  const cause = findCause(problem, blamed, x, parameters, describeRoot);
  return cause && cause + place;
}

/** A row whose value is undefined comes before one that only lacks a derivative. */
function firstUndefinedRow(
  total: Total,
  x: Float64Array,
  parameters: Float64Array,
): number | undefined {
  const entry = evaluateRows(total, x, parameters, 1).findIndex(isUndefined);
  return entry < 0 ? undefined : entry % total.rowCount;
}

function findCause(
  problem: Problem,
  roots: readonly Expression[],
  x: Float64Array,
  parameters: Float64Array,
  describeRoot: (root: number) => string,
): string | undefined {
  const evaluated = new EvaluatedGraph(flatten(roots), x, parameters);
  const values = new Float64Array(roots.length);
  problem.constraints(x, values);
  values[roots.length - 1] = problem.objective(x);
  const root = values.findIndex(isUndefined);
  if (root >= 0) return `In ${describeRoot(root)}, ${evaluated.blameValue(root)}.`;

  const failure = findUndefinedDerivative(problem, x);
  if (!failure) return undefined;
  const noun = failure.order === 'gradient' ? 'derivative' : 'second derivative';
  for (const suspect of failure.root === undefined ? roots.keys() : [failure.root]) {
    const operation = evaluated.blameDerivative(suspect, failure.order);
    if (operation) return `In ${describeRoot(suspect)}, ${operation} has no finite ${noun}.`;
  }
  const place = failure.root === undefined ? 'the model' : describeRoot(failure.root);
  return `In ${place}, a ${noun} overflows.`;
}

function findUndefinedDerivative(
  problem: Problem,
  x: Float64Array,
): { order: Order; root?: number } | undefined {
  const { constraintCount, jacobianPattern, hessianPattern } = problem;
  const gradient = new Float64Array(problem.variableCount);
  problem.gradient(x, gradient);
  if (gradient.some(isUndefined)) return { order: 'gradient', root: constraintCount };
  const jacobian = new Float64Array(jacobianPattern.columns.length);
  problem.jacobian(x, jacobian);
  const entry = jacobian.findIndex(isUndefined);
  if (entry >= 0) {
    const row = rowsOf(jacobianPattern)[entry];
    return { order: 'gradient', root: row < constraintCount ? row : undefined };
  }
  const hessian = new Float64Array(hessianPattern.columns.length);
  problem.hessian(x, 1, new Float64Array(constraintCount).fill(1), hessian);
  return hessian.some(isUndefined) ? { order: 'hessian' } : undefined;
}

function isUndefined(value: number): boolean {
  return !Number.isFinite(value);
}

class EvaluatedGraph {
  private readonly results: Float64Array;
  private readonly visited: Uint8Array;

  constructor(
    private readonly graph: Graph,
    x: Float64Array,
    parameters: Float64Array,
  ) {
    this.results = nodeValues(graph, x, parameters);
    this.visited = new Uint8Array(graph.ops.length);
  }

  /** Follows undefined values down to where they began. */
  blameValue(root: number): string {
    let node = this.graph.roots[root];
    if (!isUndefined(this.results[node])) return 'the value overflows';
    for (;;) {
      const cause = this.usedOperands(node).find((operand) => isUndefined(this.results[operand]));
      if (cause === undefined) return `${this.describe(node)} is ${this.results[node]}`;
      node = cause;
    }
  }

  /** Finds an operation whose own derivative is not finite, among nodes not yet searched. */
  blameDerivative(root: number, order: Order): string | undefined {
    const { kinds, linear, ops } = this.graph;
    const pending = [this.graph.roots[root]];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (this.visited[node] || kinds[node] !== Kind.Smooth || ops[node] === Op.Variable) continue;
      this.visited[node] = 1;
      if (!linear[node] && this.lacksDerivative(node, order)) return this.describe(node);
      for (const operand of this.usedOperands(node)) pending.push(operand);
    }
    return undefined;
  }

  private lacksDerivative(node: number, order: Order): boolean {
    const { op, values } = this.applicationAt(node);
    const operands = this.operandsOf(node);
    const inputs = values.map((_, i) =>
      this.graph.kinds[operands[i]] === Kind.Smooth ? Token.Variable : Token.Data,
    );
    const kernel = shapeOf(Int32Array.of(op, ...inputs), this.graph.forms)[order];
    // All of the outputs, of which three inputs give at most six, go into one total.
    const total = new Float64Array(1);
    const slots = Float64Array.from(values);
    kernel(0, 1, Int32Array.of(0, 1, 2), slots, Float64Array.of(1), new Int32Array(6), total);
    return isUndefined(total[0]);
  }

  private describe(node: number): string {
    const { op, values } = this.applicationAt(node);
    if (op === Op.Variable || op === Op.Parameter) {
      return `'${(this.graph.expressionOf(node) as Variable | Parameter).name}'`;
    }
    if (op === Op.Sum || op === Op.Constant) return 'a sum';
    const operator = OPERATORS[op as Operation];
    const symbol = 'symbol' in operator && operator.symbol;
    if (symbol) return values.map((v) => (v < 0 ? `(${v})` : v)).join(` ${symbol} `);
    return `${operator.name}(${values.join(', ')})`;
  }

  /** The node as one of the model's own operations, on numbers. */
  private applicationAt(node: number): { op: number; values: number[] } {
    const op = this.graph.ops[node];
    const values = this.operandsOf(node).map((operand) => this.results[operand]);
    if (op === GraphOp.Power) return { op: Op.Pow, values: [...values, this.graph.values[node]] };
    return { op: op === GraphOp.Scale ? Op.Mul : op, values };
  }

  private operandsOf(node: number): number[] {
    const { operands, starts } = this.graph;
    return Array.from(operands.subarray(starts[node], starts[node + 1]));
  }

  private usedOperands(node: number): number[] {
    const operands = this.operandsOf(node);
    const op = this.graph.ops[node];
    const first = this.results[operands[0]];
    if (op === Op.Select) return [operands[first !== 0 ? 1 : 2]];
    if (op === GraphOp.Scale && first === 0) return [];
    if (op !== Op.Min && op !== Op.Max) return operands;
    return [operands[Object.is(first, this.results[node]) ? 0 : 1]];
  }
}
