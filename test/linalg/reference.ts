// Dense algorithms that share nothing with the factorisation under test.
import { type Matrix, multiply } from './matrices.js';

function toDense({ size, rows, columns, values }: Matrix) {
  const dense = Array.from({ length: size }, () => new Float64Array(size));
  values.forEach((value, k) => {
    dense[rows[k]][columns[k]] += value;
    if (rows[k] !== columns[k]) dense[columns[k]][rows[k]] += value;
  });
  return dense;
}

/** Gaussian elimination with partial pivoting. */
export function denseSolve(matrix: Matrix, rightHandSide: Float64Array) {
  const { size } = matrix;
  const a = toDense(matrix).map((row, i) => Float64Array.of(...row, rightHandSide[i]));
  for (let k = 0; k < size; k++) {
    for (let i = k; i < size; i++)
      if (Math.abs(a[i][k]) > Math.abs(a[k][k])) [a[i], a[k]] = [a[k], a[i]];
    for (let i = k + 1; i < size; i++) {
      const multiplier = a[i][k] / a[k][k];
      for (let j = k; j <= size; j++) a[i][j] -= multiplier * a[k][j];
    }
  }
  const x = new Float64Array(size);
  for (let i = size - 1; i >= 0; i--) {
    x[i] = x.reduce((sum, value, j) => sum - a[i][j] * value, a[i][size]) / a[i][i];
  }
  return x;
}

/** Cyclic Jacobi rotations. */
export function eigenvalues(matrix: Matrix) {
  const a = toDense(matrix);
  for (let rotated = true; rotated;) {
    rotated = false;
    for (let p = 0; p < a.length; p++) {
      for (let q = 0; q < p; q++) {
        if (Math.abs(a[p][q]) < 1e-12) continue;
        rotated = true;
        const angle = Math.atan((2 * a[p][q]) / (a[q][q] - a[p][p])) / 2;
        const cos = Math.cos(angle);
        const sin = Math.sin(angle);
        for (const row of a) {
          const old = row[p];
          row[p] = cos * old - sin * row[q];
          row[q] = sin * old + cos * row[q];
        }
        for (let j = 0; j < a.length; j++) {
          const old = a[p][j];
          a[p][j] = cos * old - sin * a[q][j];
          a[q][j] = sin * old + cos * a[q][j];
        }
      }
    }
  }
  return a.map((row, i) => row[i]);
}

/** The largest |b - Ax|ᵢ / (|A||x| + |b|)ᵢ. */
export function backwardError(matrix: Matrix, x: Float64Array, b: Float64Array) {
  const terms = multiply({ ...matrix, values: matrix.values.map(Math.abs) }, x.map(Math.abs));
  return multiply(matrix, x).reduce(
    (worst, value, i) =>
      Math.max(worst, Math.abs(b[i] - value) / (terms[i] + Math.abs(b[i]) + 1e-300)),
    0,
  );
}

export function relativeDistance(x: Float64Array, y: Float64Array) {
  const norm = (vector: Float64Array) => vector.reduce((most, v) => Math.max(most, Math.abs(v)), 0);
  return norm(x.map((value, i) => value - y[i])) / norm(y);
}
