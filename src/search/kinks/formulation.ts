import { compile, type CompiledProblem } from '../../compile/compile.js';
import type { Iteration } from '../../local/history.js';
import type { LocalSolution } from '../../local/local-solution.js';
import { solveLocally, type StartingPoint } from '../../local/local-solve.js';
import { Run } from '../../local/run.js';
import { Workspace } from '../../local/workspace.js';
import type { Snapshot } from '../../model/snapshot.js';
import { FixedVariableRemoval } from '../../transform/fixed-variables.js';
import { forward, restoreIteration } from '../translation.js';
import type { Journal } from '../continuous/journal.js';

/** One form of a model, compiled, with the memory to solve it again at other numbers. */
export class Formulation {
  private removal: FixedVariableRemoval;
  private workspace: Workspace;

  constructor(
    public snapshot: Snapshot,
    readonly problem: CompiledProblem = compile(snapshot),
  ) {
    this.removal = new FixedVariableRemoval(problem);
    this.workspace = new Workspace(this.removal.problem);
  }

  load(snapshot: Snapshot): this {
    this.snapshot = snapshot;
    this.problem.load(snapshot);
    if (!this.removal.load(snapshot)) {
      this.removal = new FixedVariableRemoval(this.problem);
      this.workspace = new Workspace(this.removal.problem);
    }
    return this;
  }

  /** Multipliers that the start lacks are 0, and any beyond this form's rows are dropped. */
  *solve(
    journal: Journal,
    start: StartingPoint,
    givesUpAt?: (x: ArrayLike<number>) => boolean,
  ): Generator<undefined, LocalSolution> {
    const { problem, removal, workspace } = this;
    const onIteration = (iteration: Iteration): void =>
      journal.record(restoreIteration(iteration, removal));
    const run = new Run(
      workspace,
      { ...journal.settings, onIteration },
      journal.clock,
      givesUpAt && ((x): boolean => givesUpAt(removal.restorePoint(x))),
    );
    const multipliers = problem.startMultipliers.map((_, i) => start.multipliers[i] ?? 0);
    const inner = forward({ ...start, multipliers }, removal);
    const found = yield* solveLocally(run, journal.settings.method, inner);
    journal.steps += workspace.steps.count;
    return { ...found, ...removal.restore(found) };
  }
}
