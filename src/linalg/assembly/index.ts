// What the module exports. An instance holds one factorisation; ../wasm-factorization.ts drives it.
import { Floats, Ints } from './memory';
import { SparseFactorization } from '../portable/sparse-factorization';

import { Pattern } from '../portable/ordering/pattern';
import { Workspace } from '../portable/workspace';

export { reserveFloats } from './memory';

/** What an analysis and a factor with little fill take, for each row and each entry. */
const ROW_BYTES: u64 = 300;
const ENTRY_BYTES: u64 = 60;

let factorization = changetype<SparseFactorization>(0);

export function analyse(
  size: i32,
  count: i32,
  rows: Ints,
  columns: Ints,
  block: Floats,
  memoryLimit: f64,
): void {
  expectBytes(ROW_BYTES * size + ENTRY_BYTES * count);
  const pattern = new Pattern(size, count, rows, columns);
  factorization = new SparseFactorization(pattern, new Workspace(size, block), memoryLimit);
}

export function advance(last: i32, values: Floats, pivotThreshold: f64): i32 {
  return factorization.advance(last, values, pivotThreshold);
}

export function positive(): i32 {
  return factorization.positive;
}

export function negative(): i32 {
  return factorization.negative;
}

export function entries(): f64 {
  return factorization.entries;
}

export function solve(vector: Floats): void {
  factorization.solve(vector);
}

export function solveRefined(rightHandSide: Floats, solution: Floats, tolerance: f64): f64 {
  return factorization.solveRefined(rightHandSide, solution, tolerance);
}
