import { addScaled, copy, dot, rescale } from '../../problem/vectors.js';
import { Direction } from './direction.js';
import { LONE_BOUND_PULL, type Iterate } from '../iterate.js';
import type { Merit } from '../merit.js';
import { floats } from '../../wasm/arena.js';
import type { NewtonSystem } from './newton-system.js';

/** The border's pivot is kept this far from zero, where the model would lose its minimum. */
const SMALLEST_BORDER_PIVOT = 0.1;
/** A term that removes less than this share of the penalty's curvature is not worth its solve. */
const LEAST_AGREEMENT = 0.01;

/** The Newton direction of the current subproblem. */
export class NewtonDirection {
  readonly direction: Direction;
  /** The merit function's derivative along the direction. */
  slope: number = 0;
  private readonly border: Direction;
  private readonly zeros: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly system: NewtonSystem,
  ) {
    const { form } = iterate;
    this.direction = system.direction;
    this.border = new Direction(form);
    this.zeros = floats(form.n + form.m);
  }

  /** Needs the system factored. */
  compute(): void {
    const { dual, primal, direction } = this.system;
    this.loadResiduals();
    this.system.solve(dual, primal, direction);
    if (this.merit.isJoint) this.addBorder();
    this.slope = dot(primal, direction.h) / -this.merit.d - dot(dual, direction.v);
  }

  private loadResiduals(): void {
    const { iterate } = this;
    const { dual, primal } = this.system;
    copy(dual, iterate.gradient.values);
    rescale(dual, -1);
    this.addBarrierPush();
    copy(primal, iterate.y);
    addScaled(primal, -1, this.merit.multipliers);
    rescale(primal, this.merit.d);
    addScaled(primal, -1, iterate.point.h);
  }

  private addBarrierPush(): void {
    const { form, point } = this.iterate;
    const { mu } = this.merit.barrier;
    const { boundCount, boundEntry, boundSide, boundIsAlone } = form;
    const { dual } = this.system;
    // @wasm
    for (let k = 0; k < boundCount; k++) {
      const push = 1 / point.gaps[k] - boundIsAlone[k] * LONE_BOUND_PULL;
      dual[boundEntry[k]] += boundSide[k] * mu * push;
    }
  }

  /**
   * When t follows ‖h‖, the penalty loses curvature along h. That rank-one term borders the matrix
   * with one row, eliminated here by a second solve. Its weight comes from y, not from h alone, so
   * it only acts once the multipliers agree with the point.
   */
  private addBorder(): void {
    const { point, y } = this.iterate;
    const { h, hNorm } = point;
    const { merit, border, direction } = this;
    const t = merit.t(hNorm);
    const agreement = (dot(y, h) - dot(merit.multipliers, h)) / (merit.r * t);
    if (!(agreement > LEAST_AGREEMENT)) return;
    const weight = Math.min(agreement / (hNorm * hNorm), 1 / (t * t));
    this.system.solve(this.zeros, h, border);
    const pivot = Math.max(1 - weight * dot(h, border.h), SMALLEST_BORDER_PIVOT);
    direction.add((weight * dot(h, direction.h)) / pivot, border);
  }
}
