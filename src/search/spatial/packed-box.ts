import { Interval } from '../../interval/interval.js';
import type { Box } from '../../interval/program.js';

/** Each variable's two ends, which take a fraction of the memory of intervals. */
export type PackedBox = readonly number[];

/** A waiting node with its array, and two doubles for each variable. */
const BYTES_PER_BOX = 144;
const BYTES_PER_VARIABLE = 16;

export function bytesPerBox(variableCount: number): number {
  return BYTES_PER_BOX + BYTES_PER_VARIABLE * variableCount;
}

export function packBox(box: Box): PackedBox {
  const ends = new Array<number>(2 * box.length).fill(0.5);
  box.forEach(({ lower, upper }, j) => {
    ends[2 * j] = lower;
    ends[2 * j + 1] = upper;
  });
  return ends;
}

export function unpackBox(ends: PackedBox): Box {
  return Array.from(
    { length: ends.length / 2 },
    (_, j) => new Interval(ends[2 * j], ends[2 * j + 1]),
  );
}
