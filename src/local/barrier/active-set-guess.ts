import type { Iterate } from '../iterate.js';
import type { Barrier } from './barrier.js';

/** Steps in which the active set may settle. It takes two or three if it is going to. */
const GUESSES = 8;
/** A gap within this multiple of √μ, and within a cold start's clearance, counts as resting on its bound. */
const NEAR = 10;
const LARGEST_NEAR = 1e-2;
/** A step shorter than this shows that the guess was far off. */
const SHORT_STEP = 0.01;
/** When the guesses run out, μ restarts at this share of the error. */
const FALLBACK_SHARE = 0.01;

/**
 * Guesses which bounds are active in the first steps of a warm start, as a primal-dual active-set
 * method would. With a tiny μ, barrier steps alone take many iterations to make or break one contact.
 */
export class ActiveSetGuess {
  private guessesLeft: number = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly barrier: Barrier,
  ) {}

  get isGuessing(): boolean {
    return this.guessesLeft > 0;
  }

  /** Call at every start, to say whether its steps are to be followed. */
  start(isWanted: boolean): void {
    this.guessesLeft = isWanted ? GUESSES : 0;
  }

  /** Call after each step, with the share of it that the bounds allowed. If they keep cutting in, hands over to the barrier. */
  follow(allowed: number): boolean {
    if (!this.isGuessing) return true;
    this.guessesLeft = allowed < SHORT_STEP ? 0 : this.guessesLeft - 1;
    if (!this.isGuessing && allowed < 1)
      this.barrier.raise(FALLBACK_SHARE * this.iterate.kktError(0));
    return this.guess();
  }

  /**
   * A bound that the gradient presses on gets that pressure as its multiplier; any other lets go.
   * Returns false if the model is undefined at the slightly moved point.
   */
  guess(): boolean {
    const { iterate } = this;
    const { form, point, z, gradient } = iterate;
    const { mu } = this.barrier;
    const near = Math.min(NEAR * Math.sqrt(mu), LARGEST_NEAR);
    let hasMoved = false;
    // @wasm
    for (let k = 0; k < form.boundCount; k++) {
      const j = form.boundEntry[k];
      const pressure = point.gaps[k] < near ? form.boundSide[k] * gradient.values[j] : 0;
      const wanted = mu / Math.max(pressure, mu / near);
      if (point.gaps[k] < wanted / 2) {
        point.placeEntry(j, point, form.boundSide[k] * (wanted - point.gaps[k]), 0.5);
        hasMoved = true;
      }
      z[k] = Math.max(pressure, mu / Math.max(point.gaps[k], wanted));
    }
    if (!hasMoved) return true;
    if (!point.evaluate() || !point.evaluation.computeDerivatives()) return false;
    iterate.updateGradient();
    return true;
  }
}
