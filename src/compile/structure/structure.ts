import { replaceTotals, writeOut } from '../../expression/rows.js';
import { Op } from '../../operators/operators.js';
import { rootsOf } from '../../model/definition.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import type { Magnitudes, Structure, SumOfSquares } from '../../problem/structure.js';
import { isSame } from '../../problem/vectors.js';
import { floats, floatsFrom, lasting, memory, type Arena } from '../../wasm/arena.js';
import { sampleRows } from '../columns/sample.js';
import { fixedValues, nodeValues } from '../evaluate.js';
import { flatten } from '../flatten.js';
import type { Graph } from '../graph.js';
import { findLinearRoots } from './linear.js';
import { MagnitudeEstimator } from './magnitudes.js';
import { isTakenAsWritten } from './ordinary.js';
import { CompiledResiduals, type Compiled } from './residuals.js';
import { findSquares, weighSquares, type Squares } from './squares.js';
import { hasTails, variablesInTails } from './tails.js';

/** Rows of each total that stand for it, in estimates that are rough anyway. */
const SAMPLED_ROWS = 64;

const NUMBERS = ['parameters', 'start', 'lower', 'upper', 'scales'] as const;

/** Answers from the flattened expressions of a problem, at the numbers last loaded. */
export class GraphStructure implements Structure<Problem> {
  private snapshot!: Snapshot;
  /** Kept for as long as the numbers stay the same, since an estimate costs as much as a small solve. */
  private knownSizes: Magnitudes | undefined;
  private knownScales: { x: Float64Array; magnitudes: Magnitudes } | undefined;
  /** Where those two lie. A group that is no longer open may have been freed. */
  private knownIn: Arena | undefined;
  /** Null once it is known that there are none. */
  private knownSquares: Squares | null | undefined;
  private residuals: CompiledResiduals | undefined;
  private knownEstimator: MagnitudeEstimator | undefined;
  private knownSample: Graph | undefined;

  constructor(
    private readonly outline: Graph,
    private readonly problem: Problem & { readonly graph: Graph },
    private readonly compile: (snapshot: Snapshot) => Compiled,
  ) {}

  load(snapshot: Snapshot): void {
    const isUnchanged =
      this.snapshot?.off === snapshot.off &&
      NUMBERS.every((key) => isSame(snapshot[key], this.snapshot[key]));
    if (!isUnchanged) this.knownSizes = this.knownScales = undefined;
    this.snapshot = snapshot;
  }

  scalesAt(x: Float64Array, isRevision: boolean): Magnitudes {
    if (isRevision) return this.estimator.estimate(x, x, this.snapshot.parameters);
    this.forgetOtherGroups();
    if (!this.knownScales || !isSame(this.knownScales.x, x)) {
      this.knownScales = { x: x.slice(), magnitudes: this.estimate(x, x) };
    }
    return this.knownScales.magnitudes;
  }

  sizes(): Magnitudes {
    const { start } = this.snapshot;
    this.forgetOtherGroups();
    return (this.knownSizes ??= this.estimate(start, new Float64Array(start.length)));
  }

  linearRows(): Uint8Array {
    return findLinearRoots(this.outline).subarray(0, this.problem.constraintCount);
  }

  isDataFit(): boolean {
    // Looking inside an outline would cost more than a start from the squares can gain.
    return this.outline.forms.size === 0 && (this.squares?.isDataFit ?? false);
  }

  sumOfSquares(mayBeLinear: boolean = false): SumOfSquares<Problem> | undefined {
    const { problem, snapshot, squares } = this;
    const { graph } = problem;
    if (!squares || (squares.isLinear && !mayBeLinear)) return undefined;
    const weights = weighSquares(
      graph,
      squares,
      fixedValues(graph, snapshot.parameters),
      problem.sense,
    );
    if (!weights) return undefined;
    this.residuals ??= new CompiledResiduals(graph, squares, snapshot, this.compile);
    return this.residuals.load(snapshot, (node) => weights[node]);
  }

  variablesInTails(x: Float64Array, depth: number): number[] {
    return !hasTails(this.sample)
      ? []
      : variablesInTails(this.sample, nodeValues(this.sample, x, this.snapshot.parameters), depth);
  }

  private forgetOtherGroups(): void {
    if (this.knownIn !== memory.arena) this.knownSizes = this.knownScales = undefined;
    this.knownIn = memory.arena;
  }

  /** The graph, with a sample of each total's rows written out. */
  private get sample(): Graph {
    return (this.knownSample ??= this.problem.graph.ops.includes(Op.Total)
      ? lasting(() =>
          flatten(
            replaceTotals(rootsOf(this.snapshot.definition), (total) =>
              writeOut(total, sampleRows(total.rowCount, SAMPLED_ROWS)),
            ),
          ),
        )
      : this.problem.graph);
  }

  private get estimator(): MagnitudeEstimator {
    return (this.knownEstimator ??= lasting(
      () => new MagnitudeEstimator(this.sample, this.problem),
    ));
  }

  private get squares(): Squares | null {
    if (this.knownSquares === undefined)
      this.knownSquares = findSquares(this.problem.graph) ?? null;
    return this.knownSquares;
  }

  private estimate(x: Float64Array, origin: Float64Array): Magnitudes {
    const { outline, problem, snapshot } = this;
    if (
      !isTakenAsWritten(
        outline.forms.size > 0 ? outline : this.sample,
        problem,
        snapshot.parameters,
      )
    ) {
      return this.estimator.estimate(x, origin, snapshot.parameters, snapshot.scales);
    }
    const rows = floats(problem.constraintCount).fill(NaN);
    return { variables: floatsFrom(snapshot.scales), rows, objective: NaN };
  }
}
