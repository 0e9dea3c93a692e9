// A density on [0, 1] of least free energy, given its first cosine moments. Every cell repels every
// other and every moment involves every cell, so the Hessian and the Jacobian are both full. The
// problem is strictly convex.
import { dot, expr, Model, quadForm, sum } from 'sharpopt';

/** The distance over which the repulsion falls by a factor of e. */
const RANGE = 0.1;
const CELLS_PER_MOMENT = 4;

/** n variables and n / 4 equalities. */
export function denseEquilibrium(n: number): Model {
  const model = new Model();
  const density = model.vars('density', n, { start: 1, lower: 0 });
  const centres = density.map((_, i) => (i + 0.5) / n);

  const repulsion = centres.map((s) => centres.map((t) => Math.exp(-Math.abs(s - t) / RANGE) / n));
  model.minimize(quadForm(repulsion, density).add(sum(density, (d) => expr`${d} * log(${d})`)));

  // Taking the moments from a positive density makes the problem feasible.
  const sample = centres.map((t) => 0.1 + 2 * t ** 2);
  for (let k = 0; k < n / CELLS_PER_MOMENT; k++) {
    const weights = centres.map((t) => Math.cos(Math.PI * k * t));
    const moment = weights.reduce((total, weight, i) => total + weight * sample[i], 0);
    model.equal(dot(weights, density), moment);
  }
  return model;
}

export default (): Model => denseEquilibrium(100);
