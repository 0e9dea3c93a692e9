// What the module exports. An instance holds one factorisation; ../wasm-factorization.ts drives it.
import { Floats, Ints } from './memory';
import { SparseFactorization } from '../portable/sparse-factorization';

import { Pattern } from '../portable/ordering/pattern';
import { Workspace } from '../portable/workspace';

export { reserveFloats } from './memory';

let factorization = changetype<SparseFactorization>(0);

export function analyse(
  size: i32,
  count: i32,
  rows: Ints,
  columns: Ints,
  block: Floats,
  memoryLimit: f64,
): void {
  const pattern = new Pattern(size, count, rows, columns);
  factorization = new SparseFactorization(pattern, new Workspace(size, block), memoryLimit);
}

export function tryFactor(values: Floats, pivotThreshold: f64): bool {
  return factorization.tryFactor(values, pivotThreshold);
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
