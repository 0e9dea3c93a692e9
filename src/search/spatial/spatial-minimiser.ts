import type { BoxBounds } from './box-bounder.js';
import type { SharpLagrangian, SharpPoint } from '../sharp-lagrangian.js';
import { Tree } from '../tree.js';
import type { Box, Network } from '../../interval/network.js';
import type { GlobalHistory } from '../global-history.js';
import type { GlobalMinimiser } from '../global-minimiser.js';
import type { Incumbent } from '../incumbent.js';

/** A point ends a step once it is within this share of the gap from the dual value. */
const STEP_TOLERANCE = 0.5;
/** Past this a step's updates are lost in rounding, so the tree alone goes on. */
const LARGEST_R = 1e15;
/** An unpolished point must be this much more feasible than the tolerance, so as not to undercut. */
const PLAIN_FEASIBILITY = 1e-3;
/** Newton steps that local solves may take: so many for each box, and more while the tree is young. */
const STEPS_PER_BOX = 0.5;
const STEPS_PER_ROOT_OF_BOXES = 40;
/** With neither a time limit nor a box limit, the search ends after about half a minute's arithmetic. */
const DEFAULT_WORK = 1e10;

/** The global step with a proof: branch and bound, with incumbents from the local solver. */
export class SpatialMinimiser implements GlobalMinimiser {
  readonly tree: Tree;
  private readonly maxBoxes: number | undefined;
  private readonly firstSteps: number;
  private provedDual: number = -Infinity;
  private solves: number = 0;

  /** Without a root, the box is already proved to hold nothing below the cutoff. */
  constructor(
    private readonly incumbent: Incumbent,
    private readonly history: GlobalHistory,
    space: { network: Network; root: Box | undefined; maxBoxes: number | undefined },
  ) {
    const { network, root, maxBoxes } = space;
    this.tree = new Tree(network, root);
    this.firstSteps = incumbent.steps;
    this.maxBoxes = maxBoxes;
  }

  get isOutOfBoxes(): boolean {
    const { tree, maxBoxes, incumbent } = this;
    if (maxBoxes !== undefined) return tree.examined >= maxBoxes;
    return incumbent.run.settings.timeLimit === Infinity && tree.work >= DEFAULT_WORK;
  }

  /** A value once proved stays true, though a better incumbent lowers the cutoff. */
  get dual(): number {
    this.provedDual = Math.max(this.provedDual, Math.min(this.tree.dual, this.incumbent.cutoff));
    return Math.min(this.provedDual, this.incumbent.value);
  }

  get bound(): number {
    return Math.max(this.dual, Math.min(this.tree.leastBound(), this.incumbent.cutoff));
  }

  *minimize(lagrangian: SharpLagrangian): Generator<undefined, SharpPoint | undefined> {
    const { incumbent, tree } = this;
    const { tolerance } = incumbent.run.settings;
    let least: SharpPoint | undefined;
    while (!tree.isEmpty && !incumbent.stop) {
      if (this.isOutOfBoxes || tree.isFull) {
        incumbent.stop = 'iteration-limit';
        break;
      }
      const bounds = yield* incumbent.pace(tree.advance(lagrangian, incumbent.cutoff));
      this.history.report(lagrangian.r, this);
      if (!bounds) continue;
      const relaxed = lagrangian.at(bounds.x);
      yield* this.seekIncumbent(relaxed, bounds);
      const point = lowestNear(relaxed, bounds, lagrangian);
      if (point.t > tolerance && point.value < (least?.value ?? Infinity)) least = point;
      if (least && lagrangian.r < LARGEST_R && this.isMinimiser(least)) return least;
    }
    return undefined;
  }

  private isMinimiser({ value }: SharpPoint): boolean {
    const { dual, incumbent } = this;
    const gap = incumbent.value < Infinity ? incumbent.cutoff - dual : Math.max(1, Math.abs(dual));
    return value < dual + STEP_TOLERANCE * gap;
  }

  private *seekIncumbent(point: SharpPoint, bounds: BoxBounds): Generator<undefined, void> {
    const { incumbent } = this;
    const { sense } = incumbent.problem;
    const start = { x: point.x, multipliers: bounds.multipliers.map((y) => sense * y) };
    const tolerance = PLAIN_FEASIBILITY * incumbent.run.settings.tolerance;
    const isNews = point.f < incumbent.cutoff && incumbent.isFeasible(point.x, tolerance);
    if (isNews) incumbent.offer(start, point.f);
    const boxes = this.tree.examined;
    const budget = STEPS_PER_BOX * boxes + STEPS_PER_ROOT_OF_BOXES * Math.sqrt(boxes);
    if (incumbent.steps - this.firstSteps > (isNews ? 2 : 1) * budget) return;
    // A solve that takes no step still costs evaluations.
    if (++this.solves > budget) return;
    yield* isNews || this.solves % 2 === 0
      ? incumbent.solveNear(start)
      : incumbent.solveFrom(start);
  }
}

/** Where r is too small to hold the relaxation's multipliers, the minimum lies off its solution. */
function lowestNear(point: SharpPoint, bounds: BoxBounds, lagrangian: SharpLagrangian): SharpPoint {
  const share = lagrangian.shareWithinBall(bounds.multipliers);
  if (share === 1) return point;
  return lagrangian.descend(
    point,
    bounds.multipliers.map((y) => share * y),
    bounds.box,
  );
}
