import type { Iterate } from '../iterate.js';
import type { Merit } from '../merit.js';

/** A slack moved this way keeps this share of its gaps, so that their multipliers still fit. */
const GAP_SHARE_KEPT = 0.1;

/**
 * An inequality with room to spare should not pay for its curvature. Each slack of the trial point
 * takes up the difference between h and its `predicted` value, if that lowers the merit function.
 */
export function absorbIntoSlacks(iterate: Iterate, merit: Merit, predicted: Float64Array): void {
  if (moveSlacks(iterate, merit, predicted)) iterate.trial.updateResiduals();
}

function moveSlacks(iterate: Iterate, merit: Merit, predicted: Float64Array): boolean {
  const { trial, form } = iterate;
  const { mu } = merit.barrier;
  const { n, m, isFixed, firstBound, boundSide } = form;
  const { multipliers } = merit;
  const d = merit.t(trial.hNorm) / merit.r;
  let hasMoved = false;
  // @wasm
  for (let i = 0; i < m; i++) {
    const j = n + i;
    const shift = trial.h[i] - predicted[i];
    if (isFixed[j] || shift === 0) continue;
    let gapRatio = 1;
    for (let k = firstBound[j]; k < firstBound[j + 1]; k++) {
      const share = 1 + (boundSide[k] * shift) / trial.gaps[k];
      gapRatio *= share > GAP_SHARE_KEPT ? share : 0;
    }
    const penaltySaved = shift * (multipliers[i] + (trial.h[i] - shift / 2) / d);
    if (penaltySaved + mu * Math.log(gapRatio) > 0) {
      trial.placeEntry(j, trial, shift, GAP_SHARE_KEPT);
      hasMoved = true;
    }
  }
  return hasMoved;
}
