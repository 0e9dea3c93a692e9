import { Enclosure } from '../../interval/enclosure.js';
import { bareProgram, factorise } from '../../interval/factorise.js';
import { point } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { wholePart } from '../../interval/whole.js';
import type { Clock } from '../../local/clock.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Settings } from '../../local/run.js';
import { isGlobal, localSolverOf } from '../../methods/global-method.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import { seededRandom } from '../../problem/random.js';
import type { SearchContext } from '../tree/context.js';
import { GlobalHistory } from '../tree/history.js';
import { provedVerdict, type Ending } from '../global-verdict.js';
import { Incumbent } from '../tree/incumbent.js';
import { follow } from '../exact/outer-steps.js';
import { Scheduler } from '../tree/scheduler.js';
import type { RecordedSolution } from '../solution.js';
import { BoxBounder } from '../spatial/box-bounder.js';
import { declaredBox, deriveBox, forgiveRounding } from '../spatial/first-box.js';
import { limitsOf } from '../tree/limits.js';
import { Heuristics } from './heuristics/heuristics.js';
import type { IntegerContext } from './integer-context.js';
import { IntegerMinimiser } from './integer-minimiser.js';
import { IntegerSolves, type BoxSolver } from './integer-solves.js';
import { LocalTree } from './local-tree.js';

/** The relative gap at which the local methods stop, which is the default of `exact` too. */
const LOCAL_GAP = 1e-6;

/** A model with integer variables, and the means to solve it without them. */
export interface IntegerModel {
  readonly snapshot: Snapshot;
  readonly problem: Problem;
  readonly solveWithin: BoxSolver;
}

export function* searchIntegers(
  { snapshot, problem, solveWithin }: IntegerModel,
  start: StartingPoint,
  settings: Settings,
  clock: Clock,
): Generator<undefined, RecordedSolution> {
  const { method, tolerance, seed } = settings;
  const scheduler = new Scheduler(clock);
  const { declared, barren } = roundBounds(snapshot);
  const enclosed = factorise(snapshot);
  const program = forgiveRounding(enclosed ?? bareProgram(snapshot), undefined);
  const gap = isGlobal(method) ? method.gap : LOCAL_GAP;
  const incumbent = new Incumbent(
    problem,
    gap,
    tolerance,
    snapshot.integers,
    unitOf(program, declared),
  );
  const shared = { run: { settings, clock, history: [] }, problem, scheduler, incumbent };
  const localSolver = isGlobal(method) ? localSolverOf(method) : method;
  const localSolves = new IntegerSolves(shared, solveWithin, localSolver, program, declared);
  const context: SearchContext<IntegerSolves> = { ...shared, localSolves };

  function* search(): Generator<undefined, Ending> {
    if (barren !== undefined) {
      const name = JSON.stringify(problem.variableName(barren));
      return {
        status: 'infeasible',
        message: `Proved that no whole number lies within the bounds of the integer variable ${name}.`,
      };
    }
    const root = yield* scheduler.pace(
      deriveBox(program, declared, incumbent.cutoff, incumbent.best().x),
    );
    const box = scheduler.isStopped || !enclosed ? declared : root;
    const bounder = new BoxBounder(program, box, declared, isGlobal(method));
    yield* scheduler.pause();
    const whole: IntegerContext = {
      ...context,
      bounder,
      isEnclosed: enclosed !== undefined,
      random: seededRandom(seed),
    };
    const history = new GlobalHistory(context);
    const heuristics = new Heuristics(whole, start, isGlobal(method));
    yield* heuristics.begin();
    if (!isGlobal(method) || !enclosed)
      return yield* new LocalTree(whole, history, heuristics).search();
    const minimiser = new IntegerMinimiser(
      whole,
      history,
      heuristics,
      limitsOf(context, method.maxBoxes),
    );
    yield* follow(method, context, minimiser, history);
    return provedVerdict(context, minimiser);
  }

  yield* localSolves.begin(start);
  const { status, message, certificate } = yield* search();
  const ending =
    scheduler.stopReason === 'unbounded' ? unbounded(incumbent) : { status, message, certificate };
  return {
    ...incumbent.best(),
    ...ending,
    innerIterations: localSolves.newtonSteps,
    history: context.run.history,
  };
}

/** `barren` is a variable whose bounds hold no whole number. It stands at the nearest one. */
function roundBounds(snapshot: Snapshot): { declared: Box; barren: number | undefined } {
  const declared = declaredBox(snapshot);
  let barren: number | undefined;
  for (const j of snapshot.integers) {
    const range = wholePart(declared[j]);
    if (range.isEmpty) barren ??= j;
    declared[j] = range.isEmpty ? point(Math.round(declared[j].middle)) : range;
  }
  return { declared, barren };
}

/** Beside 1, every point of a model in tiny units would be within the gap of the best. */
function unitOf(program: FactorableProgram, declared: Box): number {
  const enclosure = new Enclosure(program);
  enclosure.evaluate(declared);
  const { operands, weights } = program.nodes[program.objective];
  const sizes = operands.map((node, e) => {
    const { isBounded, width } = enclosure.ranges[node];
    return weights[e].magnitude * (isBounded ? width : 1);
  });
  return Math.min(1, sizes.reduce((a, b) => a + b, 0) || 1);
}

function unbounded(incumbent: Incumbent): Ending {
  const { status, message } = incumbent.best();
  const runaway =
    'The objective keeps improving as an integer variable grows without limit. Give it a bound, or look for a missing constraint.';
  return { status: 'unbounded', message: status === 'unbounded' ? message : runaway };
}
