import type { BoxedProblem } from '../../external/problem.js';
import { absoluteDot, maximumNorm } from '../../problem/vectors.js';
import type { NoisyEvidence } from '../../verdict/noise.js';
import type { Step, Subproblem } from './subproblem.js';
import type { Surrogate } from './surrogate.js';

/** A step as the boxes' inputs see it. */
export interface Assessment {
  /** The longest move of an input, as a share of its scale. */
  readonly length: number;
  /** How much of the predicted gain the slopes' errors could explain. */
  readonly doubt: number;
  readonly evidence: NoisyEvidence;
}

/**
 * The step's end is stationary for the local model. So with the measured slopes alone, what is left of the
 * Lagrangian's slope is what the model's curvature, the proximal term and the trust region had balanced.
 */
export function assess(
  problem: BoxedProblem,
  subproblem: Subproblem,
  surrogate: Surrogate,
  step: Step,
  leastViolation: number,
): Assessment {
  const { models, sizes, slopeSize, firstSize, isFlat } = surrogate;
  const guessed = problem.sites.guess(step.x, problem.snapshot.parameters, models);
  const moves = models.map((model, s) => model.stepTo(guessed[s]));
  const curves = models.map(({ outputs }, s) => outputs.map((output) => output.curve(moves[s])));
  const inputs = subproblem.inputs.flatMap(({ places }, u) => {
    const [{ site: s, j: first }] = places;
    if (!models[s].free.includes(first)) return [];
    const scale = models[s].scale(first);
    let [slope, error, curvature] = [
      (2 * step.region.proximity * moves[s][first]) / scale ** 2,
      0,
      0,
    ];
    for (const { site, j } of places) {
      models[site].outputs.forEach(({ weight, errors, diagonal }, k) => {
        slope += weight * curves[site][k][j];
        error += Math.abs(weight) * errors[j];
        curvature += weight * diagonal[j];
      });
    }
    return { slope: Math.abs(slope) + Math.abs(step.pressures[u]), error, curvature, scale };
  });
  let [length, doubt, noise] = [0, 0, 0];
  models.forEach((model, s) => {
    length = Math.max(length, maximumNorm(moves[s].map((move, j) => move / model.scale(j))));
    for (const output of model.outputs) {
      doubt += Math.abs(output.weight) * absoluteDot(output.errors, moves[s]);
      noise += Math.abs(output.weight) * model.errorOf(output);
    }
  });
  const m = problem.constraintCount;
  const naturalNoise = subproblem.boxRows.reduce(
    (total, i) => total + (surrogate.noise[i] * (sizes[m] || 1)) / (sizes[i] || Infinity),
    surrogate.noise[m],
  );
  const objective = step.roots[m];
  const isModelOptimal = step.isOptimal && !surrogate.isBlind;
  return {
    length,
    doubt,
    evidence: {
      isModelOptimal,
      leastViolation,
      inputs,
      noise,
      naturalNoise,
      objective,
      slopeSize,
      firstSize,
      isFlat,
    },
  };
}
