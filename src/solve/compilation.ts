import { compile, type CompiledProblem } from '../compile/compile.js';
import { takesTransformedProblems, type Method } from '../local/method.js';
import { Workspace } from '../local/workspace.js';
import { isGlobal } from '../methods/global-method.js';
import type { Snapshot } from '../model/snapshot.js';
import { FixedVariableRemoval } from '../transform/fixed-variables.js';
import { identity, type Transformation } from '../transform/transformation.js';

/** Keeps a model's compilation from solve to solve, for as long as only its numbers change. */
export class Compilations {
  private idle: Compilation | undefined;

  of(snapshot: Snapshot): Compilation {
    if (this.idle?.problem.definition === snapshot.definition) this.idle.problem.load(snapshot);
    else this.idle = new Compilation(compile(snapshot));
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
  private transformation: Transformation | undefined;
  private workspace: Workspace | undefined;

  constructor(
    /** The model as written. */
    readonly problem: CompiledProblem,
  ) {}

  transform(snapshot: Snapshot, method: Method): Transformation {
    // A proof is about the model as written.
    if (isGlobal(method) || !takesTransformedProblems(method)) return identity(this.problem);
    if (!this.transformation?.load(snapshot)) {
      this.transformation = new FixedVariableRemoval(this.problem);
    }
    return this.transformation;
  }

  workspaceFor({ problem }: Transformation): Workspace {
    if (this.workspace?.problem !== problem) this.workspace = new Workspace(problem);
    return this.workspace;
  }
}
