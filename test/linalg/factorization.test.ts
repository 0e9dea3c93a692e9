import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyse } from '../../src/linalg/analyse.js';
import {
  type Entry,
  gridSystem,
  laplacian,
  type Matrix,
  matrixOf,
  multiply,
  randomMatrix,
  randomNumbers,
  randomVector,
} from './matrices.js';
import { backwardError, denseSolve, eigenvalues, relativeDistance } from './reference.js';

const seeds = fc.noBias(fc.integer());
const sizes = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const thresholds = fc.constantFrom(1e-8, 1e-2, 0.5);

describe.each(['wasm', 'plain'] as const)('the %s kernel', (kernel) => {
  function factored(matrix: Matrix, threshold = 1e-8) {
    const factorization = analyse(matrix, { kernel });
    factorization.factor(matrix.values, threshold);
    const { positive, negative, zero } = factorization;
    const solve = (b: Float64Array) => {
      const x = new Float64Array(matrix.size);
      return { x, error: factorization.solveRefined(b, x, 1e-15) };
    };
    return { factorization, inertia: [positive, negative, zero], solve };
  }

  function expectAccurate(matrix: Matrix, inertia: number[], threshold = 1e-8) {
    const result = factored(matrix, threshold);
    expect(result.inertia).toEqual(inertia);
    const b = multiply(matrix, randomVector(matrix.size, randomNumbers(1)));
    expect(backwardError(matrix, result.solve(b).x, b)).toBeLessThan(1e-12);
    return result.factorization;
  }

  it('agrees with a dense solve and with the signs of the eigenvalues', () => {
    const property = fc.property(
      seeds,
      sizes(1, 90),
      sizes(0, 4),
      thresholds,
      (seed, size, perRow, threshold) => {
        const random = randomNumbers(seed);
        const matrix = randomMatrix(size, perRow, random(), random);
        const spectrum = eigenvalues(matrix);
        fc.pre(spectrum.every((value) => Math.abs(value) > 1e-5));
        const { inertia, solve } = factored(matrix, threshold);
        const positive = spectrum.filter((value) => value > 0).length;
        expect(inertia).toEqual([positive, size - positive, 0]);
        const b = randomVector(size, random);
        const { x, error } = solve(b);
        expect(relativeDistance(x, denseSolve(matrix, b))).toBeLessThan(1e-9);
        expect(error).toBeLessThan(1e-14);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 120 });
  });

  it('is indifferent to a symmetric scaling over twenty orders of magnitude', () => {
    const property = fc.property(seeds, sizes(2, 150), (seed, size) => {
      const random = randomNumbers(seed);
      const matrix = randomMatrix(size, 2, 0.3, random);
      const scale = randomVector(size, random).map((power) => 10 ** (10 * power));
      const values = matrix.values.map(
        (v, k) => v * scale[matrix.rows[k]] * scale[matrix.columns[k]],
      );
      const b = randomVector(size, random);
      const { inertia, solve } = factored({ ...matrix, values }, 1e-2);
      expect(inertia).toEqual(factored(matrix, 0.5).inertia);
      const x = solve(b.map((value, i) => value * scale[i])).x.map((value, i) => value * scale[i]);
      expect(relativeDistance(x, denseSolve(matrix, b))).toBeLessThan(1e-8);
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  it('solves interior-point systems whose diagonals span forty orders of magnitude', () => {
    const property = fc.property(seeds, sizes(2, 200), (seed, n) => {
      const random = randomNumbers(seed);
      const m = Math.ceil(n * random());
      const entries: Entry[] = [];
      for (let j = 0; j < n; j++) entries.push([j, j, 10 ** (40 * random() - 20)]);
      for (let i = n; i < n + m; i++) {
        entries.push([i, i, -(10 ** (random() < 0.8 ? -9 : 36 * random() - 16))]);
        for (let k = 0; k < 3; k++) entries.push([i, Math.floor(n * random()), 0.5 + random()]);
      }
      const matrix = matrixOf(n + m, entries);
      const { inertia, solve } = factored(matrix, 1e-2);
      expect(inertia).toEqual([n, m, 0]);
      expect(solve(multiply(matrix, randomVector(n + m, random))).error).toBeLessThan(1e-12);
    });
    fc.assert(property, { seed: 3, numRuns: 100 });
  });

  /** n variables, m independent constraints, and then three combinations of those. */
  function withRedundantRows(seed: number, n: number, h: number, d: number) {
    const random = randomNumbers(seed);
    const m = h === 0 ? n : Math.ceil(n / 2);
    const entries: Entry[] = [];
    for (let i = 0; i < m; i++)
      entries.push([n + i, i, 3 + random()], [n + i, Math.floor(n * random()), random()]);
    const jacobian = [...entries];
    for (let k = 0; k < 6; k++) {
      const source = n + Math.floor(m * random());
      const weight = 0.5 + random();
      for (const [i, j, value] of jacobian)
        if (i === source) entries.push([n + m + (k % 3), j, weight * value]);
    }
    for (let i = 0; i < n + m + 3; i++) entries.push([i, i, i < n ? h : -d]);
    return { m, matrix: matrixOf(n + m + 3, entries) };
  }

  it('counts redundant rows as zero and still solves a consistent system', () => {
    const property = fc.property(seeds, sizes(2, 60), fc.constantFrom(0, 1), (seed, n, h) => {
      const { m, matrix } = withRedundantRows(seed, n, h, 0);
      expectAccurate(matrix, [n, m, 3], 0.1);
    });
    fc.assert(property, { seed: 4, numRuns: 100 });
  });

  it('counts redundant rows as negative once they are regularised, however slightly', () => {
    const property = fc.property(
      seeds,
      sizes(2, 60),
      fc.constantFrom(0, 1),
      thresholds,
      (seed, n, h, threshold) => {
        const { m, matrix } = withRedundantRows(seed, n, h, 1e-16);
        expect(factored(matrix, threshold).inertia).toEqual([n, m + 3, 0]);
      },
    );
    fc.assert(property, { seed: 5, numRuns: 100 });
  });

  it('keeps the sign of tiny and huge decoupled pivots', () => {
    const diagonal = [1e-20, -1e-20, 1e300, -1e-300, 1, 0];
    const { inertia, solve } = factored(
      matrixOf(
        6,
        diagonal.map((value, i) => [i, i, value]),
      ),
    );
    expect(inertia).toEqual([3, 2, 1]);
    expect(
      relativeDistance(solve(Float64Array.from(diagonal)).x, Float64Array.of(1, 1, 1, 1, 1, 0)),
    ).toBeLessThan(1e-15);
  });

  it.each([0, 1, 100])('factors the zero matrix of size %i', (size) => {
    const { inertia, solve } = factored(matrixOf(size, []));
    expect(inertia).toEqual([0, 0, size]);
    expect(solve(new Float64Array(size).fill(1))).toEqual({
      x: new Float64Array(size),
      error: Math.min(size, 1),
    });
  });

  it.each([NaN, Infinity, -Infinity])('reports %d as singular, and recovers', (bad) => {
    const matrix = laplacian(8, 8);
    const { factorization, solve } = factored(matrix);
    const ones = new Float64Array(64).fill(1);
    expect(solve(ones.with(3, bad)).error).toBe(Infinity);
    for (const at of [0, matrix.values.length - 1]) {
      factorization.factor(matrix.values.with(at, bad), 1e-8);
      expect(factorization.zero).toBe(64);
      expect(solve(ones).error).toBe(Infinity);
    }
    factorization.factor(matrix.values, 1e-8);
    expect(solve(ones).error).toBeLessThan(1e-15);
  });

  it.each([[[5000]], [[40, 40]], [[9, 9, 9]]])(
    'pairs zero diagonals on a %j grid without much fill',
    (sides) => {
      for (const d of [0, 1e-14, 1e-9]) {
        const matrix = gridSystem(0, d, ...sides);
        const { entries } = expectAccurate(matrix, [matrix.size / 2, matrix.size / 2, 0]);
        expect(entries).toBeLessThan(2 * analyse(matrix).entries);
      }
    },
  );

  it('keeps the inertia when rising thresholds force a new order', () => {
    const matrix = gridSystem(1e-7, 1e-7, 30, 30);
    const { factorization, solve } = factored(matrix, 1e-10);
    const b = randomVector(matrix.size, randomNumbers(7));
    for (const threshold of [1e-8, 1e-4, 1e-2, 1e-2, 0.4, 1e-10]) {
      factorization.factor(matrix.values, threshold);
      expect([factorization.positive, factorization.negative]).toEqual([900, 900]);
      if (threshold >= 1e-4) expect(backwardError(matrix, solve(b).x, b)).toBeLessThan(1e-14);
    }
  });

  it('gives finite solutions whatever the finite entries', () => {
    const property = fc.property(
      seeds,
      sizes(1, 120),
      fc.constantFrom(0, 20, 308),
      (seed, size, range) => {
        const random = randomNumbers(seed);
        const matrix = randomMatrix(size, 2, 0.7, random);
        const values = matrix.values.map((v) =>
          random() < 0.6 ? 0 : Math.sign(v) * 10 ** (range * (2 * random() - 1)),
        );
        const { x, error } = factored({ ...matrix, values }).solve(randomVector(size, random));
        expect(x.every(Number.isFinite)).toBe(true);
        expect(error).toBeGreaterThanOrEqual(0);
      },
    );
    fc.assert(property, { seed: 8, numRuns: 200 });
  });

  it('does not let tiny pivots pile up at a dense row', () => {
    const n = 5000;
    const entries: Entry[] = [];
    for (let j = 0; j < n; j++) entries.push([j, j, 1e-12], [n, j, 1 + j / n]);
    expect(expectAccurate(matrixOf(n + 1, entries), [n, 1, 0]).entries).toBeLessThan(5 * n);
    const flat = matrixOf(
      n + 1,
      entries.filter(([row]) => row === n),
    );
    expect(expectAccurate(flat, [1, 1, n - 1]).entries).toBeLessThan(5 * n);
  });

  it('returns the unrefined solution when that is within the tolerance', () => {
    const matrix = gridSystem(1e-7, 1e-7, 12, 12);
    const { factorization, solve } = factored(matrix, 1e-10);
    const b = randomVector(matrix.size, randomNumbers(6));
    const [plain, loose] = [b.slice(), b.slice()];
    factorization.solve(plain);
    const error = factorization.solveRefined(b, loose, 1);
    expect(loose).toEqual(plain);
    expect(error / backwardError(matrix, plain, b)).toBeCloseTo(1, 2);
    expect(solve(b).error).toBeLessThan(error / 100);
  });
});
