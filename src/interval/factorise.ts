import type { Snapshot } from '../model/snapshot.js';
import { plainForm } from '../model/unroll.js';
import { Constant, Expression, Sum } from '../expression/expression.js';
import { Op, type Operation } from '../operators/operators.js';
import { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { constantForm, nodeForm, NodePool, type Form } from './forms.js';
import { Interval, ONE, point } from './interval.js';
import { Lowering } from './lowering.js';
import type { FactorableProgram, Node } from './program.js';
import { isComparison } from './operations.js';

/** Far past what can be certified, and small enough that one pass over a box takes milliseconds. */
export const LARGEST_PROGRAM = 20_000;

/** Undefined if the model has more than `LARGEST_PROGRAM` variables, rows and operands in all. */
export function factorise(given: Snapshot): FactorableProgram | undefined {
  if (given.definition.columns.some(({ length }) => length > LARGEST_PROGRAM)) return undefined;
  const snapshot = plainForm(given);
  const { variables, constraints, objective = new Constant(0), sense } = snapshot.definition;
  let size = variables.length + constraints.length;
  if (size > LARGEST_PROGRAM) return undefined;
  const roots = constraints
    .flatMap(({ body, lower, upper }) => [body, lower, upper])
    .filter((part) => part instanceof Expression);
  const order = topologicalOrder([...roots, objective]);
  for (const expression of order) size += expression.arity;
  if (size > LARGEST_PROGRAM) return undefined;

  const pool = new NodePool(
    Array.from(snapshot.lower, (end, j) => new Interval(end, snapshot.upper[j])),
  );
  const lowering = new Lowering(pool);
  const forms = new Map<Expression, Form>();
  const formOf = (expression: Expression): Form => forms.get(expression) as Form;
  for (const expression of order) {
    const form =
      expression instanceof Parameter
        ? constantForm(point(snapshot.parameters[expression.index]))
        : lower(expression, formOf, pool, lowering);
    forms.set(expression, form);
  }

  const limitOf = (limit: number | Expression, otherwise: number): Interval => {
    if (typeof limit === 'number') return point(limit);
    return formOf(limit).terms.size === 0 ? formOf(limit).offset : point(otherwise);
  };
  const limits = constraints.map(
    (row) => new Interval(limitOf(row.lower, -Infinity).lower, limitOf(row.upper, Infinity).upper),
  );
  const minimised = lowering.scale(point(sense === 'maximize' ? -1 : 1), formOf(objective));
  const sums = [...constraints.map(({ body }) => formOf(body)), minimised].map((form) =>
    pool.sumOf(lowering.collect(form)),
  );
  return prune(pool.nodes, variables.length, sums, limits);
}

function lower(
  expression: Expression,
  formOf: (operand: Expression) => Form,
  pool: NodePool,
  lowering: Lowering,
): Form {
  if (expression instanceof Variable) return nodeForm(expression.index);
  if (expression instanceof Constant) return constantForm(point(expression.value));
  const operands = Array.from({ length: expression.arity }, (_, k) =>
    formOf(expression.operand(k)),
  );
  if (!(expression instanceof Sum)) return lowering.apply(expression.op as Operation, operands);
  const { weights, offset } = expression;
  return pool.combine(
    operands.map((form, k) => [weights ? point(weights[k]) : ONE, form]),
    point(offset),
  );
}

/** Drops the nodes that no root uses, and finds those that have to be defined. */
function prune(
  all: Node[],
  variableCount: number,
  roots: number[],
  limits: Interval[],
): FactorableProgram {
  const isUsed = new Uint8Array(all.length).fill(1, 0, variableCount);
  const isRequired = isUsed.slice();
  for (const root of roots) isUsed[root] = isRequired[root] = 1;
  for (let k = all.length - 1; k >= 0; k--) {
    const { op, operands } = all[k];
    for (const operand of operands) {
      isUsed[operand] |= isUsed[k];
      if (op !== Op.Select && !isComparison(op)) isRequired[operand] |= isRequired[k];
    }
  }
  const positions = new Int32Array(all.length);
  const nodes: Node[] = [];
  all.forEach(({ op, operands, weights, constant }, k) => {
    if (!isUsed[k]) return;
    positions[k] = nodes.length;
    nodes.push({ op, operands: operands.map((operand) => positions[operand]), weights, constant });
  });
  const sums = roots.map((root) => positions[root]);
  return {
    variableCount,
    nodes,
    rows: sums.slice(0, -1),
    limits,
    objective: sums[sums.length - 1],
    isRequired: isRequired.filter((_, k) => isUsed[k]),
  };
}
