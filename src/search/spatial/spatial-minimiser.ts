import { Enclosure } from '../../interval/enclosure.js';
import { ONE, point as exactly } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import type { SearchContext } from '../context.js';
import type { GlobalHistory } from '../global-history.js';
import type { GlobalMinimiser } from '../global-minimiser.js';
import type { SharpLagrangian, SharpPoint } from '../sharp-lagrangian.js';
import { Tree } from '../tree.js';
import { BoxBounder, type BoxBounds } from './box-bounder.js';
import { packBox, type PackedBox } from './packed-box.js';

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

/**
 * Branch and bound on the sharp Lagrangian, with incumbents from the local solver. That function
 * only grows from one outer iteration to the next, so the boxes keep their bounds and one tree
 * serves them all. A box's priority is its bound on that function.
 */
export class SpatialMinimiser implements GlobalMinimiser {
  readonly tree: Tree<PackedBox, BoxBounds>;
  private readonly firstSteps: number;
  private provedDual: number = -Infinity;
  private solves: number = 0;
  /** The lowest infeasible point of the outer iteration in hand. */
  private lowest: SharpPoint | undefined = undefined;

  /** Without a root, the box is already proved to hold nothing below the cutoff. */
  constructor(
    private readonly context: SearchContext,
    private readonly history: GlobalHistory,
    space: { program: FactorableProgram; root: Box | undefined; maxBoxes: number | undefined },
  ) {
    const { program, root, maxBoxes } = space;
    const isUnlimited = maxBoxes === undefined && context.run.settings.timeLimit === Infinity;
    const limits = { nodes: maxBoxes ?? Infinity, work: isUnlimited ? DEFAULT_WORK : Infinity };
    this.tree = new Tree(new BoxBounder(program), context.scheduler, limits);
    if (root) this.tree.addRoot(packBox(root), leastObjective(program, root));
    this.firstSteps = context.localSolves.newtonSteps;
  }

  /** A value once proved stays true, though a better incumbent lowers the cutoff. */
  get dual(): number {
    const { cutoff, value } = this.context.incumbent;
    this.provedDual = Math.max(this.provedDual, Math.min(this.tree.leastPriority, cutoff));
    return Math.min(this.provedDual, value);
  }

  get bound(): number {
    return Math.max(this.dual, Math.min(this.tree.leastBound(), this.context.incumbent.cutoff));
  }

  minimize(lagrangian: SharpLagrangian): Generator<undefined, SharpPoint | undefined> {
    this.lowest = undefined;
    return this.tree.search({
      cutoff: () => this.context.incumbent.cutoff,
      priorityOf: (bounds) => sharpBound(bounds, lagrangian),
      visit: (bounds) => this.visit(bounds, lagrangian),
    });
  }

  private *visit(
    bounds: BoxBounds | undefined,
    lagrangian: SharpLagrangian,
  ): Generator<undefined, SharpPoint | undefined> {
    this.history.report(lagrangian.r, this);
    if (!bounds) return undefined;
    const relaxed = lagrangian.at(bounds.x);
    yield* this.seekIncumbent(relaxed, bounds);
    const point = lowestNear(relaxed, bounds, lagrangian);
    const isInfeasible = point.t > this.context.run.settings.tolerance;
    if (isInfeasible && point.value < (this.lowest?.value ?? Infinity)) this.lowest = point;
    const isDone = this.lowest && lagrangian.r < LARGEST_R && this.isMinimiser(this.lowest);
    return isDone ? this.lowest : undefined;
  }

  private isMinimiser({ value }: SharpPoint): boolean {
    const { dual } = this;
    const { incumbent } = this.context;
    const gap = incumbent.value < Infinity ? incumbent.cutoff - dual : Math.max(1, Math.abs(dual));
    return value < dual + STEP_TOLERANCE * gap;
  }

  private *seekIncumbent(point: SharpPoint, bounds: BoxBounds): Generator<undefined, void> {
    const { incumbent, localSolves, problem, run } = this.context;
    const { sense } = problem;
    const start = { x: point.x, multipliers: bounds.multipliers.map((y) => sense * y) };
    const tolerance = PLAIN_FEASIBILITY * run.settings.tolerance;
    const isNews = point.f < incumbent.cutoff && incumbent.isFeasible(point.x, tolerance);
    if (isNews) incumbent.offer(start, point.f);
    const boxes = this.tree.examined;
    const budget = STEPS_PER_BOX * boxes + STEPS_PER_ROOT_OF_BOXES * Math.sqrt(boxes);
    if (localSolves.newtonSteps - this.firstSteps > (isNews ? 2 : 1) * budget) return;
    // A solve that takes no step still costs evaluations.
    if (++this.solves > budget) return;
    yield* isNews || this.solves % 2 === 0
      ? localSolves.solveNear(start)
      : localSolves.solveFrom(start);
  }
}

function leastObjective(program: FactorableProgram, box: Box): number {
  const enclosure = new Enclosure(program);
  enclosure.evaluate(box);
  return enclosure.ranges[program.objective].lower;
}

/** For θy within r of λ, the sharp Lagrangian is at least θ·(f + yᵀh) + (1 − θ)·f. */
function sharpBound(bounds: BoxBounds, lagrangian: SharpLagrangian): number {
  const { lagrangianBound, objectiveBound, multipliers } = bounds;
  if (lagrangianBound <= objectiveBound) return objectiveBound;
  const share = exactly(lagrangian.shareWithinBall(multipliers));
  return share.scale(lagrangianBound).add(ONE.sub(share).scale(objectiveBound)).lower;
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
