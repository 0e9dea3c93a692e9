/** Its multiples spread evenly and never fall in step, so a sample keeps a periodic signal's look. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** One row from each of `count` equal stretches, or all of them if there are no more. */
export function sampleRows(rowCount: number, count: number): number[] {
  if (rowCount <= count) return Array.from({ length: rowCount }, (_, row) => row);
  return Array.from({ length: count }, (_, k) =>
    Math.floor(((k + ((k * GOLDEN_RATIO) % 1)) * rowCount) / count),
  );
}
