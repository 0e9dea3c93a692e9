/** Jacobi's method converges quadratically, so this many sweeps are ample. */
const MOST_SWEEPS = 30;

/** The eigenvalues and orthonormal eigenvectors of a small symmetric matrix, by Jacobi's rotations. */
export function eigenvectors(matrix: readonly Float64Array[]): {
  values: number[];
  vectors: Float64Array[];
} {
  const rows = matrix.map((row) => row.slice());
  const vectors = rows.map((row, i) => new Float64Array(row.length).with(i, 1));
  for (let sweep = 0, isDiagonal = false; sweep < MOST_SWEEPS && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < rows.length; p++) {
      for (let q = 0; q < p; q++) {
        const [a, b, off] = [rows[p][p], rows[q][q], rows[p][q]];
        if (!(Math.abs(off) > Number.EPSILON * Math.sqrt(Math.abs(a * b)))) continue;
        isDiagonal = false;
        const angle = Math.atan((2 * off) / (a - b)) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (const { [p]: first, [q]: second } of [rows, vectors]) {
          first.forEach((value, j) => {
            [first[j], second[j]] = [cos * value + sin * second[j], cos * second[j] - sin * value];
          });
        }
        for (const row of rows)
          [row[p], row[q]] = [cos * row[p] + sin * row[q], cos * row[q] - sin * row[p]];
        rows[p][q] = rows[q][p] = 0;
      }
    }
  }
  return { values: rows.map((row, i) => row[i]), vectors };
}
