import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exact, ifElse, Model } from 'sharpopt';
import { BoxBounder } from '../../../src/search/spatial/box-bounder.js';
import { SharpLagrangian } from '../../../src/search/exact/sharp-lagrangian.js';
import { factorise } from '../../../src/interval/factorise.js';
import { Interval } from '../../../src/interval/interval.js';
import { seededRandom } from '../../../src/problem/random.js';
import { ROOT } from '../../../src/search/spatial/regions.js';
import { cook, isOrdinary, recipes, samples } from '../../interval/random-models.js';
import { finish } from '../support.js';

const RUNS = Number(process.env.RUNS ?? 600);

/** A random model, and sampled feasible points with their minimised objectives, best first. */
function prepare(recipe) {
  const { model, made } = cook(recipe);
  const roots = made.slice(-3).reverse();
  const points = samples(recipe.box, seededRandom(recipe.seed), 40).filter((x) =>
    isOrdinary(model, roots, x),
  );
  if (points.length === 0) return undefined;
  const [objective, first, second] = roots;
  const [a, b] = cookedValues(recipe, points[0]);
  const shape = recipe.seed % 4;
  model[recipe.seed & 4 ? 'maximize' : 'minimize'](objective);
  if (shape === 1) model.lessEqual(first, a + 1e-9);
  if (shape === 2) model.greaterEqual(first, a - 1e-9).between(b - 0.5, second, b + 1e-9);
  if (shape === 3) model.between(a - 1e-10, first, a + 1e-10);
  const problem = model.compile();
  const lagrangian = new SharpLagrangian(problem, new Float64Array(problem.constraintCount), 1);
  const feasible = points
    .map((x) => lagrangian.at(x))
    .filter(({ t }) => t === 0)
    .sort((p, q) => p.f - q.f);
  return { model, problem, feasible, best: feasible[0].f + 1e-8 * (1 + Math.abs(feasible[0].f)) };
}

function cookedValues(recipe, x) {
  const { model, made } = cook(recipe);
  const values = new Float64Array(2);
  model.equal(made.at(-2)).equal(made.at(-3)).compile().constraints(x, values);
  return values;
}

test('no box that holds a feasible point is dropped, or bounded above its objective', () => {
  let tight = 0;
  fc.assert(
    fc.property(recipes, (recipe) => {
      const prepared = prepare(recipe);
      if (!prepared) return;
      const { model, feasible, best } = prepared;
      const whole = recipe.box.map(([lower, upper]) => new Interval(lower, upper));
      const bounder = new BoxBounder(factorise(model.snapshot()), whole, whole);
      for (const reach of [10, 0.3, 1e-2, 1e-4]) {
        const box = recipe.box.map(([lower, upper], j) => {
          const near = feasible[0].x[j];
          return new Interval(Math.max(lower, near - reach), Math.min(upper, near + reach / 2));
        });
        for (const cutoff of [Infinity, best]) {
          const ends = box.flatMap(({ lower, upper }, j) => [j, lower, upper]);
          const bounds = finish(bounder.examine({ parent: { ...ROOT.parent, ends } }, cutoff));
          expect(bounds).toBeDefined();
          const { bound } = bounds;
          expect(bound).toBeLessThanOrEqual(best);
          if (bound > best - 1e-3) tight++;
        }
      }
    }),
    { seed: 5, numRuns: RUNS },
  );
  expect(tight).toBeGreaterThan(RUNS);
});

test('a certificate never passes the objective at a sampled feasible point', () => {
  let certified = 0;
  fc.assert(
    fc.property(recipes, (recipe) => {
      const prepared = prepare(recipe);
      if (!prepared) return;
      const { model, problem, best } = prepared;
      const result = model.solve({ method: exact({ r0: 0.01, maxBoxes: 60 }) });
      expect(result.status).not.toBe('infeasible');
      if (!result.certificate) return;
      expect(problem.sense * result.certificate.bound).toBeLessThanOrEqual(best);
      if (result.status === 'optimal') certified++;
    }),
    { seed: 6, numRuns: Math.ceil(RUNS / 3) },
  );
  expect(certified).toBeGreaterThan(RUNS / 8);
});

test('a pole in the middle of a box, under a test that is decided, does not spoil the bound', () => {
  const model = new Model();
  const x = model.var('x', { lower: -1, upper: 1 });
  model.minimize(
    x
      .mul(-2)
      .sub(0.1)
      .mul(ifElse([x.pow(-2), '<', 0.1], 0, x)),
  );
  const box = [new Interval(-1, 1)];
  const bounder = new BoxBounder(factorise(model.snapshot()), box, box);
  expect(finish(bounder.examine(ROOT, Infinity)).bound).toBeLessThanOrEqual(-2.1);
});
