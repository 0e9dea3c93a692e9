/** Optima whose variables agree to this share are one. Flat minima are located no more closely. */
const SAME_POINT = 1e-3;

/** One of the distinct local optima that a multistart found. */
export interface Optimum {
  readonly objective: number;
  readonly x: readonly number[];
  /** How many starts ended here. */
  readonly count: number;
}

export class DistinctOptima {
  private readonly optima: Optimum[] = [];

  add({ x, objective }: Omit<Optimum, 'count'>): void {
    const { optima } = this;
    const isSame = (other: Optimum): boolean =>
      x.every(
        (value, j) => Math.abs(value - other.x[j]) <= SAME_POINT * Math.max(1, Math.abs(value)),
      );
    const index = optima.findIndex(isSame);
    if (index < 0) optima.push({ objective, x, count: 1 });
    else optima[index] = { ...optima[index], count: optima[index].count + 1 };
  }

  bestFirst(sense: number): Optimum[] {
    return this.optima.toSorted((a, b) => sense * (a.objective - b.objective));
  }
}
