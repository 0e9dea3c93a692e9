import { ONE, point as exactly } from '../../interval/interval.js';
import type { SearchContext } from '../tree/context.js';
import type { GlobalHistory } from '../tree/history.js';
import type { LocalSolves } from '../tree/local-solves.js';
import type { SharpLagrangian, SharpPoint } from '../exact/sharp-lagrangian.js';
import { TreeMinimiser } from '../exact/tree-minimiser.js';
import type { TreeGuide, TreeLimits } from '../tree/tree.js';
import type { BoxBounder } from './box-bounder.js';
import type { BoxBounds } from './box-bounds.js';
import { OPEN_BOXES, OPEN_WORK } from '../tree/limits.js';
import { isOpen } from './first-box.js';

/** Newton steps that local solves may take: so many for each box, and more while the tree is young. */
const STEPS_PER_BOX = 0.05;
const STEPS_PER_ROOT_OF_BOXES = 16;

/** The tree of a continuous model, with incumbents from the local solver. */
export class SpatialMinimiser extends TreeMinimiser {
  private readonly firstSteps: number;
  private solves: number = 0;

  constructor(
    private readonly context: SearchContext<LocalSolves>,
    private readonly history: GlobalHistory,
    private readonly bounder: BoxBounder,
    limits: TreeLimits,
  ) {
    super(context, bounder, limits);
    this.firstSteps = context.journal.steps;
  }

  /** Splits the boxes that have an open range or no bound. Returns whether it has ruled them all out. */
  *closeOpenBoxes(): Generator<undefined, boolean> {
    const { tree, bounder, context } = this;
    if (!tree) return true;
    const isClosed = (): boolean => tree.leastPriority > -Infinity;
    const isHopeless = (): boolean =>
      tree.residue < context.incumbent.cutoff ||
      bounder.work > OPEN_WORK ||
      tree.examined > OPEN_BOXES;
    yield* tree.search({
      cutoff: () => context.incumbent.cutoff,
      priorityOf: ({ box, objectiveBound }) => (box.some(isOpen) ? -Infinity : objectiveBound),
      // eslint-disable-next-line require-yield
      *visit(): Generator<undefined, true | undefined> {
        return isClosed() || isHopeless() || undefined;
      },
    });
    return isClosed() && tree.residue >= context.incumbent.cutoff;
  }

  protected guideFor(lagrangian: SharpLagrangian): TreeGuide<BoxBounds, SharpPoint> {
    return {
      cutoff: () => this.context.incumbent.cutoff,
      priorityOf: (bounds) => sharpBound(bounds, this.multipliersOf(bounds), lagrangian),
      visit: (bounds) => this.visit(bounds, lagrangian),
    };
  }

  /** The program's further rows only say what is left of a box. */
  private multipliersOf({ multipliers }: BoxBounds): Float64Array {
    return multipliers.subarray(0, this.context.problem.constraintCount);
  }

  private *visit(
    bounds: BoxBounds | undefined,
    lagrangian: SharpLagrangian,
  ): Generator<undefined, SharpPoint | undefined> {
    this.history.report(lagrangian.r, this);
    if (!bounds) return undefined;
    const relaxed = lagrangian.at(bounds.x);
    yield* this.seekIncumbent(relaxed, bounds);
    return this.consider(
      lowestNear(relaxed, bounds, this.multipliersOf(bounds), lagrangian),
      lagrangian,
    );
  }

  private *seekIncumbent(point: SharpPoint, bounds: BoxBounds): Generator<undefined, void> {
    const { incumbent, localSolves, problem, journal } = this.context;
    const { sense } = problem;
    const start = { x: point.x, multipliers: this.multipliersOf(bounds).map((y) => sense * y) };
    const isNews = incumbent.offerPoint(start);
    const boxes = this.tree?.examined ?? 0;
    const budget = STEPS_PER_BOX * boxes + STEPS_PER_ROOT_OF_BOXES * Math.sqrt(boxes);
    if (journal.steps - this.firstSteps > (isNews ? 2 : 1) * budget) return;
    // A solve that takes no step still costs evaluations.
    if (++this.solves > budget) return;
    yield* isNews || this.solves % 2 === 0
      ? localSolves.solveNear(start)
      : localSolves.solveFrom(start);
  }
}

/** For θy within r of λ, the sharp Lagrangian is at least θ·(f + yᵀh) + (1 − θ)·f. */
function sharpBound(
  bounds: BoxBounds,
  multipliers: Float64Array,
  lagrangian: SharpLagrangian,
): number {
  const { lagrangianBound, objectiveBound } = bounds;
  if (lagrangianBound <= objectiveBound) return objectiveBound;
  const share = exactly(lagrangian.shareWithinBall(multipliers));
  if (share.lower === 1) return lagrangianBound;
  return share.scale(lagrangianBound).add(ONE.sub(share).scale(objectiveBound)).lower;
}

/** Where r is too small to hold the relaxation's multipliers, the minimum lies off its solution. */
function lowestNear(
  point: SharpPoint,
  bounds: BoxBounds,
  multipliers: Float64Array,
  lagrangian: SharpLagrangian,
): SharpPoint {
  const share = lagrangian.shareWithinBall(multipliers);
  if (share === 1) return point;
  return lagrangian.descend(
    point,
    multipliers.map((y) => share * y),
    bounds.box,
  );
}
