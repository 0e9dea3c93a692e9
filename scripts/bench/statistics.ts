/** The middle item by `key`, and the upper of the two if their number is even. */
export function medianBy<T>(items: readonly T[], key: (item: T) => number): T {
  return items.toSorted((a, b) => key(a) - key(b))[Math.floor(items.length / 2)];
}

export function median(values: readonly number[]): number {
  return medianBy(values, (value) => value);
}

/** A shift keeps the smallest values from weighing as much as the largest. */
export function geometricMean(values: readonly number[], shift: number = 0): number {
  const total = values.reduce((sum, value) => sum + Math.log(value + shift), 0);
  return Math.exp(total / values.length) - shift;
}
