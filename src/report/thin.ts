import type { Point, Sample } from './data.js';

export function shorten(value: Sample, digits: number): Sample {
  return value === null ? null : Number(value.toPrecision(digits));
}

/** Evenly spaced items, the first and last among them. */
export function thin<Item>(items: readonly Item[], most: number): readonly Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, index) => index % stride === 0 || index === items.length - 1);
}

/** The ends of a curve, and the lowest and highest point of each stretch, so that no spike is lost. */
export function thinCurve(points: readonly Point[], most: number): readonly Point[] {
  if (points.length <= most) return points;
  const stride = Math.ceil((2 * points.length) / most);
  const kept = new Set([0, points.length - 1]);
  for (let first = 0; first < points.length; first += stride) {
    let [lowest, highest] = [first, first];
    for (let k = first; k < Math.min(first + stride, points.length); k++) {
      if (points[k][1] < points[lowest][1]) lowest = k;
      if (points[k][1] > points[highest][1]) highest = k;
    }
    kept.add(lowest).add(highest);
  }
  return points.filter((_, k) => kept.has(k));
}
