import fc from 'fast-check';
import { abs, exp, Model, sin, sum, type Expression, type Variable } from 'sharpopt';
import { expect, test } from 'vitest';

const RUNS = Number(process.env.RUNS ?? 120);
const SEED = Number(process.env.SEED ?? 15);
const INTEGERS = 4;

const number = fc.noBias(fc.integer({ min: -6, max: 6 }));
const list = fc.array(number, { minLength: INTEGERS, maxLength: INTEGERS });
const term = fc.record({
  shape: fc.nat(5),
  weight: number,
  inner: list,
  pair: fc.nat(INTEGERS ** 2 - 1),
});
const body = fc.record({ linear: list, terms: fc.array(term, { maxLength: 2 }) });
const recipes = fc.record({
  lowers: fc.array(fc.constantFrom(0, 0, -2, -1.5, 3), {
    minLength: INTEGERS,
    maxLength: INTEGERS,
  }),
  widths: fc.array(fc.constantFrom(1, 1, 3, 4.2), { minLength: INTEGERS, maxLength: INTEGERS }),
  objective: body,
  rows: fc.array(
    fc.record({ body, room: fc.integer({ min: -4, max: 8 }), isEquality: fc.nat(4) }),
    { maxLength: 3 },
  ),
  /** The continuous variable, which the first integer caps, wants to be at this. */
  wish: fc.option(number),
  unit: fc.constantFrom(1, 0.1, 1000),
  maximises: fc.boolean(),
});
type Recipe = typeof recipes extends fc.Arbitrary<infer Value> ? Value : never;
type Body = Recipe['objective'];

/** The first three shapes are convex. */
const SHAPES: readonly [
  (u: Expression, a: Expression, b: Expression) => Expression,
  (u: number, a: number, b: number) => number,
][] = [
  [(u) => u.pow(2), (u) => u ** 2],
  [(u) => abs(u.sub(0.3)), (u) => Math.abs(u - 0.3)],
  [(u) => exp(u.div(4)), (u) => Math.exp(u / 4)],
  [(_, a, b) => a.mul(b), (_, a, b) => a * b],
  [(u, a, b) => a.mul(b).mul(u), (u, a, b) => a * b * u],
  [(u) => sin(u), (u) => Math.sin(u)],
];

/** A body as an expression and as a plain function, which share no code. */
function write(
  { linear, terms }: Body,
  x: Variable[],
  isConvex: boolean,
): [Expression, (at: number[]) => number] {
  const parts = terms.map(({ shape, weight, inner, pair }) => ({
    shape: SHAPES[isConvex ? shape % 3 : shape],
    weight: isConvex ? Math.abs(weight) : weight,
    inner,
    a: pair % INTEGERS,
    b: Math.floor(pair / INTEGERS),
  }));
  const mix = (weights: number[]) => sum(x, (v, j) => v.mul(weights[j]));
  const dot = (weights: number[], at: number[]) =>
    at.reduce((total, v, j) => total + v * weights[j], 0);
  return [
    mix(linear).add(
      sum(parts, ({ shape, weight, inner, a, b }) =>
        shape[0](mix(inner).div(4), x[a], x[b]).mul(weight),
      ),
    ),
    (at) =>
      parts.reduce(
        (total, { shape, weight, inner, a, b }) =>
          total + weight * shape[1](dot(inner, at) / 4, at[a], at[b]),
        dot(linear, at),
      ),
  ];
}

function cook(
  { lowers, widths, objective, rows, wish, unit, maximises }: Recipe,
  isConvex: boolean,
) {
  const model = new Model();
  const x = model.vars('x', INTEGERS, {
    integer: true,
    lower: lowers,
    upper: (j) => lowers[j] + widths[j],
    start: 0.4,
  });
  const middle = lowers.map((lower) => Math.ceil(lower) + 1 - Number(lower === 0));
  let points: number[][] = [[]];
  x.forEach(({ lower, upper }) => {
    const values = Array.from(
      { length: Math.floor(upper) - Math.ceil(lower) + 1 },
      (_, k) => Math.ceil(lower) + k,
    );
    points = points.flatMap((point) => values.map((value) => [...point, value]));
  });
  for (const { body, room, isEquality } of rows) {
    const isLinear = isEquality === 0;
    const [row, valueAt] = write(isLinear ? { ...body, terms: [] } : body, x, isConvex);
    // No point comes near an inequality's limit, so no tolerance decides.
    const limit = Math.round(valueAt(middle)) + room + (isLinear ? 0 : 0.0137);
    model[isLinear ? 'equal' : 'lessEqual'](row.mul(unit), limit * unit);
    points = points.filter((at) => (isLinear ? valueAt(at) === limit : valueAt(at) <= limit));
  }
  const [whole, wholeAt] = write(objective, x, isConvex);
  let cost = whole;
  if (wish !== null) {
    const y = model.var('y');
    model.lessEqual(y, x[0].mul(1.5));
    cost = cost.add(y.sub(wish).pow(2));
  }
  const costAt = (at: number[]) =>
    wholeAt(at) + (wish === null ? 0 : Math.max(0, wish - 1.5 * at[0]) ** 2);
  const sense = maximises ? -1 : 1;
  model[maximises ? 'maximize' : 'minimize'](cost.mul(sense));
  return { model, sense, points, least: Math.min(...points.map(costAt)) };
}

test.each([
  ['exact', false],
  ['exact', true],
  ['joint', true],
  ['fixed-t', true],
  ['phr', true],
] as const)(
  '%s finds what enumeration finds (convex: %s)',
  (method, isConvex) => {
    const seen = { optimal: 0, infeasible: 0 };
    const numRuns = method === 'exact' || method === 'joint' ? RUNS : Math.ceil(RUNS / 4);
    fc.assert(
      fc.property(recipes, (recipe) => {
        const { model, sense, points, least } = cook(recipe, isConvex);
        const { status, objective, x, certificate } = model.solve({ method });
        expect(status).toBe(least < Infinity ? 'optimal' : 'infeasible');
        seen[status]++;
        if (least === Infinity) return;
        expect(points).toContainEqual(x.slice(0, INTEGERS));
        expect(Math.abs(sense * objective - least)).toBeLessThanOrEqual(
          1e-6 * Math.max(1, Math.abs(least)),
        );
        if (method !== 'exact') expect(certificate).toBeUndefined();
        else expect(sense * certificate.bound).toBeLessThanOrEqual(least);
      }),
      { seed: SEED, numRuns, endOnFailure: true },
    );
    expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(numRuns / 20);
  },
  600_000,
);
