// Problem 71 of Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes" (1981).
import { expr, Model, prod, sumSquares } from 'sharpopt';

export function hs71(): Model {
  const model = new Model();
  const x = model.vars('x', 4, { start: [1, 5, 5, 1], lower: 1, upper: 5 });
  const [a, b, c, d] = x;
  return model
    .minimize(expr`${a} * ${d} * (${a} + ${b} + ${c}) + ${c}`)
    .greaterEqual(prod(x), 25)
    .equal(sumSquares(x), 40);
}

export default hs71;
