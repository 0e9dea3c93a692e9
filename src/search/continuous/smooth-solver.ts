import type { CompiledProblem } from '../../compile/compile.js';
import { shapeOf } from '../../convexity/shape.js';
import type { Iteration } from '../../local/history.js';
import { solveLocally, type StartingPoint } from '../../local/local-solve.js';
import { takesTransformedProblems } from '../../local/method.js';
import { Run } from '../../local/run.js';
import type { SolverState } from '../../local/start/warm-start.js';
import { Workspace } from '../../local/workspace.js';
import { FixedVariableRemoval } from '../../transform/fixed-variables.js';
import { Presolver } from '../../transform/presolve/presolver.js';
import { restoreProposal, type Reduction } from '../../transform/transformation.js';
import type { Finding } from '../../verdict/proposal.js';
import { isStuck } from '../../verdict/status.js';
import { Verdict } from '../../verdict/verdict.js';
import type { LocalSolution } from '../solution.js';
import type { Journal } from './journal.js';

/** Whether the caller knows better what to do at x than to go on. */
export type GivesUpAt = (x: ArrayLike<number>) => boolean;

/**
 * The one driver of the Newton solver. It transforms a smooth problem, solves that, takes the way back
 * and asks for the verdict. It keeps its memory from solve to solve.
 */
export class SmoothSolver {
  private readonly presolver: Presolver;
  private removal: FixedVariableRemoval | undefined;
  private workspace: Workspace | undefined;
  private ownVerdict: Verdict | undefined;

  constructor(readonly problem: CompiledProblem) {
    this.presolver = new Presolver(problem);
  }

  get verdict(): Verdict {
    if (this.workspace?.problem === this.problem) return this.workspace.verdict;
    return (this.ownVerdict ??= new Verdict(this.problem));
  }

  /** At the numbers that the problem has loaded. */
  *solve(
    journal: Journal,
    start: StartingPoint,
    givesUpAt?: GivesUpAt,
  ): Generator<undefined, LocalSolution> {
    const { method, givenFactors, maxIterations } = journal.settings;
    if (!takesTransformedProblems(method)) return yield* this.solveIn(undefined, journal, start);
    // Factors that the modeller gave are for the rows as written. With no iterations, the start is to be returned as it is.
    const presolve = givenFactors || maxIterations === 0 ? undefined : this.presolver.choose();
    if (presolve) {
      const found = yield* this.solveIn(presolve, journal, start, givesUpAt);
      if (!isStuck(found.status) && found.status !== 'evaluation-error') return found;
    }
    return yield* this.solveIn(this.removeFixedVariables(), journal, start, givesUpAt);
  }

  private removeFixedVariables(): Reduction | undefined {
    const { problem } = this;
    if (!FixedVariableRemoval.isNeeded(problem)) return undefined;
    if (!this.removal?.load(problem.snapshot)) this.removal = new FixedVariableRemoval(problem);
    return this.removal;
  }

  private *solveIn(
    reduction: Reduction | undefined,
    journal: Journal,
    start: StartingPoint,
    givesUpAt?: GivesUpAt,
  ): Generator<undefined, LocalSolution> {
    const problem = reduction?.problem ?? this.problem;
    if (this.workspace?.problem !== problem) this.workspace = new Workspace(problem);
    const { workspace } = this;
    const { settings, clock } = journal;
    const report = (iteration: Iteration): void =>
      journal.record(reduction ? restoreIteration(iteration, reduction) : iteration);
    const run = new Run(
      workspace,
      settings,
      clock,
      report,
      givesUpAt && ((x): boolean => givesUpAt(reduction?.restorePoint(x) ?? x)),
    );
    const { x, multipliers } = reduction?.forward(start) ?? start;
    const isConvex = (): boolean => shapeOf(this.problem) !== 'unknown';
    const proposal = yield* solveLocally(run, { x, multipliers, state: start.state, isConvex });
    journal.steps += workspace.steps.count;
    let ofBounds: number[] | undefined;
    const isActive = (j: number): boolean =>
      (ofBounds ??= workspace.verdict.decide(proposal).boundMultipliers)[j] !== 0;
    const restored = reduction ? restoreProposal(proposal, reduction, isActive) : proposal;
    const found = this.verdict.decide(restored, settings.vocabulary);
    return Object.assign(found, { state: stateAfter(run, found) });
  }
}

/** On the way, every bound of the reduced problem has a multiplier. */
function restoreIteration(iteration: Iteration, reduction: Reduction): Iteration {
  const { x, multipliers } = iteration;
  if (!x || !multipliers) return iteration;
  return {
    ...iteration,
    x: reduction.restorePoint(x),
    multipliers: reduction.restoreMultipliers({ x, multipliers }, () => true),
  };
}

function stateAfter({ workspace, lastR }: Run, { status }: Finding): SolverState {
  return {
    isSound: !isStuck(status) && status !== 'unbounded' && status !== 'evaluation-error',
    r: status === 'optimal' ? lastR : undefined,
    mu: status === 'optimal' ? 0 : workspace.barrier.mu,
    scaling: workspace.iterate.form.scaling.save(),
  };
}
