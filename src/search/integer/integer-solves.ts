import { shapeOf } from '../../convexity/shape.js';
import { point, type Interval } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { Propagation, type Findings } from '../../interval/propagation.js';
import { commonStepOf, LARGEST_WHOLE } from '../../interval/whole.js';
import { Clock } from '../../local/clock.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Method } from '../../local/method.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { clamp } from '../../problem/vectors.js';
import { ACCUMULATED_ROUNDING } from '../../verdict/tolerances.js';
import type { ContinuousSolver } from '../continuous/solver.js';
import type { LocalSolution } from '../solution.js';
import type { TreeContext } from '../tree/context.js';
import { graceOf, newtonWork } from '../tree/limits.js';
import { LocalSolves, type Overrides } from '../tree/local-solves.js';

/** An integer search has many more local solves than a continuous one, so each gets fewer iterations. */
const LOCAL_ITERATIONS = 60;
const POLISHING_ITERATIONS = 300;
const PROPAGATION_ROUNDS = 10;
/** A range this narrow, relatively, is too narrow for the barrier. */
const NARROW = 1e-9;
/** How many outcomes are remembered. */
const MOST_REMEMBERED = 100_000;

/** Whether the model with some values of its integers was solved, found infeasible, or neither. */
export type Completion = 'solved' | 'impossible' | 'unclear';

/** The local solves of an integer search. Those with the integers fixed feed the incumbent. */
export class IntegerSolves extends LocalSolves {
  private solveCount: number = 0;
  private readonly outcomes: Map<number, Completion> = new Map();
  private readonly propagation: Propagation;
  private readonly base: Findings | undefined;
  /** Of the variables' ranges before the integers are fixed. A range that a big M has set says no more than 1 does. */
  private readonly sizes: number[];
  private lastRelaxed: StartingPoint | undefined;
  /** A solve without integrality that ended unbounded. Its ray may serve from an integer point too. */
  private unbounded: LocalSolution | undefined;

  /** `declared` holds the variables' bounds, those of the integers rounded. */
  constructor(
    context: TreeContext,
    solver: ContinuousSolver,
    method: Method,
    program: FactorableProgram,
    private readonly declared: Box,
  ) {
    super(context, solver, method);
    const propagation = (this.propagation = new Propagation(program));
    if (propagation.load(declared) && propagation.contract(Infinity, PROPAGATION_ROUNDS)) {
      this.base = propagation.save();
    }
    this.sizes = propagation.box.map(({ isBounded, magnitude }) =>
      isBounded ? Math.min(1, magnitude) : 0,
    );
  }

  get work(): number {
    const { problem, journal } = this.context;
    return newtonWork(problem, journal.steps, this.solveCount) + this.propagation.work;
  }

  /** x within its bounds, with each integer at the nearest whole number. */
  round(x: ArrayLike<number>): Float64Array {
    const rounded = Float64Array.from(x);
    for (const j of this.context.incumbent.integers)
      rounded[j] = clamp(Math.round(rounded[j]), -LARGEST_WHOLE, LARGEST_WHOLE);
    // Adding 0 turns −0 into 0.
    return rounded.map(
      (value, j) => clamp(value, this.declared[j].lower, this.declared[j].upper) + 0,
    );
  }

  /** Solves within a box, with no regard to integrality. */
  *relax(box: Box, start: StartingPoint): Generator<undefined, LocalSolution> {
    const { isWhole } = this.propagation.program;
    const solution = yield* this.solve(start, {
      box: box.map((range, j) => (isWhole[j] ? range : this.usable(range, j))),
    });
    this.lastRelaxed = { x: solution.x, multipliers: this.context.problem.startMultipliers };
    if (solution.status === 'unbounded' && this.keepsIntegersWhole(solution)) {
      this.unbounded = solution;
      this.tryRay();
    }
    return solution;
  }

  /** Offers the point as it is, once rounded. Returns whether it is the best so far. */
  offer(x: ArrayLike<number>): boolean {
    const { incumbent, problem } = this.context;
    const isBest = incumbent.offerPoint({
      x: this.round(x),
      multipliers: problem.startMultipliers,
    });
    if (isBest) this.tryRay();
    return isBest;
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
  override *polish(): Generator<undefined, void> {
    const { incumbent, journal, scheduler } = this.context;
    const { point: best } = incumbent;
    if (incumbent.isUnbounded) return;
    const isLate = scheduler.limit === 'time-limit' || scheduler.limit === 'aborted';
    const clock = isLate ? new Clock(graceOf(journal.clock), undefined, Infinity) : undefined;
    const limits = { maxIterations: POLISHING_ITERATIONS, clock };
    if (best && !incumbent.isPolished)
      yield* this.solveAsWritten({ ...best, state: NEAR_A_SOLUTION }, limits);
    const last = best ?? this.lastRelaxed;
    if (last && !incumbent.isPolished) yield* this.solveAsWritten(last, limits);
  }

  /** With the integers fixed at the start's, and no other bound changed. */
  private *solveAsWritten(
    start: StartingPoint,
    limits: Overrides = {},
  ): Generator<undefined, void> {
    const x = this.round(start.x);
    const box = this.declared.slice();
    for (const j of this.context.incumbent.integers) box[j] = point(x[j]);
    this.keep(yield* this.solve({ ...start, x }, { ...limits, box }));
  }

  private *solveRest(x: Float64Array): Generator<undefined, Completion> {
    const { propagation, base, declared } = this;
    const { incumbent, problem } = this.context;
    if (!base) return 'impossible';
    propagation.restore(base);
    const isLeft = incumbent.integers.every((j) => propagation.narrow(j, point(x[j])));
    if (!isLeft || !propagation.contract(Infinity, PROPAGATION_ROUNDS)) return 'impossible';
    // Implied bounds would only make the rows that imply them degenerate.
    const box = propagation.box.map((range, j) => {
      x[j] = clamp(x[j], range.lower, range.upper);
      const usable = this.usable(range, j);
      return usable.isPoint ? usable : declared[j];
    });
    const solution = yield* this.solve({ x, multipliers: problem.startMultipliers }, { box });
    const { isWhole } = propagation.program;
    const isAsWritten = box.every((range, j) => range === declared[j] || isWhole[j]);
    if (solution.status === 'unbounded' || (solution.status === 'optimal' && isAsWritten))
      this.keep(solution);
    else {
      if (solution.status === 'optimal') this.optima.add(solution);
      incumbent.offerFeasible(solution);
    }
    this.tryRay();
    if (solution.status === 'optimal') return 'solved';
    return solution.status === 'infeasible' ? 'impossible' : 'unclear';
  }

  private solve(start: StartingPoint, overrides: Overrides): Generator<undefined, LocalSolution> {
    this.solveCount++;
    return this.explore(start, { maxIterations: LOCAL_ITERATIONS, ...overrides });
  }

  /**
   * A very narrow range leaves the barrier no room. If it is a bound or 0 but for rounding, the variable
   * is fixed there. Otherwise it gets its own bounds back, and the rows that imply the range hold it.
   */
  private usable(range: Interval, j: number): Interval {
    const { width, magnitude } = range;
    const declared = this.declared[j];
    const size = Math.max(magnitude, this.sizes[j]);
    if (range.isPoint || !(width < NARROW * size)) return range;
    const end = [declared.lower, declared.upper, 0].find((value) => range.has(value));
    return end !== undefined && width <= ACCUMULATED_ROUNDING * size ? point(end) : declared;
  }

  /** Some multiple of the ray has to be whole. A linear model with rational data always has one, by Meyer's theorem. */
  private keepsIntegersWhole({ ray }: LocalSolution): boolean {
    const { problem, incumbent } = this.context;
    const changes = incumbent.integers.map((j) => ray?.direction[j] ?? NaN);
    return commonStepOf(changes) !== undefined || shapeOf(problem) === 'linear';
  }

  private tryRay(): void {
    const { incumbent } = this.context;
    const { point } = incumbent;
    const { unbounded } = this;
    if (!unbounded?.ray || !point || incumbent.isUnbounded) return;
    const ray = { origin: point.x, direction: unbounded.ray.direction };
    const found = incumbent.verdict.decide({
      ...point,
      stop: 'diverged',
      ray,
      units: unbounded.units,
    });
    if (found.status === 'unbounded') this.keep({ ...found, state: unbounded.state });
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
