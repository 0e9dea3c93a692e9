import fc from 'fast-check';
import { evaluateExpressions } from '../../src/compile/evaluate.js';
import { binary, Constant, Select, Sum, unary } from '../../src/expression/expression.js';
import type { Expression } from '../../src/expression/expression.js';
import { Op, type BinaryOp, type LeafOp, type UnaryOp } from '../../src/operators/operators.js';

type Build = (a: Expression, b: Expression, c: Expression, k: number) => Expression;

const positive = (a: Expression) => a.pow(2).add(0.5);
const small = (a: Expression) => unary(Op.Sin, a).mul(0.8);
const of =
  (op: UnaryOp, domain = (a: Expression) => a): Build =>
  (a) =>
    unary(op, domain(a));
const ofTwo =
  (op: BinaryOp): Build =>
  (a, b) =>
    binary(op, a, b);

/** Every operator, with its argument kept inside its domain. */
const BUILDERS: Record<Exclude<Op, LeafOp>, Build> = {
  [Op.Sum]: (a, b, c, k) =>
    new Sum(
      [a, b, c, a, b].slice(0, 1 + (k % 5)),
      k % 2 ? undefined : [0.5, -1, 0.25, 1, 2].slice(0, 1 + (k % 5)),
      0.3,
    ),
  [Op.Select]: (a, b, c) => new Select(binary(Op.Less, a, 0.1), b, c),
  [Op.Add]: ofTwo(Op.Add),
  [Op.Sub]: ofTwo(Op.Sub),
  [Op.Mul]: ofTwo(Op.Mul),
  [Op.Div]: (a, b) => a.div(positive(b)),
  [Op.Pow]: (a, b, _, k) =>
    k < 4 ? a.pow(k) : positive(a).pow([small(b), -1, -2.5, 0.5, 1.5, 0.64][k - 4]),
  [Op.Atan2]: (a, b) => binary(Op.Atan2, a, positive(b)),
  [Op.Min]: ofTwo(Op.Min),
  [Op.Max]: ofTwo(Op.Max),
  [Op.Less]: ofTwo(Op.Less),
  [Op.LessEqual]: ofTwo(Op.LessEqual),
  [Op.Equal]: ofTwo(Op.Equal),
  [Op.Neg]: of(Op.Neg),
  [Op.Abs]: of(Op.Abs),
  [Op.Sqrt]: of(Op.Sqrt, positive),
  [Op.Exp]: of(Op.Exp, small),
  [Op.Expm1]: of(Op.Expm1, small),
  [Op.Log]: of(Op.Log, positive),
  [Op.Log1p]: of(Op.Log1p, small),
  [Op.Log10]: of(Op.Log10, positive),
  [Op.Sin]: of(Op.Sin),
  [Op.Cos]: of(Op.Cos),
  [Op.Tan]: of(Op.Tan, small),
  [Op.Asin]: of(Op.Asin, small),
  [Op.Acos]: of(Op.Acos, small),
  [Op.Atan]: of(Op.Atan),
  [Op.Sinh]: of(Op.Sinh, small),
  [Op.Cosh]: of(Op.Cosh, small),
  [Op.Tanh]: of(Op.Tanh),
  [Op.Asinh]: of(Op.Asinh),
  [Op.Acosh]: of(Op.Acosh, (a) => positive(a).add(1)),
  [Op.Atanh]: of(Op.Atanh, small),
  [Op.Erf]: of(Op.Erf),
  [Op.Sigmoid]: of(Op.Sigmoid),
  [Op.Softplus]: of(Op.Softplus),
  [Op.Floor]: of(Op.Floor),
  [Op.Detach]: (a, b) => {
    const shift = unary(Op.Detach, small(b));
    return shift.add(unary(Op.Log, unary(Op.Exp, small(a).sub(shift))));
  },
};

export const OPERATORS = Object.keys(BUILDERS).map(Number) as (keyof typeof BUILDERS)[];

const step = fc.tuple(fc.constantFrom(...OPERATORS), fc.nat(5), fc.nat(40), fc.nat(40), fc.nat(9));

/** Steps that each apply an operator to earlier results, which gives a graph with much sharing. */
export const recipes = (maxLength: number) =>
  fc.array(step, { minLength: 1, maxLength, size: 'max' });

export const points = (count: number) =>
  fc
    .array(fc.noBias(fc.integer({ min: -1500, max: 1500 })), { minLength: count, maxLength: count })
    .map((values) => Float64Array.from(values, (v, i) => v / 1000 + 1e-4 * Math.sqrt(2 + i)));

/** The result of every step. */
export function follow(recipe: readonly (readonly number[])[], leaves: readonly Expression[]) {
  const nodes = [new Constant(0.7), ...leaves];
  const back = (distance: number) => nodes[nodes.length - 1 - (distance % nodes.length)];
  for (const [op, a, b, c, k] of recipe) {
    nodes.push(BUILDERS[op as keyof typeof BUILDERS](back(a), back(b), back(c), k));
  }
  return nodes.slice(leaves.length + 1);
}

export function staysModerate(nodes: Expression[], x: Float64Array, parameters: Float64Array) {
  return evaluateExpressions(nodes, x, parameters).every((value) => Math.abs(value) < 20);
}
