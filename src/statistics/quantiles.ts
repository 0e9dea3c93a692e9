import { erf } from '../operators/erf.js';

/** From here on, the expansion of Student's quantile in the normal one is exact to about 10 digits. */
const MANY_DEGREES = 1000;

/** The t for which ±t holds this share of Student's distribution, which is the normal one for infinite degrees. */
export function studentQuantile(level: number, degrees: number): number {
  if (!(degrees > 0)) return NaN;
  if (degrees < MANY_DEGREES) {
    return Math.sqrt(degrees) * Math.tan(bisect((angle) => shareWithin(angle, degrees), level));
  }
  const z = Math.tan(bisect((angle) => erf(Math.tan(angle) / Math.SQRT2), level));
  // Abramowitz and Stegun, 26.7.5.
  const terms = [
    z,
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return terms.reduceRight((rest, term) => term + rest / degrees);
}

/** The share within t = √degrees · tan(angle), by Abramowitz and Stegun, 26.7.3 and 26.7.4. */
function shareWithin(angle: number, degrees: number): number {
  const cos = Math.cos(angle);
  const isOdd = degrees % 2 === 1;
  let sum = 0;
  for (let power = Number(isOdd), term = cos ** power; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cos * cos * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The angle, from 0 to a right one, at which an increasing function has the value. */
function bisect(increasing: (angle: number) => number, value: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let middle = high / 2; middle > low && middle < high; middle = (low + high) / 2) {
    if (increasing(middle) < value) low = middle;
    else high = middle;
  }
  return high;
}
