import { addScaled, dot, euclideanNorm, rescale } from '../../problem/vectors.js';

/** A column with less than this share of its length left depends on the earlier ones, up to rounding. */
const DEPENDENT = 1e-11;

/** R and Qᵀb of a QR factorisation. A dependent column has a row of zeros. */
export interface Triangle {
  /** By columns. */
  readonly columns: readonly Float64Array[];
  readonly target: Float64Array;
}

/** The modified Gram–Schmidt process. It turns the columns into Q, and the target into its residual. */
export function factorise(columns: readonly Float64Array[], target: Float64Array): Triangle {
  const triangle = columns.map((column, j) => {
    const entries = new Float64Array(columns.length);
    for (let i = 0; i < j; i++) entries[i] = removePart(column, columns[i]);
    const left = euclideanNorm(column);
    entries[j] = left <= DEPENDENT * euclideanNorm(entries) ? 0 : left;
    rescale(column, entries[j] && 1 / left);
    return entries;
  });
  return { columns: triangle, target: Float64Array.from(columns, (q) => removePart(target, q)) };
}

/** Takes the part along a unit vector out of a vector, and returns its size. */
export function removePart(vector: Float64Array, unit: Float64Array): number {
  const size = dot(vector, unit);
  addScaled(vector, -size, unit);
  return size;
}

/** The x for which b + Ax is shortest, with 0 for each dependent column. */
export function minimiser({ columns, target }: Triangle): Float64Array {
  const x = target.map((entry) => -entry);
  for (let j = x.length - 1; j >= 0; j--) {
    x[j] = columns[j][j] && x[j] / columns[j][j];
    for (let i = 0; i < j; i++) x[i] -= x[j] * columns[j][i];
  }
  return x;
}
