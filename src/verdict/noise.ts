import { brief, LOCAL_OPTIMUM } from './messages.js';
import type { Finding } from './proposal.js';
import { LARGEST_RESIDUAL, NEGLIGIBLE, NOISE_MARGIN, STATIONARITY } from './tolerances.js';

/** The Lagrangian along one input of a black box. */
export interface InputSlope {
  /** What is left of its slope when only measured slopes count, and no estimate of curvature. */
  readonly slope: number;
  readonly error: number;
  readonly curvature: number;
  readonly scale: number;
}

/** What is known at the solution of a local model of the black boxes. */
export interface NoisyEvidence {
  /** Whether the verdict found that solution optimal for the local model, which settles all but the boxes' inputs. */
  readonly isModelOptimal: boolean;
  readonly inputs: readonly InputSlope[];
  /** Of the Lagrangian's value. */
  readonly noise: number;
  readonly objective: number;
  /** The most that one slope changes the objective over its variable's scale, here and at the start. */
  readonly slopeSize: number;
  readonly firstSize: number;
  /** Whether some box that matters has had the same values at every point. */
  readonly isFlat: boolean;
}

/** How much the objective varies around the point, in the manner of `GapTolerance`. */
export function variationOf({ inputs, objective, slopeSize }: NoisyEvidence): number {
  const curved = inputs.reduce(
    (most, { curvature, scale }) => Math.max(most, Math.abs(curvature) * scale ** 2),
    0,
  );
  return slopeSize + Math.min(Math.abs(objective), curved);
}

/** A gain below this counts as none, even where the objective goes to zero with all its slopes. */
export function negligibleGain({ firstSize }: NoisyEvidence): number {
  return NEGLIGIBLE * Math.min(1, firstSize);
}

/**
 * The first-order conditions in the inputs of black boxes. A slope passes by the usual test, or if it is within
 * its error, or if moving that input could gain no more than the noise.
 */
export function isStationary(evidence: NoisyEvidence): boolean {
  const { isModelOptimal, inputs, noise, slopeSize } = evidence;
  const allowedGain = STATIONARITY * variationOf(evidence);
  const hiddenGain = Math.max(NOISE_MARGIN * noise, negligibleGain(evidence));
  return (
    isModelOptimal &&
    inputs.every(({ slope, error, curvature, scale }) => {
      const rest = Math.abs(slope) - error;
      const isSmall = rest * scale <= allowedGain && rest <= LARGEST_RESIDUAL * Math.max(1, slopeSize / scale);
      return isSmall || rest * scale <= hiddenGain || rest ** 2 <= 2 * curvature * hiddenGain;
    })
  );
}

/** The claim for a point that `Verdict` has measured with the boxes' own values. Without the evidence, it stays as it is. */
export function decideWithNoise(found: Finding, evidence: NoisyEvidence): Finding {
  if (!found.isFeasible || evidence.isFlat || !isStationary(evidence)) return found;
  const accuracy = `about ${brief(NOISE_MARGIN * evidence.noise)} in the objective`;
  const message = `${LOCAL_OPTIMUM}, to the accuracy that the noise of the black boxes allows: ${accuracy}.`;
  return { ...found, status: 'optimal', message };
}
