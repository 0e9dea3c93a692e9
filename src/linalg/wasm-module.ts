import { compileWasm, tryReserving } from '../wasm/host.js';
import { WASM_BASE64 } from './generated/wasm-binary.js';
import { refuseMemory } from './memory-limit.js';
import type { Progress } from './portable/numeric/progress.js';

/** The exports of assembly/index.ts. Arrays are addresses in `memory`. */
export interface WasmExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  reserveFloats(length: number): number;
  analyse(
    size: number,
    count: number,
    rows: number,
    columns: number,
    block: number,
    memoryLimit: number,
  ): void;
  advance(last: Progress, values: number, pivotThreshold: number): Progress;
  positive(): number;
  negative(): number;
  entries(): number;
  solve(vector: number): void;
  solveRefined(rightHandSide: number, solution: number, tolerance: number): number;
}

let compiled: WebAssembly.Module | undefined;

/** A new instance with a memory of its own, or undefined where the host will not give one. */
export function instantiate(
  insist: boolean,
  checkpoint: () => void = (): void => {},
): WasmExports | undefined {
  const module = (compiled ??= compileWasm(WASM_BASE64));
  const imports = { host: { refuse: refuseMemory, checkpoint } };
  const instance = module && tryReserving(() => new WebAssembly.Instance(module, imports), insist);
  return instance?.exports as WasmExports | undefined;
}
