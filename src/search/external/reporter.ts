import { variableScales } from '../../external/measure.js';
import type { Visit } from '../../external/sites.js';
import { LARGEST_RECORDED_MODEL } from '../../local/history.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { euclideanNorm, toArray } from '../../problem/vectors.js';
import { decideWithNoise, type NoisyEvidence } from '../../verdict/noise.js';
import type { Proposal } from '../../verdict/proposal.js';
import type { LocalSolution } from '../solution.js';
import type { BoxContext } from './context.js';
import type { Merit } from './merit.js';
import type { Step } from './subproblem.js';
import type { Surrogate } from './surrogate.js';

/** Why a search ends, with the evidence if it hopes for a claim. */
export interface Ending extends Pick<Proposal, 'stop' | 'cause'> {
  readonly evidence?: NoisyEvidence;
}

/** Writes a trust-region search's history, and hands its ending to the verdict. */
export class Reporter {
  iterations: number = 0;
  /** The last trial point at which the model had no value. */
  undefinedAt: Visit | undefined;
  private recordedSteps: number;

  constructor(
    private readonly context: BoxContext,
    private readonly surrogate: Surrogate,
    private readonly merit: Merit,
  ) {
    this.recordedSteps = context.journal.steps;
  }

  record({ x, roots }: Visit, step: Step, { inputs }: NoisyEvidence): void {
    const { problem, subproblem, journal } = this.context;
    const misses = Float64Array.from(subproblem.boxRows, (i) => this.merit.miss(roots, i));
    const slopes = Float64Array.from(inputs, ({ slope }) => slope);
    const isSmall = x.length + problem.constraintCount <= LARGEST_RECORDED_MODEL;
    this.iterations++;
    journal.record({
      objective: roots[problem.constraintCount],
      infeasibility: euclideanNorm(misses),
      kkt: Math.hypot(euclideanNorm(misses), euclideanNorm(slopes)),
      r: step.last?.r ?? 0,
      t: step.last?.t ?? 0,
      innerIterations: journal.steps - this.recordedSteps,
      x: isSmall ? toArray(x) : undefined,
      multipliers: isSmall ? toArray(step.multipliers) : undefined,
    });
    this.recordedSteps = journal.steps;
  }

  decide(at: Visit, step: Step | undefined, { stop, cause, evidence }: Ending): LocalSolution {
    const { problem, journal } = this.context;
    const { sizes, noise, curvatures } = this.surrogate;
    const m = problem.constraintCount;
    this.surrogate.publish(at, noise.slice(0, m));
    const units = {
      variables: variableScales(problem.snapshot, at.x),
      rows: sizes.slice(0, m).map((size) => 1 / (size || 1)),
      objective: 1 / (sizes[m] || 1),
    };
    const multipliers = step?.multipliers ?? problem.startMultipliers;
    const proposal = { stop, x: at.x, multipliers, units, cause };
    const found = decideWithNoise(problem, proposal, evidence, journal.settings.vocabulary);
    const isSound = found.status === 'optimal';
    // At a kink, only the local model's multipliers stand for a subgradient.
    const { boundMultipliers } = isSound && step ? step : found;
    return { ...found, boundMultipliers, state: { ...NEAR_A_SOLUTION, isSound, curvatures } };
  }

  causeOfStall(): string {
    const { surrogate, undefinedAt } = this;
    if (surrogate.isFlat)
      return 'a black box returned the same values at every point that was tried. Give a start, or a scale, at which it changes';
    if (surrogate.isBlind)
      return 'a black box is undefined on both sides of the point, so it has no slope there';
    const edge = undefinedAt && this.context.problem.undefinedBox(undefinedAt);
    if (edge)
      return `${edge} If the optimum is at the edge of where it is defined, make that edge a constraint`;
    return surrogate.models.some(({ site }) => site.box.jacobian)
      ? 'check the jacobian with assertDerivatives'
      : 'a black box may have a kink or a jump here, which differences cannot test';
  }
}
