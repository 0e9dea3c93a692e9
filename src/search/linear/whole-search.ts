import { bareProgram, factorise } from '../../interval/factorise.js';
import { point } from '../../interval/interval.js';
import { Clock } from '../../local/clock.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Snapshot } from '../../model/snapshot.js';
import { seededRandom } from '../../problem/random.js';
import { drain } from '../../steps.js';
import { formatNumber } from '../../table.js';
import { DEFAULT_GAP } from '../../verdict/gap.js';
import type { Journal } from '../continuous/journal.js';
import type { ContinuousSolver } from '../continuous/solver.js';
import { hasNoWholeSolution } from '../integer/lattice.js';
import type { LocalSolution, SearchSolution } from '../solution.js';
import { declaredBox } from '../spatial/first-box.js';
import { conclude, type TreeContext } from '../tree/context.js';
import { GlobalHistory } from '../tree/history.js';
import { Incumbent } from '../tree/incumbent.js';
import { graceOf, limitsOf } from '../tree/limits.js';
import { LocalSolves } from '../tree/local-solves.js';
import { Scheduler } from '../tree/scheduler.js';
import { BranchAndCut, THOROUGH } from './branch-and-cut.js';
import type { Engine } from './engine.js';
import { withImpliedIntegers } from './implied-integers.js';
import type { LinearForm } from './linear-form.js';
import { presolve } from './presolve.js';
import { gridOf, type Sink } from './sink.js';
import { VertexSolver } from './vertex-solver.js';

/** The search of a linear model with integers. Each better point that it finds is an outer iteration. */
export class WholeSearch {
  readonly dual: number = -Infinity;
  private readonly context: TreeContext;
  private readonly snapshot: Snapshot;
  private readonly vertices: VertexSolver;
  private readonly localSolves: LocalSolves;
  private readonly history: GlobalHistory;
  private readonly own: BranchAndCut;
  private engineBound: number = -Infinity;
  private recorded: number = Infinity;

  constructor(
    private readonly form: LinearForm,
    solver: ContinuousSolver,
    journal: Journal,
  ) {
    const { problem } = form;
    const { method, seed } = journal.settings;
    const scheduler = new Scheduler(journal.clock);
    const incumbent = new Incumbent(problem, DEFAULT_GAP);
    const context = (this.context = { journal, problem, scheduler, incumbent });
    this.snapshot = problem.snapshot;
    this.vertices = new VertexSolver(form);
    this.localSolves = new LocalSolves(context, solver, method);
    this.history = new GlobalHistory(context);
    const limits = limitsOf(context, undefined);
    const report = (): void => this.history.report(0, this);
    this.own = new BranchAndCut(
      { scheduler, random: seededRandom(seed), limits, report },
      THOROUGH,
    );
  }

  get bound(): number {
    return Math.min(Math.max(this.own.bound, this.engineBound), this.context.incumbent.cutoff);
  }

  /** Returns nothing if it ends with neither a claim nor a limit. */
  *search(
    start: StartingPoint,
    engine: Engine | undefined,
  ): Generator<undefined, SearchSolution | undefined> {
    const { context, vertices, localSolves, own } = this;
    const { problem, journal, incumbent, scheduler } = context;
    yield* scheduler.pause();
    if (this.form.model.lows.some((low, j) => low > this.form.model.highs[j])) return undefined;
    const model = withImpliedIntegers(this.form.model);
    incumbent.useStep(gridOf(model)?.step || Infinity);
    this.keep(vertices.judge(start.x));
    if (!engine) yield* scheduler.pace(this.complete(start.x));
    this.restoreBounds();
    if (!incumbent.point && (yield* scheduler.pace(this.isRuledOutByDivisibility())))
      return undefined;
    if (engine) yield* this.askEngine(engine);
    // A bound that a feasible point beats is worth nothing.
    if (this.engineBound > incumbent.value + incumbent.allowance) this.engineBound = -Infinity;
    if (!engine || this.bound < incumbent.cutoff)
      yield* scheduler.pace(own.search(model, this.sink));
    this.restoreBounds();
    const { bound } = this;
    if (bound === Infinity) yield* this.solveByNewton(incumbent.best());
    if (bound === Infinity && incumbent.point) return undefined;
    const found = conclude(context, { bound, isRigorous: false, tree: own.tree });
    if (found.status === 'stalled') return undefined;
    this.history.recordLast(0, this);
    const optima = journal.settings.starts
      ? localSolves.optima.bestFirst(problem.sense)
      : undefined;
    return { ...found, optima, message: found.message + (engine ? this.credit(engine) : '') };
  }

  private get sink(): Sink {
    const { incumbent } = this.context;
    return {
      cutoff: () => incumbent.cutoff,
      offer: (x) => this.complete(x),
      best: () => incumbent.point?.x,
    };
  }

  /** The engine gets the presolved model, in which every column has a unit and a big M has its true size. */
  private *askEngine(engine: Engine): Generator<undefined, void> {
    const { problem, journal, scheduler, incumbent } = this.context;
    const { clock, settings } = journal;
    const reduction = yield* scheduler.pace(presolve(this.form.model, Infinity));
    if (!reduction?.model.isWhole.includes(1)) return;
    let latest: Float64Array | undefined;
    const outcome = engine.solve(reduction.model, {
      seconds: clock.left,
      seed: settings.seed,
      start:
        this.form.smooth === problem && incumbent.point
          ? reduction.project(incumbent.point.x)
          : undefined,
      onPoint: (x) => this.keep(this.vertices.judge((latest = reduction.restore(x)))),
      goesOn: (bound) => {
        this.engineBound = Math.min(bound, Number.MAX_VALUE);
        this.history.report(0, this);
        drain(scheduler.pause());
        return !scheduler.isStopped && bound < incumbent.cutoff;
      },
    });
    this.restoreBounds();
    if (outcome.limit) scheduler.stop(outcome.limit);
    if (outcome.limit !== 'aborted') this.engineBound = outcome.bound;
    const x = outcome.x ? reduction.restore(outcome.x) : latest;
    if (!x) return;
    const seconds = Math.max(scheduler.isStopped ? 0 : clock.left, graceOf(clock));
    const found = this.vertices.solveBy(engine, { seconds, seed: 0, goesOn: () => true }, x);
    if (found) this.keep(found);
    if (!incumbent.isPolished)
      yield* new Scheduler(new Clock(seconds, undefined, Infinity)).pace(this.complete(x));
  }

  /** Work that was abandoned may have left the integers fixed. */
  private restoreBounds(): void {
    const { problem } = this.context;
    if (problem.snapshot !== this.snapshot) problem.load(this.snapshot);
  }

  private credit({ name }: Engine): string {
    const { own, bound, engineBound, context } = this;
    if (own.bound > engineBound) return ` That rests on sharpopt's own search, and not on ${name}.`;
    if (bound === Infinity) return ` That is ${name}'s finding, and not a certificate.`;
    if (bound === -Infinity) return '';
    return ` The bound, ${formatNumber(context.problem.sense * bound)}, is ${name}'s, and not a certificate.`;
  }

  /** Fixes the integers nearest to x, and solves for the rest. */
  private *complete(x: ArrayLike<number>): Generator<undefined, void> {
    const found = yield* this.vertices.solve(x);
    if (!found) return;
    this.keep(found);
    const { incumbent, problem } = this.context;
    if (found.status !== 'optimal' && problem.sense * found.objective <= incumbent.value)
      yield* this.solveByNewton(found);
  }

  /** Mends a vertex that is not accurate enough for the verdict. From an infeasible point, it seeks the least violation. */
  private *solveByNewton({ x, multipliers }: StartingPoint): Generator<undefined, void> {
    const box = declaredBox(this.snapshot);
    for (const j of this.snapshot.integers) box[j] = point(x[j]);
    this.keep(yield* this.localSolves.explore({ x, multipliers }, { box }));
  }

  private keep(found: LocalSolution): void {
    const { incumbent, journal, scheduler } = this.context;
    if (found.status === 'optimal') this.localSolves.optima.add(found);
    incumbent.offer(found);
    if (!(incumbent.value < this.recorded)) return;
    this.recorded = incumbent.cutoff;
    if (journal.history.length + 1 < journal.settings.maxIterations)
      this.history.recordLast(0, this);
    else scheduler.stop('iteration-limit');
  }

  /** Without bounds, branching would never show that. */
  private *isRuledOutByDivisibility(): Generator<undefined, boolean> {
    const { snapshot } = this;
    const box = declaredBox(snapshot);
    if (snapshot.integers.every((j) => box[j].isBounded)) return false;
    return yield* hasNoWholeSolution(factorise(snapshot) ?? bareProgram(snapshot), box);
  }
}
