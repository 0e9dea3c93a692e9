import type { Factorization, SymmetricPattern } from './factorization.js';
import type { WasmExports } from './wasm-module.js';

/** Copies vectors in and out of an instance that runs the portable factorisation. */
export class WasmFactorization implements Factorization {
  positive: number = 0;
  negative: number = 0;
  zero: number = 0;

  private readonly wasm: WasmExports;
  private readonly size: number;
  private readonly count: number;
  private readonly valuesAddress: number;
  private readonly vectorAddress: number;
  private values!: Float64Array;
  private vector!: Float64Array;

  constructor(wasm: WasmExports, pattern: SymmetricPattern, memoryLimit: number) {
    const { size, rows, columns } = pattern;
    this.wasm = wasm;
    this.size = size;
    this.count = rows.length;
    // Addresses past 2 GiB arrive negative.
    this.vectorAddress = wasm.floats(size) >>> 0;
    this.valuesAddress = wasm.floats(this.count) >>> 0;
    // The pattern is needed only by the analysis, so it borrows the place of the values.
    const columnsAddress = this.valuesAddress + rows.byteLength;
    new Int32Array(wasm.memory.buffer, this.valuesAddress, this.count).set(rows);
    new Int32Array(wasm.memory.buffer, columnsAddress, this.count).set(columns);
    wasm.analyse(size, this.count, this.valuesAddress, columnsAddress, memoryLimit);
    this.attach();
  }

  get entries(): number {
    return this.wasm.entries();
  }

  factor(values: Float64Array, pivotThreshold: number): void {
    this.values.set(values.length > this.count ? values.subarray(0, this.count) : values);
    try {
      this.wasm.factor(this.valuesAddress, pivotThreshold);
    } finally {
      // Growing the memory detaches its views.
      if (this.vector.length !== this.size) this.attach();
      this.positive = this.wasm.positive();
      this.negative = this.wasm.negative();
      this.zero = this.size - this.positive - this.negative;
    }
  }

  solve(vector: Float64Array): void {
    this.send(vector);
    this.wasm.solve(this.vectorAddress);
    vector.set(this.vector);
  }

  solveRefined(rightHandSide: Float64Array, solution: Float64Array, tolerance: number): number {
    this.send(rightHandSide);
    const error = this.wasm.solveRefined(this.vectorAddress, this.vectorAddress, tolerance);
    solution.set(this.vector);
    return error;
  }

  private send(vector: Float64Array): void {
    this.vector.set(vector.length > this.size ? vector.subarray(0, this.size) : vector);
  }

  private attach(): void {
    const { buffer } = this.wasm.memory;
    this.values = new Float64Array(buffer, this.valuesAddress, this.count);
    this.vector = new Float64Array(buffer, this.vectorAddress, this.size);
  }
}
