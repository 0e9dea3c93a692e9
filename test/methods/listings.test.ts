import { describe, expect, it } from 'vitest';
import { fixedT, joint, phr } from 'sharpopt';
import { expectNear, modelOf } from '../solve/support.js';

const START = [2, 1.5];
const h = ([x, y]) => x * x + y * y - 1;
const circle = () =>
  modelOf({
    variables: { x: { start: START[0] }, y: { start: START[1] } },
    minimize: '30*x+40*y',
    constraints: [['x^2+y^2', '==', '1']],
  });

const LISTINGS = [
  ['fixed-t', fixedT, (before, _, s) => Math.hypot(before, s)],
  ['joint', joint, (_, after, s) => Math.hypot(after, s)],
  ['phr', phr, () => 1],
];

describe.each(LISTINGS)('%s without safeguards', (name, factory, expectedT) => {
  it.each([
    [{ r0: 100 }],
    [{ tau: 0.01, gamma: 3, r0: 60 }],
    [{ lambdaMin: -20, lambdaMax: 20, r0: 60 }],
  ])('follows the listing with %j', (options) => {
    const { tau = 0.9, gamma = 10, lambdaMax = 1e20 } = options;
    const epsilon = (k) => Math.max(0.1 ** (k + 2), 1e-7);
    const method = factory({ ...options, epsilon, safeguards: false });
    const { history } = circle().solve({ method, maxIterations: 5 });
    expect(history.length).toBeGreaterThan(2);
    let [before, projected, r] = [h(START), 0, options.r0];
    history.forEach((entry, k) => {
      const after = h(entry.x);
      const [lambda] = entry.multipliers;
      expect(entry.r).toBe(r);
      expectNear(entry.infeasibility, Math.abs(after), 1e-15);
      expectNear(entry.t / expectedT(before, after, entry.s), 1, 1e-10);
      expectNear(lambda, projected + (r * after) / entry.t, 1e-8);
      const gradient = [30 + 2 * lambda * entry.x[0], 40 + 2 * lambda * entry.x[1]];
      expect(Math.hypot(...gradient)).toBeLessThanOrEqual(epsilon(k));
      if (Math.abs(after) > tau * Math.abs(before)) r *= gamma;
      [before, projected] = [after, Math.min(lambda, lambdaMax)];
    });
  });

  it("starts from the paper's r₀ and finds the optimum", () => {
    const model = modelOf({
      variables: { x: { start: 3 }, y: { start: 3 } },
      minimize: 'x+y',
      constraints: [['x^2+2*y^2', '==', '6']],
    });
    const result = model.solve({ method: factory({ safeguards: false }) });
    expect(result).toMatchObject({ status: 'optimal', method: name });
    expect(result.history[0].r).toBe(10);
    expectNear(result.x, [-2, -1], 1e-8);
  });
});

it("runs a user's own method, and judges it like any other", () => {
  const quadraticPenalty = {
    name: 'penalty',
    *iterate(search) {
      const multipliers = new Float64Array(search.h.length);
      for (let r = 1; ; r *= 10) {
        yield* search.minimize({ multipliers, r, t: 1 });
        yield { r, t: 1 };
      }
    },
  };
  const result = circle().solve({ method: quadraticPenalty });
  expect(result).toMatchObject({ status: 'optimal', method: 'penalty' });
  expectNear(result.x, [-0.6, -0.8], 1e-7);

  const boaster = {
    name: 'boaster',
    safeguards: false,
    *iterate(search) {
      search.moveTo([0, 1]);
      yield { r: 1, t: 1 };
    },
  };
  expect(circle().solve({ method: boaster })).toMatchObject({ status: 'stalled', x: [0, 1] });
});
