// What the module exports. An instance holds one factorisation; ../wasm-factorization.ts drives it.
import { Floats, Ints } from './memory';
import { SparseFactorization } from '../portable/sparse-factorization';

export { floats, ints } from './memory';

let factorization = changetype<SparseFactorization>(0);

export function analyse(size: i32, count: i32, rows: Ints, columns: Ints, memoryLimit: f64): void {
  factorization = new SparseFactorization(size, count, rows, columns, memoryLimit);
}

export function factor(values: Floats, pivotThreshold: f64): void {
  factorization.factor(values, pivotThreshold);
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
