import { addScaled, dot } from '../../problem/vectors.js';
import { IntegerList, NumberList } from '../../wasm/lists.js';
import { floats, lasting } from '../../wasm/arena.js';

/** The quantity that is always 0, the logarithm of 1. */
export const UNITY = 0;

/** The quantity of the unknown with that index. */
export function unknown(index: number): number {
  return index + 1;
}

/** A wish for this many bits less than the rest allow comes from a computed zero, such as 1e-17 … */
const OUTLIER = 5;
/** … and is dropped when the system is solved again. */
const MOST_ROUNDS = 3;
/** Conjugate gradients stop at this squared error, which leaves the faintest wish a tenth of a bit. */
const CONVERGED = 1e-6;
/** Large systems get the least number of iterations, and small ones about this much work. */
const LEAST_ITERATIONS = 10;
const WORK = 2e6;

/**
 * A least-squares problem in logarithms of magnitudes. After the unknowns, each quantity is made of
 * earlier ones: a product adds them up, and a sum is their mean and wishes each to be like it.
 */
export class LogSystem {
  private readonly starts: IntegerList;
  private readonly isSum: IntegerList;
  private readonly parts: IntegerList;
  /** A factor's exponent, and 1 for a term. */
  private readonly weights: NumberList;
  private readonly shifts: NumberList;
  private readonly wished: IntegerList;
  private readonly targets: NumberList;
  private readonly strengths: NumberList;

  /** Each has an entry for every quantity. */
  private readonly vectors: Float64Array[] = [];

  /** The counts are upper bounds. */
  constructor(
    private readonly unknowns: number,
    quantities: number,
    parts: number,
    wishes: number,
  ) {
    this.starts = new IntegerList(quantities + 1);
    this.isSum = new IntegerList(quantities);
    this.parts = new IntegerList(parts);
    this.weights = new NumberList(parts);
    this.shifts = new NumberList(parts);
    this.wished = new IntegerList(wishes);
    this.targets = new NumberList(wishes);
    this.strengths = new NumberList(wishes);
    this.starts.append(0);
  }

  clear(): void {
    const { isSum, parts, weights, shifts, wished, targets, strengths } = this;
    for (const list of [isSum, parts, weights, shifts, wished, targets, strengths]) list.length = 0;
    this.starts.length = 1;
  }

  /** The quantity powerA·a + powerB·b. */
  product(a: number, powerA: number, b: number, powerB: number): number {
    if (b === UNITY && powerA === 1) return a;
    if (a === UNITY && (b === UNITY || powerB === 1)) return b;
    this.addPart(a, powerA, 0);
    if (b !== UNITY) this.addPart(b, powerB, 0);
    return this.endQuantity(0);
  }

  /** Adds the term quantity + shift to the sum that the next `endSum` returns. */
  addTerm(quantity: number, shift: number): void {
    this.addPart(quantity, 1, shift);
  }

  endSum(): number {
    return this.endQuantity(1);
  }

  wish(quantity: number, target: number, strength: number): void {
    if (quantity === UNITY || !Number.isFinite(target)) return;
    this.wished.append(quantity);
    this.targets.append(target);
    this.strengths.append(strength);
  }

  /** Every quantity, at the least unknowns that suit the wishes best. NaN where no wish reaches. Valid until the next call. */
  solve(): Float64Array {
    const size = this.unknowns + this.starts.length;
    const [values, stiffness] = [this.vector(0), this.vector(1)];
    const work = size + this.parts.length + this.wished.length;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (round > 0 && !this.discountOutliers(values)) break;
      this.measureStiffness(stiffness);
      this.descend(values, stiffness, Math.max(LEAST_ITERATIONS, WORK / work));
    }
    // @wasm
    for (let j = 1; j <= this.unknowns; j++) if (!(stiffness[j] > 0)) values[j] = NaN;
    this.evaluate(values, 1);
    return values;
  }

  private vector(index: number): Float64Array {
    const vector = (this.vectors[index] ??= lasting(() =>
      floats(this.unknowns + this.starts.items.length),
    ));
    return vector.subarray(0, this.unknowns + this.starts.length).fill(0);
  }

  private discountOutliers(values: Float64Array): boolean {
    const [wished, targets, strengths] = [
      this.wished.items,
      this.targets.items,
      this.strengths.items,
    ];
    this.evaluate(values, 1);
    let hasFound = false;
    // @wasm
    for (let k = 0; k < this.wished.length; k++) {
      if (strengths[k] !== 1 || targets[k] > values[wished[k]] - OUTLIER) continue;
      strengths[k] = 0;
      hasFound = true;
    }
    return hasFound;
  }

  private addPart(quantity: number, weight: number, shift: number): void {
    this.parts.append(quantity);
    this.weights.append(weight);
    this.shifts.append(shift);
  }

  private endQuantity(isSum: number): number {
    this.starts.append(this.parts.length);
    this.isSum.append(isSum);
    return this.unknowns + this.isSum.length;
  }

  /** Conjugate gradients on the unknowns in `values`. */
  private descend(values: Float64Array, stiffness: Float64Array, iterations: number): void {
    const [changes, forces] = [this.vector(2), this.vector(3)];
    const [solution, direction, product] = [values, changes, forces].map((all) =>
      all.subarray(1, this.unknowns + 1),
    );
    this.differentiate(values, forces, 1);
    const gradient = this.vector(4).subarray(0, product.length);
    gradient.set(product);
    for (let count = 0, last = Infinity; count < iterations; count++) {
      let error = 0;
      // @wasm
      for (let j = 0; j < gradient.length; j++) error += gradient[j] ** 2 / (stiffness[j + 1] || 1);
      if (!(error > CONVERGED)) return;
      // @wasm
      for (let j = 0; j < gradient.length; j++) {
        direction[j] = (error / last) * direction[j] - gradient[j] / (stiffness[j + 1] || 1);
      }
      last = error;
      this.differentiate(changes, forces, 0);
      const length = error / dot(direction, product);
      if (!(length < Infinity)) return;
      addScaled(solution, length, direction);
      addScaled(gradient, length, product);
    }
  }

  /** The gradient of half the squared misfit, with the shifts and targets taken `share` times. */
  private differentiate(values: Float64Array, forces: Float64Array, share: number): void {
    const [wished, targets, strengths] = [
      this.wished.items,
      this.targets.items,
      this.strengths.items,
    ];
    this.evaluate(values, share);
    forces.fill(0);
    // @wasm
    for (let k = 0, count = this.wished.length; k < count; k++) {
      forces[wished[k]] += strengths[k] * (values[wished[k]] - share * targets[k]);
    }
    this.passForcesDown(values, forces, share);
  }

  private evaluate(values: Float64Array, share: number): void {
    const [starts, isSum, parts] = [this.starts.items, this.isSum.items, this.parts.items];
    const [weights, shifts] = [this.weights.items, this.shifts.items];
    // @wasm
    for (let k = 0, count = this.isSum.length; k < count; k++) {
      let total = 0;
      for (let e = starts[k]; e < starts[k + 1]; e++) {
        total += weights[e] * (values[parts[e]] + share * shifts[e]);
      }
      values[this.unknowns + k + 1] = isSum[k] ? total / (starts[k + 1] - starts[k]) : total;
    }
  }

  private passForcesDown(values: Float64Array, forces: Float64Array, share: number): void {
    const [starts, isSum, parts] = [this.starts.items, this.isSum.items, this.parts.items];
    const [weights, shifts] = [this.weights.items, this.shifts.items];
    // @wasm
    for (let k = this.isSum.length - 1; k >= 0; k--) {
      const quantity = this.unknowns + k + 1;
      const force = isSum[k] ? forces[quantity] / (starts[k + 1] - starts[k]) : forces[quantity];
      for (let e = starts[k]; e < starts[k + 1]; e++) {
        const misfit = isSum[k] ? values[parts[e]] + share * shifts[e] - values[quantity] : 0;
        forces[parts[e]] += weights[e] * (force + misfit);
      }
    }
  }

  /** Roughly the diagonal of the normal equations. */
  private measureStiffness(stiffness: Float64Array): void {
    const [starts, isSum, parts] = [this.starts.items, this.isSum.items, this.parts.items];
    const weights = this.weights.items;
    stiffness.fill(0);
    // @wasm
    for (let k = 0; k < this.wished.length; k++)
      stiffness[this.wished.items[k]] += this.strengths.items[k];
    // @wasm
    for (let k = this.isSum.length - 1; k >= 0; k--) {
      const total = isSum[k] ? starts[k + 1] - starts[k] : 1;
      for (let e = starts[k]; e < starts[k + 1]; e++) {
        const share = weights[e] / total;
        stiffness[parts[e]] +=
          share * share * stiffness[this.unknowns + k + 1] + isSum[k] * (1 - share);
      }
    }
  }
}
