import type { SymmetricPattern } from '../../linalg/factorization.js';
import type { SparsePattern } from '../../problem/problem.js';
import { ints } from '../../wasm/arena.js';
import type { StandardForm } from '../standard-form.js';

/** A pattern this long is worth giving back to the host after the analysis, which an arena cannot do. */
const LONG = 1e6;

/** Where each of the values of a `KktMatrix` stands. */
export function kktPattern({ problem, n, m }: StandardForm): SymmetricPattern {
  const { hessianPattern, jacobianPattern, linkCount } = problem;
  const primalCount = n + linkCount;
  const size = primalCount + m + linkCount;
  const jacobianStart = size + hessianPattern.columns.length;
  const linkStart = jacobianStart + jacobianPattern.columns.length;
  const count = linkStart + linkCount;
  const [rows, columns] = [0, 1].map(() => (count < LONG ? ints(count) : new Int32Array(count)));
  // @wasm
  for (let i = 0; i < size; i++) rows[i] = columns[i] = i;
  columns.set(hessianPattern.columns, size);
  columns.set(jacobianPattern.columns, jacobianStart);
  listRows(hessianPattern, 0, rows.subarray(size));
  listRows(jacobianPattern, primalCount, rows.subarray(jacobianStart));
  for (let k = 0; k < linkCount; k++) {
    rows[linkStart + k] = primalCount + m + k;
    columns[linkStart + k] = n + k;
  }
  return { size, rows, columns };
}

function listRows({ starts }: SparsePattern, firstRow: number, rows: Int32Array): void {
  // @wasm
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let e = starts[i]; e < starts[i + 1]; e++) rows[e] = firstRow + i;
  }
}
