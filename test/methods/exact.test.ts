import { describe, expect, test } from 'vitest';
import {
  abs,
  cos,
  exact,
  exp,
  expr,
  ifElse,
  joint,
  log,
  max,
  Model,
  OptionError,
  sin,
  sqrt,
  sum,
} from 'sharpopt';
import { paperProblems } from '../../models/paper/index.js';

const appendix = paperProblems.filter(({ id }) => id > 500);
const paper = (id) => paperProblems.find((problem) => problem.id === id);

function boxed(count, lower, upper, start = upper) {
  const model = new Model();
  return { model, x: model.vars('x', count, { lower, upper, start }) };
}

function expectCertified(result, optimum, sense = 1) {
  const allowance = 1e-6 * Math.max(1, Math.abs(optimum));
  expect(result.status).toBe('optimal');
  expect(Math.abs(result.objective - optimum)).toBeLessThanOrEqual(allowance);
  expect(sense * result.certificate.bound).toBeLessThanOrEqual(sense * optimum);
  expect(sense * result.certificate.bound).toBeLessThanOrEqual(sense * result.objective);
  expect(result.certificate.gap).toBeLessThanOrEqual(1e-6);
}

/** Points in a square, as far apart as can be: its symmetries make it slow to certify. */
function spreadPoints(count = 8) {
  const { model, x } = boxed(2 * count, 0, 1, (j) => ((j * j + 1) % 17) / 17);
  const distance = model.var('distance', { lower: 0, upper: 2 });
  for (let i = 0; i < 2 * count; i += 2) {
    for (let j = 0; j < i; j += 2) {
      model.greaterEqual(expr`(${x[i]} - ${x[j]})^2 + (${x[i + 1]} - ${x[j + 1]})^2`, distance);
    }
  }
  return model.maximize(distance);
}

describe("the paper's problems", () => {
  test.each(appendix)('$name is certified in [−10, 10]ⁿ', ({ id, build, optimum }) => {
    const result = build(10).solve({ method: 'exact', timeLimit: 20 });
    if (id !== 511) expectCertified(result, optimum);
    expect(result.status).toBe('optimal');
    expect(result.certificate.bound).toBeLessThanOrEqual(optimum);
    expect(result.certificate.bound).toBeGreaterThan(optimum - 1e-3);
    expect(result.kkt).toBeLessThan(1e-6);
  });

  test.each(appendix.filter(({ id }) => id !== 509))(
    '$name is solved without bounds',
    ({ id, build, optimum }) => {
      const result = build().solve({ method: 'exact' });
      expect(result.status).toBe('optimal');
      expect(result.objective).toBeCloseTo(optimum, id === 511 ? 3 : 6);
      expect(result.kkt).toBeLessThan(1e-6);
    },
  );

  test('p509 has no global optimum without bounds: along its constraint f = x³/4 − 27x', () => {
    const result = paper(509).build().solve({ method: 'exact' });
    expect(result.objective).toBeLessThan(-1e6);
    expect(result.certificate).toBeUndefined();
  });
});

describe('the dual updates', () => {
  function expectPaperSteps({ history }, r0, h) {
    expect(history.length).toBeGreaterThan(2);
    let lambda = h(history[0].x).map(() => 0);
    history.slice(0, -1).forEach(({ x, r, t, multipliers }, k) => {
      expect(r).toBe(r0 * 2 ** k);
      expect(t).toBeCloseTo(Math.hypot(...h(x)), 9);
      lambda = h(x).map((value, i) => lambda[i] + (r * value) / t);
      lambda.forEach((value, i) => expect(multipliers[i]).toBeCloseTo(value, 6));
    });
    expect(history.at(-1).t).toBe(0);
  }

  test.each([true, false])(
    'follow the paper under branch and bound, safeguards %s',
    (safeguards) => {
      const result = paper(78)
        .build(10)
        .solve({ method: exact({ r0: 0.01, safeguards }) });
      expectPaperSteps(result, 0.01, ([a, b, c, d, e]) => [
        a * a + b * b + c * c + d * d + e * e - 10,
        b * c - 5 * d * e,
        a ** 3 + b ** 3 + 1,
      ]);
      expectCertified(result, paper(78).optimum);
    },
  );

  test('follow the paper under multistart', () => {
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    model.minimize(expr`cos(${x}) + cos(${y})`).equal(expr`${x} - ${y} - 1`);
    const result = model.solve({ method: exact({ r0: 0.01 }) });
    expectPaperSteps(result, 0.01, ([a, b]) => [a - b - 1]);
    expect(result.objective).toBeCloseTo(-2 * Math.cos(0.5), 7);
    const duals = result.history.map(({ dual }) => dual);
    duals.slice(1).forEach((dual, k) => expect(dual).toBeGreaterThan(duals[k] - 1e-6));
  });

  test('never lower the dual value, which stays below the bound', () => {
    let rises = 0;
    for (const { build } of paperProblems.filter(({ id }) => id !== 56)) {
      const { history, certificate } = build(10).solve({ method: exact({ r0: 1e-3 }) });
      history.forEach(({ dual, bound }, k) => {
        expect(dual).toBeLessThanOrEqual(bound);
        if (k > 0) expect(dual).toBeGreaterThanOrEqual(history[k - 1].dual);
        if (k > 0 && dual > history[k - 1].dual) rises++;
      });
      expect(history.at(-1)).toMatchObject(certificate);
    }
    expect(rises).toBeGreaterThan(20);
  });
});

describe('certificates', () => {
  test('among 11⁵ local minima', () => {
    const { model, x } = boxed(5, -5.12, 5.12, 3.3);
    const shifted = x.map((v) => v.sub(0.3));
    model.minimize(sum(shifted, (v) => expr`${v}^2 - 10 * cos(2 * pi * ${v})`));
    expect(model.solve().objective).toBeGreaterThan(-40);
    expectCertified(model.solve({ method: 'exact' }), -50);
  });

  test("among the hundreds of Shubert's function", () => {
    const { model, x } = boxed(2, -10, 10, 0);
    const waves = (v) => sum([1, 2, 3, 4, 5], (k) => cos(v.mul(k + 1).add(k)).mul(k));
    model.minimize(waves(x[0]).mul(waves(x[1])));
    expectCertified(model.solve({ method: 'exact' }), -186.7309088);
  });

  test('in a well a millionth of the box wide', () => {
    const { model, x } = boxed(2, -10, 10);
    const well = exp(expr`-((${x[0]} - 7.3)^2 + (${x[1]} + 4.1)^2) / 1e-10`);
    model.minimize(expr`(${x[0]}^2 + ${x[1]}^2) / 100 - 2 * ${well}`);
    expectCertified(model.solve({ method: 'exact' }), 0.701 - 2);
  });

  test('with inequalities, when maximising, and with the right multiplier', () => {
    const { model, x } = boxed(2, -2, 3, -1);
    model.maximize(expr`${x[0]} * ${x[1]} + ${x[0]} + ${x[1]}`);
    model.lessEqual(expr`${x[0]}^2 + ${x[1]}^2`, 2);
    const result = model.solve({ method: 'exact' });
    expectCertified(result, 3, -1);
    expect(result.multipliers[0]).toBeCloseTo(-1, 6);
  });

  test('at a kink, which the local solves handle too', () => {
    const { model, x } = boxed(2, -3, 4);
    model.minimize(abs(x[0].sub(1 / 3)).add(max(x[1].mul(2), x[1].neg().add(1))));
    const result = model.solve({ method: 'exact' });
    expectCertified(result, 2 / 3);
    expect(result.message).not.toMatch(/not passed the KKT test/);
    const plain = model.solve({ method: exact({ safeguards: false }) });
    expectCertified(plain, 2 / 3);
    expect(plain.message).toMatch(/not passed the KKT test/);
  });

  test('across a jump, and past a branch that is undefined', () => {
    const { model, x } = boxed(1, -2, 3);
    model.minimize(ifElse([x[0], '>', 1], log(x[0]).add(1), x[0].add(1).pow(2)));
    expectCertified(model.solve({ method: 'exact' }), 0);
  });

  test('up to the edge of a domain', () => {
    const { model, x } = boxed(3, 0, 1, 0.9);
    model.minimize(sum(x, (v) => v.mul(log(v)))).equal(sum(x), 1);
    expectCertified(model.solve({ method: 'exact' }), -Math.log(3));
    const root = boxed(1, -1, 4);
    root.model.minimize(sqrt(root.x[0]).sub(root.x[0].mul(0.4)));
    expectCertified(root.model.solve({ method: 'exact' }), 0);
  });

  test('for the parameters and bounds of each solve', () => {
    const { model, x } = boxed(1, -1, 2);
    const tilt = model.param('tilt', 0);
    model.minimize(expr`${tilt} * ${x[0]} - ${x[0]}^2`);
    expectCertified(model.solve({ method: 'exact' }), -4);
    tilt.set(3);
    x[0].set({ lower: -3 });
    expectCertified(model.solve({ method: 'exact' }), -18);
  });

  test('for equalities that agree only before their data are rounded', () => {
    const { model, x } = boxed(3, -2, 2);
    model.equal(x[0], 0.1).equal(x[1], 0.2).equal(x[0].add(x[1]), 0.3);
    model.minimize(expr`-(${x[2]} - 1)^2`);
    expectCertified(model.solve({ method: 'exact' }), -9);
  });

  test('for a constraint written in tiny units, and beside an unused variable', () => {
    const { model, x } = boxed(2, -2, 3);
    model.var('unused');
    model.minimize(sum(x)).equal(expr`1e-12 * (${x[0]}^2 + ${x[1]}^2)`, 2e-12);
    expectCertified(model.solve({ method: 'exact' }), -2);
  });

  test('for a convex quadratic in more variables than could be split', () => {
    const { model, x } = boxed(60, -4, 5);
    const chain = sum(x.slice(1), (v, j) => v.mul(x[j]));
    // The gradient vanishes where every variable is 1.
    const slopes = x.map((_, j) => (j === 0 || j === 59 ? 5 : 4));
    model.minimize(sum(x, (v, j) => v.mul(v).mul(3).sub(v.mul(slopes[j]))).sub(chain));
    expectCertified(model.solve({ method: exact({ maxBoxes: 20 }) }), -121);
  });

  test('for a point that misses an impossible constraint by less than the tolerance', () => {
    const { model, x } = boxed(3, -1, 1);
    model
      .equal(sum(x), 1)
      .equal(x[0].add(x[1]).add(x[2]).mul(2), 2 + 2e-9)
      .minimize(x[0]);
    expect(model.solve({ method: 'exact' }).status).toBe('optimal');
  });

  test('for a constraint that overflows in part of the box', () => {
    const { model, x } = boxed(2, -2, 3, 1);
    model.minimize(sin(x[0]).add(sin(x[0].mul(x[1])))).lessEqual(exp(x[0].mul(400)), 5);
    expectCertified(model.solve({ method: 'exact' }), -2);
  });

  test('never across a pole', () => {
    const { model, x } = boxed(1, -1, 2);
    const result = model.minimize(expr`1 / ${x[0]}`).solve({ method: exact({ maxBoxes: 500 }) });
    expect(result.status).not.toBe('optimal');
    expect(result.certificate).toBeUndefined();
  });

  test('of infeasibility', () => {
    const { model, x } = boxed(2, -3, 3);
    model.equal(expr`${x[0]}^2 + ${x[1]}^2`, 1, { name: 'circle' });
    model.greaterEqual(x[0].mul(x[1]), 0.501, { name: 'product' });
    const result = model.solve({ method: 'exact' });
    expect(result.status).toBe('infeasible');
    expect(result.message).toMatch(/^Proved.*"(circle|product)"/);
  });
});

describe('open bounds', () => {
  test('are derived for an objective variable, from the incumbent too', () => {
    const { model, x } = boxed(1, 0, 10);
    const z = model.var('z');
    model.minimize(z).greaterEqual(z, sin(x[0]).add(x[0].div(2)));
    expectCertified(model.solve({ method: 'exact' }), 0);
  });

  test('are derived from a polytope that no single row bounds', () => {
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    model
      .between(-1, x.add(y), 2)
      .between(-1, x.sub(y), 3)
      .maximize(expr`${x}^2 + ${y}^2`);
    expectCertified(model.solve({ method: 'exact' }), 6.5, -1);
  });

  test('are derived from how a polynomial grows', () => {
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    model.minimize(
      expr`4 * ${x}^2 - 2.1 * ${x}^4 + ${x}^6 / 3 + ${x} * ${y} - 4 * ${y}^2 + 4 * ${y}^4`,
    );
    expectCertified(model.solve({ method: 'exact' }), -1.0316284534);
  });

  test('are not needed where splitting rules the far parts out', () => {
    // A pool's quality is bounded only where something flows through it.
    const model = new Model();
    const [a, b, quality] = model.vars('x', 3, { lower: 0 });
    model.lessEqual(a.add(b), 100).equal(quality.mul(a.add(b)), a.mul(3).add(b));
    model.lessEqual(quality.mul(a.add(b)), a.add(b).mul(1.5)).maximize(a.mul(9).sub(b));
    expectCertified(model.solve({ method: 'exact' }), 150, -1);
  });

  test('that cannot be derived are named, and give a reproducible multistart', () => {
    const { model, x } = boxed(1, -1, 1);
    const angle = model.var('angle');
    model.minimize(sin(angle).add(cos(angle)).mul(x[0]));
    const [result, again] = [1, 2].map(() => model.solve({ method: 'exact', starts: 6, seed: 3 }));
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(-Math.SQRT2, 7);
    expect(result.certificate).toBeUndefined();
    expect(result.message).toMatch(/give finite bounds to "angle"\.$/);
    expect(again.optima).toEqual(result.optima);
  });

  test('are not closed by a polytope that is open on one side', () => {
    const model = new Model();
    const [x, y] = model.vars('x', 2, { lower: 0 });
    model.between(-1, x.sub(y), 1).minimize(sin(x).add(cos(y)));
    expect(model.solve({ method: 'exact', starts: 2 }).certificate).toBeUndefined();
  });
});

describe('as a Method', () => {
  function solveWaves(method) {
    const { model, x } = boxed(2, -5, 5, 4);
    model.minimize(expr`sin(3 * ${x[0]}) * ${x[1]} + ${x[0]}^2 / 10`);
    model.lessEqual(expr`1000 * (${x[0]}^2 + ${x[1]}^2)`, 9000);
    const { objective, innerIterations, certificate } = model.solve({ method });
    return { objective, innerIterations, certificate };
  }

  test('a renamed copy still searches globally', () => {
    const result = solveWaves({ ...exact(), name: 'mine' });
    expect(result.certificate.gap).toBeLessThanOrEqual(1e-6);
    expect(result).toEqual(solveWaves('exact'));
  });

  test('its iterate and safeguards are those of joint', () => {
    const { iterate, safeguards } = exact({ safeguards: false });
    const delegating = { name: 'mine', safeguards, iterate };
    expect(solveWaves(delegating)).toEqual(solveWaves(joint({ safeguards: false })));
  });

  test('what a copy overrides applies to the local solves', () => {
    const plain = solveWaves(exact({ safeguards: false }));
    expect(plain.innerIterations).not.toBe(solveWaves('exact').innerIterations);
    const { iterate } = joint({ safeguards: false });
    expect(solveWaves({ ...exact(), safeguards: false, iterate })).toEqual(plain);
  });
});

describe('limits', () => {
  function expectBoundSoFar(result, status) {
    // The best spread of 8 points has a squared distance of 2 − √3.
    expect(result.status).toBe(status);
    expect(result.violation).toBeLessThan(1e-6);
    expect(result.certificate.bound).toBeGreaterThan(2 - Math.sqrt(3));
    expect(result.certificate.gap).toBeCloseTo(result.certificate.bound - result.objective, 12);
  }

  test('on boxes returns the best point and the bound so far', () => {
    const result = spreadPoints().solve({ method: exact({ maxBoxes: 5 }) });
    expectBoundSoFar(result, 'iteration-limit');
    expect(result.message).toMatch(/limit of 5 boxes/);
  });

  test('on time ends the search', () => {
    expect(spreadPoints().solve({ method: 'exact', timeLimit: 0.1 }).status).toBe('time-limit');
    expect(spreadPoints().solve({ method: 'exact', timeLimit: 0 }).status).toBe('time-limit');
  });

  test('on iterations counts outer iterations', () => {
    const result = paper(78)
      .build(10)
      .solve({ method: exact({ r0: 0.01 }), maxIterations: 2 });
    expect([result.status, result.iterations]).toEqual(['iteration-limit', 2]);
  });

  test('a long step reports its gap outside the history, and can be aborted', async () => {
    const controller = new AbortController();
    const result = await spreadPoints().solveAsync({
      method: 'exact',
      signal: controller.signal,
      onIteration: ({ provisional, gap }) => {
        if (provisional && gap > 0) setTimeout(() => controller.abort());
      },
    });
    expectBoundSoFar(result, 'aborted');
    expect(result.history.some(({ provisional }) => provisional)).toBe(false);
  });

  test('a model too large for a proof is still solved', () => {
    const { model, x } = boxed(10_000, -1, 2);
    const result = model
      .minimize(sum(x, (v) => v.sub(1).pow(2).mul(v.add(5))))
      .solve({ method: 'exact' });
    expect(result.objective).toBeCloseTo(0, 6);
    expect(result.isGlobal).toBe(false);
    expect(result.message).toMatch(/too large for a proof/);
  });

  test('options are checked', () => {
    for (const options of [{ r0: 0 }, { gap: 0 }, { maxBoxes: 1.5 }, { boxes: 1 }]) {
      expect(() => exact(options)).toThrow(OptionError);
    }
  });
});
