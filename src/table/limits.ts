import { LimitError } from '../errors.js';

/** A fit takes about 250 MB for each million rows, so these keep it within a few gigabytes. */
const LIMITS = { bytes: 250_000_000, lines: 5_000_000, columns: 10_000, cells: 50_000_000 };

export function checkLimit(counted: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[counted]) return;
  throw new LimitError(
    `The table has more than ${LIMITS[counted].toLocaleString('en')} ${counted}, which is the limit. Read a part of it.`,
  );
}
