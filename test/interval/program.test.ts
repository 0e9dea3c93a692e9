import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Model, sum } from 'sharpopt';
import { factorise, LARGEST_PROGRAM } from '../../src/interval/factorise.js';
import { DerivativeEnclosure } from '../../src/interval/derivatives.js';
import { Enclosure } from '../../src/interval/enclosure.js';
import { Interval, point } from '../../src/interval/interval.js';
import { Propagation } from '../../src/interval/propagation.js';
import { seededRandom } from '../../src/problem/random.js';
import { cook, isOrdinary, recipes, samples, VARIABLES } from './random-models.js';

const RUNS = Number(process.env.RUNS ?? 600);

/** Sampled values carry rounding errors of their own, and the program may order sums differently. */
function holds({ lower, upper }, value) {
  const slack = 1e-8 * (1 + Math.abs(value));
  return lower - slack <= value && value <= upper + slack;
}

function prepare(recipe) {
  const { model, made } = cook(recipe);
  const problem = model.minimize(made.at(-1)).compile();
  const points = samples(recipe.box, seededRandom(recipe.seed), 20).filter((x) =>
    isOrdinary(model, made.slice(-1), x),
  );
  const box = recipe.box.map(([lower, upper]) => new Interval(lower, upper));
  return { problem, points, box, program: factorise(model.snapshot()) };
}

test('an enclosure holds every sampled value, gradient and Hessian', () => {
  let smooth = 0;
  fc.assert(
    fc.property(recipes, (recipe) => {
      const { problem, points, box, program } = prepare(recipe);
      const enclosure = new DerivativeEnclosure(program);
      enclosure.evaluate(box);
      const { objective } = program;
      for (const x of points) {
        expect(holds(enclosure.ranges[objective], problem.objective(x))).toBe(true);
      }
      if (!enclosure.isSmooth(objective) || problem.linkCount > 0) return;
      const hessian = enclosure.hessian([[objective, 1]]);
      const { starts, columns } = problem.hessianPattern;
      const [slopes, curvatures] = [new Float64Array(VARIABLES), new Float64Array(columns.length)];
      for (const x of points) {
        problem.gradient(x, slopes);
        problem.hessian(x, 1, new Float64Array(0), curvatures);
        if (![...slopes, ...curvatures].every(Number.isFinite)) continue;
        smooth++;
        for (let i = 0; i < VARIABLES; i++) {
          expect(holds(enclosure.gradients[objective][i], slopes[i])).toBe(true);
          for (let e = starts[i]; e < starts[i + 1]; e++) {
            expect(holds(hessian[i * VARIABLES + columns[e]], curvatures[e])).toBe(true);
          }
        }
      }
    }),
    { seed: 3, numRuns: RUNS },
  );
  expect(smooth).toBeGreaterThan(2 * RUNS);
});

test('propagation keeps every sampled point that is below the cutoff', () => {
  let narrowed = 0;
  fc.assert(
    fc.property(recipes, (recipe) => {
      const { problem, points, box, program } = prepare(recipe);
      const propagation = new Propagation(program);
      for (const x of points) {
        const value = problem.objective(x);
        propagation.load(box);
        expect(propagation.contract(value + 1e-8 * (1 + Math.abs(value)), 5)).toBe(true);
        expect(propagation.box.every((range, j) => range.has(x[j]))).toBe(true);
        if (propagation.box.some((range, j) => range.width < 0.9 * box[j].width)) narrowed++;
      }
    }),
    { seed: 4, numRuns: RUNS },
  );
  expect(narrowed).toBeGreaterThan(RUNS);
});

test('constants are folded with their rounding errors', () => {
  const model = new Model();
  const [x, huge] = [model.var('x'), model.param('huge', 1e17)];
  // In floating point the factor is 0.
  const program = factorise(model.minimize(huge.add(1).sub(huge).mul(x)).snapshot());
  const enclosure = new Enclosure(program);
  enclosure.evaluate([point(1)]);
  expect(enclosure.ranges[program.objective].has(1)).toBe(true);
});

test('a model past the limit gets no program', () => {
  const model = new Model();
  model.minimize(sum(model.vars('x', LARGEST_PROGRAM / 2 + 1)));
  expect(factorise(model.snapshot())).toBeUndefined();
});
