// Problem 5.1 of Lukšan and Vlček, "Sparse and partially separable test problems for unconstrained
// and equality constrained optimization" (1999): the chained Rosenbrock function with
// trigonometric-exponential constraints. Its matrices are banded.
import { expr, Model, sum, type Expression } from 'sharpopt';

/** n variables and n − 2 equalities. */
export function luksanVlcek(n: number): Model {
  const model = new Model();
  const x = model.vars('x', n, { start: (i) => (i % 2 === 0 ? -1.2 : 1) });

  const terms: Expression[] = [];
  for (let i = 0; i < n - 1; i++) {
    terms.push(expr`100 * (${x[i]}^2 - ${x[i + 1]})^2 + (${x[i]} - 1)^2`);
  }
  for (let i = 0; i < n - 2; i++) {
    const [a, b, c] = [x[i], x[i + 1], x[i + 2]];
    model.equal(
      expr`3 * ${b}^3 + 2 * ${c} - 5 + sin(${b} - ${c}) * sin(${b} + ${c})
        + 4 * ${b} - ${a} * exp(${a} - ${b}) - 3`,
    );
  }
  return model.minimize(sum(terms));
}

export default (): Model => luksanVlcek(1000);
