export const TWO_OVER_ROOT_PI: number = 2 / Math.sqrt(Math.PI);

/** Below this the series is short; above it the continued fraction is. */
const SERIES_LIMIT = 2;
/** Enough for double precision at `SERIES_LIMIT`, where the fraction converges slowest. */
const FRACTION_DEPTH = 60;
/** erfc(6) is below half the spacing of doubles under 1. */
const SATURATION = 6;

/** The error function, to a few units in the last place. */
export function erf(x: number): number {
  const size = Math.abs(x);
  if (size < SERIES_LIMIT) return series(x);
  return Math.sign(x) * (size < SATURATION ? 1 - complement(size) : 1);
}

/** 2/√π · exp(−x²) · Σ 2ᵏx²ᵏ⁺¹/(2k + 1)!!, whose terms have one sign and so never cancel. */
function series(x: number): number {
  const square = x * x;
  let total = x;
  for (let term = x, odd = 3; Math.abs(term) > (Number.EPSILON / 4) * Math.abs(total); odd += 2) {
    term *= (2 * square) / odd;
    total += term;
  }
  return TWO_OVER_ROOT_PI * Math.exp(-square) * total;
}

/** Laplace's continued fraction for erfc. */
function complement(x: number): number {
  let denominator = x;
  for (let k = FRACTION_DEPTH; k > 0; k--) denominator = x + k / 2 / denominator;
  return ((TWO_OVER_ROOT_PI / 2) * Math.exp(-x * x)) / denominator;
}
