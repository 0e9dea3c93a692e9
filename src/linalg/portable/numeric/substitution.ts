import { dot, subtractColumns } from '../platform/kernels.js';
import { type Floats, floats, type int } from '../platform/memory.js';
import type { Multifrontal } from './multifrontal.js';

/** From this size and this many pivots on, gathering a front's part of the vector is repaid. */
const GATHERED_SIZE: int = 24;
const GATHERED_PIVOTS: int = 4;

/** Solves with L, D and Lᵀ in turn. */
export class Substitution {
  private factor: Multifrontal;
  private frontCount: int;
  private gathered: Floats;

  constructor(factor: Multifrontal, frontCount: int, largestFront: int) {
    this.factor = factor;
    this.frontCount = frontCount;
    this.gathered = floats(largestFront);
  }

  solve(x: Floats): void {
    this.forward(x);
    this.pairs(x);
    this.backward(x);
  }

  /** Also divides by the 1×1 pivots. */
  private forward(x: Floats): void {
    const factor = this.factor;
    const entries = factor.storage.entries;
    const variables = factor.storage.variables;
    for (let f = 0, at = 0, first = 0; f < this.frontCount; f++) {
      const size = factor.sizes[f];
      const pivots = factor.eliminated[f];
      const end = first + size;
      if (size >= GATHERED_SIZE && pivots >= GATHERED_PIVOTS)
        at = this.forwardGathered(x, at, first, size, pivots);
      else {
        for (let k = first; k < first + pivots; k++) {
          const value = x[variables[k]];
          x[variables[k]] = entries[at++] * value;
          for (let i = k + 1; i < end; i++) x[variables[i]] -= entries[at++] * value;
        }
      }
      first = end;
    }
  }

  private pairs(x: Floats): void {
    const pivots = this.factor.pivots;
    const variables = pivots.pairVariables;
    const inverse = pivots.pairInverse;
    for (let k = 0, at = 0, end = 2 * pivots.pairCount; k < end; k += 2, at += 3) {
      const first = x[variables[k]];
      const second = x[variables[k + 1]];
      x[variables[k]] = inverse[at] * first + inverse[at + 1] * second;
      x[variables[k + 1]] = inverse[at + 1] * first + inverse[at + 2] * second;
    }
  }

  private backward(x: Floats): void {
    const factor = this.factor;
    const entries = factor.storage.entries;
    const variables = factor.storage.variables;
    for (let f = this.frontCount - 1, at = factor.entryEnd, end = factor.variableEnd; f >= 0; f--) {
      const size = factor.sizes[f];
      const pivots = factor.eliminated[f];
      const first = end - size;
      if (size >= GATHERED_SIZE && pivots >= GATHERED_PIVOTS)
        at = this.backwardGathered(x, at, first, size, pivots);
      else {
        for (let k = first + pivots - 1; k >= first; k--) {
          let value = x[variables[k]];
          for (let i = end - 1; i > k; i--) value -= entries[--at] * x[variables[i]];
          at--;
          x[variables[k]] = value;
        }
      }
      end = first;
    }
  }

  /** Takes the columns four at a time: first their own triangle, then the rows below it. */
  private forwardGathered(x: Floats, at: int, first: int, size: int, pivots: int): int {
    const entries = this.factor.storage.entries;
    const local = this.gather(x, first, size);
    let diagonal = at;
    for (let k = 0; k < pivots; k += 4) {
      const end = k + 4 < pivots ? k + 4 : pivots;
      const below = at + end - k;
      for (let j = k; j < end; at += size - j, j++) {
        for (let i = j + 1; i < end; i++) local[i] -= entries[at + i - j] * local[j];
      }
      subtractColumns(local, end, size - end, entries, below, size - k - 1, end - k, local, k, 1);
    }
    for (let k = 0; k < pivots; diagonal += size - k, k++) local[k] *= entries[diagonal];
    this.scatter(x, first, size);
    return at;
  }

  private backwardGathered(x: Floats, at: int, first: int, size: int, pivots: int): int {
    const entries = this.factor.storage.entries;
    const local = this.gather(x, first, size);
    for (let k = pivots - 1; k >= 0; k--) {
      at -= size - k;
      local[k] -= dot(entries, at + 1, local, k + 1, size - k - 1);
    }
    this.scatter(x, first, pivots);
    return at;
  }

  private gather(x: Floats, first: int, count: int): Floats {
    const variables = this.factor.storage.variables;
    const local = this.gathered;
    for (let i = 0; i < count; i++) local[i] = x[variables[first + i]];
    return local;
  }

  private scatter(x: Floats, first: int, count: int): void {
    const variables = this.factor.storage.variables;
    const local = this.gathered;
    for (let i = 0; i < count; i++) x[variables[first + i]] = local[i];
  }
}
