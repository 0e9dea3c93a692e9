import * as tf from '@tensorflow/tfjs-core';
import { fromTf, Model } from 'sharpopt';
import { readNl, writeNl } from 'sharpopt/nl';
import { describe, expect, test } from 'vitest';
import { evaluateExpressions } from '../../src/compile/evaluate.js';
import { unary } from '../../src/expression/expression.js';
import { MODEL_OPERATIONS, OPERATIONS } from '../../src/operators/families.js';
import { Op, OPERATORS } from '../../src/operators/operators.js';

/** Sixteenths, so that differences of the linear operators are exact. */
const STEP = 1 / 16;
const GRID = Array.from({ length: 129 }, (_, k) => (k - 64) * STEP);
const SIGNS = { increasing: 1, decreasing: -1, convex: 1, concave: -1, linear: 0 };

const withArity = (arity, ops = OPERATIONS) =>
  ops.filter((op) => OPERATORS[op].arity === arity).map((op) => [OPERATORS[op].name, op]);
const holds = ([lower, upper], x) => lower <= x && x <= upper;

function hasPole(poles, from, to) {
  if (Array.isArray(poles)) return poles.some((pole) => holds([from, to], pole));
  return Math.ceil(from / poles.period - poles.phase) <= to / poles.period - poles.phase;
}

/** The sign of the slope that a monotonicity claims at x. */
function claimedSlope(monotonicity, x) {
  if (monotonicity === 'valley') return Math.sign(x);
  if (monotonicity === 'hill') return -Math.sign(x);
  if (typeof monotonicity === 'string') return SIGNS[monotonicity];
  const { period, phase } = monotonicity.peaks;
  return -Math.sign(Math.sin(2 * Math.PI * (x / period - phase)));
}

test('the order of Op gives the arity, as the hot loops assume', () => {
  for (const op of OPERATIONS) {
    expect(OPERATORS[op].arity).toBe(op === Op.Select ? 3 : op <= Op.Equal ? 2 : 1);
  }
});

describe.each(withArity(1))('the record of %s', (_, op) => {
  const { value, domain, poles, range, monotonicity, curvature, inverse, smoothness } =
    OPERATORS[op];
  const isRegular = (from, to) =>
    holds(domain, from) && holds(domain, to) && !hasPole(poles, from, to);
  const inside = GRID.filter((x) => isRegular(x - STEP, x + STEP));

  test('has its domain, poles and range', () => {
    for (const x of GRID) {
      expect(Number.isFinite(value(x)), `at ${x}`).toBe(isRegular(x, x));
      expect(holds(range, value(x)), `at ${x}`).toBe(holds(domain, x));
    }
    for (const end of range.filter(Number.isFinite)) {
      const gaps = [...GRID, ...domain].map((x) => Math.abs(value(x) - end));
      expect(gaps.some((gap) => gap < STEP ** 2)).toBe(true);
    }
  });

  test('has its monotonicity, curvature and smoothness', () => {
    for (const x of inside) {
      const [before, at, after] = [x - STEP, x, x + STEP].map((point) => value(point));
      expect((after - before) * claimedSlope(monotonicity, x)).toBeGreaterThanOrEqual(0);
      if (curvature === 'mixed' || x === 0) continue;
      const side = curvature.split('-').at(x < 0 ? 0 : -1);
      expect([0, SIGNS[side]], `at ${x}`).toContain(Math.sign(before + after - 2 * at));
    }
    const nudge = 2 ** -20;
    const isRough = (x) => Math.abs(value(x - nudge) + value(x + nudge) - 2 * value(x)) > nudge / 2;
    const rough = inside.filter(isRough);
    if (smoothness === 'jumps') expect(rough).not.toEqual([]);
    else expect(rough).toEqual(smoothness === 'kink' ? [0] : []);
  });

  if (inverse !== undefined) {
    test('has its inverse', () => {
      for (const x of inside.filter((x) => x > 0 || monotonicity !== 'valley')) {
        expect(OPERATORS[inverse].value(value(x))).toBeCloseTo(x, 10);
      }
    });
  }
});

test.each(withArity(2))('the record of %s agrees with its values', (_, op) => {
  const { value, domain, poles, range, monotonicity, curvature } = OPERATORS[op];
  const coarse = GRID.filter((x) => Number.isInteger(2 * x));
  const [firsts, seconds] = [0, 1].map((k) =>
    coarse.filter((x) => holds(domain[k], x) && !hasPole(poles[k], x, x)),
  );
  for (const [a, b] of firsts.flatMap((a) => seconds.map((b) => [a, b]))) {
    const at = value(a, b);
    expect(Number.isFinite(at) && holds(range, at)).toBe(true);
    [value(a + 1, b), value(a, b + 1)].forEach((next, k) => {
      if (monotonicity[k] === 'mixed') return;
      expect([0, SIGNS[monotonicity[k]]]).toContain(Math.sign(next - at) + 0);
    });
    if (curvature === 'mixed') continue;
    const bend = value(a + 1, b - 1) + value(a - 1, b + 1) - 2 * at;
    expect([0, SIGNS[curvature]]).toContain(Math.sign(bend) + 0);
  }
});

describe.each(withArity(1, MODEL_OPERATIONS))('%s', (name, op) => {
  const { value, domain, tfjs } = OPERATORS[op];
  const start = holds(domain, 0.3) ? 0.3 : 1.3;
  const valueOf = (expression) =>
    evaluateExpressions([expression], Float64Array.of(start), new Float64Array())[0];

  test('keeps its value through a .nl file', () => {
    const model = new Model();
    const copy = readNl(writeNl(model.minimize(unary(op, model.var()))));
    expect(valueOf(copy.definition().objective)).toBeCloseTo(value(start), 14);
  });

  if (tfjs.kernel !== undefined) {
    test("is tfjs's function of that name", () => {
      const x = new Model().var();
      const [traced] = fromTf((t) => tf[name](t), [x]);
      expect(String(traced)).toBe(String(unary(op, x)));
    });
  }
});
