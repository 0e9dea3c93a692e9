import { staysWhole } from '../compile/columns/body.js';
import { compileInSteps, type CompiledProblem } from '../compile/compile.js';
import type { Clock } from '../local/clock.js';
import type { StartingPoint } from '../local/local-solve.js';
import { takesTransformedProblems, type Method } from '../local/method.js';
import { Run, type Settings } from '../local/run.js';
import { Workspace } from '../local/workspace.js';
import { isGlobal } from '../methods/global-method.js';
import type { ModelDefinition } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import { unroll } from '../model/unroll.js';
import { KinkedModel } from '../search/kinks/kinked-model.js';
import { search } from '../search/search.js';
import type { RecordedSolution } from '../search/solution.js';
import { forward } from '../search/translation.js';
import { drain } from '../steps.js';
import { FixedVariableRemoval } from '../transform/fixed-variables.js';
import { identity, type Transformation } from '../transform/transformation.js';
import { pausingWithin, within } from '../wasm/arena.js';
import { Presolving } from './presolving.js';
import { restoring, restoringReports } from './restore.js';

/** Keeps a model's compilation from solve to solve, for as long as only its numbers change. */
export class Compilations {
  private idle: Compilation | undefined;

  of(snapshot: Snapshot): Compilation {
    return drain(this.inSteps(snapshot));
  }

  *inSteps(snapshot: Snapshot): Generator<undefined, Compilation> {
    const written = snapshot.definition;
    if (this.idle?.written === written) this.idle.load(snapshot);
    else {
      const definition = unroll(written, staysWhole);
      this.idle = new Compilation(written, yield* compileInSteps({ ...snapshot, definition }));
    }
    return this.idle;
  }

  /** Runs work on the last compilation. Meanwhile, any other solve compiles its own. */
  *reserve<Value>(work: Generator<undefined, Value>): Generator<undefined, Value> {
    const reserved = this.idle;
    this.idle = undefined;
    const value = yield* work;
    this.idle = reserved;
    return value;
  }
}

/** What it costs to set up one structure of a model. */
export class Compilation {
  private readonly presolving: Presolving;
  private transformation: Transformation | undefined;
  private workspace: Workspace | undefined;
  private kinked: KinkedModel | undefined;

  constructor(
    readonly written: ModelDefinition,
    /** The model's own variables and constraints, before any transformation. */
    readonly problem: CompiledProblem,
  ) {
    this.presolving = new Presolving(this.problem);
  }

  load(snapshot: Snapshot): void {
    const { problem } = this;
    if (snapshot.off !== problem.snapshot.off) this.kinked = undefined;
    problem.load(
      snapshot.definition === problem.definition
        ? snapshot
        : { ...snapshot, definition: problem.definition },
    );
  }

  /** Sets the search up at once, so that this counts as compiling, and returns the work that remains. */
  search(
    start: StartingPoint,
    settings: Settings,
    clock: Clock,
  ): Generator<undefined, RecordedSolution> {
    const { arena } = this.problem;
    if (this.workspace || this.kinked) arena?.settle();
    return pausingWithin(
      arena,
      within(arena, () => this.setUp(start, settings, clock)),
    );
  }

  private setUp(
    start: StartingPoint,
    settings: Settings,
    clock: Clock,
  ): Generator<undefined, RecordedSolution> {
    const { problem } = this;
    const isAsWritten = needsModelAsWritten(settings.method);
    if (!isAsWritten && problem.kinks.length > 0) {
      (this.kinked ??= new KinkedModel(problem)).load(problem.snapshot);
      return this.kinked.search(start, settings, clock);
    }
    if (isAsWritten) return this.searchIn(identity(problem), start, settings, clock);
    const searchWhole = (): Generator<undefined, RecordedSolution> =>
      this.searchIn(this.transform(), start, settings, clock);
    // Factors that the modeller gave are for the rows as written.
    const presolve = settings.givenFactors ? undefined : this.presolving.choose();
    if (!presolve) return searchWhole();
    return this.presolving.confirm(this.searchIn(presolve, start, settings, clock), searchWhole);
  }

  private searchIn(
    transformation: Transformation,
    start: StartingPoint,
    settings: Settings,
    clock: Clock,
  ): Generator<undefined, RecordedSolution> {
    const { problem } = this;
    if (this.workspace?.problem !== transformation.problem) {
      this.workspace = new Workspace(transformation.problem);
    }
    const run = new Run(this.workspace, restoringReports(settings, transformation), clock);
    return restoring(
      search(run, forward(start, transformation), problem.snapshot),
      run,
      transformation,
    );
  }

  private transform(): Transformation {
    if (!this.transformation?.load(this.problem.snapshot)) {
      this.transformation = new FixedVariableRemoval(this.problem);
    }
    return this.transformation;
  }
}

/** A proof, for one, is about the model as written. */
function needsModelAsWritten(method: Method): boolean {
  return isGlobal(method) || !takesTransformedProblems(method);
}
