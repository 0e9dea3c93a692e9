import type { Problem } from '../problem/problem.js';
import type { Vocabulary } from '../vocabulary.js';
import { brief, LOCAL_OPTIMUM, violatedRows } from './messages.js';
import type { Finding, Proposal } from './proposal.js';
import {
  LARGEST_RESIDUAL,
  NEGLIGIBLE,
  NOISE_MARGIN,
  STATIONARITY,
  USUAL_RESIDUAL,
} from './tolerances.js';
import { Verdict } from './verdict.js';

/** Multipliers that magnify the noise by more than this have run off, as those of redundant rows do. That is no excuse. */
const RUNAWAY = 1e3;

/** The Lagrangian along one input of the black boxes. */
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
  /** What it pays for violations, at so high a price that the objective no longer counts. Otherwise 0. */
  readonly leastViolation: number;
  readonly inputs: readonly InputSlope[];
  /** Of the Lagrangian's value. */
  readonly noise: number;
  /** What that would be if no multiplier were larger than the objective's size over its constraint's. */
  readonly naturalNoise: number;
  readonly objective: number;
  /** The most that one slope changes the objective, as its variable goes to 0 or moves by its scale. */
  readonly slopeSize: number;
  /** How much the objective varied around the start. */
  readonly firstSize: number;
  /** Whether a box that matters has had the same values at every point. */
  readonly isFlat: boolean;
}

/** How much the objective varies around the point, in the manner of `Stationarity`. */
export function variationOf({
  inputs,
  objective,
  slopeSize,
  leastViolation,
}: NoisyEvidence): number {
  const curved = inputs.reduce(
    (most, { curvature, scale }) => Math.max(most, Math.abs(curvature) * scale ** 2),
    0,
  );
  return slopeSize + leastViolation + Math.min(Math.abs(objective), curved);
}

/** A gain below this counts as none, even where the objective goes to zero with all its slopes. */
export function negligibleGain({ firstSize }: NoisyEvidence): number {
  return NEGLIGIBLE * Math.min(1, firstSize || 1);
}

/**
 * The first-order conditions in the inputs of black boxes. What a slope has beyond its error passes by the
 * usual test, or if moving that input could gain no more than the noise.
 */
export function isStationary(evidence: NoisyEvidence): boolean {
  const { isModelOptimal, inputs, noise, slopeSize, leastViolation } = evidence;
  const negligible = negligibleGain(evidence);
  const variation = variationOf(evidence);
  const allowedGain = Math.max(STATIONARITY * variation, negligible);
  const hiddenGain = Math.max(NOISE_MARGIN * noise, NEGLIGIBLE * variation, negligible);
  return (
    isModelOptimal &&
    inputs.every(({ slope, error, curvature, scale }) => {
      const rest = Math.max(0, Math.abs(slope) - error);
      const steepest = LARGEST_RESIDUAL * Math.max(1, (slopeSize + leastViolation) / scale);
      return (
        (rest * scale <= allowedGain && rest <= steepest) || rest ** 2 <= 2 * curvature * hiddenGain
      );
    })
  );
}

/** The status of a point at which the black boxes were called. Only with evidence can it be a claim. */
export function decideWithNoise(
  problem: Problem,
  proposal: Proposal,
  evidence: NoisyEvidence | undefined,
  vocabulary: Vocabulary | undefined,
): Finding {
  const verdict = new Verdict(problem);
  const found = verdict.decide(proposal, vocabulary);
  if (!evidence || evidence.isFlat || !isStationary(evidence)) return found;
  const excusable = RUNAWAY * evidence.naturalNoise + STATIONARITY * variationOf(evidence);
  if (found.isFeasible && evidence.leastViolation === 0 && evidence.noise <= excusable) {
    const noise = problem.noise?.(verdict.scratch.x).reduce((a, b) => Math.max(a, b), 0);
    const inRows = noise ? ` and ${brief(NOISE_MARGIN * noise)} in the constraints` : '';
    const accuracy = `${brief(NOISE_MARGIN * evidence.noise)} in the objective${inRows}`;
    const message = `${LOCAL_OPTIMUM}, to the accuracy that the black boxes' noise allows: their error is about ${accuracy}.`;
    return { ...found, status: 'optimal', message };
  }
  const at = verdict.scratch;
  // Where a row's slopes vanish, so does its allowance, and no price removes the last of its violation.
  const isClear =
    found.violation > USUAL_RESIDUAL && verdict.feasibility.isClearlyViolated(at, proposal.units);
  if (evidence.leastViolation === 0 || !isClear) return found;
  const message = `No small move reduces the violation of ${violatedRows(problem, at.constraints)}. Check these constraints and their variables' bounds.`;
  return { ...found, status: 'infeasible', message };
}
