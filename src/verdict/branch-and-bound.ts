import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { formatNumber } from '../table.js';
import type { Vocabulary } from '../vocabulary.js';
import type { Certificate } from './certificate.js';
import { Feasibility } from './feasibility.js';
import { isSwamped } from './gap.js';
import { brief, listVariables, violatedRows } from './messages.js';
import type { Finding } from './proposal.js';
import { reachOf, type Reach, type Shape } from './reach.js';
import { hasReachedInfinity } from './unboundedness.js';
import type { Limit, Status } from './status.js';

/** Moves a bound outward by what showing it to eight digits may move it back. */
const DISPLAY_ROUNDING = 5e-8;

/** What a tree hands to the verdict. Values are those of a minimised objective. */
export interface TreeProposal {
  readonly best: Finding;
  /** No feasible point is lower. It is ∞ if the tree found that there is none. */
  readonly bound: number;
  /** From `GapTolerance`. */
  readonly allowance: number;
  /** Whether the bound holds for any model. One that rests on local solves holds for a convex one. */
  readonly isRigorous: boolean;
  readonly hasIntegers: boolean;
  readonly hasChoices?: boolean;
  readonly limit: Limit | undefined;
  /** If that is `iteration-limit`, which one: the memory, the number of boxes, or else the outer iterations. */
  readonly boxLimit?: 'memory' | number;
  /** Where the variables without bounds, or the model's size, kept `exact` from a proof. */
  readonly obstacle?: readonly number[] | 'size';
}

export interface TreeVerdict extends Reach {
  readonly status: Status;
  readonly certificate?: Certificate;
}

/** The bound in the user's terms, if it says anything. */
export function certify(
  { sense }: Problem,
  bound: number,
  objective: number | undefined,
): Certificate | undefined {
  if (!Number.isFinite(bound)) return undefined;
  if (objective === undefined) return { bound: sense * bound, gap: Infinity };
  // A point that is feasible only to the tolerance may beat every truly feasible one.
  const least = Math.min(bound, sense * objective);
  return {
    bound: sense * least,
    gap: (sense * objective - least) / Math.max(1, Math.abs(objective)),
  };
}

/** The status of a search by branch and bound. */
export function decideTree(
  problem: Problem,
  proposal: TreeProposal,
  findShape: () => Shape,
  vocabulary: Vocabulary,
): TreeVerdict {
  const { best, bound, allowance, isRigorous, hasIntegers, hasChoices, limit, obstacle } = proposal;
  if (best.status === 'unbounded') return { ...best, isGlobal: false };
  const estimate = certify(problem, bound, best.isFeasible ? best.objective : undefined);
  const certificate = isRigorous ? estimate : undefined;
  // A tree follows an open range only so far, so a best point that has run off is no optimum.
  const isClosed =
    problem.sense * best.objective - bound <= allowance &&
    !hasReachedInfinity(problem, best.x, best.units);
  if (best.isFeasible && isClosed && isSwamped(problem, best.objective, allowance)) {
    const message =
      'The constant in the objective is so large that rounding hides which point is best. Leave it out, and add it to the result.';
    return { status: 'stalled', isGlobal: false, message };
  }
  if (best.isFeasible && isClosed) {
    const { isGlobal, message } = certificate
      ? { isGlobal: true, message: `Found the global optimum: ${describe(problem, certificate)}.` }
      : reachOfSearch(
          `The search over the ${hasChoices ? 'choices' : 'integer variables'} is complete.`,
          findShape(),
          proposal,
        );
    const caveat =
      best.status === 'optimal'
        ? ''
        : ' The point is feasible but has not passed the KKT test, so do not rely on its multipliers: the model may have a kink here, or no multipliers.';
    return { status: 'optimal', isGlobal, message: message + caveat, certificate };
  }
  if (!best.isFeasible && bound === Infinity) {
    const points = `no point within the bounds${hasIntegers ? ', with its integers whole,' : ''}`;
    if (!hasIntegers && !hasChoices && isNearMiss(problem, best)) {
      const message = `The search found ${points} that meets every constraint${violated(problem, best)}. That is so little that rounded data may be the cause, so loosen those limits slightly.`;
      return { status: 'infeasible', isGlobal: false, message };
    }
    const reach = isRigorous
      ? {
          isGlobal: true,
          message: `Proved that ${points} meets every constraint${violated(problem, best)}.`,
        }
      : reachOfSearch(
          `The search found ${points} that meets every constraint${violated(problem, best)}.`,
          findShape(),
          proposal,
        );
    return { status: 'infeasible', ...reach };
  }
  const [cause, advice] = whyUnfinished(proposal, vocabulary);
  const remedy =
    obstacle === 'size'
      ? 'The model is too large for a proof.'
      : obstacle && `For a proof, give finite bounds to ${listVariables(problem, obstacle)}.`;
  // Nobody who leaves variables open is waiting for a proof, so the local finding stands.
  const isLocal = bound === -Infinity ? !limit : best.status === 'optimal' && limit !== 'aborted';
  if (remedy && isLocal) {
    const { isGlobal, message } = reachOf(best, findShape);
    const unproved = 'It is the best from several starts, with no proof that it is global.';
    const soFar = certificate ? ` ${cause}, and so far ${describe(problem, certificate)}.` : '';
    const rest = isGlobal
      ? ''
      : `${best.status === 'optimal' ? ` ${unproved}` : ''}${soFar} ${remedy}`;
    return { status: best.status, isGlobal, message: message + rest };
  }
  const found = best.isFeasible
    ? ''
    : ` No feasible ${hasIntegers ? 'integer ' : ''}point was found.`;
  const proviso = isRigorous || findShape() !== 'unknown' ? '' : ', if the model is convex';
  const known = !estimate
    ? 'no bound is proved'
    : isRigorous
      ? describe(problem, estimate)
      : `the best point is within a gap of ${brief(estimate.gap)}${proviso}`;
  const message = `${cause}. So far ${known}.${found} ${advice}${remedy ? ` ${remedy}` : ''}`;
  return { status: limit ?? 'stalled', isGlobal: false, message, certificate };
}

function reachOfSearch(outcome: string, shape: Shape, { hasChoices }: TreeProposal): Reach {
  const once = hasChoices ? 'once its choices are made' : 'once its integers are relaxed';
  const reach =
    shape === 'unknown'
      ? `That is a proof only if the model is convex ${once}. For other models, the method exact seeks a proof, which needs bounds on the variables.`
      : `The model is ${shape}${shape === 'convex' || hasChoices ? ` ${once}` : ''}, so that holds globally.`;
  return { isGlobal: shape !== 'unknown', message: `${outcome} ${reach}` };
}

function isNearMiss(problem: Problem, { x }: Finding): boolean {
  const at = new Evaluation(problem, Float64Array.from(x));
  return at.compute() && new Feasibility(problem).isNearMiss(at);
}

function violated(problem: Problem, { x }: Finding): string {
  const values = new Float64Array(problem.constraintCount);
  problem.constraints(Float64Array.from(x), values);
  const rows = violatedRows(problem, values);
  return rows ? `. The best point found violates ${rows}` : ' with the model defined there';
}

function whyUnfinished(
  { limit, boxLimit, isRigorous, hasChoices }: TreeProposal,
  { maxIterations, timeLimit, hasMethodOptions }: Vocabulary,
): [cause: string, advice: string] {
  const hasOptions = hasMethodOptions && isRigorous;
  if (limit === 'aborted') return ['Stopped on request', 'Solve again to search further.'];
  if (limit === 'time-limit')
    return ['Reached the time limit', `Raise ${timeLimit}, or narrow the bounds.`];
  if (!limit)
    return [
      hasChoices
        ? 'Some of the choices could be neither solved nor ruled out'
        : 'Some boxes could be neither ruled out nor split',
      `Look for a pole, a jump or a variable without bounds${hasOptions ? ', or give exact() a wider gap' : ''}.`,
    ];
  if (boxLimit === 'memory') return ['Reached the memory limit for boxes', 'Narrow the bounds.'];
  if (boxLimit === undefined) return ['Reached the limit on iterations', `Raise ${maxIterations}.`];
  return [
    `Reached the limit of ${boxLimit} boxes`,
    `${hasOptions ? 'Raise maxBoxes of exact(), set a' : 'Set'} ${timeLimit} in its place, or narrow the bounds.`,
  ];
}

function describe({ sense }: Problem, { bound, gap }: Certificate): string {
  const side = sense === 1 ? 'below' : 'above';
  const shown = formatNumber(bound - sense * DISPLAY_ROUNDING * Math.abs(bound));
  const width = gap < Infinity ? ` (gap ${brief(gap)})` : '';
  return `it is proved that no feasible point has an objective ${side} ${shown}${width}`;
}
