/** A host collects garbage for a long time before it refuses a memory, so it is not asked again soon. */
const REST_AFTER_REFUSAL: number = 10_000;
let resting: number = 0;

/** A page reports each refused attempt as a violation, so one refusal is final. */
let mayCompile: boolean = true;

/** Absent with no WebAssembly or no SIMD, under a Content-Security-Policy, or on a main thread that refuses the size. */
export function compileWasm(
  binary: string | Uint8Array<ArrayBuffer>,
): WebAssembly.Module | undefined {
  if (!mayCompile) return undefined;
  try {
    return new WebAssembly.Module(typeof binary === 'string' ? decode(binary) : binary);
  } catch {
    mayCompile = false;
    return undefined;
  }
}

/** Runs what creates a memory, unless the host refuses. Soon after that, only a caller that insists gets a try. */
export function tryReserving<Value>(create: () => Value, insist: boolean): Value | undefined {
  if (resting > 0 && !insist) {
    resting--;
    return undefined;
  }
  try {
    return create();
  } catch {
    // Each memory reserves address space, of which hosts have a limited supply.
    resting = REST_AFTER_REFUSAL;
    return undefined;
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Node 20 implements atob in slow JavaScript.
  if (typeof Buffer === 'function') return Buffer.from(base64, 'base64');
  return Uint8Array.from(atob(base64), (character: string): number => character.charCodeAt(0));
}
