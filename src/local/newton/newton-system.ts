import { clear, copyHead } from '../../problem/vectors.js';
import { Direction } from './direction.js';
import type { Timer } from '../clock.js';
import type { Iterate } from '../iterate.js';
import { floats } from '../../wasm/arena.js';
import { KktMatrix } from './kkt-matrix.js';

/** The search for δ uses Ipopt's figures: a first guess, then growth from a third of the last value. */
const FIRST_SHIFT = 1e-4;
const FIRST_SHIFT_GROWTH = 100;
const SHIFT_GROWTH = 8;
const SHIFT_DECAY = 3;
const SMALLEST_SHIFT = 1e-20;
const LARGEST_SHIFT = 1e40;
/** A free row's slack has no curvature at all. It gets this share of the objective, to keep its inverse finite. */
const SMALLEST_SLACK_CURVATURE = 1e-30;

/**
 * The primal-dual Newton equations, with A = ∇hᵀ and Σ = z / gap:
 *
 *     (H + Σ + δI)·dv + Aᵀ·dy = dual
 *                A·dv −  d·dy = primal
 *
 * Slacks are eliminated into the lower diagonal before factoring.
 */
export class NewtonSystem {
  /** Room for the step in hand. A subproblem and the finish use it in turn. */
  readonly dual: Float64Array;
  readonly primal: Float64Array;
  readonly direction: Direction;
  private readonly matrix: KktMatrix;
  /** δ of the current factors. */
  shift: number = 0;
  /** Whether the model needed a δ to be convex. */
  isIndefinite: boolean = false;
  /** The backward error of the last refined solve. */
  solveError: number = 0;
  private lastPositiveShift: number = 0;
  /** Whether a smaller δ failed last time, so that trying none would waste a factorisation. */
  private wasTight: boolean = false;
  private d: number = 1;
  /** 1 for each entry that may not move. */
  private isHeld: Uint8Array;
  private readonly sigma: Float64Array;
  private readonly rightHandSide: Float64Array;
  private readonly solution: Float64Array;
  /** A direction's change of x, in the problem's own units. */
  private readonly change: Float64Array;

  constructor(private readonly iterate: Iterate) {
    const { form } = iterate;
    this.matrix = new KktMatrix(form);
    this.dual = floats(form.n + form.m);
    this.primal = floats(form.m);
    this.direction = new Direction(form);
    this.isHeld = form.isFixed;
    this.sigma = floats(form.n + form.m);
    this.rightHandSide = floats(this.matrix.size);
    this.change = floats(form.n);
    this.solution = floats(this.matrix.size);
  }

  reset(): void {
    this.shift = this.lastPositiveShift = 0;
    this.wasTight = false;
  }

  /** Builds the equations at the current iterate. */
  load(d: number): void {
    this.loadHolding(d, this.iterate.form.isFixed, 1);
    this.addBarrierCurvature();
  }

  /** The same without the barrier: the marked entries stay, and the others ignore their bounds. */
  loadHolding(d: number, isHeld: Uint8Array, objectiveSize: number): void {
    this.d = d;
    this.isHeld = isHeld;
    this.matrix.load(this.iterate, isHeld);
    this.sigma.fill(0).fill(SMALLEST_SLACK_CURVATURE * objectiveSize, this.iterate.form.n);
  }

  private addBarrierCurvature(): void {
    const { form, z, point } = this.iterate;
    const { sigma } = this;
    // @wasm
    for (let k = 0; k < form.boundCount; k++) sigma[form.boundEntry[k]] += z[k] / point.gaps[k];
  }

  /** Factors with δ = `leastShift`, and returns whether that makes the model convex. */
  *factorAsIs(leastShift: number, timer: Timer): Generator<undefined, boolean> {
    this.shift = leastShift;
    this.isIndefinite = this.wasTight || !(yield* this.factor(leastShift, timer));
    return !this.isIndefinite;
  }

  /** Raises δ until the model is convex. Returns false if none will do. */
  *convexify(timer: Timer): Generator<undefined, boolean> {
    const isFirst = this.lastPositiveShift === 0;
    const guess = isFirst ? FIRST_SHIFT : this.lastPositiveShift / SHIFT_DECAY;
    const first = Math.max(guess, SMALLEST_SHIFT, this.shift * SHIFT_GROWTH);
    const growth = isFirst ? FIRST_SHIFT_GROWTH : SHIFT_GROWTH;
    for (let shift = first; shift <= LARGEST_SHIFT; shift *= growth) {
      if (timer.isDue()) yield;
      if (yield* this.factor(shift, timer)) {
        this.lastPositiveShift = shift;
        this.wasTight = !isFirst && shift > first;
        return true;
      }
    }
    return false;
  }

  /** Lowers δ by bisection to within twice the least that will do, where inverse iteration is quick. */
  *tightenShift(timer: Timer): Generator<undefined, void> {
    let enough = this.shift;
    let tooSmall = SMALLEST_SHIFT;
    while (enough > 2 * tooSmall) {
      const middle = Math.sqrt(enough * tooSmall);
      if (timer.isDue()) yield;
      if (yield* this.factor(middle, timer)) enough = middle;
      else tooSmall = middle;
    }
    if (this.shift !== enough) yield* this.factor(enough, timer);
  }

  /** The diagonal of H + Σ over the variables. Valid until the next solve. */
  curvatures(): Float64Array {
    const curvatures = this.change;
    copyHead(curvatures, this.sigma, curvatures.length);
    this.matrix.addCurvatures(curvatures);
    return curvatures;
  }

  /** Returns whether that δ makes the model convex. */
  factor(shift: number, timer: Timer): Generator<undefined, boolean> {
    this.shift = shift;
    this.placeVariableDiagonal();
    this.placeRowDiagonal();
    return this.matrix.factor(timer);
  }

  private placeVariableDiagonal(): void {
    const { n } = this.iterate.form;
    const { sigma, shift, isHeld } = this;
    const { values } = this.matrix;
    // @wasm
    for (let j = 0; j < n; j++) values[j] = isHeld[j] ? 1 : sigma[j] + shift;
  }

  private placeRowDiagonal(): void {
    const { n, m } = this.iterate.form;
    const { sigma, d, isHeld } = this;
    const { values, primalCount } = this.matrix;
    // @wasm
    for (let i = 0; i < m; i++)
      values[primalCount + i] = isHeld[n + i] ? -d : -d - 1 / sigma[n + i];
  }

  solve(dual: Float64Array, primal: Float64Array, direction: Direction): void {
    const { rightHandSide, solution } = this;
    this.place(dual, primal, rightHandSide);
    this.solveError = this.matrix.solve(rightHandSide, solution);
    this.recover(dual, primal, direction);
  }

  /** Without refinement, for corrections and probes, which the merit function checks anyway. */
  solveRoughly(dual: Float64Array, primal: Float64Array, direction: Direction): void {
    this.place(dual, primal, this.solution);
    this.matrix.solveRoughly(this.solution);
    this.recover(dual, primal, direction);
  }

  private place(dual: Float64Array, primal: Float64Array, rightHandSide: Float64Array): void {
    clear(rightHandSide);
    this.placeDual(dual, rightHandSide);
    this.placePrimal(dual, primal, rightHandSide);
  }

  private recover(dual: Float64Array, primal: Float64Array, direction: Direction): void {
    const { form, point } = this.iterate;
    copyHead(direction.v, this.solution, form.n);
    form.scaling.restore(direction.v, this.change);
    point.evaluation.jacobian.multiply(this.change, direction.h);
    this.recoverSlacks(dual, primal, direction);
  }

  private placeDual(dual: Float64Array, rightHandSide: Float64Array): void {
    const { n } = this.iterate.form;
    const { isHeld } = this;
    // @wasm
    for (let j = 0; j < n; j++) rightHandSide[j] = isHeld[j] ? 0 : dual[j];
  }

  private placePrimal(dual: Float64Array, primal: Float64Array, rightHandSide: Float64Array): void {
    const { n, m } = this.iterate.form;
    const { sigma, isHeld } = this;
    const { primalCount } = this.matrix;
    // @wasm
    for (let i = 0; i < m; i++) {
      const throughSlack = isHeld[n + i] ? 0 : dual[n + i] / sigma[n + i];
      rightHandSide[primalCount + i] = primal[i] + throughSlack;
    }
  }

  private recoverSlacks(dual: Float64Array, primal: Float64Array, { v, y, h }: Direction): void {
    const { n, m, scaling } = this.iterate.form;
    const { solution, sigma, d, isHeld } = this;
    const { primalCount } = this.matrix;
    // @wasm
    for (let i = 0; i < m; i++) {
      const j = n + i;
      const rowChange = scaling.rows[i] * h[i];
      y[i] = solution[primalCount + i];
      // Either equation gives the slack's step. Take the one that does not divide by a tiny Σ.
      if (isHeld[j]) v[j] = 0;
      else if (sigma[j] > 1) v[j] = (dual[j] + y[i]) / sigma[j];
      else v[j] = rowChange - d * y[i] - primal[i];
      h[i] = rowChange - v[j];
    }
  }
}
