import { FactorStorage } from './numeric/factor-storage.js';
import { largestWithDelays, Multifrontal } from './numeric/multifrontal.js';
import { EPSILON, ScaledMatrix } from './numeric/scaled-matrix.js';
import { Substitution } from './numeric/substitution.js';
import { clear, copy } from './platform/kernels.js';
import {
  type float,
  type Floats,
  floats,
  type int,
  type Ints,
  refuse,
  toFloat,
} from './platform/memory.js';
import { AssemblyTree, DENSE_SIZE } from './symbolic/assembly-tree.js';
import { StorageNeeds } from './symbolic/storage-needs.js';
import { Structure } from './symbolic/structure.js';

/** The threshold of a dense matrix: near 1/2, the most that some pivot is sure to reach. */
const DENSE_THRESHOLD: float = 0.4;
/** A pivot worse than this wipes out every digit of the entries it updates. */
const SMALLEST_THRESHOLD: float = EPSILON;
const MOST_REFINEMENTS: int = 10;
/** Refinement goes on while each step cuts the error to this part, as in LAPACK. */
const REFINEMENT_PROGRESS: float = 0.5;

/** Implements `Factorization`. This folder runs both as JavaScript and as WebAssembly. */
export class SparseFactorization {
  positive: int = 0;
  negative: int = 0;
  zero: int = 0;
  entries: float;

  private size: int;
  private order: Ints;
  private matrix: ScaledMatrix;
  private multifrontal: Multifrontal;
  private substitution: Substitution;
  private isFactored: boolean = false;
  // In the scaled matrix's order and units.
  private rightHandSide: Floats;
  private solution: Floats;
  private trial: Floats;
  private residual: Floats;

  constructor(size: int, count: int, rows: Ints, columns: Ints, memoryLimit: float) {
    const tree = new AssemblyTree(size, count, rows, columns);
    const needs = new StorageNeeds(tree);
    if (needs.bytes() > memoryLimit) refuse(needs.bytes(), memoryLimit);
    const structure = new Structure(tree, count, rows, columns);
    const matrix = new ScaledMatrix(size, count, structure);
    const storage = new FactorStorage(needs, memoryLimit);
    const largestFront = largestWithDelays(needs.largestFront, size);
    const multifrontal = new Multifrontal(tree, structure, matrix.values, storage, largestFront);
    this.entries = needs.factorEntries;
    this.size = size;
    this.order = tree.order;
    this.matrix = matrix;
    this.multifrontal = multifrontal;
    this.substitution = new Substitution(multifrontal, tree.frontCount, largestFront);
    this.rightHandSide = floats(size);
    this.solution = floats(size);
    this.trial = floats(size);
    this.residual = floats(size);
    storage.open();
  }

  factor(values: Floats, pivotThreshold: float): void {
    this.isFactored = false;
    this.positive = 0;
    this.negative = 0;
    this.zero = this.size;
    if (!this.matrix.load(values)) return;
    let threshold = pivotThreshold > SMALLEST_THRESHOLD ? pivotThreshold : SMALLEST_THRESHOLD;
    if (this.size <= DENSE_SIZE || threshold > DENSE_THRESHOLD) threshold = DENSE_THRESHOLD;
    const multifrontal = this.multifrontal;
    while (!this.isFactored) this.isFactored = multifrontal.attempt(threshold);
    this.positive = multifrontal.pivots.positive;
    this.negative = multifrontal.pivots.negative;
    this.zero = this.size - this.positive - this.negative;
    this.entries = toFloat(multifrontal.entryEnd);
  }

  solve(vector: Floats): void {
    if (!this.isFactored) {
      clear(vector, 0, this.size);
      return;
    }
    this.toScaled(vector, this.solution);
    this.substitution.solve(this.solution);
    this.fromScaled(this.solution, vector);
  }

  solveRefined(rightHandSide: Floats, solution: Floats, tolerance: float): float {
    if (!this.isFactored) {
      clear(solution, 0, this.size);
      return Infinity;
    }
    this.toScaled(rightHandSide, this.rightHandSide);
    copy(this.solution, 0, this.rightHandSide, 0, this.size);
    this.substitution.solve(this.solution);
    let error = this.matrix.backwardError(this.rightHandSide, this.solution, this.residual);
    for (let step = 0; step < MOST_REFINEMENTS && error > tolerance && error < Infinity; step++) {
      const previous = error;
      error = this.refine(previous);
      if (error > REFINEMENT_PROGRESS * previous) break;
    }
    this.fromScaled(this.solution, solution);
    return error;
  }

  /** Takes one step if it lowers the backward error, and returns the error that then holds. */
  private refine(error: float): float {
    const solution = this.solution;
    const trial = this.trial;
    const residual = this.residual;
    this.substitution.solve(residual);
    for (let v = 0, size = this.size; v < size; v++) trial[v] = solution[v] + residual[v];
    const trialError = this.matrix.backwardError(this.rightHandSide, trial, residual);
    if (trialError >= error) return error;
    this.solution = trial;
    this.trial = solution;
    return trialError;
  }

  private toScaled(vector: Floats, scaled: Floats): void {
    const order = this.order;
    const scale = this.matrix.scale;
    for (let v = 0, size = this.size; v < size; v++) scaled[v] = scale[v] * vector[order[v]];
  }

  private fromScaled(scaled: Floats, vector: Floats): void {
    const order = this.order;
    const scale = this.matrix.scale;
    for (let v = 0, size = this.size; v < size; v++) vector[order[v]] = scale[v] * scaled[v];
  }
}
