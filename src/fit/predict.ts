import { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { rewrite } from '../expression/substitute.js';
import { Variable, type VariableOptions } from '../expression/symbols.js';
import { Total, sumOverRows } from '../expression/total.js';
import { topologicalOrder } from '../expression/traverse.js';
import { BoxReader } from '../external/reader.js';
import { ModelBuilder } from '../model/builder.js';
import { TableReader } from '../model/table.js';
import { placeTotals } from '../model/unroll.js';
import type { Result } from '../result/result.js';

export interface Prediction {
  readonly values: Float64Array;
  /** The variables, and the sums over the fitted rows, that it depends on. */
  readonly symbols: readonly Expression[];
  /** For each symbol, the slope in each row. Empty unless it was asked for. */
  readonly slopes: readonly Float64Array[];
}

/** An expression over columns at a result's point, with the rows of another table. */
export function predict(
  result: Result,
  predicted: Expression,
  data: unknown,
  order: 0 | 1 = 0,
  convert: (name: string, cells: unknown) => unknown = (_, cells): unknown => cells,
): Prediction {
  const table = new TableReader('data given to predict', data);
  const other = new ModelBuilder();
  const nodes = topologicalOrder([predicted]);
  const candidates = nodes.filter((node) => node instanceof Total || node instanceof Variable);
  const starts = result.value(candidates);
  const images = new Map<Expression, Expression>(
    candidates.map((symbol, k) => {
      const { lower, upper }: VariableOptions = symbol instanceof Variable ? symbol : {};
      return [symbol, other.var({ start: starts[k], lower, upper })];
    }),
  );
  const used = nodes.filter((node) => node instanceof Column);
  for (const column of used) {
    const { name } = column;
    images.set(column, other.column(name, convert(name, table.column(name)) as number[]));
  }
  const [image] = rewrite([predicted], (node) => images.get(node));
  // A constant has a value for each row of any column.
  const body =
    used.length > 0 ? image : image.add(other.column('zero', new Float64Array(table.rowCount)));
  const snapshot = other.written();
  const [total] = placeTotals(snapshot.definition, [sumOverRows(body)]) as Total[];
  const all = new BoxReader(snapshot, snapshot.start, result.origin.boxes?.calls).rows(
    total,
    order,
  );
  const part = (k: number): Float64Array =>
    all.subarray(k * total.rowCount, (k + 1) * total.rowCount);
  const symbols = total.terms.map((term) => candidates[(term as Variable).index]);
  return { values: part(0), symbols, slopes: order > 0 ? symbols.map((_, k) => part(k + 1)) : [] };
}
