import type { StartingPoint } from '../../local/local-solve.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { isGlobal } from '../../methods/global-method.js';
import type { Snapshot } from '../../model/snapshot.js';
import { UNDECIDED, type Selection } from '../../transform/choices/disjunctive-model.js';
import type { Shape } from '../../verdict/reach.js';
import { isLate } from '../../verdict/status.js';
import type { Scheduler } from '../tree/scheduler.js';
import type { NodeBounder, NodeBounds } from '../tree/tree.js';
import { farthestOf, nearestOf, type Distances } from './comparisons.js';
import { NEAR, type ChoiceContext } from './context.js';
import { isSettled, type SubproblemSolution } from './subproblems.js';

/** The alternatives imposed so far, and where the parent's solve ended. */
export interface Region {
  readonly selection: Selection;
  readonly start: StartingPoint;
}

/** The model that is solved at each node, and the disjunctions that it leaves out. */
export interface Relaxation {
  readonly snapshot: Snapshot;
  readonly open: readonly number[];
  /** A feasible point of every node. A solve that ends above it has lost its way, and bounds nothing. */
  readonly anchor?: StartingPoint & { readonly value: number };
}

/** An imposed alternative cuts the parent's solution off, so a warm start needs some barrier back. */
export const WARM_BARRIER = 1e-3;

/** Bounds a node by the model without its undecided disjunctions, and branches on the one that is missed most. */
export class ChoiceBounder implements NodeBounder<Region, NodeBounds> {
  /** The least that is known of the models whose solves gave bounds. */
  shape: Shape = 'linear';
  /** Whether each of those bounds is proved, and the largest gap that one of the proofs left. */
  isRigorous: boolean = true;
  largestGap: number = 0;
  first: SubproblemSolution | undefined;
  last: SubproblemSolution | undefined;
  private parts: Region[] = [];

  constructor(
    private readonly context: ChoiceContext,
    private readonly relaxation: Relaxation,
    private readonly scheduler: Scheduler,
  ) {}

  get work(): number {
    return this.context.subproblems.work;
  }

  bytesOf({ selection, start }: Region): number {
    return 4 * selection.length + 8 * (start.x.length + start.multipliers.length);
  }

  split(): Region[] {
    return this.parts;
  }

  *examine({ selection, start }: Region): Generator<undefined, NodeBounds | undefined> {
    const { model, comparisons, pieces } = this.context;
    this.parts = [];
    const undecided = [...selection.keys()].filter((d) => selection[d] === UNDECIDED);
    const snapshot = model.impose(
      selection,
      undecided.length > 0 ? this.relaxation.snapshot : model.snapshot,
    );
    if (!snapshot) return undefined;
    const open = this.relaxation.open.filter((d) => selection[d] === UNDECIDED);
    // While the continuous relaxation misses an open disjunction, the integers can wait.
    const stages =
      open.length > 0 && snapshot.integers.length > 0
        ? [{ ...snapshot, integers: [] }, snapshot]
        : [snapshot];
    let bound = -Infinity;
    for (const stage of stages) {
      const found = yield* this.solve(stage, start, open.length === 0);
      bound = Math.max(bound, this.boundOf(found));
      if (bound >= pieces.cutoff) return undefined;
      const distances = comparisons.distancesAt(found.x);
      const missed = farthestOf(distances, open);
      const isNear = !missed || missed.distance <= NEAR;
      const { isStopped } = this.scheduler;
      if (isNear && stage !== snapshot && !isStopped) continue;
      const isPiece =
        undecided.length === 0 && (found.status === 'unbounded' || !this.isTree(stage));
      if (isPiece) pieces.take(selection, stage, found);
      else if (isNear || isStopped) {
        const from = { x: found.ray?.feasible ?? found.x, multipliers: found.multipliers };
        yield* pieces.offer(
          nearestOf(distances, selection),
          from,
          isLate(found.status) ? 'late' : 'full',
        );
      }
      if (bound >= pieces.cutoff) return undefined;
      // A big M may have let a point through that is none, and then its disjunction is branched on too.
      const target = isNear ? farthestOf(distances, undecided) : missed;
      if (target) this.parts = this.branch({ selection, start }, found, target.position, distances);
      break;
    }
    return { bound };
  }

  private *solve(
    snapshot: Snapshot,
    given: StartingPoint,
    isLeaf: boolean,
  ): Generator<undefined, SubproblemSolution> {
    const { subproblems, comparisons } = this.context;
    const { anchor } = this.relaxation;
    const start = anchor ? { ...anchor, state: NEAR_A_SOLUTION } : given;
    const x = comparisons.startFrom(start.x, snapshot);
    const isTree = this.isTree(snapshot);
    const role = isLeaf && !this.first ? 'whole' : isLeaf || isTree ? 'leaf' : 'node';
    let found = yield* subproblems.solve(snapshot, { ...start, x }, role);
    const mayRecover =
      found.status === 'evaluation-error' || (start.state && !isTree && !isSettled(found));
    if (mayRecover && !isLate(found.status))
      found = yield* subproblems.solve(
        snapshot,
        { x: comparisons.startInside(snapshot), multipliers: [] },
        role,
      );
    this.first ??= found;
    this.last = found;
    if (isLate(found.status) || (isTree && found.status === 'iteration-limit'))
      this.scheduler.stop(found.status);
    return found;
  }

  /** Whether the model's own solve is a branch and bound. */
  private isTree({ integers }: Snapshot): boolean {
    return integers.length > 0 || isGlobal(this.context.journal.settings.method);
  }

  private boundOf(found: SubproblemSolution): number {
    const { status, certificate, shape, objective } = found;
    const { problem, pieces, journal } = this.context;
    const { anchor } = this.relaxation;
    const reported = certificate?.bound ?? (this.scheduler.isStopped ? found.lastBound : undefined);
    const bound =
      status === 'optimal'
        ? problem.sense * objective
        : status === 'infeasible'
          ? Infinity
          : problem.sense * (reported ?? NaN);
    if (Number.isNaN(bound) || (anchor && bound > anchor.value + pieces.allowance))
      return -Infinity;
    if (shape === 'unknown' || this.shape === 'linear') this.shape = shape;
    const isProof =
      isGlobal(journal.settings.method) &&
      status === 'infeasible' &&
      (found.isGlobal || found.isProved);
    this.isRigorous &&= certificate !== undefined || isProof === true;
    if (certificate)
      this.largestGap = Math.max(this.largestGap, bound - problem.sense * certificate.bound);
    return bound;
  }

  private branch(
    region: Region,
    found: SubproblemSolution,
    position: number,
    distances: Distances,
  ): Region[] {
    const { x, multipliers, state } = found;
    const start =
      found.status === 'optimal'
        ? { x, multipliers, state: { ...state, mu: WARM_BARRIER, scaling: undefined } }
        : region.start;
    const all = distances[position];
    return [...all.keys()]
      .sort((a, b) => all[a] - all[b] || 0)
      .map((k) => ({ selection: region.selection.with(position, k), start }));
  }
}
