import { addScaled, rescale } from '../../problem/vectors.js';
import type { StandardForm } from '../standard-form.js';
import { floats } from '../../wasm/arena.js';

/** A change of the primal-dual iterate. */
export class Direction {
  readonly v: Float64Array;
  readonly y: Float64Array;
  /** The first-order change of h along `v`. */
  readonly h: Float64Array;

  constructor({ n, m }: StandardForm) {
    this.v = floats(n + m);
    this.y = floats(m);
    this.h = floats(m);
  }

  add(factor: number, other: Direction): void {
    addScaled(this.v, factor, other.v);
    addScaled(this.y, factor, other.y);
    addScaled(this.h, factor, other.h);
  }

  rescale(factor: number): void {
    rescale(this.v, factor);
    rescale(this.y, factor);
    rescale(this.h, factor);
  }
}
