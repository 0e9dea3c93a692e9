import { WASM_BASE64 } from './generated/wasm-binary.js';
import { refuseMemory } from './memory-limit.js';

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
  tryFactor(values: number, pivotThreshold: number): number;
  positive(): number;
  negative(): number;
  entries(): number;
  solve(vector: number): void;
  solveRefined(rightHandSide: number, solution: number, tolerance: number): number;
}

/** Undefined until first needed; null where compiling failed, so that it is tried only once. */
let compiled: WebAssembly.Module | null | undefined;

/** A host collects garbage for a long time before it refuses a memory, so it is not asked again soon. */
const REST_AFTER_REFUSAL: number = 10_000;
let resting: number = 0;

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node 20 implements atob in slow JavaScript.
  if (typeof Buffer === 'function') return Buffer.from(base64, 'base64');
  return Uint8Array.from(atob(base64), (character: string): number => character.charCodeAt(0));
}

function compile(): WebAssembly.Module | null {
  try {
    return new WebAssembly.Module(decode(WASM_BASE64));
  } catch {
    // No WebAssembly, no SIMD, a Content-Security-Policy, or a main thread that refuses the size.
    return null;
  }
}

/**
 * A new instance with a memory of its own, or undefined where the host will not give one. Soon after
 * a refusal, only a caller that insists gets another try.
 */
export function instantiate(insist: boolean): WasmExports | undefined {
  if (resting > 0 && !insist) {
    resting--;
    return undefined;
  }
  if (compiled === undefined) compiled = compile();
  if (compiled === null) return undefined;
  try {
    const instance = new WebAssembly.Instance(compiled, { host: { refuse: refuseMemory } });
    return instance.exports as unknown as WasmExports;
  } catch {
    // Each memory reserves address space, of which hosts have a limited supply.
    resting = REST_AFTER_REFUSAL;
    return undefined;
  }
}
