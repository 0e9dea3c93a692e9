import { NAMED_UNARY_OPS } from '../../src/operators/families.js';
import { Op, OPERATORS } from '../../src/operators/operators.js';

const functions = {
  sigmoid: (a) => 1 / (1 + Math.exp(-a)),
  softplus: (a) => Math.log1p(Math.exp(a)),
  // Any one-to-one stand-in serves here, where only the structure is under test.
  erf: (a) => Math.tanh(1.2 * a),
};

const rules = {
  [Op.Constant]: (_, node) => node.value,
  [Op.Parameter]: (_, node) => node.value,
  [Op.Variable]: (_, node) => node.start,
  [Op.Sum]: (values, { weights, offset }) =>
    values.reduce((total, value, index) => total + (weights?.[index] ?? 1) * value, 0) + offset,
  [Op.Select]: ([test, a, b]) => (test !== 0 ? a : b),
  [Op.Add]: ([a, b]) => a + b,
  [Op.Sub]: ([a, b]) => a - b,
  [Op.Mul]: ([a, b]) => a * b,
  [Op.Div]: ([a, b]) => a / b,
  [Op.Pow]: ([a, b]) => a ** b,
  [Op.Atan2]: ([a, b]) => Math.atan2(a, b),
  [Op.Min]: ([a, b]) => Math.min(a, b),
  [Op.Max]: ([a, b]) => Math.max(a, b),
  [Op.Less]: ([a, b]) => Number(a < b),
  [Op.LessEqual]: ([a, b]) => Number(a <= b),
  [Op.Equal]: ([a, b]) => Number(a === b),
  [Op.Neg]: ([a]) => -a,
  [Op.Detach]: ([a]) => a,
};
for (const op of NAMED_UNARY_OPS) {
  const { name } = OPERATORS[op];
  rules[op] = ([a]) => (functions[name] ?? Math[name])(a);
}

/** An expression's value at the variables' starts, found without the compiler. */
export function valueAtStart(root) {
  const values = new Map();
  const pending = [root];
  while (pending.length > 0) {
    const node = pending.at(-1);
    const operands = Array.from({ length: node.arity }, (_, position) => node.operand(position));
    const missing = operands.filter((operand) => !values.has(operand));
    for (const operand of missing) pending.push(operand);
    if (missing.length > 0) continue;
    values.set(
      pending.pop(),
      rules[node.op](
        operands.map((operand) => values.get(operand)),
        node,
      ),
    );
  }
  return values.get(root);
}
