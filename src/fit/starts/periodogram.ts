/** The transform is padded to this many times the data's span, so that a peak is met near its top. */
const OVERSAMPLING = 4;
/** Enough for 32,000 cycles, in about 20 ms. */
const LONGEST_TRANSFORM = 1 << 18;
/** Uneven rows resolve frequencies as high as their closer gaps do: those at this quantile. */
const CLOSE_GAPS = 0.2;
const MOST_PEAKS = 8;

export interface Spectrum {
  /** Angular frequencies, the strongest first. */
  readonly peaks: readonly number[];
  /** One cycle over the span, and Nyquist's frequency. */
  readonly range: readonly [lowest: number, highest: number];
}

/**
 * The periodogram of values at any times, each moved to the nearest point of a fine grid. If they are an
 * irregular sample of `rowCount` rows, they resolve the frequencies that all the rows do.
 */
export function spectrumOf(times: Float64Array, values: Float64Array, rowCount: number): Spectrum {
  const sorted = times.toSorted();
  const span = sorted[sorted.length - 1] - sorted[0];
  const gaps = sorted
    .slice(1)
    .map((time, k) => time - sorted[k])
    .filter((gap) => gap > 0)
    .sort();
  const gap = (gaps[Math.floor(CLOSE_GAPS * gaps.length)] * times.length) / rowCount;
  const steps = rowCount > times.length ? Math.min(rowCount, span / gap) : span / gap;
  if (!(steps < Infinity)) return { peaks: [], range: [NaN, NaN] };
  const length = Math.min(LONGEST_TRANSFORM, 2 ** Math.ceil(Math.log2(2 * OVERSAMPLING * steps)));
  const [real, imaginary] = [new Float64Array(length), new Float64Array(length)];
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  times.forEach((time, row) => {
    const point = Math.round((((time - sorted[0]) / span) * length) / OVERSAMPLING);
    real[reverseBits(point, length)] += values[row] - mean;
  });
  for (let half = 1; half < length; half *= 2) joinHalves(real, imaginary, half);

  const last = Math.min(length / 2, Math.floor((OVERSAMPLING * steps) / 2));
  const power = real.subarray(0, last + 1).map((part, k) => part ** 2 + imaginary[k] ** 2);
  const peaks: number[] = [];
  for (let k = 1; k < last; k++) {
    const weakest = peaks.length < MOST_PEAKS ? 0 : power[peaks[MOST_PEAKS - 1]];
    if (power[k] <= Math.max(power[k - 1], power[k + 1], weakest)) continue;
    peaks[Math.min(peaks.length, MOST_PEAKS - 1)] = k;
    peaks.sort((a, b) => power[b] - power[a]);
  }
  const frequency = (k: number): number => (2 * Math.PI * k) / (OVERSAMPLING * span);
  return { peaks: peaks.map(frequency), range: [frequency(OVERSAMPLING), frequency(last)] };
}

function reverseBits(index: number, length: number): number {
  let reversed = 0;
  for (let bit = 1; bit < length; bit *= 2) reversed = 2 * reversed + (index & bit ? 1 : 0);
  return reversed;
}

/** One stage of Cooley and Tukey's fast Fourier transform, whose input is in bit-reversed order. */
function joinHalves(real: Float64Array, imaginary: Float64Array, half: number): void {
  const turnReal = Math.cos(Math.PI / half);
  const turnImaginary = -Math.sin(Math.PI / half);
  for (let first = 0; first < real.length; first += 2 * half) {
    let cos = 1;
    let sin = 0;
    for (let i = first, j = first + half; i < first + half; i++, j++) {
      const a = cos * real[j] - sin * imaginary[j];
      const b = cos * imaginary[j] + sin * real[j];
      real[j] = real[i] - a;
      imaginary[j] = imaginary[i] - b;
      real[i] += a;
      imaginary[i] += b;
      const next = cos * turnReal - sin * turnImaginary;
      sin = cos * turnImaginary + sin * turnReal;
      cos = next;
    }
  }
}
