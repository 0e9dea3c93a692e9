import type { Problem } from '../problem/problem.js';
import { brief, listSome, violatedRows } from '../local/termination/messages.js';
import type { Certificate } from './certificate.js';
import type { Status } from '../local/termination/status.js';
import { formatNumber } from '../table.js';
import type { Incumbent } from './incumbent.js';
import type { SpatialMinimiser } from './spatial/spatial-minimiser.js';

/** Moves a bound outward by what showing it to eight digits may move it back. */
const DISPLAY_ROUNDING = 5e-8;

export interface Verdict {
  readonly status: Status;
  readonly message: string;
}

/** The ending of branch and bound. */
export function provedVerdict(
  incumbent: Incumbent,
  step: SpatialMinimiser,
  certificate: Certificate | undefined,
): Verdict {
  const { stop, problem } = incumbent;
  if (stop === 'unbounded') return incumbent.best();
  if (certificate && certificate.gap <= incumbent.gap) {
    const proof = `Found the global optimum: ${describe(problem, certificate)}.`;
    const caveat =
      ' The point is feasible but has not passed the KKT test, so do not rely on its multipliers: the model may have a kink here, or no multipliers.';
    return { status: 'optimal', message: incumbent.isPolished ? proof : proof + caveat };
  }
  if (step.bound === Infinity) {
    const message = `Proved that no point within the bounds meets every constraint${violated(incumbent)}. Check the constraints and their variables' bounds.`;
    return { status: 'infeasible', message };
  }
  const found = incumbent.value < Infinity ? '' : ' No feasible point was found.';
  const proved = certificate ? describe(problem, certificate) : 'no bound is proved';
  const [cause, advice] = stop
    ? limitReached(incumbent, step)
    : [
        'The boxes are too small to split again',
        'Look for a pole or a jump, or ask for a wider gap.',
      ];
  return { status: stop ?? 'stalled', message: `${cause}. So far ${proved}.${found} ${advice}` };
}

/** The ending of multistart. `open` lists the variables that lack a bound, if that is the reason. */
export function unprovedVerdict(incumbent: Incumbent, open: number[] | undefined): Verdict {
  const { stop, problem } = incumbent;
  const best = incumbent.best();
  if (best.status === 'unbounded') return best;
  const reason = open
    ? `For a proof, give finite bounds to ${listSome(open, (j) => JSON.stringify(problem.variableName(j)))}.`
    : 'The model is too large for a proof.';
  if (stop) {
    const [cause, advice] = limitReached(incumbent, undefined);
    return { status: stop, message: `${cause}, with the best point so far. ${advice} ${reason}` };
  }
  const ending =
    best.status === 'optimal'
      ? 'Found the best local optimum from several starts, with no proof that it is global.'
      : best.message;
  return { status: best.status, message: `${ending} ${reason}` };
}

function violated(incumbent: Incumbent): string {
  const { problem } = incumbent;
  const { x, violation } = incumbent.best();
  const constraints = new Float64Array(problem.constraintCount);
  problem.constraints(Float64Array.from(x), constraints);
  const rows = violatedRows(problem, { constraints, violation });
  return rows ? `. The best point found violates ${rows}` : ' with the model defined there';
}

function limitReached(
  { stop, run }: Incumbent,
  step: SpatialMinimiser | undefined,
): [string, string] {
  if (stop === 'aborted') return ['Stopped on request', 'Solve again to search further.'];
  if (stop === 'time-limit')
    return ['Reached the time limit', 'Raise timeLimit, or narrow the bounds.'];
  if (step?.tree.isFull) return ['Reached the memory limit for boxes', 'Narrow the bounds.'];
  if (step?.isOutOfBoxes) {
    const cause = `Reached the limit of ${step.tree.examined} boxes`;
    return [
      cause,
      'Raise maxBoxes of exact(), set a timeLimit in its place, or narrow the bounds.',
    ];
  }
  return [`Reached the limit of ${run.settings.maxIterations} iterations`, 'Raise maxIterations.'];
}

function describe({ sense }: Problem, { bound, gap }: Certificate): string {
  const side = sense === 1 ? 'below' : 'above';
  const shown = formatNumber(bound - sense * DISPLAY_ROUNDING * Math.abs(bound));
  const width = gap < Infinity ? ` (gap ${brief(gap)})` : '';
  return `it is proved that no feasible point has an objective ${side} ${shown}${width}`;
}
