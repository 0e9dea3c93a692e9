import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Method } from '../local/method.js';
import { toArray } from '../problem/vectors.js';
import { excess, Residuals } from '../local/termination/residuals.js';
import { DistinctOptima } from './optima.js';
import type { Status } from '../local/termination/status.js';
import { solveLocally, type LocalSolution, type StartingPoint } from '../local/local-solve.js';
import { isBetter } from './ranking.js';
import { Run } from '../local/run.js';

/** A local solve that has not converged by now is not worth the boxes that it costs. */
const LOCAL_ITERATIONS = 150;
/** The search gives up this share of the gap, which leaves room for the next. */
const CUTOFF_SHARE = 0.5;
/** A KKT point is returned in place of a better plain point if it costs this share of the gap. */
const KKT_PREFERENCE = 0.4;

/** The local solves of one global solve, and the best points that they and the search have found. */
export class Incumbent {
  /** The least objective at a feasible point, negated if it is maximised. */
  value: number = Infinity;
  /** Newton steps of all the local solves. */
  steps: number = 0;
  /** Set once the whole solve has to end. */
  stop: Status | undefined = undefined;
  readonly optima: DistinctOptima = new DistinctOptima();
  readonly problem: Problem;
  /** The best ending of a local solve, and the feasible point that has `value`. */
  private ending: LocalSolution | undefined = undefined;
  private feasible: StartingPoint | undefined = undefined;

  constructor(
    readonly run: Run,
    readonly gap: number,
  ) {
    this.problem = run.workspace.problem;
  }

  /** The absolute gap that is asked for. */
  get allowance(): number {
    return this.value < Infinity ? this.gap * Math.max(1, Math.abs(this.value)) : 0;
  }

  /** Only points below this are worth looking for. */
  get cutoff(): number {
    return this.value - CUTOFF_SHARE * this.allowance;
  }

  /** Whether the best point has passed the test for a local optimum. */
  get isPolished(): boolean {
    const { ending, problem, value, allowance } = this;
    return (
      ending?.status === 'optimal' &&
      problem.sense * ending.objective <= value + KKT_PREFERENCE * allowance
    );
  }

  /** Lets the event loop run if it is due, and notes a time limit or an abort. */
  *pause(): Generator<undefined, void> {
    const { clock } = this.run;
    if (!clock.isDue()) return;
    yield;
    this.stop ??= clock.resume();
  }

  /** Runs work that yields often, pausing when due. Returns nothing if the solve has to end first. */
  *pace<Value>(work: Generator<undefined, Value>): Generator<undefined, Value | undefined> {
    for (yield* this.pause(); !this.stop; yield* this.pause()) {
      const { done, value } = work.next();
      if (done) return value;
    }
    return undefined;
  }

  /** Runs a method apart from the history, and keeps nothing of what it finds. */
  *explore(method: Method, start: StartingPoint): Generator<undefined, LocalSolution> {
    const { workspace, settings, clock } = this.run;
    const quiet = { ...settings, onIteration: undefined, maxIterations: LOCAL_ITERATIONS };
    const solution = yield* solveLocally(new Run(workspace, quiet, clock), method, start);
    this.steps += workspace.solver.steps;
    yield* this.pause();
    return solution;
  }

  *solveFrom(start: StartingPoint): Generator<undefined, void> {
    const { settings } = this.run;
    const solution = yield* this.explore(settings.method, start);
    const { status, objective } = solution;
    if (!this.ending || isBetter(solution, this.ending, this.problem.sense)) this.ending = solution;
    if (status === 'unbounded') this.stop ??= status;
    if (status === 'optimal') this.optima.add(solution);
    if (status === 'optimal' || this.isFeasible(solution.x, settings.tolerance)) {
      this.offer(solution, this.problem.sense * objective);
    }
  }

  /** Solves from a point without first moving off its bounds, which could leave a narrow basin. */
  *solveNear({ x, multipliers }: StartingPoint): Generator<undefined, void> {
    const state = this.ending && { ...this.ending.state, r: undefined, mu: 0 };
    yield* this.solveFrom({ x, multipliers, state });
  }

  /** A flat row is scaled up as the local solver scales it, or any point would pass. */
  isFeasible(x: ArrayLike<number>, tolerance: number): boolean {
    const { problem } = this;
    const scales = this.ending?.state.rowScales;
    const rows = new Float64Array(problem.constraintCount);
    problem.constraints(Float64Array.from(x), rows);
    return rows.every((value, i) => {
      const missed = excess(value, problem.constraintLower[i], problem.constraintUpper[i]);
      return missed * Math.max(1, scales?.[i] ?? 1) <= tolerance;
    });
  }

  /** Takes a point that is feasible to the tolerance, if it is the best so far. */
  offer({ x, multipliers }: StartingPoint, value: number): void {
    if (!(value < this.value) || value === -Infinity) return;
    this.value = value;
    this.feasible = { x, multipliers };
  }

  /** Tries to turn the best point into a KKT point. */
  *polish(): Generator<undefined, void> {
    const { feasible } = this;
    if (feasible && !this.isPolished && !this.stop) yield* this.solveNear(feasible);
    if (feasible && !this.isPolished && !this.stop) yield* this.solveFrom(feasible);
  }

  /** The point to return. Call after at least one local solve. */
  best(): LocalSolution {
    const { feasible, problem } = this;
    const ending = this.ending as LocalSolution;
    if (!feasible || this.isPolished || ending.status === 'unbounded') return ending;
    if (feasible.x === ending.x) return ending;
    const x = Float64Array.from(feasible.x);
    const multipliers = Float64Array.from(feasible.multipliers);
    return {
      ...ending,
      ...measure(problem, x, multipliers),
      status: 'stalled',
      message:
        'The best feasible point found has not passed the KKT test. The model may have a kink here (abs, min, max), or no multipliers.',
      x: toArray(x),
      multipliers: toArray(multipliers),
      boundMultipliers: new Array<number>(x.length).fill(0),
    };
  }
}

export interface Measures {
  readonly objective: number;
  readonly violation: number;
  readonly infeasibility: number;
  readonly kkt: number;
}

export function measure(problem: Problem, x: Float64Array, multipliers: Float64Array): Measures {
  const evaluation = new Evaluation(problem, x);
  const residuals = new Residuals(problem);
  evaluation.computeValues();
  evaluation.computeDerivatives();
  residuals.measure(evaluation, multipliers);
  const { violation, infeasibility, kkt } = residuals;
  return { objective: evaluation.objective, violation, infeasibility, kkt };
}
