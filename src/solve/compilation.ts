import { staysWhole } from '../compile/columns/body.js';
import { compileInSteps, type CompiledProblem } from '../compile/compile.js';
import { BoxedProblem } from '../external/problem.js';
import type { StartingPoint } from '../local/local-solve.js';
import { blackBoxOf, type ModelDefinition } from '../model/definition.js';
import { hasChoices, type Snapshot } from '../model/snapshot.js';
import { unroll } from '../model/unroll.js';
import { searchChoices } from '../search/choices/choice-search.js';
import type { Journal } from '../search/continuous/journal.js';
import { ContinuousSolver } from '../search/continuous/solver.js';
import { BoxSolver } from '../search/external/solver.js';
import { search } from '../search/search.js';
import type { SearchSolution } from '../search/solution.js';
import { drain } from '../steps.js';
import { nonconvexTables } from '../transform/choices/tables.js';
import { pausingWithin, type Arena } from '../wasm/arena.js';

/** Keeps a model's compilation from solve to solve, for as long as only its numbers change. */
export class Compilations {
  private idle: Compilation | undefined;

  /** The models that a search derives from `parent` share its calls of black boxes. */
  constructor(private readonly parent?: CompiledProblem) {}

  of(snapshot: Snapshot): Compilation {
    return drain(this.inSteps(snapshot));
  }

  *inSteps(snapshot: Snapshot): Generator<undefined, Compilation> {
    const written = snapshot.definition;
    if (this.idle?.written === written && this.idle.takes(snapshot)) this.idle.load(snapshot);
    else {
      const definition = unroll(written, staysWhole);
      const compile = blackBoxOf(definition) ? BoxedProblem.compileInSteps : compileInSteps;
      this.idle = new Compilation(written, yield* compile({ ...snapshot, definition }));
    }
    const { problem } = this.idle;
    if (problem instanceof BoxedProblem && this.parent instanceof BoxedProblem)
      problem.follow(this.parent);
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
  private solver: ContinuousSolver | undefined;
  /** Where the solver's arrays lie, and which variables were fixed when it was made. */
  private group: Arena | undefined;
  private fixed: Uint8Array = new Uint8Array(0);

  constructor(
    readonly written: ModelDefinition,
    /** The model's own variables and constraints, before any transformation. */
    readonly problem: CompiledProblem,
  ) {}

  /** A black box that only disabled constraints read is left out, so switching them recompiles. */
  takes({ off }: Snapshot): boolean {
    return !(this.problem instanceof BoxedProblem) || off === this.problem.snapshot.off;
  }

  load(snapshot: Snapshot): void {
    const { definition } = this.problem;
    this.problem.load(snapshot.definition === definition ? snapshot : { ...snapshot, definition });
  }

  search(journal: Journal, start: StartingPoint): Generator<undefined, SearchSolution> {
    const { arena, lower, upper, kinks, snapshot } = this.problem;
    if (snapshot.allowed || snapshot.definition.mayHaveChoices) {
      const tables = nonconvexTables(this.problem);
      if (tables.size > 0 || hasChoices(snapshot))
        return searchChoices(
          this.problem,
          tables,
          journal,
          start,
          () => new Compilations(this.problem),
        );
    }
    if (this.solver) arena?.settle();
    // Fixing or freeing a variable makes the solver build its memory anew, so the old is given back.
    const isOutdated =
      arena &&
      kinks.length === 0 &&
      this.fixed.some((was, j) => was !== Number(lower[j] === upper[j]));
    if (!this.solver || isOutdated) {
      this.group?.free();
      this.group = arena?.group();
      this.fixed = new Uint8Array(lower.length).map((_, j) => Number(lower[j] === upper[j]));
      this.solver =
        this.problem instanceof BoxedProblem
          ? new BoxSolver(this.problem)
          : new ContinuousSolver(this.problem);
    }
    return pausingWithin(this.group, search(this.solver, journal, start));
  }
}
