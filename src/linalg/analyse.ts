import { OptionError } from '../errors.js';
import type { Factorization, SymmetricPattern } from './factorization.js';
import { DEFAULT_MEMORY_LIMIT, LARGEST_MEMORY_LIMIT } from './memory-limit.js';
import { Pattern } from './portable/ordering/pattern.js';
import { SparseFactorization } from './portable/sparse-factorization.js';
import { DENSE_SIZE } from './portable/symbolic/assembly-tree.js';
import { Workspace } from './portable/workspace.js';
import { WasmFactorization } from './wasm-factorization.js';
import { instantiate } from './wasm-module.js';

/** From this size on, WebAssembly is worth waiting for the host to free memory. */
const LARGE_SIZE: number = 2000;

export interface AnalysisOptions {
  /** Bytes that the factor and its workspace may take: 2 GiB by default, and at most 3 GiB. */
  readonly memoryLimit?: number;
  /** By default WebAssembly, except for tiny matrices. Where it is unavailable, always plain. */
  readonly kernel?: 'wasm' | 'plain';
  /** Called now and then in WebAssembly, during any long ordering. If it throws, the factorisation is of no more use. */
  readonly checkpoint?: () => void;
}

export interface AnalysedFactorization extends Factorization {
  /** Numbers stored in the factor: as predicted until the first `factor`, then as last found. */
  readonly entries: number;
}

/**
 * Orders and analyses a pattern, ready to factor any matrix that has it.
 * @throws LimitError if the factor would not fit the memory limit.
 */
export function analyse(
  pattern: SymmetricPattern,
  options: AnalysisOptions = {},
): AnalysedFactorization {
  const { size, rows, columns } = pattern;
  const { memoryLimit = DEFAULT_MEMORY_LIMIT, kernel = size > DENSE_SIZE ? 'wasm' : 'plain' } =
    options;
  if (!(memoryLimit > 0)) {
    throw new OptionError(`memoryLimit must be a positive number of bytes, not ${memoryLimit}.`);
  }
  if (rows.length !== columns.length) {
    throw new RangeError(`A pattern has ${rows.length} rows for ${columns.length} columns.`);
  }
  const limit = Math.min(memoryLimit, LARGEST_MEMORY_LIMIT);
  const wasm = kernel === 'wasm' ? instantiate(size >= LARGE_SIZE, options.checkpoint) : undefined;
  if (wasm) return new WasmFactorization(wasm, pattern, limit);
  const workspace = new Workspace(size, new Float64Array(Workspace.blockLength(size)));
  return new SparseFactorization(new Pattern(size, rows.length, rows, columns), workspace, limit);
}
