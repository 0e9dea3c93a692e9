import type { SymmetricPattern } from '../../src/linalg/factorization.js';

export type Entry = [row: number, column: number, value: number];
export interface Matrix extends SymmetricPattern {
  values: Float64Array;
}

/** Uniform numbers in [0, 1) from a seed. */
export function randomNumbers(seed: number) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Adds a zero at every diagonal position, as the solver's patterns have. */
export function matrixOf(size: number, entries: Entry[]): Matrix {
  const all = entries.concat(Array.from({ length: size }, (_, i): Entry => [i, i, 0]));
  return {
    size,
    rows: Int32Array.from(all, (entry) => entry[0]),
    columns: Int32Array.from(all, (entry) => entry[1]),
    values: Float64Array.from(all, (entry) => entry[2]),
  };
}

/** Indefinite, with repeats, entries in both triangles, and a share of zero diagonals. */
export function randomMatrix(
  size: number,
  perRow: number,
  zeroShare: number,
  random: () => number,
) {
  const entries: Entry[] = [];
  for (let i = 0; i < size; i++) {
    if (random() >= zeroShare) entries.push([i, i, 2 * random() - 1]);
    if (i > 0) entries.push([i - 1, i, 1 + random()]);
    for (let k = 0; k < perRow; k++)
      entries.push([i, Math.floor(random() * size), 2 * random() - 1]);
  }
  return matrixOf(size, entries);
}

/** The edges of a grid with these numbers of points along its axes. */
export function gridEdges(...sides: number[]) {
  const size = sides.reduce((a, b) => a * b);
  const edges: Entry[] = [];
  let stride = 1;
  for (const side of sides) {
    for (let i = 0; i < size; i++)
      if (Math.floor(i / stride) % side > 0) edges.push([i, i - stride, -1]);
    stride *= side;
  }
  return { size, edges };
}

export function laplacian(...sides: number[]) {
  const { size, edges } = gridEdges(...sides);
  for (let i = 0; i < size; i++) edges.push([i, i, 2 * sides.length]);
  return matrixOf(size, edges);
}

/** [[hI, J], [J, -dI]] with J a grid's Laplacian: a discretised equation with no objective. */
export function gridSystem(h: number, d: number, ...sides: number[]) {
  const { size, edges } = gridEdges(...sides);
  const entries: Entry[] = [];
  for (const [i, j] of edges) entries.push([size + i, j, -1], [size + j, i, -1]);
  for (let i = 0; i < size; i++) {
    entries.push([i, i, h], [size + i, i, 2 * sides.length], [size + i, size + i, -d]);
  }
  return matrixOf(2 * size, entries);
}

export function multiply({ size, rows, columns, values }: Matrix, x: Float64Array) {
  const product = new Float64Array(size);
  values.forEach((value, k) => {
    product[rows[k]] += value * x[columns[k]];
    if (rows[k] !== columns[k]) product[columns[k]] += value * x[rows[k]];
  });
  return product;
}

export function randomVector(size: number, random: () => number) {
  return Float64Array.from({ length: size }, () => 2 * random() - 1);
}
