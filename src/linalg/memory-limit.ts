import { LimitError } from '../errors.js';

const MEBIBYTE: number = 2 ** 20;

export const DEFAULT_MEMORY_LIMIT: number = 2048 * MEBIBYTE;
/** WebAssembly addresses 4 GiB, and the matrix and its analysis need room beside the factor. */
export const LARGEST_MEMORY_LIMIT: number = 3072 * MEBIBYTE;

function describe(bytes: number): string {
  return bytes < MEBIBYTE ? `${Math.ceil(bytes)} bytes` : `${(bytes / MEBIBYTE).toFixed(1)} MiB`;
}

export function refuseMemory(neededBytes: number, limitBytes: number): never {
  throw new LimitError(
    `Factoring the Newton matrix needs about ${describe(neededBytes)} of memory, ` +
      `and the limit is ${describe(limitBytes)}.`,
  );
}
