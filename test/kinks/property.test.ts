import fc from 'fast-check';
import { expect, it } from 'vitest';
import { assertKkt } from 'sharpopt/testing';
import { modelOf } from '../solve/support.js';

const RUNS = 60;
const NAMES = ['x', 'y', 'z'];
const REACH = 1e-3;

// Halves make kinks meet each other, the bounds and the start.
const half = fc.integer({ min: -4, max: 4 }).map((k) => `(${k / 2})`);
const name = fc.constantFrom(...NAMES);
const smooth = fc.oneof(
  fc.tuple(name, half).map(([v, c]) => `(${v}-${c})`),
  fc.tuple(name, half, name, half).map(([v, a, w, c]) => `(${v}+${a}*${w}-${c})`),
  fc.tuple(name, name, half).map(([v, w, c]) => `(${v}*${w}-${c})`),
);
const kinkOf = (inner) =>
  fc.oneof(
    inner.map((u) => `abs(${u})`),
    inner.map((u) => `max(${u},0)`),
    fc.tuple(inner, smooth).map(([u, v]) => `max(${u},${v})`),
    fc.tuple(inner, smooth).map(([u, v]) => `min(${u},${v})`),
    fc.tuple(inner, smooth).map(([u, v]) => `norm(${u},${v})`),
    fc.tuple(inner, half).map(([u, a]) => `ifElse(${u}<0,${a}*${u},2*${u})`),
  );
const kink = fc.oneof(
  kinkOf(smooth),
  kinkOf(fc.tuple(kinkOf(smooth), half).map(([u, c]) => `(${u}-${c})`)),
);
const term = fc.oneof(
  fc.tuple(fc.constantFrom(-1, 0.5, 1, 3), kink).map(([a, u]) => `(${a})*${u}`),
  fc.tuple(kink, half).map(([u, c]) => `(${u}-${c})^2`),
);
const kinked = fc.record({
  starts: fc.array(fc.integer({ min: -2, max: 2 }), { minLength: 3, maxLength: 3 }),
  centres: fc.array(half, { minLength: 3, maxLength: 3 }),
  terms: fc.array(term, { minLength: 1, maxLength: 3 }),
  constraints: fc.array(
    fc.tuple(
      fc.tuple(kink, name).map(([u, v]) => `${u}+0.3*${v}`),
      fc.constantFrom('<=', '>=', '=='),
      fc.constant('0.7'),
    ),
    { maxLength: 1 },
  ),
});

it('leaves no lower point near an answer that it calls optimal', () => {
  let optimal = 0;
  const property = fc.property(kinked, ({ starts, centres, terms, constraints }) => {
    const bowl = NAMES.map((v, j) => `0.3*(${v}-${centres[j]})^2`);
    const within = (options) =>
      modelOf({
        variables: Object.fromEntries(NAMES.map((v, j) => [v, options(j)])),
        minimize: [...bowl, ...terms].join('+'),
        constraints,
      });
    const model = within((j) => ({ start: starts[j], lower: -3, upper: 3 }));
    const result = model.solve();
    if (result.status !== 'optimal') return;
    optimal++;
    assertKkt(model, result, { tolerance: 1e-5 });
    const nearby = within((j) => ({
      start: result.x[j],
      lower: Math.max(-3, result.x[j] - REACH),
      upper: Math.min(3, result.x[j] + REACH),
    })).solve({ method: 'exact', timeLimit: 1 });
    if (nearby.violation <= 1e-8) expect(nearby.objective).toBeGreaterThan(result.objective - 1e-6);
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
  expect(optimal).toBeGreaterThan(0.85 * RUNS);
}, 60_000);
