import { copy, dot } from '../../problem/vectors.js';
import { floats } from '../../wasm/arena.js';

/** A step that shrinks to this share shows fast convergence, and that the factors are still good. */
const FAST = 0.02;
/** Newton's steps towards a multiple root shrink by a steady share, of a half or more. */
const LEAST_STEADY_RATIO = 0.4;
const LARGEST_STEADY_RATIO = 0.95;
/** The cosine at which two steps count as parallel. */
const PARALLEL = 0.99;

/** How the steps on one active set are shrinking. */
export class StepTrend {
  private size: number = Infinity;
  private lastSize: number = Infinity;
  /** Of the step that was last extrapolated. If a later one is longer, that was a mistake. */
  private sizeBeforeJump: number = Infinity;
  private mayExtrapolate: boolean = true;
  private readonly lastStep: Float64Array;

  constructor(private readonly step: Float64Array) {
    this.lastStep = floats(step.length);
  }

  get isFast(): boolean {
    return this.size <= FAST * this.lastSize;
  }

  get isConverging(): boolean {
    return this.size <= LEAST_STEADY_RATIO * this.lastSize;
  }

  get isShrinking(): boolean {
    return this.size <= LARGEST_STEADY_RATIO * this.lastSize;
  }

  reset(): void {
    this.lastSize = this.sizeBeforeJump = Infinity;
    this.mayExtrapolate = true;
  }

  /** The next step is not to be compared with the last. */
  interrupt(): void {
    this.lastSize = Infinity;
  }

  /** Call for each step computed. */
  observe(size: number): void {
    this.size = size;
  }

  /** Call for each step taken. Returns its length: 1, or the sum of the geometric series that it begins. */
  advance(): number {
    const { step, lastStep, size } = this;
    if (size > this.sizeBeforeJump) this.mayExtrapolate = false;
    const [squares, overlap] = [dot(step, step), dot(step, lastStep)];
    const isSteady =
      this.mayExtrapolate &&
      this.isShrinking &&
      !this.isConverging &&
      overlap > Math.max(squares, PARALLEL * Math.sqrt(squares * dot(lastStep, lastStep)));
    copy(lastStep, step);
    this.lastSize = isSteady ? Infinity : size;
    if (isSteady) this.sizeBeforeJump = size;
    return isSteady ? 1 / (1 - squares / overlap) : 1;
  }
}
