import { abs, dot, exact, expr, fit, log, max, Model, ModelError, norm, sum } from 'sharpopt';
import { exportNl, readNl } from 'sharpopt/nl';
import { assertEveryMethod, assertFeasible, assertKkt } from 'sharpopt/testing';
import { describe, expect, test } from 'vitest';
import { marketSplit } from './models.js';

/** The relaxation has 2.6 trucks. With 3, the load is held to its limit. */
function fleet() {
  const model = new Model();
  const trucks = model.var('trucks', { integer: true, lower: -0.5, upper: 12.7, start: 7.3 });
  const load = model.var('load');
  const limit = model.param('limit', 1);
  model.minimize(expr`(${trucks} - 2.6)^2 + (${load} - ${trucks})^2 / 100`);
  model.lessEqual(load, limit, { name: 'limit' });
  return { model, trucks, load, limit };
}

describe('declarations', () => {
  test('every kind of family takes the flags, and a binary has its bounds cut to [0, 1]', () => {
    const model = new Model();
    model.var('n', { integer: true, lower: 2 });
    model.vars('b', 1, { binary: true, upper: 7 });
    model.vars('k', ['a'], { binary: true, lower: 1 });
    model.matrix('m', 1, 1, { integer: true, binary: false });
    expect(String(model).split('\n').slice(2)).toEqual([
      '  n >= 2, integer, start 0',
      '  0 <= b[0] <= 1, binary, start 0',
      '  "k[a]" == 1, binary, start 0',
      '  m[0][0], integer, start 0',
    ]);
  });

  test('set switches integrality between solves', () => {
    const { model, trucks } = fleet();
    expect(model.solve().x[0]).toBe(3);
    trucks.set({ integer: false });
    expect(model.solve().x[0]).toBeCloseTo(2.61 / 1.01, 6);
    trucks.set({ binary: true }).set({ upper: 9 });
    expect(model.solve().x[0]).toBe(1);
  });

  test('bad flags are refused, and leave no variable behind', () => {
    const model = new Model();
    expect(() => model.var('n', { integer: 1 })).toThrow(
      /integer of the variable .n. .*true or false/,
    );
    expect(() => model.vars('b', 2, { binary: true, lower: 2 })).toThrow(ModelError);
    expect(model.variables).toEqual([]);
    expect(() => model.solve({ relax: 'yes' })).toThrow(/relax/);
  });
});

describe('results', () => {
  test('every method agrees, and only exact gives a certificate', () => {
    const results = assertEveryMethod(fleet().model, { objective: 0.2, values: [3, 1] });
    for (const { method, x, certificate, isGlobal } of results) {
      expect(x[0]).toBe(3);
      expect(certificate !== undefined).toBe(method === 'exact');
      expect(isGlobal).toBe(true);
    }
  });

  test('multipliers and sensitivities are those with the integers fixed', () => {
    const { model, trucks, load, limit } = fleet();
    const result = model.solve();
    expect(result.multiplier('limit')).toBeCloseTo(0.04, 7);
    expect(result.boundMultiplier(trucks)).toBeCloseTo(-0.84, 7);
    expect(result.sensitivity([trucks, load], limit)).toEqual([0, expect.closeTo(1, 7)]);
    expect(result.summary()).toMatch(/trucks +3 +integer/);
  });

  test('relax drops integrality, for the assertions too', () => {
    const { model } = fleet();
    const [result] = assertEveryMethod(model, { values: [2.61 / 1.01, 1] }, { relax: true });
    expect(() => assertFeasible(model, result)).toThrow(
      /integer variable .trucks. is 2.58.*not whole/,
    );
    expect(() => assertKkt(model, model.solve(), { relax: true })).toThrow(/slope/);
  });

  test("a result's JSON is a warm start, and the first point of the next search", () => {
    const { model } = fleet();
    const warmStart = JSON.parse(JSON.stringify(model.solve()));
    const result = model.solve({ warmStart, maxIterations: 0 });
    expect([result.status, result.x[0]]).toEqual(['iteration-limit', 3]);
  });

  test('a parameter of a fit may be whole', () => {
    const t = [1, 2, 3, 4, 5];
    const y = t.map((v, k) => 2 * v ** 3 * (1 + 0.01 * (-1) ** k));
    const found = fit('y = a * t^n', {
      data: { t, y },
      parameters: { a: 1, n: { integer: true, start: 1, lower: 0, upper: 6 } },
    });
    expect([found.status, found.values.n]).toEqual(['optimal', 3]);
    expect(found.standardErrors.a).toBeGreaterThan(0);
  });

  test('integrality survives a .nl file, in every group of the format', () => {
    const model = new Model();
    const kinds = [{ integer: true, lower: -3 }, { binary: true }, { lower: 0.5 }];
    const [linear, inObjective, inRow, inBoth] = ['l', 'o', 'c', 'b'].map((group) =>
      kinds.map((kind, k) => model.var(`${group}${k}`, kind)),
    );
    const squares = (list) => sum([...list, ...inBoth], (v) => v.pow(2));
    model.minimize(squares(inObjective).add(sum(linear))).lessEqual(squares(inRow), 9);
    const { nl, col } = exportNl(model);
    expect(nl.split('\n')[6]).toMatch(/^ 1 1 2 2 2\t/);
    const read = readNl(nl, { col });
    expect(read.variables.map(({ name }) => name).join(' ')).toBe(
      'b2 b0 b1 c2 c0 c1 o2 o0 o1 l2 l1 l0',
    );
    for (const { name, kind } of model.variables) expect(read.variable(name).kind).toBe(kind);
  });
});

describe.each(['joint', 'exact'] as const)('%s', (method) => {
  test('keeps a big M from letting a closed site ship', () => {
    const model = new Model();
    const open = model.vars('open', 2, { binary: true });
    const flow = model.vars('flow', 2, { lower: 0 });
    model.minimize(dot([500, 800], open).add(dot([3, 1], flow))).greaterEqual(sum(flow), 100);
    model.lessEqualEach(
      flow,
      open.map((v) => v.mul(1e9)),
    );
    const result = model.solve({ method });
    expect([result.status, ...result.value(open)]).toEqual(['optimal', 1, 0]);
    expect(result.objective).toBeCloseTo(800, 4);
  });

  test('needs no bounds on an integer', () => {
    const model = new Model();
    const [a, b] = model.vars('n', 2, { integer: true });
    const result = model
      .minimize(expr`(${a} - 123456.4)^2 + (${a} + 3 * ${b} - 0.2)^2`)
      .solve({ method });
    expect([result.status, ...result.x]).toEqual(['optimal', 123456, -41152]);
  });

  test('tells points apart in tiny units', () => {
    const model = new Model();
    const [a, b] = model.vars('n', 2, { integer: true, lower: 0, upper: 40 });
    model.minimize(expr`1e-9 * ((${a} - 7.4)^2 + 3 * (${a} - ${b} + 2.5)^2 + ${b} / 10)`);
    expect(model.solve({ method }).x).toEqual([7, 9]);
  });

  test('handles kinks, norms and a domain', () => {
    const model = new Model();
    const n = model.var('n', { integer: true, lower: 0, upper: 9 });
    const x = model.var('x');
    model.minimize(abs(x.sub(0.5)).add(max(n, 2).div(3)).sub(log(n))).lessEqual(norm([x, n]), 5);
    const result = model.solve({ method });
    expect([result.status, result.x[0]]).toEqual(['optimal', 3]);
    expect(result.objective).toBeCloseTo(1 - Math.log(3), 6);
  });

  test('finds that only fractions would do', () => {
    const model = new Model();
    const [a, b] = model.vars('n', 2, { integer: true });
    const result = model.equal(a.mul(4).sub(b.mul(6)), 1).solve({ method });
    expect(result.status).toBe('infeasible');
    expect(result.message).toMatch(/^Proved/);
    expect(result.isGlobal).toBe(true);
    a.set({ lower: 0.2, upper: 0.8 });
    expect(model.solve({ method }).message).toMatch(/no whole number .* "n\[0\]"/);
  });

  test('finds that an integer runs away', () => {
    const model = new Model();
    const n = model.var('n', { integer: true, lower: 0 });
    const x = model.var('x', { lower: 0, upper: 1 });
    expect(model.maximize(n.add(x)).solve({ method }).status).toBe('unbounded');
  });

  test('returns its best point when aborted, and reports it on the way', async () => {
    const controller = new AbortController();
    const model = marketSplit();
    let reported = NaN;
    const result = await model.solveAsync({
      method,
      signal: controller.signal,
      onIteration: ({ provisional, objective, gap }) => {
        if (!provisional || !(gap > 0)) return;
        reported = objective;
        controller.abort();
      },
    });
    expect(result.status).toBe('aborted');
    expect(result.objective).toBeLessThanOrEqual(reported + 1e-6);
    assertFeasible(model, result);
  });

  test('returns whole numbers even with no time at all', () => {
    const { status, x } = fleet().model.solve({ method, timeLimit: 0 });
    expect([status, x[0]]).toEqual(['time-limit', 7]);
  });
});

test('exact stops at its limit on boxes with a point and a bound', () => {
  const model = marketSplit();
  const result = model.solve({ method: exact({ maxBoxes: 20 }) });
  expect(result.status).toBe('iteration-limit');
  expect(result.certificate.bound).toBeLessThan(result.objective);
  assertKkt(model, result);
});

test('a model too large for a relaxation is searched by local solves alone', () => {
  const model = new Model();
  const n = model.var('n', { integer: true });
  const t = model.column(
    't',
    Float64Array.from({ length: 200_001 }, (_, k) => 3.4 + (k % 3) - 1),
  );
  model.minimize(sum(t.sub(n).pow(2)));
  for (const method of ['joint', 'exact'] as const) {
    const { status, x, certificate } = model.solve({ method });
    expect([status, x[0], certificate]).toEqual(['optimal', 3, undefined]);
  }
});

test('starts lists the optima that its dives reach', () => {
  const model = new Model();
  const n = model.var('n', { integer: true, lower: 1, upper: 3 });
  const x = model.var('x', { start: 9 });
  model.minimize(expr`5 * sin(3 * ${x}) + (${x} - ${n})^2 / 10 + ${n}`);
  const { objective, optima } = model.solve({ starts: 20 });
  expect(objective).toBeCloseTo(-3.967563, 5);
  expect(optima.length).toBeGreaterThan(1);
  expect(optima[0].objective).toBeCloseTo(objective, 8);
});
