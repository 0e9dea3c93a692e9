import { clear } from '../platform/kernels.js';
import {
  type float,
  type Floats,
  type int,
  type Ints,
  reserveFloats,
  reserveInts,
} from '../platform/memory.js';
import type { Front } from './front.js';
import { EPSILON } from './scaled-matrix.js';

/** A sum this small a part of the magnitude of its terms is rounding error. */
const NOISE: float = 16 * EPSILON;
/** Caps the error handed on, whose bound would grow exponentially along a chain where it does not. */
const MOST_INHERITED: float = 16;
/** Anything smaller has no finite reciprocal to spare. */
export const UNDERFLOW: float = 1e-290;
/** A determinant that cancels to less than this part of b² is left to 1×1 pivots. */
export const LEAST_DETERMINANT: float = 0.5;

/**
 * The inertia, the 2×2 pivots, and the record that tells a small pivot from a lost one. The factor's
 * diagonal holds the inverse of each 1×1 pivot, and ones for the pairs.
 */
export class Pivots {
  positive: int = 0;
  negative: int = 0;
  pairCount: int = 0;
  /** For each pair, its two variables and the three entries of its inverse. */
  pairVariables: Ints;
  pairInverse: Floats;
  /** By variable: the total magnitude of the terms summed into its diagonal. */
  mass: Floats;
  /** By variable: the like measure of what pairs added to its row, which may bypass the diagonal. */
  private pairMass: Floats;
  private diagonal: Floats;

  /** `diagonal` is where the matrix keeps its own. The masses are needed only while factoring. */
  constructor(size: int, diagonal: Floats, mass: Floats, pairMass: Floats) {
    this.pairVariables = reserveInts(size);
    this.pairInverse = reserveFloats(3 * (size >> 1));
    this.mass = mass;
    this.pairMass = pairMass;
    this.diagonal = diagonal;
  }

  reset(size: int): void {
    const mass = this.mass;
    const diagonal = this.diagonal;
    this.positive = 0;
    this.negative = 0;
    this.pairCount = 0;
    clear(this.pairMass, 0, size);
    for (let v = 0; v < size; v++) mass[v] = Math.abs(diagonal[v]);
  }

  /** The rounding error that a variable's diagonal may hold. */
  diagonalNoise(variable: int): float {
    return NOISE * (this.mass[variable] + this.pairMass[variable]) + UNDERFLOW;
  }

  /** The rounding error that the entry between two variables may hold. */
  entryNoise(a: int, b: int): float {
    return NOISE * Math.sqrt((this.mass[a] + this.pairMass[a]) * (this.mass[b] + this.pairMass[b]));
  }

  /**
   * Whether a diagonal entry is more than rounding error. Pairs often leave a tiny diagonal exact,
   * so their share of the noise is waived for one that has only grown from the matrix's own.
   */
  isKnown(variable: int, pivot: float): boolean {
    const magnitude = Math.abs(pivot);
    if (magnitude > this.diagonalNoise(variable)) return true;
    const own = this.diagonal[variable];
    return own !== 0 && pivot / own >= 1 && magnitude > NOISE * this.mass[variable] + UNDERFLOW;
  }

  /**
   * What stands in for a lost pivot. If the matrix's own diagonal entry vanished in the rounding,
   * the matrix is singular but for that entry, which so decides the sign. Otherwise zero.
   */
  substitute(variable: int): float {
    const own = this.diagonal[variable];
    const noise = this.diagonalNoise(variable);
    if (own === 0 || !(Math.abs(own) <= 2 * noise)) return 0;
    return own > 0 ? noise : -noise;
  }

  /** The weight of a pivot's terms in other masses: one that came from cancellation is less sure. */
  inheritance(variable: int, inverse: float): float {
    const inherited = this.mass[variable] * Math.abs(inverse);
    return inherited < MOST_INHERITED ? inherited : MOST_INHERITED;
  }

  /** Notes the update of a row with entries u and v by a pair whose inverse is [a b; b c]. */
  addPairMass(variable: int, auu: float, b: float, cvv: float, u: float, v: float): void {
    this.mass[variable] += Math.abs(auu) + Math.abs(2 * b * u * v) + Math.abs(cvv);
    this.pairMass[variable] += Math.abs(b) * (u * u + v * v);
  }

  /** Counts a 1×1 pivot and returns its inverse, which for a zero pivot is zero. */
  recordSingle(pivot: float): float {
    this.positive += pivot > 0 ? 1 : 0;
    this.negative += pivot < 0 ? 1 : 0;
    return pivot === 0 ? 0 : 1 / pivot;
  }

  /** Makes the front's next two places the pivot [a b; b c], and returns where its inverse lies. */
  recordPair(front: Front, a: float, b: float, c: float): int {
    const k = front.eliminated;
    const column = front.column(k);
    front.entries[column + k] = 1;
    front.entries[column + k + 1] = 0;
    front.entries[column + front.size] = 1;
    const pair = this.pairCount++;
    this.pairVariables[2 * pair] = front.variableAt(k);
    this.pairVariables[2 * pair + 1] = front.variableAt(k + 1);
    const determinant = a * c - b * b;
    const reciprocal = 1 / determinant;
    this.pairInverse[3 * pair] = c * reciprocal;
    this.pairInverse[3 * pair + 1] = -b * reciprocal;
    this.pairInverse[3 * pair + 2] = a * reciprocal;
    const positive = determinant < 0 ? 1 : a > 0 ? 2 : 0;
    this.positive += positive;
    this.negative += 2 - positive;
    return 3 * pair;
  }
}
