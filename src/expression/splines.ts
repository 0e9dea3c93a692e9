// The slopes at the points of a table, from which a cubic Hermite curve is built.

/** The slope of each straight piece between neighbouring points. */
export function secantsOf(xs: readonly number[], ys: readonly number[]): number[] {
  return xs.slice(1).map((x, k) => (ys[k + 1] - ys[k]) / (x - xs[k]));
}

/**
 * Fritsch and Butland's weighted harmonic means, with which the curve rises or falls between two points
 * as they do. Each end takes its secant, so the curve goes on beyond it as the straight one would.
 */
export function monotoneSlopes(xs: readonly number[], secants: readonly number[]): number[] {
  return xs.map((x, k) => {
    const [left, right] = [secants[k - 1], secants[k]];
    if (left === undefined || right === undefined) return left ?? right;
    if (Math.sign(left) * Math.sign(right) <= 0) return 0;
    const [before, after] = [x - xs[k - 1], xs[k + 1] - x];
    return (3 * (before + after)) / ((2 * after + before) / left + (after + 2 * before) / right);
  });
}

/** Those of the natural spline, which has no curvature at its ends and so joins the straight lines beyond them smoothly. */
export function naturalSlopes(xs: readonly number[], secants: readonly number[]): number[] {
  const weights = secants.map((_, k) => 1 / (xs[k + 1] - xs[k]));
  const diagonal: number[] = [];
  const slopes: number[] = [];
  // The system is tridiagonal and diagonally dominant, so it needs no pivoting.
  xs.forEach((_, k) => {
    const [before, after] = [weights[k - 1] ?? 0, weights[k] ?? 0];
    const factor = k > 0 ? before / diagonal[k - 1] : 0;
    const right = 3 * (before * (secants[k - 1] ?? 0) + after * (secants[k] ?? 0));
    diagonal.push(2 * (before + after) - factor * before);
    slopes.push(right - factor * (slopes[k - 1] ?? 0));
  });
  for (let k = xs.length - 1; k >= 0; k--)
    slopes[k] = (slopes[k] - (weights[k] ?? 0) * (slopes[k + 1] ?? 0)) / diagonal[k];
  return slopes;
}
