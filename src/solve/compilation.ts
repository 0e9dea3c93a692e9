import { compile, type CompiledProblem } from '../compile/compile.js';
import { takesTransformedProblems, type Method } from '../local/method.js';
import { Workspace } from '../local/workspace.js';
import { isGlobal } from '../methods/global-method.js';
import type { Snapshot } from '../model/snapshot.js';
import { KinkedModel } from '../search/kinks/kinked-model.js';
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
  private kinked: KinkedModel | undefined;

  constructor(
    /** The model as written. */
    readonly problem: CompiledProblem,
  ) {}

  /** Absent if the model is smooth, or the method must see it as written. */
  kinkedFor(snapshot: Snapshot, method: Method): KinkedModel | undefined {
    if (needsModelAsWritten(method) || this.problem.kinks.length === 0) return undefined;
    (this.kinked ??= new KinkedModel(this.problem)).load(snapshot);
    return this.kinked;
  }

  transform(snapshot: Snapshot, method: Method): Transformation {
    if (needsModelAsWritten(method)) return identity(this.problem);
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

/** A proof, for one, is about the model as written. */
function needsModelAsWritten(method: Method): boolean {
  return isGlobal(method) || !takesTransformedProblems(method);
}
