import type { Factorization, SymmetricPattern } from './factorization.js';
import { Progress } from './portable/numeric/progress.js';
import { Workspace } from './portable/workspace.js';
import type { WasmExports } from './wasm-module.js';

/** Copies vectors in and out of an instance that runs the portable factorisation. */
export class WasmFactorization implements Factorization {
  positive: number = 0;
  negative: number = 0;
  zero: number = 0;

  private readonly wasm: WasmExports;
  private readonly size: number;
  private readonly count: number;
  /** The workspace's block, through which the pattern, the values and the vectors all pass. */
  private readonly block: number;
  private values!: Float64Array;
  private vector!: Float64Array;

  constructor(wasm: WasmExports, pattern: SymmetricPattern, memoryLimit: number) {
    const { size, rows, columns } = pattern;
    this.wasm = wasm;
    this.size = size;
    this.count = rows.length;
    // Addresses past 2 GiB arrive negative.
    const block = wasm.reserveFloats(Math.max(this.count, Workspace.blockLength(size))) >>> 0;
    this.block = block;
    new Int32Array(wasm.memory.buffer, block, this.count).set(rows);
    new Int32Array(wasm.memory.buffer, block + rows.byteLength, this.count).set(columns);
    wasm.analyse(size, this.count, block, block + rows.byteLength, block, memoryLimit);
    this.attach();
  }

  get entries(): number {
    return this.wasm.entries();
  }

  factor(values: Float64Array, pivotThreshold: number): void {
    let progress = Progress.Abandoned;
    while (progress !== Progress.Finished)
      progress = this.advance(progress, values, pivotThreshold);
  }

  advance(last: Progress, values: Float64Array, pivotThreshold: number): Progress {
    if (last !== Progress.Paused) {
      this.values.set(values.length > this.count ? values.subarray(0, this.count) : values);
    }
    try {
      return this.wasm.advance(last, this.block, pivotThreshold);
    } finally {
      this.attach();
      this.positive = this.wasm.positive();
      this.negative = this.wasm.negative();
      this.zero = this.size - this.positive - this.negative;
    }
  }

  solve(vector: Float64Array): void {
    this.send(vector);
    this.wasm.solve(this.block);
    vector.set(this.vector);
  }

  solveRefined(rightHandSide: Float64Array, solution: Float64Array, tolerance: number): number {
    this.send(rightHandSide);
    const error = this.wasm.solveRefined(this.block, this.block, tolerance);
    solution.set(this.vector);
    return error;
  }

  private send(vector: Float64Array): void {
    this.vector.set(vector.length > this.size ? vector.subarray(0, this.size) : vector);
  }

  /** Growing the memory detaches its views. */
  private attach(): void {
    if (this.vector?.length > 0) return;
    const { buffer } = this.wasm.memory;
    this.values = new Float64Array(buffer, this.block, this.count);
    this.vector = new Float64Array(buffer, this.block, this.size);
  }
}
