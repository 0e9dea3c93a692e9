import type { CompiledProblem } from '../../compile/compile.js';
import { shapeOf } from '../../convexity/shape.js';
import type { Clock } from '../../local/clock.js';
import type { Iteration } from '../../local/history.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isGlobal, localSolverOf } from '../../methods/global-method.js';
import type { ModelDefinition } from '../../model/definition.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Shape } from '../../verdict/reach.js';
import { Journal } from '../continuous/journal.js';
import type { SearchSolution } from '../solution.js';
import { newtonWork } from '../tree/limits.js';

/** Keeps one structure compiled, and runs whichever search its numbers and the settings ask for. */
export interface Compiler {
  of(snapshot: Snapshot): {
    readonly problem: CompiledProblem;
    search(journal: Journal, start: StartingPoint): Generator<undefined, SearchSolution>;
  };
}

export interface SubproblemSolution extends SearchSolution {
  readonly shape: Shape;
  /** The last bound that its tree reported, in the user's sense. */
  readonly lastBound?: number;
}

/** One of many local solves that has not converged by now is not worth more. */
const FEW_ITERATIONS = 60;

/** Whether another start could tell no more. */
export function isSettled({ status, isProved, shape }: SubproblemSolution): boolean {
  if (status === 'infeasible') return isProved || shape !== 'unknown';
  return status === 'optimal' || status === 'unbounded';
}

/** Solves the models without choices that a search over choices builds. */
export class Subproblems {
  /** In the units of a tree's limit. */
  work: number = 0;
  private readonly compilers: WeakMap<ModelDefinition, Compiler> = new WeakMap();

  constructor(
    private readonly journal: Journal,
    private readonly newCompiler: () => Compiler,
  ) {}

  /** With the user's method and starts. A `node` gets few iterations, and the progress of the `whole` model is the user's. */
  solve(
    snapshot: Snapshot,
    start: StartingPoint,
    role: 'whole' | 'leaf' | 'node',
  ): Generator<undefined, SubproblemSolution> {
    const { journal } = this;
    const forward = (iteration: Iteration): void =>
      iteration.provisional
        ? journal.report({ ...iteration, x: undefined, multipliers: undefined })
        : journal.record({ ...iteration });
    return this.run(snapshot, start, journal.clock, {
      onIteration: role === 'whole' ? forward : undefined,
      maxIterations: Math.min(
        journal.settings.maxIterations,
        role === 'node' ? FEW_ITERATIONS : Infinity,
      ),
    });
  }

  /** One local solve, whatever the user's method. */
  solveLocally(
    snapshot: Snapshot,
    start: StartingPoint,
    iterations: number = FEW_ITERATIONS,
    clock: Clock = this.journal.clock,
  ): Generator<undefined, SubproblemSolution> {
    const { method, maxIterations } = this.journal.settings;
    return this.run(snapshot, start, clock, {
      method: isGlobal(method) ? localSolverOf(method) : method,
      maxIterations: Math.min(maxIterations, iterations),
      onIteration: undefined,
      starts: undefined,
    });
  }

  private *run(
    snapshot: Snapshot,
    start: StartingPoint,
    clock: Clock,
    overrides: Partial<Journal['settings']>,
  ): Generator<undefined, SubproblemSolution> {
    const { journal, compilers } = this;
    const compiler = compilers.get(snapshot.definition) ?? this.newCompiler();
    compilers.set(snapshot.definition, compiler);
    const compilation = compiler.of(snapshot);
    const { problem } = compilation;
    const shape = shapeOf(problem);
    // The modeller's factors are for the rows as written, and every start of a convex model ends alike.
    const starts = shape === 'unknown' ? journal.settings.starts : undefined;
    const settings = { ...journal.settings, givenFactors: undefined, starts, ...overrides };
    const own = new Journal(problem, settings, clock);
    const multipliers = problem.startMultipliers.map((_, i) =>
      problem.constraintLower[i] > -Infinity || problem.constraintUpper[i] < Infinity
        ? (start.multipliers[i] ?? 0)
        : 0,
    );
    const found = yield* compilation.search(own, { ...start, multipliers });
    journal.steps += own.steps;
    this.work += newtonWork(problem, own.steps, 1);
    // The solver's next solve writes over its units.
    const { variables, rows, objective } = found.units;
    const units = { variables: variables.slice(), rows: rows.slice(), objective };
    return { ...found, units, shape, lastBound: own.history.at(-1)?.bound };
  }
}
