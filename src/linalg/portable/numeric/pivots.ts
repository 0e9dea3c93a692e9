import { clear } from '../platform/kernels.js';
import { type float, type Floats, floats, type int, type Ints, ints } from '../platform/memory.js';
import type { Front } from './front.js';
import { EPSILON } from './scaled-matrix.js';

/** A sum this small a part of the magnitude of its terms is rounding error. */
const NOISE: float = 16 * EPSILON;
/** The same for a diagonal built from squares of rounding errors, with room for a small divisor. */
const SQUARED_NOISE: float = 1000 * NOISE * NOISE;
/** Anything smaller has no finite reciprocal to spare. */
export const UNDERFLOW: float = 1e-290;

/** The block diagonal D, as its inverse, and the record that tells a small pivot from a lost one. */
export class Pivots {
  count: int = 0;
  positive: int = 0;
  negative: int = 0;
  /** In the order of elimination: the variable, and its diagonal entry of D⁻¹. */
  variable: Ints;
  inverse: Floats;
  /** The off-diagonal entry of D⁻¹ at the first of a pair, and otherwise zero. */
  coupling: Floats;
  /** By variable: the total magnitude of the terms summed into its diagonal. */
  mass: Floats;
  /** By variable: the like measure of what pairs added to its row, which may bypass the diagonal. */
  private pairMass: Floats;
  private diagonal: Floats;

  /** `diagonal` is where the matrix keeps its own. */
  constructor(size: int, diagonal: Floats) {
    this.variable = ints(size);
    this.inverse = floats(size);
    this.coupling = floats(size);
    this.mass = floats(size);
    this.pairMass = floats(size);
    this.diagonal = diagonal;
  }

  reset(size: int): void {
    this.count = 0;
    this.positive = 0;
    this.negative = 0;
    clear(this.coupling, 0, size);
    clear(this.pairMass, 0, size);
    for (let v = 0; v < size; v++) this.mass[v] = Math.abs(this.diagonal[v]);
  }

  /** The rounding error that a variable's diagonal may hold. */
  diagonalNoise(variable: int): float {
    return NOISE * this.mass[variable] + SQUARED_NOISE * this.pairMass[variable] + UNDERFLOW;
  }

  /** The rounding error that the entry between two variables may hold. */
  entryNoise(a: int, b: int): float {
    return NOISE * Math.sqrt((this.mass[a] + this.pairMass[a]) * (this.mass[b] + this.pairMass[b]));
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

  /** Appends a 1×1 pivot and returns its inverse, which for a zero pivot is zero. */
  record(variable: int, pivot: float): float {
    const inverse: float = pivot === 0 ? 0 : 1 / pivot;
    this.variable[this.count] = variable;
    this.inverse[this.count] = inverse;
    this.count++;
    if (pivot > 0) this.positive++;
    else if (pivot < 0) this.negative++;
    return inverse;
  }

  /** Eliminates a candidate whose column is trial column 0. */
  takeSingle(front: Front, candidate: int, pivot: float): void {
    const k = front.eliminated;
    front.swap(k, candidate);
    const entries = front.entries;
    const panel = front.panel;
    const variables = front.variables;
    const variableBase = front.variableBase;
    const mass = this.mass;
    const column = front.column(k);
    const trial = front.trial(0);
    const inverse = this.record(variables[variableBase + k], pivot);
    for (let i = k + 1, size = front.size; i < size; i++) {
      const entry = panel[trial + i];
      const multiplier = entry * inverse;
      entries[column + i] = multiplier;
      mass[variables[variableBase + i]] += Math.abs(multiplier * entry);
    }
    front.eliminated = k + 1;
  }

  /** Eliminates two candidates whose columns are the trial columns. */
  takePair(front: Front, candidate: int, partner: int): void {
    const k = front.eliminated;
    front.swap(k, candidate);
    front.swap(k + 1, partner === k ? candidate : partner);
    const entries = front.entries;
    const panel = front.panel;
    const variables = front.variables;
    const variableBase = front.variableBase;
    const column = front.column(k);
    const nextColumn = column + front.size - k - 1;
    const first = front.trial(0);
    const second = first + front.size;
    const at = this.count;
    this.variable[at] = variables[variableBase + k];
    this.variable[at + 1] = variables[variableBase + k + 1];
    this.recordPair(panel[first + k], panel[first + k + 1], panel[second + k + 1]);
    const a = this.inverse[at];
    const b = this.coupling[at];
    const c = this.inverse[at + 1];
    entries[column + k + 1] = 0;
    for (let i = k + 2, size = front.size; i < size; i++) {
      const u = panel[first + i];
      const v = panel[second + i];
      const variable = variables[variableBase + i];
      entries[column + i] = a * u + b * v;
      entries[nextColumn + i] = b * u + c * v;
      this.mass[variable] += Math.abs(a * u * u) + Math.abs(2 * b * u * v) + Math.abs(c * v * v);
      this.pairMass[variable] += Math.abs(b) * (u * u + v * v);
    }
    front.eliminated = k + 2;
  }

  private recordPair(a: float, b: float, c: float): void {
    const determinant = a * c - b * b;
    const reciprocal = 1 / determinant;
    this.inverse[this.count] = c * reciprocal;
    this.inverse[this.count + 1] = a * reciprocal;
    this.coupling[this.count] = -b * reciprocal;
    this.count += 2;
    const positive = determinant < 0 ? 1 : a > 0 ? 2 : 0;
    this.positive += positive;
    this.negative += 2 - positive;
  }
}
