import { clamp } from '../../problem/vectors.js';
import type { Iterate } from '../iterate.js';

/** A gap within this multiple of √μ, and within a cold start's clearance, counts as resting on its bound. */
const NEAR = 10;
const LARGEST_NEAR = 1e-2;
/** A step shorter than this shows that the guess was far off. */
const SHORT_STEP = 0.01;
/** When the guesses run out, μ restarts at this share of the error, and at most at a cold start's. */
const FALLBACK_SHARE = 0.01;
const LARGEST_FALLBACK = 0.1;
/** An error this small is about to vanish, and needs no fallback. */
const ALMOST_SOLVED = 1e-6;

/**
 * Guesses afresh which bounds are active, as a primal-dual active-set method would. A bound that
 * the gradient presses on gets that pressure as its multiplier; any other lets go. With a tiny μ,
 * barrier steps alone take many iterations to make or break one contact.
 *
 * Returns false if the model is undefined at the slightly moved point.
 */
export function guessActiveSet(iterate: Iterate): boolean {
  const { form, point, z, mu, lagrangianGradient } = iterate;
  const near = Math.min(NEAR * Math.sqrt(mu), LARGEST_NEAR);
  let hasMoved = false;
  for (let k = 0; k < form.boundCount; k++) {
    const j = form.boundEntry[k];
    const pressure = point.gaps[k] < near ? form.boundSide[k] * lagrangianGradient[j] : 0;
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

/** Call after each step of a warm start. When guessing does not settle, hands over to the barrier. */
export function followActiveSet(iterate: Iterate, stepLength: number): boolean {
  iterate.guessesLeft = stepLength < SHORT_STEP ? 0 : iterate.guessesLeft - 1;
  if (iterate.guessesLeft === 0) {
    const error = iterate.kktError(0);
    if (error > ALMOST_SOLVED) {
      iterate.mu = clamp(FALLBACK_SHARE * error, iterate.mu, LARGEST_FALLBACK);
    }
  }
  return guessActiveSet(iterate);
}
