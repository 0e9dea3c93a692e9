import type { ModelDefinition } from '../../model/definition.js';
import { withRows, type Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import type { Magnitudes, Structure, SumOfSquares } from '../../problem/structure.js';
import { isSame } from '../../problem/vectors.js';
import { nodeValues } from '../evaluate.js';
import type { Graph } from '../graph.js';
import { estimateMagnitudes } from './magnitudes.js';
import { isTakenAsWritten } from './ordinary.js';
import { findSquares, weighSquares, type Squares } from './squares.js';
import { variablesInTails } from './tails.js';

interface Compiled extends Problem {
  readonly definition: ModelDefinition;
  load(snapshot: Snapshot): void;
}

const NUMBERS = ['parameters', 'start', 'lower', 'upper', 'scales'] as const;

/** Answers from the flattened expressions of a problem, at the numbers last loaded. */
export class GraphStructure implements Structure<Problem> {
  private snapshot!: Snapshot;
  /** Kept for as long as the numbers stay the same, since an estimate costs as much as a small solve. */
  private knownSizes: Magnitudes | undefined;
  private knownScales: { x: Float64Array; magnitudes: Magnitudes } | undefined;
  /** Null once it is known that there are none. */
  private knownSquares: Squares | null | undefined;
  private residuals: Compiled | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly problem: Problem,
    private readonly compile: (snapshot: Snapshot) => Compiled,
  ) {}

  load(snapshot: Snapshot): void {
    const isUnchanged =
      this.snapshot && NUMBERS.every((key) => isSame(snapshot[key], this.snapshot[key]));
    if (!isUnchanged) this.knownSizes = this.knownScales = undefined;
    this.snapshot = snapshot;
  }

  scalesAt(x: Float64Array, isRevision: boolean): Magnitudes {
    if (isRevision) return estimateMagnitudes(this.graph, this.problem, x, this.valuesAt(x));
    if (!this.knownScales || !isSame(this.knownScales.x, x)) {
      this.knownScales = { x: x.slice(), magnitudes: this.estimate(x, x) };
    }
    return this.knownScales.magnitudes;
  }

  sizes(): Magnitudes {
    const { start } = this.snapshot;
    return (this.knownSizes ??= this.estimate(start, new Float64Array(start.length)));
  }

  isDataFit(): boolean {
    return this.squares?.isDataFit ?? false;
  }

  sumOfSquares(): SumOfSquares<Problem> | undefined {
    const { graph, problem, snapshot, squares } = this;
    if (!squares) return undefined;
    const weights = weighSquares(graph, squares, this.valuesAt(snapshot.start), problem.sense);
    if (!weights) return undefined;
    if (this.residuals) {
      this.residuals.load({ ...snapshot, definition: this.residuals.definition });
    } else {
      const rows = squares.residuals.map((node) => graph.expressions[node]);
      this.residuals = this.compile({
        ...snapshot,
        definition: withRows(snapshot.definition, rows),
      });
    }
    return { residuals: this.residuals, weights };
  }

  variablesInTails(x: Float64Array, depth: number): number[] {
    return variablesInTails(this.graph, this.valuesAt(x), depth);
  }

  private get squares(): Squares | null {
    if (this.knownSquares === undefined) this.knownSquares = findSquares(this.graph) ?? null;
    return this.knownSquares;
  }

  private estimate(x: Float64Array, origin: Float64Array): Magnitudes {
    const { graph, problem, snapshot } = this;
    if (!isTakenAsWritten(graph, problem, snapshot.parameters)) {
      return estimateMagnitudes(graph, problem, x, this.valuesAt(origin), snapshot.scales);
    }
    const rows = new Float64Array(problem.constraintCount).fill(NaN);
    return { variables: snapshot.scales, rows, objective: NaN };
  }

  private valuesAt(x: Float64Array): Float64Array {
    return nodeValues(this.graph, x, this.snapshot.parameters);
  }
}
