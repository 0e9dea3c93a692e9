import type { TimeScale } from './time-scale.js';

/** What is known of a column that was read from a file, beside its numbers. */
export interface ColumnSource {
  /** Among the file's columns, counted from 1. */
  readonly position: number;
  /** The line of each row, counted from 1. */
  readonly lines: Int32Array;
  /** What stood in the first few cells that hold no number, by row, as words of a message. */
  readonly faults: ReadonlyMap<number, string>;
  readonly unit?: string | undefined;
  /** Present if its cells were dates. */
  readonly timeScale?: TimeScale | undefined;
  /** What the reader decided about the whole table that its user should know. */
  readonly remarks: readonly string[];
}

/** By array, so that a table stays a plain object whose columns can be picked and renamed. */
const sources: WeakMap<object, ColumnSource> = new WeakMap();

export function sourceOf(values: object): ColumnSource | undefined {
  return sources.get(values);
}

export function setSource(values: Float64Array, source: ColumnSource): void {
  sources.set(values, source);
}
