import { copy, copyHead } from '../problem/vectors.js';
import type { Iterate } from './iterate.js';

/** A saved iterate, to go back to when a subproblem runs away. */
export class Checkpoint {
  private readonly v: Float64Array;
  private readonly gaps: Float64Array;
  private readonly y: Float64Array;
  private readonly z: Float64Array;
  private mu: number = 0;

  constructor(private readonly iterate: Iterate) {
    this.v = new Float64Array(iterate.point.v.length);
    this.gaps = new Float64Array(iterate.z.length);
    this.y = new Float64Array(iterate.y.length);
    this.z = new Float64Array(iterate.z.length);
  }

  save(): void {
    const { point, y, z, form } = this.iterate;
    copy(this.v, point.v);
    copy(this.y, y);
    this.mu = this.iterate.mu;
    copyHead(this.gaps, point.gaps, form.boundCount);
    copyHead(this.z, z, form.boundCount);
  }

  restore(): void {
    const { point, y, z } = this.iterate;
    point.v.set(this.v);
    point.gaps.set(this.gaps);
    y.set(this.y);
    z.set(this.z);
    this.iterate.mu = this.mu;
    point.evaluate();
    point.evaluation.computeDerivatives();
    this.iterate.updateGradient();
  }
}
