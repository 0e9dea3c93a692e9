import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Model, abs, exp, expr, log, max, norm, parse, sin, sum, sumSquares } from 'sharpopt';
import { exportNl, readNl } from 'sharpopt/nl';
import { assertDerivatives, assertKkt, assertSolution } from 'sharpopt/testing';
import { compile } from '../../../src/compile/compile.js';
import { Op } from '../../../src/operators/operators.js';
import { grid, lineThrough, normalNoise } from '../../fit/noise.js';
import { expectNear, LOCAL_METHODS } from '../../solve/support.js';
import { derivativesAt } from '../dense.js';
import { follow, points, recipes } from '../random-expression.js';

afterEach(() => vi.unstubAllGlobals());

function line(xs = [0, 1, 2, 3], ys = [1, 3, 4, 8]) {
  const model = new Model();
  const [a, b] = [
    model.var('a', { lower: -50, upper: 50 }),
    model.var('b', { lower: -50, upper: 50 }),
  ];
  const { x, y } = model.columns({ x: xs, y: ys });
  const residual = y.sub(a.mul(x).add(b));
  return { model: model.minimize(sumSquares(residual)), a, b, x, y, residual };
}

function expectSameDerivatives(model, x) {
  const [looped, written] = [model.compile(), compile(model.snapshot())].map((problem) =>
    Object.values(derivativesAt(problem, x)).flat(3),
  );
  if (written.every((value) => Math.abs(value) < 1e6)) expectNear(looped, written, 1e-7);
}

describe('a sum over rows', () => {
  it('has the value and derivatives of the same sum written out', () => {
    let loops = 0;
    fc.assert(
      fc.property(recipes(8), points(3), (recipe, x) => {
        const model = new Model();
        const t = model.column('t', [0.3, 1.1, 0.7]);
        const nodes = follow(recipe, [t, ...model.vars(3)]);
        model.minimize(sin(sum(sum(nodes.slice(-3)).add(t))));
        loops += Number(model.compile().graph.ops.includes(Op.Total));
        expectSameDerivatives(model, x);
      }),
      { seed: 5, numRuns: 150 },
    );
    expect(loops).toBeGreaterThan(50);
  });

  it('is stored once, however many rows it has', () => {
    const nodes = (count) =>
      line(grid(count, 0, 1), grid(count, 2, 3)).model.compile().graph.ops.length;
    expect(nodes(100_000)).toBe(nodes(4));
  });

  it.each([...LOCAL_METHODS, 'exact'])('is solved by %s', (method) => {
    const { model } = line();
    const result = model.solve({ method });
    assertSolution(result, { values: { a: 2.2, b: 0.7 }, objective: 1.8 });
    assertKkt(model, result);
  });

  it('takes new values without recompiling, and leaves earlier results as they were', () => {
    const { model, x, y, residual } = line();
    const [compiled, first] = [model.compile(), model.solve()];
    y.set([5, 4, 3, 2]);
    assertSolution(model.solve({ warmStart: first }), { values: { a: -1, b: 5 } });
    expect(model.compile()).toBe(compiled);
    expectNear(first.rows(residual), [0.3, 0.1, -1.1, 0.7], 1e-9);
    expect(first.value(sumSquares(residual))).toBeCloseTo(1.8);

    x.set([0, 1]);
    expect(() => model.solve()).toThrow('The columns "y" and "x" differ in length: 4 and 2 rows');
    assertSolution(model.set({ x, y }, { x: [0, 1], y: [1, 4] }).solve(), {
      values: { a: 3, b: 1 },
    });
  });

  it('may hold parameters, other sums, and many variables', () => {
    const noise = normalNoise(1);
    const model = new Model();
    const weights = model.vars('w', 30);
    const features = weights.map((_, j) => model.column(`x${j}`, grid(80, 0, 1).map(noise)));
    const shift = model.param('shift', 0.5);
    const score = sum(weights, (w, j) => w.mul(features[j]));
    const centred = score.sub(sum(score).div(80));
    model.minimize(
      sum(expr`softplus(${centred} + ${shift}) - ${features[0]} * ${score} / 9`).add(
        sumSquares(weights),
      ),
    );
    expectSameDerivatives(
      model,
      weights.map(() => noise() / 10),
    );

    const result = model.solve();
    shift.set(0.5001);
    const rate = (model.solve().x[0] - result.x[0]) / 1e-4;
    expect(result.sensitivity(weights[0], shift) / rate).toBeCloseTo(1, 3);
  });

  it('mixes with plain squares, and with fixed variables', () => {
    const times = grid(3000, 0, 4);
    const model = new Model();
    const [a, k] = [model.var('a', { lower: 3, upper: 3 }), model.var('k', { start: 40 })];
    const { t, y } = model.columns({ t: times, y: times.map((time) => 3 * Math.exp(-0.7 * time)) });
    model.minimize(sumSquares(a.mul(exp(k.mul(t).neg())).sub(y)).add(log(k.div(0.7)).pow(2)));
    assertSolution(model.solve(), { values: { k: 0.7 } });
  });

  it('has derivatives where a cell of 0 meets a root', () => {
    const times = [0, 1, 2, 3, 5, 8];
    const model = new Model();
    const [tau, k] = model.vars('p', 2, { start: 1 });
    const { t, y } = model.columns({
      t: times,
      y: times.map((time) => Math.exp(-((time / 3) ** 0.6))),
    });
    const residual = expr`exp(-(${t} / ${tau})^${k}) - ${y}`;
    assertSolution(model.minimize(sumSquares(residual)).solve(), { values: [3, 0.6] });
    assertSolution(model.minimize(sum(abs(residual))).solve(), { values: [3, 0.6] });
  });

  it('is written out where it has kinks, in files, and for the tests of derivatives', () => {
    const { model, residual } = line([0, 1, 2, 3, 4], [1, 3, 5, 40, 9]);
    assertDerivatives(model);
    const { slope } = lineThrough([0, 1, 2, 3, 4], [1, 3, 5, 40, 9]);
    expect(readNl(exportNl(model).nl).solve().x[0]).toBeCloseTo(slope);
    expect(model.minimize(norm(residual)).solve().x[0]).toBeCloseTo(slope);
    assertSolution(model.minimize(sum(abs(residual))).solve(), { values: [2, 1], objective: 33 });
  });

  it('names the row in which it is undefined', () => {
    const model = new Model();
    const scope = { a: model.var('a', { start: 1 }), t: model.column('t', [3, 2, -1, 4]) };
    const { status, message } = model.minimize(parse('sumSquares(log(t) - a)', scope)).solve();
    expect(status).toBe('evaluation-error');
    expect(message).toContain('log(-1) is NaN. That is in row 2 of the data.');
  });

  it('gives the same numbers where code generation is refused', async () => {
    vi.resetModules();
    const fresh = await import('sharpopt');
    const refuse = vi.fn(function () {
      throw new EvalError('Code generation from strings disallowed for this context');
    });
    const t = grid(600, 0, 2);
    const options = {
      data: { t, y: t.map((time) => Math.sin(time) + 1) },
      parameters: { a: 1, k: 1 },
    };
    const generated = fresh.fit('y = a * exp(k * t)', options);
    vi.stubGlobal('Function', refuse);
    const interpreted = fresh.fit('y = exp(k * t) * a + 0 * t^2 / k', options);
    vi.unstubAllGlobals();
    expect(refuse).toHaveBeenCalledTimes(1);
    expectNear(
      interpreted.covariance.flat().map((c) => c * 1e6),
      generated.covariance.flat().map((c) => c * 1e6),
      1e-9,
    );
    expectNear(interpreted.residuals, generated.residuals, 1e-9);
  });
});

describe('a constraint over columns', () => {
  it('stands for one in each row', () => {
    const { model, a, b, x, y } = line();
    const result = model.greaterEqual(a.mul(x).add(b), y, { name: 'above' }).solve();
    assertSolution(result, { values: [7 / 3, 1] });
    expect(result.multiplier('above').map((multiplier) => multiplier < 0)).toEqual([
      true,
      false,
      false,
      true,
    ]);
    expect(result.summary()).toMatch(/above\[2\] +4 +5.6666667 +Infinity +slack/);
    expect(String(model)).toContain('above[0] and on, for each row: a*x + b >= y\nvariables');

    const compiled = model.compile();
    y.set([1, 2, 3, 4]);
    assertSolution(model.solve(), { values: [1, 1] });
    expect(model.compile()).toBe(compiled);
    expect(() => y.set([1, 2])).toThrow('must keep its 4 rows, since the constraint "above"');
  });

  it('may have columns as its limits', () => {
    const model = new Model();
    const c = model.var('c');
    const { low, high } = model.columns(
      [
        { low: 1, high: 9, note: 'a' },
        { low: 2, high: 7 },
      ],
      ['low', 'high'],
    );
    assertSolution(model.between(low, c, high).maximize(c).solve(), {
      values: [7],
      multipliers: [0, -1],
    });
  });
});

it.each([
  [
    ({ model, residual }) => model.minimize(residual.pow(2)),
    'Add the rows up with sum or sumSquares',
  ],
  [({ model, x }) => model.equalEach([x], 1), 'one for each row of the column "x"'],
  [({ model, residual }) => model.solve().value(residual), 'Use rows(), or sum'],
  [({ model, a }) => model.solve().rows(a), 'an expression over columns'],
  [({ residual }) => max(residual), 'max does not run over rows'],
  [({ model, x }) => sum(x.add(model.column('z', [1]))), 'differ in length: 4 and 1 rows'],
  [({ model }) => model.column('a', [1]), 'The name "a" is already used'],
  [
    ({ x }) => x.set([1, 2, Infinity, 4]),
    'Row 2 of the column "x" must be a finite number, but is Infinity',
  ],
  [({ x }) => new Model().minimize(sum(x)).solve(), 'belongs to another model'],
  [({ x }) => sum(x.mul(new Model().var())), 'belong to different models'],
  [({ model }) => model.solve().value(model.param('late', 1)), '"late" was declared after'],
])('a misuse of columns is named: %#', (misuse, message) => {
  expect(() => misuse(line())).toThrow(message);
});
