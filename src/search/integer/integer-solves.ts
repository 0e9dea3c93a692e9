import { point, type Interval } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { Propagation, type Findings } from '../../interval/propagation.js';
import { Clock } from '../../local/clock.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Settings } from '../../local/run.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import type { Problem } from '../../problem/problem.js';
import { clamp } from '../../problem/vectors.js';
import type { Polisher, SearchContext } from '../tree/context.js';
import type { SearchSolution } from '../solution.js';
import { isOpen } from '../spatial/first-box.js';
import { isFeasibleAt } from './feasibility.js';

/** A local solve that has not converged by now is not worth the boxes that it costs. */
const LOCAL_ITERATIONS = 60;
const POLISHING_ITERATIONS = 300;
const PROPAGATION_ROUNDS = 10;
/** A range this narrow, relatively, is a point. The local solver does better with it fixed. */
const NARROW = 1e-9;
/** What a Newton step costs for each variable, row and derivative, and however small the model. */
const ENTRY_WORK = 250;
const STEP_WORK = 50_000;
/** Setting a solve up costs about as much as this many steps. */
const SETUP_STEPS = 5;
/** How many outcomes are remembered. */
const MOST_REMEMBERED = 100_000;
/** Once time is up, the best point's multipliers may still take this share of it, and these seconds. */
const GRACE_SHARE = 0.02;
const GRACE_SECONDS = 0.1;
/** An integer variable that improves the objective as far out as this is running away. */
const RUNAWAY = 1e13;

/** Solves the continuous model within other bounds. */
export type BoxSolver = (
  bounds: Pick<Problem, 'lower' | 'upper'>,
  start: StartingPoint,
  settings: Settings,
  clock: Clock,
) => Generator<undefined, SearchSolution>;

interface Limits {
  readonly maxIterations?: number;
  /** In place of the search's own. */
  readonly clock?: Clock;
}

/** Whether the model with some values of its integers was solved, found infeasible, or neither. */
export type Completion = 'solved' | 'infeasible' | 'unclear';

/** The local solves of an integer search. Those with the integers fixed feed the incumbent. */
export class IntegerSolves implements Polisher {
  newtonSteps: number = 0;
  private ownWork: number = 0;
  private readonly outcomes: Map<number, Completion> = new Map();
  private readonly propagation: Propagation;
  private readonly base: Findings | undefined;
  private readonly settings: Settings;
  private lastRelaxed: StartingPoint | undefined;

  /** `declared` holds the variables' bounds, those of the integers rounded. */
  constructor(
    private readonly context: Omit<SearchContext, 'localSolves'>,
    private readonly solver: BoxSolver,
    method: Settings['method'],
    program: FactorableProgram,
    private readonly declared: Box,
  ) {
    const propagation = (this.propagation = new Propagation(program));
    if (propagation.load(declared) && propagation.contract(Infinity, PROPAGATION_ROUNDS)) {
      this.base = propagation.save();
    }
    this.settings = {
      ...context.run.settings,
      method,
      onIteration: undefined,
      starts: undefined,
    };
  }

  get work(): number {
    return this.ownWork + this.propagation.work;
  }

  /** x within its bounds, with each integer at the nearest whole number. */
  round(x: ArrayLike<number>): Float64Array {
    const rounded = Float64Array.from(x);
    for (const j of this.context.incumbent.integers) rounded[j] = Math.round(rounded[j]);
    // Adding 0 turns −0 into 0.
    return rounded.map(
      (value, j) => clamp(value, this.declared[j].lower, this.declared[j].upper) + 0,
    );
  }

  /** Solves within a box, with no regard to integrality. */
  *relax(box: Box, start: StartingPoint): Generator<undefined, SearchSolution> {
    const solution = yield* this.solve(
      box.map((range) => (isNarrow(range) ? point(range.middle) : range)),
      start,
    );
    this.lastRelaxed = { x: solution.x, multipliers: this.context.problem.startMultipliers };
    return solution;
  }

  /** Offers the point as it is, once rounded. Returns whether it is the best so far. */
  offer(
    given: ArrayLike<number>,
    multipliers: ArrayLike<number> = this.context.problem.startMultipliers,
  ): boolean {
    const { incumbent, problem, run } = this.context;
    const x = this.round(given);
    const value = problem.sense * problem.objective(x);
    if (!(value < incumbent.cutoff) || !isFeasibleAt(problem, x, run.settings.tolerance))
      return false;
    this.accept({ x, multipliers }, value);
    return true;
  }

  hasCompleted(x: ArrayLike<number>): boolean {
    return this.outcomes.has(this.keyOf(this.round(x)));
  }

  /** Rounds the integers, and solves for the other variables. `again` does so even if it has been done from another start. */
  *complete(given: ArrayLike<number>, again: boolean = false): Generator<undefined, Completion> {
    const x = this.round(given);
    const key = this.keyOf(x);
    const outcome = (again ? undefined : this.outcomes.get(key)) ?? (yield* this.solveRest(x));
    if (this.outcomes.size >= MOST_REMEMBERED) this.outcomes.clear();
    this.outcomes.set(key, outcome);
    return outcome;
  }

  /** Takes note of the start, so that there is a point to return whatever follows. */
  *begin(start: StartingPoint): Generator<undefined, void> {
    yield* this.solveAsWritten(start, { maxIterations: 0 });
    if (!this.context.scheduler.isStopped) yield* this.complete(start.x);
  }

  /** Gives the best point the multipliers of the model as written. Without one, it seeks the least violation. */
  *polish(): Generator<undefined, void> {
    const { incumbent, run, scheduler } = this.context;
    const { point: best } = incumbent;
    if (scheduler.stopReason === 'unbounded') return;
    const isLate = scheduler.stopReason === 'time-limit' || scheduler.stopReason === 'aborted';
    const grace = GRACE_SHARE * run.clock.seconds + GRACE_SECONDS;
    const clock = isLate ? new Clock(grace, undefined, Infinity) : undefined;
    const limits = { maxIterations: POLISHING_ITERATIONS, clock };
    if (best && !incumbent.isPolished)
      yield* this.solveAsWritten({ ...best, state: NEAR_A_SOLUTION }, limits);
    const last = best ?? this.lastRelaxed;
    if (last && !incumbent.isPolished) yield* this.solveAsWritten(last, limits);
  }

  /** With the integers fixed at the start's, and no other bound changed. */
  private *solveAsWritten(start: StartingPoint, limits: Limits = {}): Generator<undefined, void> {
    const { incumbent, problem, scheduler } = this.context;
    const x = this.round(start.x);
    const box = this.declared.slice();
    for (const j of incumbent.integers) box[j] = point(x[j]);
    const solution = yield* this.solve(box, { ...start, x }, limits);
    if (solution.status === 'unbounded') scheduler.stop('unbounded');
    incumbent.offerEnding(solution);
    if (solution.status === 'optimal') this.accept(solution, problem.sense * solution.objective);
    else this.offer(solution.x);
  }

  private *solveRest(x: Float64Array): Generator<undefined, Completion> {
    const { propagation, base, declared } = this;
    const { incumbent, problem } = this.context;
    if (!base) return 'infeasible';
    propagation.restore(base);
    const isLeft = incumbent.integers.every((j) => propagation.narrow(j, point(x[j])));
    if (!isLeft || !propagation.contract(Infinity, PROPAGATION_ROUNDS)) return 'infeasible';
    // Implied bounds would only make the rows that imply them degenerate.
    const box = propagation.box.map((range, j) => {
      x[j] = clamp(x[j], range.lower, range.upper);
      return isNarrow(range) ? point(simplestIn(range, declared[j])) : declared[j];
    });
    const solution = yield* this.solve(box, { x, multipliers: problem.startMultipliers });
    if (solution.status === 'unbounded')
      yield* this.solveAsWritten({ x, multipliers: problem.startMultipliers });
    if (solution.status !== 'optimal') {
      this.offer(solution.x);
      return solution.status === 'infeasible' ? 'infeasible' : 'unclear';
    }
    this.accept(solution, problem.sense * solution.objective);
    return 'solved';
  }

  private accept(found: StartingPoint, value: number): void {
    const { incumbent, scheduler } = this.context;
    const isRunaway = (j: number): boolean =>
      Math.abs(found.x[j]) > RUNAWAY && isOpen(this.declared[j]);
    if (
      value < incumbent.cutoff &&
      incumbent.value < Infinity &&
      incumbent.integers.some(isRunaway)
    )
      scheduler.stop('unbounded');
    incumbent.offer(found, value);
  }

  private *solve(
    box: Box,
    start: StartingPoint,
    { maxIterations = LOCAL_ITERATIONS, clock }: Limits = {},
  ): Generator<undefined, SearchSolution> {
    const { problem, run, scheduler } = this.context;
    const bounds = {
      lower: Float64Array.from(box, ({ lower }) => lower),
      upper: Float64Array.from(box, ({ upper }) => upper),
    };
    const solution = yield* this.solver(
      bounds,
      start,
      { ...this.settings, maxIterations },
      clock ?? run.clock,
    );
    const entries =
      box.length +
      problem.constraintCount +
      problem.jacobianPattern.columns.length +
      problem.hessianPattern.columns.length;
    this.newtonSteps += solution.innerIterations;
    this.ownWork += (solution.innerIterations + SETUP_STEPS) * (STEP_WORK + ENTRY_WORK * entries);
    yield* scheduler.pause();
    return solution;
  }

  /** 52 bits of two hashes of the integers' values. */
  private keyOf(x: Float64Array): number {
    let [first, second] = [1, 2];
    for (const j of this.context.incumbent.integers) {
      first = Math.imul(first ^ x[j], 0x9e3779b1);
      first ^= first >>> 15;
      second = Math.imul(second ^ x[j] ^ (x[j] / 2 ** 32), 0x85ebca6b);
      second ^= second >>> 13;
    }
    return (first >>> 0) * 2 ** 20 + (second >>> 12);
  }
}

function isNarrow({ width, magnitude }: Interval): boolean {
  return width < Infinity && width <= NARROW * magnitude + NARROW ** 1.5;
}

/** A narrow range is often a bound or 0, blurred by rounding. */
function simplestIn(range: Interval, declared: Interval): number {
  return [declared.lower, declared.upper, 0].find((value) => range.has(value)) ?? range.middle;
}
