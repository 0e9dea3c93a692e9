import fc from 'fast-check';
import {
  dot,
  exact,
  exp,
  log,
  Model,
  norm,
  prod,
  quadForm,
  sum,
  type Expression,
  type Variable,
} from 'sharpopt';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../src/problem/random.js';

const RUNS = Number(process.env.RUNS ?? 8);

type Draw = (from: number, to: number) => number;

/** Each shape is one that the relaxation rewrites or cuts specially. */
const SHAPES: Record<string, (x: Variable[], draw: Draw) => Expression> = {
  'a quadratic form': (x, draw) => {
    const rows = Array.from({ length: Math.ceil(draw(0, 4)) }, () => x.map(() => draw(-1, 1)));
    return quadForm(
      x.map((_, i) => x.map((_, j) => rows.reduce((total, row) => total + row[i] * row[j], 0))),
      x,
    );
  },
  'a norm': (x, draw) => norm([...x.map((v) => v.sub(draw(0, 3))), draw(0, 1)]),
  'a square over a variable': ([a, b], draw) => a.sub(draw(0, 3)).pow(2).div(b),
  'a monomial': (x, draw) => prod(x.map((v) => v.pow(draw(-1, 0.6)))),
  'a geometric mean': ([a, b], draw) => a.pow(draw(0.1, 0.5)).mul(b.pow(0.5)),
  'a product of exponentials': (x, draw) => prod(x.map((v) => exp(v.mul(draw(-0.5, 0.5))))),
  'an entropy of mixing': (x, draw) => {
    const total = dot(
      x.map(() => draw(0.5, 2)),
      x,
    );
    return sum(x, (v) => v.mul(log(v))).sub(total.mul(log(total)));
  },
  ratios: ([a, b, c], draw) =>
    c
      .div(a)
      .div(b)
      .add(c.div(b).mul(draw(-1, 1))),
};

test.each(Object.keys(SHAPES))('no sampled point beats the bound of a model with %s', (name) => {
  let proved = 0;
  fc.assert(
    fc.property(
      fc.noBias(fc.integer()),
      fc.constantFrom(1, -1),
      fc.boolean(),
      (seed, side, isRow) => {
        const random = seededRandom(seed);
        const draw: Draw = (from, to) => from + (to - from) * random();
        const model = new Model();
        const x = model.vars('x', 3, { lower: 0.2, upper: 4, start: 1 });
        const shape = SHAPES[name](x, draw).mul(side);
        const linear = dot(
          x.map(() => draw(-1, 1)),
          x,
        );
        const { objective: atStart } = model.minimize(shape).solve({ maxIterations: 0 });
        if (isRow) model.lessEqual(shape, atStart + 0.1).minimize(linear);
        else model.minimize(shape.add(linear));
        const { status, certificate } = model.solve({ method: exact({ maxBoxes: 100 }) });
        const problem = model.compile();
        const row = new Float64Array(problem.constraintCount);
        let least = Infinity;
        for (let sample = 0; sample < 3000; sample++) {
          const point = Float64Array.from(x, () => Math.min(4, Math.max(0.2, draw(-1, 5))));
          problem.constraints(point, row);
          if (!isRow || row[0] <= problem.constraintUpper[0])
            least = Math.min(least, problem.objective(point));
        }
        expect(certificate.bound).toBeLessThanOrEqual(least);
        if (status === 'optimal') proved++;
      },
    ),
    { seed: 7, numRuns: RUNS, endOnFailure: true },
  );
  expect(proved).toBeGreaterThan(RUNS / 2);
});
