import { type Floats, type int, reserveFloats, slice } from './platform/memory.js';

/**
 * Vectors that factoring and solving use in turn. They share one block with the values on their way
 * into WebAssembly, as each page first touched costs about as much as a pass of work on it.
 */
export class Workspace {
  rightHandSide: Floats;
  solution: Floats;
  /** At the head of the block. The caller's vectors may lie here too. */
  residual: Floats;
  scratch: Floats;
  trial: Floats;

  /** The length that the block must have at least. */
  static blockLength(size: int): int {
    return 4 * size;
  }

  constructor(size: int, block: Floats) {
    this.residual = slice(block, 0, size);
    this.rightHandSide = slice(block, size, size);
    this.solution = slice(block, 2 * size, size);
    this.scratch = slice(block, 3 * size, size);
    this.trial = reserveFloats(size);
  }
}
