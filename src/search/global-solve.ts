import { deriveBox, forgiveRounding, isOpen } from './spatial/first-box.js';
import { SharpLagrangian } from './sharp-lagrangian.js';
import { Interval } from '../interval/interval.js';
import type { Box, Network } from '../interval/network.js';
import type { GlobalMethod, GlobalSearch, GlobalMinimum } from '../methods/global-method.js';
import type { Certificate } from './certificate.js';
import type { Optimum } from './optima.js';
import { certify, GlobalHistory } from './global-history.js';
import type { GlobalMinimiser } from './global-minimiser.js';
import { provedVerdict, unprovedVerdict } from './global-verdict.js';
import { Incumbent } from './incumbent.js';
import type { LocalSolution, StartingPoint } from '../local/local-solve.js';
import { MultistartMinimiser, otherStarts } from './multistart/multistart-minimiser.js';
import type { Run } from '../local/run.js';
import { SpatialMinimiser } from './spatial/spatial-minimiser.js';

export interface GlobalSolution extends LocalSolution {
  readonly innerIterations: number;
  readonly certificate?: Certificate;
  readonly optima?: readonly Optimum[];
}

/** Where to search. There is no root if the bounds hold no feasible point below the cutoff. */
interface Space {
  readonly network: Network;
  readonly root: Box | undefined;
}

type Ending = Pick<GlobalSolution, 'status' | 'message' | 'certificate'>;

const FINISHED: GlobalMinimum = { x: new Float64Array(0), h: new Float64Array(0), t: 0 };

/** Drives a method whose steps are global. A model too large to enclose has no network. */
export function* solveGlobally(
  run: Run,
  method: GlobalMethod,
  start: StartingPoint,
  network: Network | undefined,
): Generator<undefined, GlobalSolution> {
  const incumbent = new Incumbent(run, method.gap);
  yield* incumbent.solveFrom(start);
  let space = network && (yield* findSpace(incumbent, network));
  const isMultistart = !isClosed(space) || run.settings.starts !== undefined;
  if (isMultistart) {
    for (const other of otherStarts(incumbent, space?.root)) yield* incumbent.solveFrom(other);
    // A better incumbent may close the box.
    if (network && !incumbent.stop) space = yield* findSpace(incumbent, network);
  }
  const { status, message, certificate } = yield* space && isClosed(space)
    ? prove(method, incumbent, space)
    : searchUnproved(method, incumbent, start, space?.root);
  const { sense } = incumbent.problem;
  const optima = incumbent.optima.bestFirst(sense);
  return {
    ...incumbent.best(),
    status,
    message,
    certificate,
    optima: isMultistart ? optima : undefined,
    innerIterations: incumbent.steps,
  };
}

function* prove(
  method: GlobalMethod,
  incumbent: Incumbent,
  space: Space,
): Generator<undefined, Ending> {
  const history = new GlobalHistory(incumbent);
  const step = new SpatialMinimiser(incumbent, history, { ...space, maxBoxes: method.maxBoxes });
  yield* follow(method, incumbent, step, history);
  const certificate = incumbent.stop === 'unbounded' ? undefined : certify(incumbent, step.bound);
  return { ...provedVerdict(incumbent, step, certificate), certificate };
}

function* searchUnproved(
  method: GlobalMethod,
  incumbent: Incumbent,
  start: StartingPoint,
  box: Box | undefined,
): Generator<undefined, Ending> {
  const step = new MultistartMinimiser(incumbent, start, box);
  yield* follow(method, incumbent, step, new GlobalHistory(incumbent));
  return unprovedVerdict(
    incumbent,
    box?.flatMap((range, j) => (isOpen(range) ? [j] : [])),
  );
}

function* findSpace(incumbent: Incumbent, given: Network): Generator<undefined, Space> {
  const { lower, upper } = incumbent.problem;
  const declared = Array.from(lower, (end, j) => new Interval(end, upper[j]));
  const { x } = incumbent.best();
  const network = forgiveRounding(given, incumbent.value < Infinity ? x : undefined);
  const root = yield* incumbent.pace(deriveBox(network, declared, incumbent.cutoff, x));
  return { network, root: incumbent.stop ? declared : root };
}

function isClosed(space: Space | undefined): boolean {
  return space !== undefined && !space.root?.some(isOpen);
}

function* follow(
  method: GlobalMethod,
  incumbent: Incumbent,
  minimiser: GlobalMinimiser,
  history: GlobalHistory,
): Generator<undefined, void> {
  const { problem, run } = incumbent;
  const search: GlobalSearch = {
    problem,
    *minimize(multipliers: Float64Array, r: number): Generator<undefined, GlobalMinimum> {
      if (run.history.length >= run.settings.maxIterations) {
        incumbent.stop ??= 'iteration-limit';
        return FINISHED;
      }
      const point = yield* minimiser.minimize(new SharpLagrangian(problem, multipliers, r));
      if (point) return point;
      yield* incumbent.polish();
      history.recordLast(r, minimiser);
      return FINISHED;
    },
  };
  for (const step of method.iterate(search)) {
    if (step) history.record(step, minimiser);
    else yield;
  }
}
