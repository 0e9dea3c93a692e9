import { external, minimize, Model } from 'sharpopt';
import { describe, expect, test } from 'vitest';
import { eigenvectors } from '../../src/external/eigenvectors.js';
import { bowl, distance, hs71, HS71, rosenbrock, scatter, watched } from './helpers.js';

const trueValue = (f: (x: Float64Array) => number, x: number[]) => f(Float64Array.from(x));

describe('noise', () => {
  test.each([1e-9, 1e-6, 1e-3])('of %s is estimated, and the message states it', (size) => {
    const result = minimize((x) => bowl(x) + size * scatter(x), [0, 0]);
    expect(result.status).toBe('optimal');
    expect(trueValue(bowl, result.x)).toBeLessThan(5 * size);
    const stated = Number(/about (\S+) in the objective/.exec(result.message)?.[1]);
    expect(stated / size).toBeGreaterThan(0.3);
    expect(stated / size).toBeLessThan(10);
  });

  test.each([1e4, 1e5])('does not pass a bend in a valley of steepness %d for its end', (wall) => {
    const valley = ([x, y]) => wall * (y - x * x) ** 2 + (1 - x) ** 2;
    const { status, x } = minimize((at) => valley(at) + 1e-4 * scatter(at), [-1.2, 1]);
    // It may give up, as long as it has come near.
    expect(valley(x)).toBeLessThan(status === 'optimal' ? 5e-4 : 5e-3);
  });

  test('that is given is used', () => {
    const result = minimize((x) => bowl(x) + 1e-4 * scatter(x), [0, 0], { noise: 1e-4 });
    expect(result.status).toBe('optimal');
    expect(result.message).toContain('2.0e-4 in the objective');
    expect(trueValue(bowl, result.x)).toBeLessThan(5e-4);
  });

  test('ripples count as noise', () => {
    const result = minimize((x) => bowl(x) + 1e-5 * Math.sin(1e7 * (x[0] + 2 * x[1])), [0, 0]);
    expect(trueValue(bowl, result.x)).toBeLessThan(1e-4);
  });

  test('does not hide the floor of a narrow valley', () => {
    const valley = ([x, y]: Float64Array) => 1e5 * (x - y) ** 2 + 0.01 * (x + y - 4) ** 2;
    const result = minimize((x) => valley(x) + 1e-6 * scatter(x), [1, 1]);
    expect(result.status).toBe('optimal');
    expect(trueValue(valley, result.x)).toBeLessThan(1e-5);
  });

  test('in constraints is allowed for', () => {
    const model = new Model();
    const x = model.vars('x', 4, { start: [1, 5, 5, 1], lower: 1, upper: 5 });
    const f = watched((at) => hs71(at).map((value, k) => value + 1e-5 * scatter(at, k)));
    const [cost, product, squares] = external(f, x, { outputs: 3 });
    const result = model.minimize(cost).greaterEqual(product, 25).equal(squares, 40).solve();
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(HS71.objective, 3);
    expect(result.violation).toBeLessThan(1e-4);
    expect(f.points.flat().every((value) => value >= 1 && value <= 5)).toBe(true);
  });

  test('in an idle output does not widen the steps until a steep constraint is misread', () => {
    const sides = ([a, b]: Float64Array) => [0, 1e4 * a * b, Math.exp(-a) + Math.exp(-b)];
    for (let seed = 0; seed < 9; seed += 3) {
      const model = new Model();
      const x = model.vars('x', 2, { start: [0, 1] });
      const f = (at: Float64Array) => sides(at).map((v, k) => v + 1e-6 * scatter(at, seed + k));
      const [nothing, product, total] = external(f, x, { outputs: 3 });
      const result = model.minimize(nothing).equal(product, 1).equal(total, 1.0001).solve();
      expect(result.violation).toBeLessThan(1e-4);
    }
  });

  test('single precision is enough for a curved valley', () => {
    for (let k = 0; k < 8; k++) {
      const result = minimize((x) => Math.fround(1 + rosenbrock(x)), [-1.2 + k / 10, 1]);
      expect(trueValue(rosenbrock, result.x)).toBeLessThan(1e-5);
    }
  });
});

describe('where differences are useless', () => {
  test.each([1e-4, 0.01, 1, 10])('outputs rounded to %s reach their lowest step', (step) => {
    const result = minimize((x) => step * Math.round(bowl(x) / step), [-2, 4]);
    expect(result.objective).toBe(0);
  });

  test('inputs that the function rounds reach their best values', () => {
    expect(minimize((x) => bowl(x.map(Math.round)), [10, 10]).objective).toBe(0);
    const mixed = minimize(([x, y]) => (Math.floor(x) - 7) ** 2 + (y - 2) ** 2, [0.5, 0]);
    expect(mixed.objective).toBeLessThan(1e-6);
  });

  test('a rounded objective beside a smooth constraint is not optimal at its start', () => {
    const model = new Model();
    const x = model.vars('x', 2, { start: 0.1 });
    const f = ([a, b]: Float64Array) => [Math.round((a + b) / 4), a * a + b * b];
    const [cost, radius] = external(f, x, { outputs: 2 });
    const result = model.minimize(cost).lessEqual(radius, 400).solve();
    expect(result.objective).toBe(-7);
    expect(result.violation).toBeLessThan(1e-6);
  });

  test('a function that never changes is not optimal', () => {
    const result = minimize(() => 5, [1, 2]);
    expect(result.status).toBe('stalled');
    expect(result.message).toContain('same values at every point');
  });

  test.each([
    ['a corner', ([x, y]) => Math.abs(x - 1) + 2 * Math.abs(y + 2)],
    ['a ridge', ([x, y]) => 10 * Math.abs(x - y) + (x + y - 4) ** 2],
    ['a curved ridge', ([x, y]) => 10 * Math.abs(y - x * x) + (1 - x) ** 2],
  ] as [string, (x: Float64Array) => number][])('%s inside the box is followed down', (_, f) => {
    expect(minimize(f, [-1.2, 0.5]).objective).toBeLessThan(1e-5);
  });
});

describe('NaN', () => {
  test('shortens the step', () => {
    const f = watched(([x, y]) => x - Math.log(x) + Math.sqrt(y) + 1 / y);
    const result = minimize(f, [30, 30]);
    expect(f.points.some(([x, y]) => x < 0 || y < 0)).toBe(true);
    expect(result.status).toBe('optimal');
    expect(distance(result.x, [1, 2 ** (2 / 3)])).toBeLessThan(1e-5);
  });

  test('at scattered points does not stop the search', () => {
    const result = minimize((x) => (scatter(x) > 0.7 ? NaN : bowl(x)), [0.5, 0]);
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeLessThan(1e-9);
  });

  test('beyond an edge leaves the point near it, and claims nothing', () => {
    const result = minimize(([x, y]) => (x > 1 ? NaN : (x - 2) ** 2 + (y - 3) ** 2), [0, 0]);
    expect(result.status).toBe('stalled');
    expect(result.objective).toBeCloseTo(1, 3);
    expect(result.message).toContain('returns NaN');
  });

  test('at the start is an evaluation error that names the box', () => {
    const root = ([x]: Float64Array) => Math.sqrt(x);
    const result = minimize(root, [-5]);
    expect(result.status).toBe('evaluation-error');
    expect(result.message).toContain('The black box "root" returns NaN at the inputs [-5].');
  });
});

test('eigenvectors diagonalise a symmetric matrix', () => {
  const matrix = [Float64Array.of(4, 1, 2), Float64Array.of(1, 4, 0), Float64Array.of(2, 0, -1)];
  const { values, vectors } = eigenvectors(matrix);
  vectors.forEach((vector, k) => {
    const image = matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * vector[j], 0));
    expect(distance(image, [...vector.map((entry) => values[k] * entry)])).toBeLessThan(1e-13);
    expect(Math.hypot(...vector)).toBeCloseTo(1, 13);
  });
});
