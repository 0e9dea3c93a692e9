import type { DerivativeEnclosure } from '../../interval/derivatives.js';
import { point, REALS, type Interval } from '../../interval/interval.js';

/**
 * The end of a variable's range to which any feasible point of the box can slide, staying feasible
 * and getting no worse. All the reals if neither end is proved to be such.
 */
export function bestFace(enclosure: DerivativeEnclosure, variable: number): Interval {
  const { ranges, gradients, program } = enclosure;
  const { objective, rows, limits } = program;
  const slopeOf = (node: number): Interval =>
    enclosure.isSmooth(node) ? gradients[node][variable] : REALS;
  const canSlide = (direction: number): boolean =>
    slopeOf(objective).scale(direction).upper <= 0 &&
    rows.every((row, i) => {
      const change = slopeOf(row).scale(direction);
      return (
        enclosure.isDefined(row) &&
        (change.upper <= 0 || ranges[row].upper <= limits[i].upper) &&
        (change.lower >= 0 || ranges[row].lower >= limits[i].lower)
      );
    });
  if (canSlide(-1)) return point(ranges[variable].lower);
  return canSlide(1) ? point(ranges[variable].upper) : REALS;
}
