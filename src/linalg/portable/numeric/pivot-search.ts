import { clear, copy, largestMagnitude } from '../platform/kernels.js';
import type { float, Floats, int } from '../platform/memory.js';
import { type Front, PANEL_WIDTH } from './front.js';
import { takePair, takeSingle } from './panel-steps.js';
import { LEAST_DETERMINANT, type Pivots, UNDERFLOW } from './pivots.js';
import { eliminateInPlace, SMALL_FRONT } from './small-front.js';

/** A front of this size takes a few tenths of a second. */
const HUGE_FRONT: int = 1500;
// The quality of a pivot is the reciprocal of its largest multiplier.
/** A pivot of this quality is taken without looking for a better one. */
const GOOD_QUALITY: float = 0.01;
/** Relaxing the threshold stops here, where squares of multipliers are still far from overflow. */
const LEAST_THRESHOLD: float = 1e-60;

/** Threshold pivoting with 1×1 and 2×2 pivots within one front. */
export class PivotSearch {
  private front: Front;
  private pivots: Pivots;

  constructor(front: Front, pivots: Pivots) {
    this.front = front;
    this.pivots = pivots;
  }

  /**
   * Eliminates the candidates that pass the threshold. If more than `welcome` are left, the
   * threshold gives way; if more than `most` still are, the surplus counts as lost.
   * In a huge front it returns false after each panel, and goes on at the next call.
   */
  eliminate(threshold: float, welcome: int, most: int): boolean {
    const front = this.front;
    if (front.size <= SMALL_FRONT) {
      eliminateInPlace(front, this.pivots, threshold > GOOD_QUALITY ? threshold : GOOD_QUALITY);
      if (front.eliminated === front.candidates) return true;
    }
    if (!this.sweep(threshold, 0, front.size >= HUGE_FRONT)) return false;
    while (front.candidates - front.eliminated > welcome && threshold > LEAST_THRESHOLD) {
      threshold *= Math.min(threshold, GOOD_QUALITY);
      this.sweep(threshold, welcome, false);
    }
    while (front.candidates - front.eliminated > most) {
      const candidate = front.eliminated;
      front.update();
      front.loadColumn(candidate, front.trial(0));
      this.takeLost(candidate);
    }
    front.update();
    return true;
  }

  /** Goes round the candidates until all have failed in a row, or only `spare` are left. False if it paused. */
  private sweep(threshold: float, spare: int, mayPause: boolean): boolean {
    const front = this.front;
    let candidate = front.eliminated;
    let failures = 0;
    while (front.candidates - front.eliminated > (failures > spare ? failures : spare)) {
      if (front.eliminated - front.applied >= PANEL_WIDTH) {
        front.update();
        if (mayPause) return false;
      }
      failures = this.tryCandidate(candidate, threshold) ? 0 : failures + 1;
      candidate++;
      if (candidate < front.eliminated || candidate >= front.candidates)
        candidate = front.eliminated;
    }
    return true;
  }

  private tryCandidate(candidate: int, threshold: float): boolean {
    const front = this.front;
    const panel = front.panel;
    const at = front.trial(0);
    front.loadColumn(candidate, at);
    const pivot = panel[at + candidate];
    const known = this.knownMagnitude(candidate, pivot);
    const largest = this.largestExcept(at, candidate, candidate);
    if (known > 0 && known >= GOOD_QUALITY * largest && known >= threshold * largest) {
      takeSingle(front, this.pivots, candidate, pivot);
      return true;
    }
    if (known === 0 && this.isNoise(candidate, at)) {
      clear(panel, at + front.eliminated, front.size - front.eliminated);
      this.takeLost(candidate);
      return true;
    }
    const quality = known / largest;
    const partner = strongestPartner(panel, at, front.eliminated, front.candidates, candidate);
    const required = quality > threshold ? quality : threshold;
    // A pair is no better than the entry that joins it.
    const isPromising = partner >= 0 && Math.abs(panel[at + partner]) >= required * largest;
    if (isPromising && this.tryPartner(candidate, partner, required)) return true;
    if (!(quality >= threshold)) return false;
    takeSingle(front, this.pivots, candidate, pivot);
    return true;
  }

  /** Takes the partner alone or the two as a pair, if either reaches the quality asked for. */
  private tryPartner(candidate: int, partner: int, required: float): boolean {
    const front = this.front;
    const panel = front.panel;
    const first = front.trial(0);
    const second = first + front.size;
    front.loadColumn(partner, second);
    const a = panel[first + candidate];
    const b = Math.abs(panel[first + partner]);
    const c = panel[second + partner];
    const restOfFirst = this.largestExcept(first, candidate, partner);
    const restOfSecond = this.largestExcept(second, candidate, partner);
    const alone = this.knownMagnitude(partner, c) / (restOfSecond > b ? restOfSecond : b);
    const determinant = this.knownDeterminant(candidate, partner, a, b, c);
    const firstGrowth = Math.abs(c) * restOfFirst + b * restOfSecond;
    const secondGrowth = b * restOfFirst + Math.abs(a) * restOfSecond;
    const together: float =
      determinant > 0 ? determinant / (firstGrowth > secondGrowth ? firstGrowth : secondGrowth) : 0;
    if (alone >= required && (alone >= together || alone >= 1)) {
      copy(
        panel,
        first + front.eliminated,
        panel,
        second + front.eliminated,
        front.size - front.eliminated,
      );
      takeSingle(front, this.pivots, partner, c);
      return true;
    }
    if (!(together >= required)) return false;
    takePair(front, this.pivots, candidate, partner);
    return true;
  }

  private takeLost(candidate: int): void {
    takeSingle(
      this.front,
      this.pivots,
      candidate,
      this.pivots.substitute(this.front.variableAt(candidate)),
    );
  }

  /** The magnitude of a diagonal entry, or zero if it may be rounding error. */
  private knownMagnitude(place: int, pivot: float): float {
    return this.pivots.isKnown(this.front.variableAt(place), pivot) ? Math.abs(pivot) : 0;
  }

  /** The magnitude of a pair's determinant, or zero if it is not to be trusted. */
  private knownDeterminant(candidate: int, partner: int, a: float, b: float, c: float): float {
    const pivots = this.pivots;
    const first = this.front.variableAt(candidate);
    const second = this.front.variableAt(partner);
    const determinant = Math.abs(a * c - b * b);
    if (determinant < LEAST_DETERMINANT * b * b + UNDERFLOW) return 0;
    let noise = b * pivots.entryNoise(first, second);
    if (!pivots.isKnown(first, a)) noise += Math.abs(c) * pivots.diagonalNoise(first);
    if (!pivots.isKnown(second, c)) noise += Math.abs(a) * pivots.diagonalNoise(second);
    return determinant > noise ? determinant : 0;
  }

  /** Whether every off-diagonal entry of a trial column may be rounding error. */
  private isNoise(candidate: int, at: int): boolean {
    const front = this.front;
    const variable = this.front.variableAt(candidate);
    for (let i = front.eliminated; i < front.size; i++) {
      const magnitude = Math.abs(front.panel[at + i]);
      if (i === candidate || magnitude === 0) continue;
      if (magnitude > this.pivots.entryNoise(variable, this.front.variableAt(i))) return false;
    }
    return true;
  }

  /** The largest magnitude in a trial column outside two of its rows. */
  private largestExcept(at: int, a: int, b: int): float {
    const front = this.front;
    const panel = front.panel;
    const atA = panel[at + a];
    const atB = panel[at + b];
    panel[at + a] = 0;
    panel[at + b] = 0;
    const largest = largestMagnitude(panel, at + front.eliminated, front.size - front.eliminated);
    panel[at + a] = atA;
    panel[at + b] = atB;
    return largest;
  }
}

/** The other candidate with the largest entry in a column, or -1 if all are zero. */
function strongestPartner(panel: Floats, at: int, first: int, end: int, candidate: int): int {
  let partner = -1;
  let largest: float = 0;
  for (let i = first; i < end; i++) {
    const magnitude = Math.abs(panel[at + i]);
    if (!(magnitude > largest) || i === candidate) continue;
    largest = magnitude;
    partner = i;
  }
  return partner;
}
