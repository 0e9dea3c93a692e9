import { isPerRow } from '../../expression/column.js';
import type { Variable } from '../../expression/symbols.js';
import { angleOf, isFrequency, type Path } from './paths.js';
import { SAME_VALLEY, type Projection, type Trial } from './projection.js';
import type { Sample } from './sample.js';

/** Whole turns come off a large phase with a rounding error, which this many steps remove. */
const MENDING_STEPS = 3;

/**
 * Many points may give the same curve. This picks the one that people would write, with positive widths,
 * frequencies and amplitudes, and with phases near 0. A cost below `rounding` is an exact fit.
 */
export function usualForm(
  sample: Sample,
  projection: Projection,
  paths: ReadonlyMap<Variable, readonly Path[]>,
  from: Trial,
  rounding: number,
): Trial {
  let best = from;
  const phases = [...paths].flatMap(([variable, own]) => {
    const angle = own.some(isFrequency) ? undefined : own.map(angleOf).find(Boolean);
    return angle ? [{ variable, index: variable.index, angle }] : [];
  });
  const isPhase = (index: number): boolean => phases.some((phase) => phase.index === index);
  const negatives = (variables: readonly Variable[], { x }: Trial): number =>
    variables.filter(({ index }) => x[index] < 0 && !isPhase(index)).length;
  const consider = (x: Float64Array, isBetter: (trial: Trial) => boolean): void => {
    if (
      [...paths.keys()].some(({ index, lower, upper }) => !(x[index] >= lower && x[index] <= upper))
    )
      return;
    const trial = projection.descend(x, MENDING_STEPS);
    if (trial.cost <= (1 + SAME_VALLEY) * from.cost + rounding && isBetter(trial)) best = trial;
  };

  for (const { index } of paths.keys()) {
    for (const partner of [undefined, ...phases]) {
      if (best.x[index] >= 0 || isPhase(index)) break;
      const x = best.x.with(index, -best.x[index]);
      if (partner) x[partner.index] *= -1;
      consider(x, (trial) => trial.x[index] > 0);
    }
  }
  for (const { variable, index, angle } of phases) {
    const angleAt = (value: number): number =>
      sample.partsAt(best.x.with(index, value), sample.size >> 1)(angle);
    const far = Math.abs(best.x[index]) || 1;
    const period = (2 * Math.PI * far) / (angleAt(far) - angleAt(0));
    // A shift in time, as in sin(w * (t - t0)), is best determined in the middle of the data.
    const isShift = (paths.get(variable) as Path[]).some((path) => {
      const links = path.slice(
        0,
        path.findIndex(({ role }) => role === 'angle'),
      );
      return links.some(({ node, role }) => role === 'factor' && isPerRow(node));
    });
    const wrapped = (value: number): Float64Array => {
      const turns = isShift ? angleAt(value) / (2 * Math.PI) : value / period;
      return best.x.with(index, value - period * Math.round(turns));
    };
    consider(wrapped(best.x[index]), () => true);
    consider(
      wrapped(best.x[index] + period / 2),
      (trial) => negatives(projection.linear, trial) < negatives(projection.linear, best),
    );
  }
  return best;
}
