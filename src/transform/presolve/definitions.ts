import { floats, ints } from '../../wasm/arena.js';

export const NONE = -1;

/** A forest of variables, in which each is a linear function of its parent. The roots remain. */
export class Definitions {
  readonly parents: Int32Array;
  readonly factors: Float64Array;
  readonly offsets: Float64Array;
  /** Of each tree. Hanging the smaller under the larger keeps every path short. */
  readonly sizes: Int32Array;
  /** What `rootOf` last found: the variable is factor · root + offset. */
  factor: number = 1;
  offset: number = 0;

  constructor(count: number) {
    this.parents = ints(count);
    this.factors = floats(count);
    this.offsets = floats(count);
    this.sizes = ints(count);
  }

  reset(): void {
    this.parents.fill(NONE);
    this.sizes.fill(1);
  }

  define(child: number, parent: number, factor: number, offset: number): void {
    this.parents[child] = parent;
    this.factors[child] = factor;
    this.offsets[child] = offset;
    this.sizes[parent] += this.sizes[child];
  }

  rootOf(variable: number): number {
    const { parents, factors, offsets } = this;
    let root = variable;
    this.factor = 1;
    this.offset = 0;
    for (; parents[root] !== NONE; root = parents[root]) {
      this.offset = this.offset + this.factor * offsets[root];
      this.factor *= factors[root];
    }
    return root;
  }
}
