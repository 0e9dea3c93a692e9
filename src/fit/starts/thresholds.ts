import type { Variable } from '../../expression/symbols.js';
import { clamp } from '../../problem/vectors.js';
import { balance, invert, isThreshold, type Path } from './paths.js';
import type { Projection, Trial } from './projection.js';
import type { Sample } from './sample.js';

/** A parameter in a comparison. The residuals jump as it passes a row, and no slope shows that. */
export interface Threshold {
  readonly variable: Variable;
  /** The distance between its values at the first and the last row that it can pass. */
  readonly span: number;
}

export function thresholdsOf(
  sample: Sample,
  paths: ReadonlyMap<Variable, readonly Path[]>,
  x: Float64Array,
): Threshold[] {
  return [...paths].flatMap(([variable, own]) => {
    const path = own.find(isThreshold);
    if (!path) return [];
    const level = path.findIndex(({ role }) => role === 'threshold');
    const places = Float64Array.from({ length: sample.size }, (_, row) => {
      const valueOf = sample.partsAt(x, row);
      return path
        .slice(0, level)
        .reduceRight((value, link) => invert(link, value, valueOf), balance(path[level], valueOf));
    })
      .filter(Number.isFinite)
      .sort();
    const span = places[places.length - 1] - places[0];
    return span > 0 ? [{ variable, span }] : [];
  });
}

/** A compass search, whose steps halve from one share of the span down to another. */
export function moveThresholds(
  projection: Projection,
  thresholds: readonly Threshold[],
  from: Trial,
  longest: number,
  shortest: number,
): Trial {
  let best = from;
  for (const { variable, span } of thresholds) {
    const { index, lower, upper } = variable;
    for (let share = longest; share >= shortest;) {
      const last = best;
      for (const step of [share * span, -share * span]) {
        const trial = projection.evaluate(
          last.x.with(index, clamp(last.x[index] + step, lower, upper)),
        );
        if (trial.cost < best.cost) best = trial;
      }
      if (best === last) share /= 2;
    }
  }
  return best;
}
