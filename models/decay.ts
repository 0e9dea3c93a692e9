// Fits the lifetime of a glow to counts of photons. Counts are Poisson's, so each has its root as its error.
import { fit, type Fit } from 'sharpopt';

/** Made up: near 900·exp(−t / 4 ns) + 20, one for each nanosecond. */
export const COUNTS: number[] = [
  983, 729, 589, 473, 380, 274, 205, 183, 142, 115, 89, 78, 81, 50, 47, 41, 40, 27, 28, 35, 30, 33,
];

export function decay(counts: readonly number[]): Fit<'a' | 'tau' | 'background'> {
  return fit('counts = a * exp(-t / tau) + background', {
    data: { t: counts.map((_, bin) => bin * 1e-9), counts },
    parameters: { a: 1000, tau: { start: 1e-9, lower: 0 }, background: 0 },
    sigma: counts.map(Math.sqrt),
  });
}

export default (): Fit => decay(COUNTS);
