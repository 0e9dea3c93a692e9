import type { Residuals } from '../../verdict/residuals.js';

/** A residual makes progress when it falls to this share of its least value. */
const PROGRESS = 0.9;
/** An objective makes progress when it improves by this share of its size. */
const OBJECTIVE_PROGRESS = 1e-8;
/** Outer iterations without progress before giving up: enough for r to grow by many orders. */
const PATIENCE = 10;
/** A violation is stuck once it has been stationary, and made no progress, for this many outer iterations. */
const BLOCKED_PATIENCE = 4;
/**
 * An optimal point is refined, for as long as its error falls at this rate, until the KKT norm is
 * within the tolerance and its violations are worth no more than the second figure times that.
 */
const POLISH_RATE = 0.7;
export const POLISHED_GAIN = 10;
/** Near rounding the error falls unevenly, so one setback does not end the refinement. */
const POLISH_PATIENCE = 2;

/** Whether further outer iterations are still paying. Call each method once per iteration. */
export class Progress {
  private leastError: number = Infinity;
  private leastViolation: number = Infinity;
  /** The objective, as minimised, when progress was last made. */
  private recentObjective: number = NaN;
  private idleIterations: number = 0;
  private blockedIterations: number = 0;
  private lastViolation: number = Infinity;
  private polishSetbacks: number = 0;
  private lastKkt: number = Infinity;
  private lastGain: number = Infinity;

  reset(): void {
    this.leastError =
      this.leastViolation =
      this.lastKkt =
      this.lastGain =
      this.lastViolation =
        Infinity;
    this.recentObjective = NaN;
    this.idleIterations = this.polishSetbacks = this.blockedIterations = 0;
  }

  isBlocked(violation: number, isStationary: () => boolean): boolean {
    const isResting = violation > PROGRESS * this.lastViolation && isStationary();
    this.lastViolation = violation;
    this.blockedIterations = isResting ? this.blockedIterations + 1 : 0;
    return this.blockedIterations >= BLOCKED_PATIENCE;
  }

  hasStopped(error: number, violation: number, minimised: number, size: number): boolean {
    const hasProgressed =
      error < PROGRESS * this.leastError ||
      (violation > 0 && violation < PROGRESS * this.leastViolation) ||
      minimised < this.recentObjective - OBJECTIVE_PROGRESS * size;
    this.leastError = Math.min(this.leastError, error);
    this.leastViolation = Math.min(this.leastViolation, violation);
    if (hasProgressed) this.recentObjective = minimised;
    this.idleIterations = hasProgressed ? 0 : this.idleIterations + 1;
    return this.idleIterations >= PATIENCE;
  }

  isPolishing({ kkt, violationsWorth }: Residuals, bestWorth: number, tolerance: number): boolean {
    const isFalling =
      (kkt > tolerance && kkt < POLISH_RATE * this.lastKkt) ||
      (bestWorth > POLISHED_GAIN * tolerance && violationsWorth < POLISH_RATE * this.lastGain);
    this.lastKkt = kkt;
    this.lastGain = violationsWorth;
    if (!isFalling) this.polishSetbacks++;
    return this.polishSetbacks < POLISH_PATIENCE;
  }
}
