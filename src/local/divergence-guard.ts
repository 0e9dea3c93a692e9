import type { Barrier } from './barrier/barrier.js';
import { SavedIterate, type Iterate } from './iterate.js';
import type { Merit } from './merit.js';

/** A subproblem has run away when ‖h‖ grows by this factor, counting from at least 1 … */
const RUNAWAY_GROWTH = 100;
/** … or by this factor while y − λ̄ takes up nearly all of r. */
const WEAK_GROWTH = 3;
const WEAK_SHARE = 0.9;
/** A ‖h‖ below this share of the point's size may be rounding alone. */
const ROUNDED_SHARE = 1e-12;

/** With too small an r, a subproblem can be unbounded although the problem is not. */
export class DivergenceGuard {
  private readonly start: SavedIterate;
  private startMu: number = 0;
  private startHNorm: number = 0;
  private hNormBeforeStep: number = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly barrier: Barrier,
    private readonly merit: Merit,
  ) {
    this.start = new SavedIterate(iterate.form);
  }

  /** Call at the start of a subproblem. */
  arm(): void {
    this.iterate.saveTo(this.start);
    this.startMu = this.barrier.mu;
    this.startHNorm = this.iterate.point.hNorm;
  }

  beforeStep(): void {
    this.hNormBeforeStep = this.iterate.point.hNorm;
  }

  /** Call after each step, with the point's largest entry. */
  hasDiverged(size: number): boolean {
    const { merit, startHNorm } = this;
    const { hNorm } = this.iterate.point;
    if (hNorm <= ROUNDED_SHARE * size) return false;
    if (hNorm > RUNAWAY_GROWTH * Math.max(1, startHNorm)) return true;
    return (
      hNorm > WEAK_GROWTH * Math.max(startHNorm, merit.t(startHNorm)) &&
      hNorm > this.hNormBeforeStep &&
      merit.multiplierShift() > WEAK_SHARE * merit.r
    );
  }

  goBack(): void {
    this.iterate.returnTo(this.start);
    this.barrier.resume(this.startMu);
  }
}
