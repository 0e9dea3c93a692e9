import type { ModelDefinition } from '../../model/definition.js';
import { withRows, type Snapshot } from '../../model/snapshot.js';
import type { Problem } from '../../problem/problem.js';
import type { SumOfSquares } from '../../problem/structure.js';
import { lasting } from '../../wasm/arena.js';
import { FoldedResiduals } from '../columns/folded-residuals.js';
import type { Graph } from '../graph.js';
import type { Squares } from './squares.js';

/** Enough rows to tell a good start from a poor one, and few enough to try a dozen at once. */
const SCOUTING_ROWS = 2000;

export interface Compiled extends Problem {
  readonly definition: ModelDefinition;
  load(snapshot: Snapshot): void;
}

/** What is squared in an objective, compiled as a problem of its own. */
export class CompiledResiduals {
  private readonly plain: Compiled;
  /** By the most rows that they take from a total. */
  private readonly folded: Map<number, FoldedResiduals> = new Map();

  constructor(
    graph: Graph,
    private readonly squares: Squares,
    snapshot: Snapshot,
    compile: (snapshot: Snapshot) => Compiled,
  ) {
    const rows = squares.residuals.map((node) => graph.expressionOf(node));
    this.plain = compile(withRows(snapshot, rows));
  }

  /** `weightOf` takes the node of a square or of a total. */
  load(
    snapshot: Snapshot,
    weightOf: (node: number) => number,
    mostRows: number = Infinity,
  ): SumOfSquares<Problem> {
    const { plain } = this;
    const { squares, totals, count } = this.squares;
    if (mostRows === Infinity) plain.load({ ...snapshot, definition: plain.definition, off: [] });
    const weights = Float64Array.from(squares, weightOf);
    if (totals.length === 0) return { residuals: plain, weights, count };

    const parts = totals.map(({ residual }) => residual);
    const residuals =
      this.folded.get(mostRows) ?? lasting(() => new FoldedResiduals(parts, plain, mostRows));
    this.folded.set(mostRows, residuals);
    residuals.load(snapshot.parameters);
    const shares = totals.map(
      ({ node, residual }) => weightOf(node) * Math.max(1, residual.rowCount / mostRows),
    );
    const isLong = mostRows === Infinity && parts.some(({ rowCount }) => rowCount > SCOUTING_ROWS);
    return {
      residuals,
      weights: residuals.spread(shares, weights),
      count: parts.reduce(
        (sum, { rowCount }) => sum + Math.min(rowCount, mostRows),
        squares.length,
      ),
      sample: isLong
        ? (): SumOfSquares<Problem> => this.load(snapshot, weightOf, SCOUTING_ROWS)
        : undefined,
    };
  }
}
