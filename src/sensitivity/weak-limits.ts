import { seededRandom } from '../problem/random.js';
import { maximumNorm } from '../problem/vectors.js';
import type { ItemisedModel } from './itemised-model.js';
import type { KktSystem } from './kkt-system.js';
import { awayFromZero, UNCHANGED, type Doubt } from './probes.js';

/** The limits that a solution touches with no force: held in one system, and free in the other. */
export class WeakLimits {
  constructor(
    private readonly model: ItemisedModel,
    private readonly items: readonly number[],
    private readonly held: KktSystem,
    private readonly loose: KktSystem,
  ) {}

  /**
   * A weak limit that the change runs into pushes back on one side only. Its push may run the
   * solution into further weak limits, so the set grows until it is closed.
   */
  doubts(
    change: Float64Array,
    rates: Float64Array,
    size: number,
    difference: Float64Array,
  ): Doubt[] {
    const { model, loose } = this;
    const sizes = loose.sizesOfX(size);
    const pushing = new Set<number>();
    const reason = (): string =>
      `${model.describeLimits([...pushing])} ${pushing.size > 1 ? 'are' : 'is'} weakly active ` +
      '(touched, but with a zero multiplier), so the derivatives from the left and the right differ';
    const doubts: Doubt[] = [];
    let struck = this.movedBy(change, sizes, rates);
    while (struck.length > 0) {
      for (const item of struck) pushing.add(item);
      const direction = this.push(struck, size);
      doubts.push({ direction, reason });
      struck = this.movedBy(direction, sizes).filter((item) => !pushing.has(item));
    }
    return doubts.length > 0 ? [...doubts, { direction: difference, reason }] : doubts;
  }

  private movedBy(change: Float64Array, sizes: Float64Array, limitRates?: Float64Array): number[] {
    const { n, m } = this.model;
    const { jacobian } = this.loose.point;
    const [rowChanges, rowSizes] = [new Float64Array(m), new Float64Array(m)];
    jacobian.multiply(change, rowChanges);
    jacobian.rowSizes(sizes, rowSizes);
    return this.items.filter((item) => {
      if (item < n) return Math.abs(change[item]) > UNCHANGED * sizes[item];
      const gap = rowChanges[item - n] - (limitRates?.[item] ?? 0);
      return !(Math.abs(gap) <= UNCHANGED * rowSizes[item - n]);
    });
  }

  /** How x yields to random forces from these limits, brought to the size of the response. */
  private push(items: readonly number[], size: number): Float64Array {
    const { n, m } = this.model;
    const { loose, held } = this;
    const random = seededRandom(2);
    const forces = new Float64Array(n + m);
    for (const item of items) {
      forces[item] = awayFromZero(random) * (item < n ? 1 / loose.scales[item] : held.scales[item]);
    }
    const fromRows = new Float64Array(n);
    loose.point.jacobian.multiplyTransposed(forces.subarray(n), fromRows);
    const { z } = loose.solver.solve(loose.load((k) => (k < n ? forces[k] + fromRows[k] : 0)));
    const factor = size / (maximumNorm(z) || 1);
    return loose.changeInX(z).map((rate) => rate * factor);
  }
}
