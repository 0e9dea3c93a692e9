import { replaceTotals, writeOut } from '../../expression/rows.js';
import { Op } from '../../operators/operators.js';
import { rootsOf } from '../../model/definition.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import type { Magnitudes, Structure, SumOfSquares } from '../../problem/structure.js';
import { isSame } from '../../problem/vectors.js';
import { floats, floatsFrom } from '../../wasm/arena.js';
import { sampleRows } from '../columns/sample.js';
import { fixedValues, nodeValues } from '../evaluate.js';
import { flatten } from '../flatten.js';
import type { Graph } from '../graph.js';
import { findLinearRoots } from './linear.js';
import { estimateMagnitudes } from './magnitudes.js';
import { isTakenAsWritten } from './ordinary.js';
import { CompiledResiduals, type Compiled } from './residuals.js';
import { findSquares, weighSquares, type Squares } from './squares.js';
import { variablesInTails } from './tails.js';

/** Rows of each total that stand for it, in estimates that are rough anyway. */
const SAMPLED_ROWS = 64;

const NUMBERS = ['parameters', 'start', 'lower', 'upper', 'scales'] as const;

/** Answers from the flattened expressions of a problem, at the numbers last loaded. */
export class GraphStructure implements Structure<Problem> {
  private snapshot!: Snapshot;
  /** Kept for as long as the numbers stay the same, since an estimate costs as much as a small solve. */
  private knownSizes: Magnitudes | undefined;
  private knownScales: { x: Float64Array; magnitudes: Magnitudes } | undefined;
  /** Null once it is known that there are none. */
  private knownSquares: Squares | null | undefined;
  private residuals: CompiledResiduals | undefined;
  private knownSample: Graph | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly problem: Problem,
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
    if (isRevision) return estimateMagnitudes(this.sample, this.problem, x, this.valuesAt(x));
    if (!this.knownScales || !isSame(this.knownScales.x, x)) {
      this.knownScales = { x: x.slice(), magnitudes: this.estimate(x, x) };
    }
    return this.knownScales.magnitudes;
  }

  sizes(): Magnitudes {
    const { start } = this.snapshot;
    return (this.knownSizes ??= this.estimate(start, new Float64Array(start.length)));
  }

  linearRows(): Uint8Array {
    return findLinearRoots(this.graph);
  }

  isDataFit(): boolean {
    return this.squares?.isDataFit ?? false;
  }

  sumOfSquares(mayBeLinear: boolean = false): SumOfSquares<Problem> | undefined {
    const { graph, problem, snapshot, squares } = this;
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
    return variablesInTails(this.sample, this.valuesAt(x), depth);
  }

  /** The graph, with a sample of each total's rows written out. */
  private get sample(): Graph {
    return (this.knownSample ??= this.graph.ops.includes(Op.Total)
      ? flatten(
          replaceTotals(rootsOf(this.snapshot.definition), (total) =>
            writeOut(total, sampleRows(total.rowCount, SAMPLED_ROWS)),
          ),
        )
      : this.graph);
  }

  private get squares(): Squares | null {
    if (this.knownSquares === undefined) this.knownSquares = findSquares(this.graph) ?? null;
    return this.knownSquares;
  }

  private estimate(x: Float64Array, origin: Float64Array): Magnitudes {
    const { sample: graph, problem, snapshot } = this;
    if (!isTakenAsWritten(graph, problem, snapshot.parameters)) {
      return estimateMagnitudes(graph, problem, x, this.valuesAt(origin), snapshot.scales);
    }
    const rows = floats(problem.constraintCount).fill(NaN);
    return { variables: floatsFrom(snapshot.scales), rows, objective: NaN };
  }

  private valuesAt(x: Float64Array): Float64Array {
    return nodeValues(this.sample, x, this.snapshot.parameters);
  }
}
