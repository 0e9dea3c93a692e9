import { blackBoxOf } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import { plainForm } from '../model/unroll.js';
import { Constant, Expression, Sum } from '../expression/expression.js';
import { Op, type Operation } from '../operators/operators.js';
import { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { constantForm, nodeForm, NodePool, type Form } from './forms.js';
import { Interval, ONE, point, REALS } from './interval.js';
import { Lowering } from './lowering.js';
import { Pressure, rowPressures } from './pressure.js';
import type { FactorableProgram, Node } from './program.js';
import { Reformulation, type LimitedForm } from './reformulation.js';
import { wholeNodes } from './whole.js';
import { isComparison } from './operations.js';

/** Far past what can be certified, and small enough that one pass over a box takes milliseconds. */
export const LARGEST_PROGRAM = 20_000;
/** Integer searches gain from a relaxation even where it proves nothing, and their rows are mostly linear. */
export const LARGEST_INTEGER_PROGRAM = 200_000;

/** Undefined if the model has too many variables, rows and operands in all, or has a black box. */
export function factorise(
  given: Snapshot,
  largest: number = given.integers.length > 0 ? LARGEST_INTEGER_PROGRAM : LARGEST_PROGRAM,
): FactorableProgram | undefined {
  if (given.definition.columns.some(({ length }) => length > largest)) return undefined;
  const snapshot = plainForm(given);
  if (blackBoxOf(snapshot.definition)) return undefined;
  const { variables, constraints, objective = new Constant(0), sense } = snapshot.definition;
  let size = variables.length + constraints.length;
  if (size > largest) return undefined;
  const roots = constraints
    .flatMap(({ body, lower, upper }) => [body, lower, upper])
    .filter((part) => part instanceof Expression);
  const order = topologicalOrder([...roots, objective]);
  for (const expression of order) size += expression.arity;
  if (size > largest) return undefined;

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
  const rows = constraints.map(({ body }, i) => ({
    form: lowering.collect(formOf(body)),
    limit: limits[i],
  }));
  return reformulate(pool, snapshot, rows, lowering.collect(minimised));
}

/** Stands in for a model that is too large: it has the variables, and says nothing of the rest. */
export function bareProgram({ lower, integers }: Snapshot): FactorableProgram {
  const pool = new NodePool(Array.from(lower, () => REALS));
  return prune(pool, lower.length, integers, [], constantForm(REALS));
}

function reformulate(
  pool: NodePool,
  { lower: { length }, integers }: Snapshot,
  rows: readonly LimitedForm[],
  objective: Form,
): FactorableProgram {
  const pressures = rowPressures(prune(pool, length, integers, rows, objective), pool.ranges);
  const binaries = new Set(integers.filter((j) => pool.ranges[j].width <= 1));
  const reformulation = new Reformulation(pool, (node) => binaries.has(node));
  const own = rows.map((row, i) => reformulation.rewrite(row, pressures[i]));
  const { form } = reformulation.rewrite({ form: objective, limit: REALS }, Pressure.Down);
  return prune(pool, length, integers, [...own, ...reformulation.implied], form);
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
  pool: NodePool,
  variableCount: number,
  integers: readonly number[],
  rows: readonly LimitedForm[],
  objective: Form,
): FactorableProgram {
  const roots = [...rows.map(({ form }) => form), objective].map((form) => pool.sumOf(form));
  const all = pool.nodes;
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
    limits: rows.map(({ limit }) => limit),
    objective: sums[sums.length - 1],
    isRequired: isRequired.filter((_, k) => isUsed[k]),
    isWhole: wholeNodes(nodes, integers),
  };
}
