import { Progress } from './numeric/progress.js';
import { EPSILON } from './numeric/scaled-matrix.js';
import type { Pattern } from './ordering/pattern.js';
import { Plan } from './plan.js';
import { clear, copy } from './platform/kernels.js';
import { type float, type Floats, type int, toFloat } from './platform/memory.js';
import { AssemblyTree, DENSE_SIZE } from './symbolic/assembly-tree.js';
import type { Workspace } from './workspace.js';

/** The threshold of a dense matrix: near 1/2, the most that some pivot is sure to reach. */
const DENSE_THRESHOLD: float = 0.4;
/** A pivot worse than this wipes out every digit of the entries it updates. */
const SMALLEST_THRESHOLD: float = EPSILON;
const MOST_REFINEMENTS: int = 10;
/** Refinement goes on while each step cuts the error to this part, as in LAPACK. */
const REFINEMENT_PROGRESS: float = 0.5;
/** Work lost to delays, per entry of the matrix, at which a new analysis is likely to repay itself. */
const TOLERATED_DELAY: float = 500;
/** There is a second attempt at pairing, for values that have changed, after this much more loss. */
const SECOND_PAIRING: float = 16;
/** A diagonal this far below the rest of its row gets a mate, whatever the threshold. */
const WEAK_DIAGONAL: float = 1e-3;

/** Implements `Factorization`. This folder runs both as JavaScript and as WebAssembly. */
export class SparseFactorization {
  positive: int = 0;
  negative: int = 0;
  zero: int = 0;
  entries: float;

  private size: int;
  private workspace: Workspace;
  private plan: Plan;
  private isFactored: boolean = false;
  private threshold: float = 0;
  private lostWork: float = 0;
  private toleratedWork: float;
  private pairings: int = 0;

  constructor(pattern: Pattern, workspace: Workspace, memoryLimit: float) {
    const plan = new Plan(pattern, new AssemblyTree(pattern, null), workspace, memoryLimit);
    this.entries = plan.needs.factorEntries;
    this.size = pattern.size;
    this.workspace = workspace;
    this.plan = plan;
    this.toleratedWork = TOLERATED_DELAY * toFloat(pattern.count);
  }

  factor(values: Floats, pivotThreshold: float): void {
    let progress = Progress.Abandoned;
    while (progress !== Progress.Finished)
      progress = this.advance(progress, values, pivotThreshold);
  }

  /** Overwrites the workspace. */
  advance(last: Progress, values: Floats, pivotThreshold: float): Progress {
    return last === Progress.Paused ? this.resume() : this.begin(values, pivotThreshold);
  }

  private begin(values: Floats, pivotThreshold: float): Progress {
    this.isFactored = false;
    this.positive = 0;
    this.negative = 0;
    this.zero = this.size;
    if (!this.plan.matrix.load(values)) return Progress.Finished;
    let threshold = pivotThreshold > SMALLEST_THRESHOLD ? pivotThreshold : SMALLEST_THRESHOLD;
    if (this.size <= DENSE_SIZE || threshold > DENSE_THRESHOLD) threshold = DENSE_THRESHOLD;
    if (this.lostWork > this.toleratedWork) {
      this.lostWork = 0;
      this.toleratedWork *= ++this.pairings === 1 ? SECOND_PAIRING : Infinity;
      this.plan = this.plan.paired(threshold > WEAK_DIAGONAL ? threshold : WEAK_DIAGONAL);
      return Progress.Abandoned;
    }
    this.threshold = threshold;
    this.plan.multifrontal.begin();
    return this.resume();
  }

  private resume(): Progress {
    const multifrontal = this.plan.multifrontal;
    const progress = multifrontal.advance(this.threshold, this.toleratedWork);
    if (progress !== Progress.Paused) this.lostWork += multifrontal.lostWork;
    if (progress !== Progress.Finished) return progress;
    this.isFactored = true;
    this.positive = multifrontal.pivots.positive;
    this.negative = multifrontal.pivots.negative;
    this.zero = this.size - this.positive - this.negative;
    this.entries = toFloat(multifrontal.entryEnd);
    return progress;
  }

  solve(vector: Floats): void {
    const solution = this.workspace.solution;
    if (this.isFactored) {
      this.toScaled(vector, solution);
      this.plan.substitution.solve(solution);
    }
    this.deliver(solution, vector);
  }

  solveRefined(rightHandSide: Floats, solution: Floats, tolerance: float): float {
    const workspace = this.workspace;
    let error: float = Infinity;
    if (this.isFactored) {
      this.toScaled(rightHandSide, workspace.rightHandSide);
      copy(workspace.solution, 0, workspace.rightHandSide, 0, this.size);
      this.plan.substitution.solve(workspace.solution);
      error = this.plan.matrix.backwardError(
        workspace.rightHandSide,
        workspace.solution,
        workspace.residual,
      );
    }
    for (let step = 0; step < MOST_REFINEMENTS && error > tolerance && error < Infinity; step++) {
      const previous = error;
      error = this.refine(previous);
      if (error > REFINEMENT_PROGRESS * previous) break;
    }
    return this.deliver(workspace.solution, solution) ? error : Infinity;
  }

  /** Takes one step if it lowers the backward error, and returns the error that then holds. */
  private refine(error: float): float {
    const workspace = this.workspace;
    const solution = workspace.solution;
    const trial = workspace.trial;
    const residual = workspace.residual;
    this.plan.substitution.solve(residual);
    for (let v = 0, size = this.size; v < size; v++) trial[v] = solution[v] + residual[v];
    const trialError = this.plan.matrix.backwardError(workspace.rightHandSide, trial, residual);
    if (trialError >= error) return error;
    workspace.solution = trial;
    workspace.trial = solution;
    return trialError;
  }

  private toScaled(vector: Floats, scaled: Floats): void {
    const order = this.plan.tree.order;
    const scale = this.plan.matrix.scale;
    for (let v = 0, size = this.size; v < size; v++) scaled[v] = scale[v] * vector[order[v]];
  }

  /** Writes a solution in the caller's order and units. False, with zeros, if none is finite. */
  private deliver(scaled: Floats, vector: Floats): boolean {
    const order = this.plan.tree.order;
    const scale = this.plan.matrix.scale;
    let isFinite = this.isFactored;
    for (let v = 0, size = this.size; v < size; v++) {
      const value = scale[v] * scaled[v];
      vector[order[v]] = value;
      if (value - value !== 0) isFinite = false;
    }
    if (!isFinite) clear(vector, 0, this.size);
    return isFinite;
  }
}
