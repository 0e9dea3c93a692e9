import type { CompiledProblem } from '../../compile/compile.js';
import { Clock } from '../../local/clock.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { withIntegersFixed, type Snapshot } from '../../model/snapshot.js';
import { Evaluation } from '../../problem/evaluation.js';
import type { DisjunctiveModel, Selection } from '../../transform/choices/disjunctive-model.js';
import { confirmChoices } from '../../verdict/choices.js';
import { GapTolerance } from '../../verdict/gap.js';
import type { Finding } from '../../verdict/proposal.js';
import { isLate } from '../../verdict/status.js';
import { Verdict } from '../../verdict/verdict.js';
import type { Journal } from '../continuous/journal.js';
import { DistinctOptima } from '../multistart/optima.js';
import { penaltyOf } from '../multistart/ranking.js';
import type { LocalSolution } from '../solution.js';
import { graceOf } from '../tree/limits.js';
import type { Comparisons } from './comparisons.js';
import { isSettled, type Subproblems } from './subproblems.js';

/** The model with one alternative of each choice imposed and its integers fixed, and where its solve ended. */
export interface Piece {
  readonly selection: Selection;
  readonly snapshot: Snapshot;
  readonly solution: LocalSolution;
  /** The same point in the user's model. */
  readonly finding: Finding;
}

/** A `quick` solve is one of many tries. A `late` one checks a point after time is up. */
export type Effort = 'quick' | 'full' | 'late';

/** A piece starts at or near its solution, so this is ample. */
const PIECE_ITERATIONS = 300;
/** The search gives up this share of the gap, which leaves room for the next. */
const CUTOFF_SHARE = 0.5;

/** Solves the pieces that a search proposes, and keeps the best feasible point of the user's model. */
export class Pieces {
  readonly optima: DistinctOptima = new DistinctOptima();
  best: Piece | undefined;
  /** Its objective, negated if that is maximised. */
  value: number = Infinity;
  /** The absolute gap that is asked for. */
  allowance: number = 0;
  /** Only points below this are worth looking for. */
  cutoff: number = Infinity;
  private readonly verdict: Verdict;
  private readonly tolerance: GapTolerance;
  private readonly withoutChoices: Snapshot;

  constructor(
    private readonly problem: CompiledProblem,
    private readonly model: DisjunctiveModel,
    private readonly subproblems: Subproblems,
    private readonly comparisons: Comparisons,
    private readonly journal: Journal,
    gap: number,
  ) {
    const { snapshot, definition } = problem;
    const off = new Set(snapshot.off);
    const rows = [...definition.constraints.keys()];
    this.withoutChoices = {
      ...snapshot,
      off: rows.filter((i) => off.has(i) || definition.constraints[i].choice),
    };
    this.verdict = new Verdict(problem, snapshot.integers);
    this.tolerance = new GapTolerance(problem, snapshot.integers, gap);
  }

  get isUnbounded(): boolean {
    return this.best?.finding.status === 'unbounded';
  }

  /** Solves a piece from a point near it. Returns whether that gave a feasible point. */
  *offer(selection: Selection, from: StartingPoint, effort: Effort): Generator<undefined, boolean> {
    const imposed = this.model.impose(selection);
    if (!imposed) return false;
    const x = this.comparisons.startFrom(from.x, imposed);
    for (const j of imposed.integers) x[j] = Math.round(x[j]) + 0;
    if (imposed.integers.some((j) => x[j] < imposed.lower[j] || x[j] > imposed.upper[j]))
      return false;
    const snapshot = { ...withIntegersFixed(imposed, x), integers: [] };
    const { subproblems, journal } = this;
    const clock =
      effort === 'late' ? new Clock(graceOf(journal.clock), undefined, Infinity) : undefined;
    const iterations = effort === 'quick' ? undefined : PIECE_ITERATIONS;
    const warm = { x, multipliers: from.multipliers, state: NEAR_A_SOLUTION };
    const solution = yield* subproblems.solveLocally(snapshot, warm, iterations, clock);
    const isFeasible = this.take(selection, snapshot, solution);
    if (isSettled(solution) || effort === 'quick') return isFeasible;
    // A warm start may fail where a cold one does not. Without time for that, the point itself may be feasible.
    const cold = yield* subproblems.solveLocally(
      snapshot,
      { x, multipliers: [] },
      isLate(solution.status) ? 0 : iterations,
      clock,
    );
    return this.take(selection, snapshot, cold) || isFeasible;
  }

  /** Takes the verdict on a piece. Returns whether its point is feasible. */
  take(selection: Selection, snapshot: Snapshot, solution: LocalSolution): boolean {
    const { problem, best } = this;
    if (!solution.isFeasible || this.isUnbounded) return false;
    const written = problem.snapshot;
    problem.load(this.withoutChoices);
    const finding = confirmChoices(this.verdict, solution);
    const value = problem.sense * finding.objective + penaltyOf(finding);
    // A point that has passed the KKT test is worth a little of the gap.
    const gainsMultipliers = finding.status === 'optimal' && best?.finding.status !== 'optimal';
    const margin = gainsMultipliers ? (CUTOFF_SHARE * this.allowance) / 2 : 0;
    const isBest =
      finding.isFeasible &&
      (finding.status === 'unbounded' ||
        value < this.cutoff ||
        (gainsMultipliers && value < this.value + margin));
    if (isBest) {
      [this.best, this.value] = [{ selection, snapshot, solution, finding }, value];
      if (value < this.cutoff) this.setCutoff(finding);
    }
    if (finding.status === 'optimal') this.optima.add(finding);
    problem.load(written);
    return finding.isFeasible;
  }

  private setCutoff({ x, multipliers }: Finding): void {
    const at = new Evaluation(this.problem, Float64Array.from(x));
    at.compute();
    const { off } = this.withoutChoices;
    const ofRows = Float64Array.from(multipliers);
    for (const i of off) ofRows[i] = 0;
    this.allowance = this.tolerance.allowanceAt(at, ofRows);
    this.cutoff = this.value - CUTOFF_SHARE * this.allowance;
  }
}
