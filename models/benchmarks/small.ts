// More problems of Hock and Schittkowski, so that HS71 is not the only measure of overhead.
import { expr, Model, sumSquares } from 'sharpopt';

/** A convex quadratic program. */
export function hs35(): Model {
  const model = new Model();
  const [a, b, c] = model.vars('x', 3, { start: 0.5, lower: 0 });
  return model
    .minimize(
      expr`9 - 8*${a} - 6*${b} - 4*${c} + 2*${a}^2 + 2*${b}^2 + ${c}^2 + 2*${a}*${b} + 2*${a}*${c}`,
    )
    .lessEqual(expr`${a} + ${b} + 2*${c}`, 3);
}

/** Equalities only. */
export function hs39(): Model {
  const model = new Model();
  const [a, b, c, d] = model.vars('x', 4, { start: 2 });
  return model
    .minimize(a.neg())
    .equal(expr`${b} - ${a}^3 - ${c}^2`)
    .equal(expr`${a}^2 - ${b} - ${d}^2`);
}

/** It starts outside its bounds. */
export function hs65(): Model {
  const model = new Model();
  const x = model.vars('x', 3, {
    start: [-5, 5, 0],
    lower: [-4.5, -4.5, -5],
    upper: [4.5, 4.5, 5],
  });
  const [a, b, c] = x;
  return model
    .minimize(expr`(${a} - ${b})^2 + (${a} + ${b} - 10)^2 / 9 + (${c} - 5)^2`)
    .lessEqual(sumSquares(x), 48);
}
