import { isPerRow } from '../../expression/column.js';
import { Constant, Sum, type Expression } from '../../expression/expression.js';
import type { Variable } from '../../expression/symbols.js';
import { topologicalOrder } from '../../expression/traverse.js';
import { Op, OPERATORS, type UnaryOp } from '../../operators/operators.js';

/** A parameter that occurs more often than this is judged by its first occurrences. */
const MOST_PATHS = 8;

/** What a node does with the operand that holds the parameter. */
export type Role = 'factor' | 'term' | 'threshold' | 'exponent' | 'angle' | 'argument';

export interface Link {
  readonly node: Expression;
  /** Of the operand that holds the parameter. */
  readonly position: number;
  readonly role: Role;
}

/** From one occurrence of a parameter up to the residual. */
export type Path = readonly Link[];

export function pathsOf(root: Expression, variables: readonly Variable[]): Map<Variable, Path[]> {
  const paths = new Map<Expression, Path[]>([[root, [[]]]]);
  for (const node of topologicalOrder([root]).reverse()) {
    for (let position = 0; position < node.arity; position++) {
      const link = { node, position, role: roleOf(node, position) };
      const longer = (paths.get(node) ?? []).map((path): Path => [link, ...path]);
      const operand = node.operand(position);
      paths.set(operand, [...(paths.get(operand) ?? []), ...longer].slice(0, MOST_PATHS));
    }
  }
  return new Map(variables.map((variable) => [variable, paths.get(variable) ?? []]));
}

function roleOf({ op }: Expression, position: number): Role {
  if (op === Op.Pow) return position === 0 ? 'factor' : 'exponent';
  if ([Op.Mul, Op.Div, Op.Neg, Op.Sqrt, Op.Abs, Op.Select].includes(op)) return 'factor';
  if ([Op.Add, Op.Sub, Op.Sum, Op.Min, Op.Max].includes(op)) return 'term';
  if ([Op.Less, Op.LessEqual, Op.Equal].includes(op)) return 'threshold';
  return op === Op.Sin || op === Op.Cos ? 'angle' : 'argument';
}

/** The power to which the links raise their operand, up to the first that is no factor. */
export function powerOf(path: Path): number {
  let power = 1;
  for (const { node, position, role } of path) {
    if (role !== 'factor') break;
    if (node.op === Op.Div && position === 1) power = -power;
    if (node.op === Op.Sqrt) power /= 2;
    if (node.op === Op.Pow && node.second instanceof Constant) power *= node.second.value;
  }
  return power;
}

/** The argument of the sine or cosine that the path leads into by sums and products alone. */
export function angleOf(path: Path): Expression | undefined {
  const link = path.find(({ role }) => role !== 'factor' && role !== 'term');
  return link?.role === 'angle' ? link.node.operand(0) : undefined;
}

/** Whether the parameter multiplies or divides a column within an angle, as a frequency or a period does. */
export function isFrequency(path: Path): boolean {
  const link = path.find(({ role }) => role !== 'factor');
  return Boolean(link && angleOf(path) && isPerRow(link.node.operand(link.position)));
}

export function isThreshold(path: Path): boolean {
  return path.some(({ role }) => role === 'threshold');
}

/** The value that the operand must have for its node to have this one. NaN if there is none. */
export function invert(
  { node, position }: Link,
  value: number,
  valueOf: (node: Expression) => number,
): number {
  if (node instanceof Sum) {
    const weightOf = (k: number): number => node.weights?.[k] ?? 1;
    const rest = node.terms.reduce(
      (sum, term, k) => (k === position ? sum : sum + weightOf(k) * valueOf(term)),
      node.offset,
    );
    return (value - rest) / weightOf(position);
  }
  if (node.op === Op.Select) return position > 0 ? value : NaN;
  if (node.arity === 1) {
    if (node.op === Op.Sqrt) return value ** 2;
    const inverse = node.op === Op.Total ? undefined : OPERATORS[node.op as UnaryOp].inverse;
    return inverse === undefined ? NaN : OPERATORS[inverse].value(value, 0, 0);
  }
  const other = valueOf(node.operand(1 - position));
  switch (node.op) {
    case Op.Add:
      return value - other;
    case Op.Sub:
      return position === 0 ? value + other : other - value;
    case Op.Mul:
      return value / other;
    case Op.Div:
      return position === 0 ? value * other : other / value;
    case Op.Pow:
      return position === 0 ? Math.abs(value) ** (1 / other) : Math.log(value) / Math.log(other);
    default:
      return node.op === Op.Min || node.op === Op.Max ? value : NaN;
  }
}

/** The value of the operand at which it cancels the rest of a sum, or ties with the other side. */
export function balance(link: Link, valueOf: (node: Expression) => number): number {
  const { node, position } = link;
  const isSum = node.op === Op.Add || node.op === Op.Sub || node.op === Op.Sum;
  return isSum ? invert(link, 0, valueOf) : valueOf(node.operand(1 - position));
}
