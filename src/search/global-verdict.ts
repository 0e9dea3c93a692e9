import { isGlobal } from '../methods/global-method.js';
import type { Problem } from '../problem/problem.js';
import { brief, listSome, violatedRows } from '../verdict/messages.js';
import type { Certificate } from '../verdict/certificate.js';
import type { Status } from '../verdict/status.js';
import { formatNumber } from '../table.js';
import { LIBRARY_VOCABULARY, type Vocabulary } from '../vocabulary.js';
import type { SearchContext } from './tree/context.js';
import type { TreeLimits } from './tree/tree.js';

/** Moves a bound outward by what showing it to eight digits may move it back. */
const DISPLAY_ROUNDING = 5e-8;

const BEST_LOCAL =
  'Found the best local optimum from several starts, with no proof that it is global.';
const UNFINISHED: readonly Status[] = ['time-limit', 'iteration-limit', 'stalled'];

export interface Ending {
  readonly status: Status;
  readonly message: string;
  readonly certificate?: Certificate;
}

/** How far a tree has come. */
export interface TreeState {
  readonly examined: number;
  readonly limitReached: keyof TreeLimits | undefined;
}

interface Proof {
  readonly bound: number;
  readonly tree: TreeState | undefined;
}

/** The ending of branch and bound. */
export function provedVerdict(context: SearchContext, minimiser: Proof): Ending {
  const { incumbent, problem } = context;
  const stop = context.scheduler.stopReason;
  if (stop === 'unbounded') return incumbent.best();
  const certificate = incumbent.certify(minimiser.bound);
  if (
    certificate &&
    certificate.gap <= incumbent.gap &&
    minimiser.bound >= incumbent.value - incumbent.allowance
  ) {
    const proof = `Found the global optimum: ${describe(problem, certificate)}.`;
    const caveat =
      ' The point is feasible but has not passed the KKT test, so do not rely on its multipliers: the model may have a kink here, or no multipliers.';
    return {
      status: 'optimal',
      message: incumbent.isPolished ? proof : proof + caveat,
      certificate,
    };
  }
  if (minimiser.bound === Infinity) {
    const message = `Proved that no point within the bounds${incumbent.integers.length > 0 ? ', with its integers whole,' : ''} meets every constraint${violated(context)}. Check the constraints and their variables' bounds.`;
    return { status: 'infeasible', message };
  }
  const found = incumbent.value < Infinity ? '' : ' No feasible point was found.';
  const proved = certificate ? describe(problem, certificate) : 'no bound is proved';
  const [cause, advice] = stop
    ? limitReached(context, minimiser.tree)
    : [
        'The boxes are too small to split again',
        `Look for a pole, a jump or a variable without bounds${vocabularyOf(context).hasMethodOptions ? ', or give exact() a wider gap' : ''}.`,
      ];
  return {
    status: stop ?? 'stalled',
    message: `${cause}. So far ${proved}.${found} ${advice}`,
    certificate,
  };
}

/** With `open` variables the multistart came first, and its answer stands if the proof does not finish. */
export function openVerdict(context: SearchContext, minimiser: Proof, open: number[]): Ending {
  const { incumbent, problem } = context;
  const verdict = provedVerdict(context, minimiser);
  if (!UNFINISHED.includes(verdict.status) || !incumbent.isPolished) return verdict;
  return {
    status: 'optimal',
    message: `${BEST_LOCAL} ${verdict.message} ${askForBounds(problem, open)}`,
  };
}

function askForBounds(problem: Problem, open: number[]): string {
  return `For a proof, give finite bounds to ${listSome(open, (j) => JSON.stringify(problem.variableName(j)))}.`;
}

/** The ending of multistart. `open` lists the variables that lack a bound, if that is the reason. */
export function unprovedVerdict(context: SearchContext, open: number[] | undefined): Ending {
  const { incumbent, problem } = context;
  const stop = context.scheduler.stopReason;
  const best = incumbent.best();
  if (best.status === 'unbounded') return best;
  const reason = open ? askForBounds(problem, open) : 'The model is too large for a proof.';
  if (stop) {
    const [cause, advice] = limitReached(context, undefined);
    return { status: stop, message: `${cause}, with the best point so far. ${advice} ${reason}` };
  }
  const ending = best.status === 'optimal' ? BEST_LOCAL : best.message;
  return { status: best.status, message: `${ending} ${reason}` };
}

export function violated({ incumbent, problem }: SearchContext): string {
  const { x, violation } = incumbent.best();
  const constraints = new Float64Array(problem.constraintCount);
  problem.constraints(Float64Array.from(x), constraints);
  const rows = violatedRows(problem, { constraints, violation });
  return rows ? `. The best point found violates ${rows}` : ' with the model defined there';
}

export function limitReached(
  context: SearchContext,
  tree: TreeState | undefined,
): [string, string] {
  const { run, scheduler } = context;
  const { maxIterations, timeLimit, hasMethodOptions } = vocabularyOf(context);
  const stop = scheduler.stopReason;
  if (stop === 'aborted') return ['Stopped on request', 'Solve again to search further.'];
  if (stop === 'time-limit')
    return ['Reached the time limit', `Raise ${timeLimit}, or narrow the bounds.`];
  if (tree?.limitReached === 'bytes')
    return ['Reached the memory limit for boxes', 'Narrow the bounds.'];
  if (tree?.limitReached) {
    const cause = `Reached the limit of ${tree.examined} boxes`;
    const lift =
      hasMethodOptions && isGlobal(run.settings.method)
        ? 'Raise maxBoxes of exact(), set a'
        : 'Set';
    return [cause, `${lift} ${timeLimit} in its place, or narrow the bounds.`];
  }
  return [
    `Reached the limit of ${run.settings.maxIterations} iterations`,
    `Raise ${maxIterations}.`,
  ];
}

function vocabularyOf({ run }: SearchContext): Vocabulary {
  return run.settings.vocabulary ?? LIBRARY_VOCABULARY;
}

function describe({ sense }: Problem, { bound, gap }: Certificate): string {
  const side = sense === 1 ? 'below' : 'above';
  const shown = formatNumber(bound - sense * DISPLAY_ROUNDING * Math.abs(bound));
  const width = gap < Infinity ? ` (gap ${brief(gap)})` : '';
  return `it is proved that no feasible point has an objective ${side} ${shown}${width}`;
}
