import { clear } from '../problem/vectors.js';
import type { Direction } from './direction.js';
import type { Iterate } from './iterate.js';
import { KktMatrix } from './kkt-matrix.js';

/** The search for δ uses Ipopt's figures: a first guess, then growth from a third of the last value. */
const FIRST_SHIFT = 1e-4;
const FIRST_SHIFT_GROWTH = 100;
const SHIFT_GROWTH = 8;
const SHIFT_DECAY = 3;
const SMALLEST_SHIFT = 1e-20;
const LARGEST_SHIFT = 1e40;
/** A free row's slack has no curvature at all, and its inverse must stay finite. */
const SMALLEST_SLACK_CURVATURE = 1e-30;
/** Refinement aims for the first backward error; past the second, the factors are not trusted. */
const WANTED_SOLVE_ERROR = 1e-10;
const TOLERATED_SOLVE_ERROR = 1e-6;

/** Says when long work should yield. */
export interface Timer {
  isDue(): boolean;
}

/**
 * The primal-dual Newton equations, with A = ∇hᵀ and Σ = z / gap:
 *
 *     (H + Σ + δI)·dv + Aᵀ·dy = dual
 *                A·dv −  d·dy = primal
 *
 * Slacks are eliminated into the lower diagonal before factoring.
 */
export class NewtonSystem {
  readonly matrix: KktMatrix;
  /** δ of the current factors. */
  shift: number = 0;
  /** Whether the model needed a δ to be convex. */
  isIndefinite: boolean = false;
  private lastPositiveShift: number = 0;
  /** Whether a smaller δ failed last time, so that trying none would waste a factorisation. */
  private wasTight: boolean = false;
  private d: number = 1;
  private readonly sigma: Float64Array;
  private readonly rightHandSide: Float64Array;
  private readonly solution: Float64Array;

  constructor(private readonly iterate: Iterate) {
    const { form } = iterate;
    this.matrix = new KktMatrix(form);
    this.sigma = new Float64Array(form.n + form.m);
    this.rightHandSide = new Float64Array(this.matrix.size);
    this.solution = new Float64Array(this.matrix.size);
  }

  reset(): void {
    this.shift = this.lastPositiveShift = 0;
    this.wasTight = false;
    this.matrix.reset();
  }

  /** Builds the equations at the current iterate. */
  load(d: number): void {
    const { form, z, point } = this.iterate;
    const { sigma } = this;
    this.d = d;
    this.matrix.load(this.iterate);
    clear(sigma);
    for (let k = 0; k < form.boundCount; k++) sigma[form.boundEntry[k]] += z[k] / point.gaps[k];
    for (let j = form.n; j < sigma.length; j++) {
      sigma[j] = Math.max(sigma[j], SMALLEST_SLACK_CURVATURE);
    }
  }

  /** Factors with δ = `leastShift`, and returns whether that makes the model convex. */
  factorAsIs(leastShift: number): boolean {
    this.shift = leastShift;
    this.isIndefinite = this.wasTight || !this.factor(leastShift);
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
      if (this.factor(shift)) {
        this.lastPositiveShift = shift;
        this.wasTight = !isFirst && shift > first;
        return true;
      }
    }
    return false;
  }

  private factor(shift: number): boolean {
    const { n, m, isFixed } = this.iterate.form;
    const { sigma, d } = this;
    const { values, primalCount } = this.matrix;
    this.shift = shift;
    for (let j = 0; j < n; j++) values[j] = isFixed[j] ? 1 : sigma[j] + shift;
    for (let i = 0; i < m; i++) {
      values[primalCount + i] = isFixed[n + i] ? -d : -d - 1 / sigma[n + i];
    }
    return this.matrix.factor();
  }

  /** Returns whether the solution is accurate. */
  solve(dual: Float64Array, primal: Float64Array, direction: Direction): boolean {
    const { n, m, isFixed, scaling } = this.iterate.form;
    const { rightHandSide, solution, sigma, d } = this;
    const { primalCount, factorization } = this.matrix;
    for (let j = 0; j < n; j++) rightHandSide[j] = isFixed[j] ? 0 : dual[j];
    for (let i = 0; i < m; i++) {
      const throughSlack = isFixed[n + i] ? 0 : dual[n + i] / sigma[n + i];
      rightHandSide[primalCount + i] = primal[i] + throughSlack;
    }
    const error = factorization.solveRefined(rightHandSide, solution, WANTED_SOLVE_ERROR);

    const { v, y, h } = direction;
    for (let j = 0; j < n; j++) v[j] = solution[j];
    this.iterate.point.evaluation.jacobian.multiply(v, h);
    for (let i = 0; i < m; i++) {
      const j = n + i;
      const rowChange = scaling.rows[i] * h[i];
      y[i] = solution[primalCount + i];
      // Either equation gives the slack's step. Take the one that does not divide by a tiny Σ.
      if (isFixed[j]) v[j] = 0;
      else if (sigma[j] > 1) v[j] = (dual[j] + y[i]) / sigma[j];
      else v[j] = rowChange - d * y[i] - primal[i];
      h[i] = rowChange - v[j];
    }
    return error <= TOLERATED_SOLVE_ERROR;
  }
}
