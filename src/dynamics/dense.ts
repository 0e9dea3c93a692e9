/** Solves small dense systems, by Gaussian elimination with partial pivoting. */
export class DenseSystem {
  /** By rows. `factor` overwrites it. */
  readonly matrix: Float64Array;
  private readonly pivots: Int32Array;

  constructor(private readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.pivots = new Int32Array(size);
  }

  /** A singular matrix gives solutions that are not finite. */
  factor(): void {
    const { matrix: a, size: n, pivots } = this;
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++)
        if (Math.abs(a[i * n + k]) > Math.abs(a[pivot * n + k])) pivot = i;
      pivots[k] = pivot;
      for (let j = k; j < n && pivot !== k; j++) {
        const entry = a[k * n + j];
        a[k * n + j] = a[pivot * n + j];
        a[pivot * n + j] = entry;
      }
      for (let i = k + 1; i < n; i++) {
        // Most states read few others, so most rows need nothing.
        if (a[i * n + k] === 0) continue;
        const factor = (a[i * n + k] /= a[k * n + k]);
        for (let j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
      }
    }
  }

  /** Overwrites the right-hand side with the solution. */
  solve(b: Float64Array): Float64Array {
    const { matrix: a, size: n, pivots } = this;
    for (let k = 0; k < n; k++) {
      const entry = b[pivots[k]];
      b[pivots[k]] = b[k];
      b[k] = entry;
      for (let i = k + 1; i < n && entry !== 0; i++) b[i] -= a[i * n + k] * entry;
    }
    for (let k = n - 1; k >= 0; k--) {
      let rest = b[k];
      for (let j = k + 1; j < n; j++) rest -= a[k * n + j] * b[j];
      b[k] = rest / a[k * n + k];
    }
    return b;
  }
}
