import { Plunging } from '../integer/plunging.js';
import type { Scheduler } from '../tree/scheduler.js';
import { Tree, type NodeBounds, type TreeLimits } from '../tree/tree.js';
import { LinearBounder, type LinearRegion, type Trials } from './linear-bounder.js';
import { LinearHeuristics } from './linear-heuristics.js';
import { entriesOf, type LinearModel } from './linear-model.js';
import { NodeProgram } from './node-program.js';
import { presolve, probe } from './presolve.js';
import { Root } from './root.js';
import { sinkFor, type Sink } from './sink.js';

/** What presolving costs for each entry, in the simplex method's units of work. */
const PRESOLVE_WORK = 300;

/** How hard a search tries. */
export interface Effort {
  readonly cutRounds: number;
  readonly trials: Trials;
  /** A search with a limit on its nodes is a heuristic, and has none of its own. */
  readonly nodes: number;
}

export const THOROUGH: Effort = {
  cutRounds: 50,
  trials: { share: 0.3, freeWork: 3e7 },
  nodes: Infinity,
};
const HASTY: Effort = { cutRounds: 5, trials: { share: 0.1, freeWork: 0 }, nodes: 300 };

export interface Surroundings {
  readonly scheduler: Scheduler;
  readonly random: () => number;
  readonly limits: TreeLimits;
  /** Follows each node. */
  readonly report?: () => void;
}

/** Branch and cut on a linear model with integers. It yields often, so run it at the scheduler's pace. */
export class BranchAndCut {
  tree: Tree<LinearRegion, NodeBounds> | undefined;
  private rootBound: number = -Infinity;
  private readonly parts: { readonly work: number }[] = [];

  constructor(
    private readonly surroundings: Surroundings,
    private readonly effort: Effort,
  ) {}

  /** At most the objective at every feasible point that is below the sink's cutoff. */
  get bound(): number {
    return Math.max(this.rootBound, this.tree?.leastBound() ?? -Infinity);
  }

  get work(): number {
    return this.parts.reduce((total, { work }) => total + work, 0);
  }

  *search(given: LinearModel, outer: Sink): Generator<undefined, void> {
    this.parts.push({ work: PRESOLVE_WORK * entriesOf(given) });
    const reduction = yield* presolve(given, outer.cutoff());
    if (!reduction) return this.close();
    const sink = sinkFor(reduction, outer);
    const node = new NodeProgram(reduction.model);
    const implications = yield* probe(node.model, node.domain);
    if (!implications) return this.close();
    const root = new Root(node, implications);
    const heuristics = new LinearHeuristics(node, root, sink, this.surroundings.random, (part) =>
      this.searchPart(part, sink),
    );
    const isThorough = this.effort.nodes === Infinity;
    this.parts.push(node, root, heuristics);
    if (sink.cutoff() === Infinity) {
      // Cuts take long in a large model, and a short time limit should still get a point.
      if ((yield* root.strengthen(Infinity, 0)) === Infinity) return this.close();
      yield* heuristics.begin(false);
      if (!(yield* root.revisit(sink.cutoff()))) return this.close();
    }
    const bound = yield* root.strengthen(sink.cutoff(), this.effort.cutRounds);
    if (bound >= sink.cutoff()) return this.close();
    if (bound === -Infinity) return;
    this.rootBound = bound;
    yield* heuristics.begin(isThorough);
    if (!(yield* root.revisit(sink.cutoff()))) return this.close();
    yield* this.branch(node, sink, isThorough ? heuristics : undefined);
  }

  private *branch(
    node: NodeProgram,
    sink: Sink,
    heuristics: LinearHeuristics | undefined,
  ): Generator<undefined, void> {
    const { effort, surroundings } = this;
    const bounder = new LinearBounder(node, sink, effort.trials);
    const tree = (this.tree = new Tree(bounder, surroundings.scheduler, surroundings.limits));
    const plunging = new Plunging(node.integers.variables.length);
    const totalWork = (): number => this.work;
    tree.addRoot({ parent: undefined, basis: node.saveBasis() }, this.rootBound);
    yield* tree.search({
      cutoff: sink.cutoff,
      priorityOf: ({ bound }) => bound,
      plunges: (bound, least) => plunging.goesOn(bound, least, sink.cutoff()),
      *visit(bounds): Generator<undefined, true | undefined> {
        surroundings.report?.();
        if (bounds && heuristics?.isDue(totalWork())) {
          yield* heuristics.follow();
          bounder.release();
        }
        return tree.examined >= effort.nodes || undefined;
      },
    });
  }

  /** Returns whether the part was searched to the end. */
  private *searchPart(
    part: LinearModel,
    sink: Sink,
  ): Generator<undefined, { isDone: boolean; work: number }> {
    const { scheduler, random } = this.surroundings;
    const limits = { nodes: Infinity, work: Infinity, bytes: Infinity };
    const search = new BranchAndCut({ scheduler, random, limits }, HASTY);
    yield* search.search(part, sink);
    return { isDone: search.bound >= sink.cutoff(), work: search.work };
  }

  private close(): void {
    this.rootBound = Infinity;
  }
}
