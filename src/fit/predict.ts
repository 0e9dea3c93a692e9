import { evaluateRows } from '../compile/evaluate.js';
import { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { rewrite } from '../expression/substitute.js';
import { Variable } from '../expression/symbols.js';
import { Total, sumOverRows } from '../expression/total.js';
import { topologicalOrder } from '../expression/traverse.js';
import { ModelBuilder } from '../model/builder.js';
import { TableReader } from '../model/table.js';
import { placeTotals } from '../model/unroll.js';
import { toArray } from '../problem/vectors.js';
import type { Result } from '../result/result.js';

/** An expression over columns at a result's point, with the rows of another table. */
export function predict(result: Result, predicted: Expression, data: unknown): number[] {
  const table = new TableReader('data given to predict', data);
  const other = new ModelBuilder();
  const nodes = topologicalOrder([predicted]);
  const symbols = nodes.filter((node) => node instanceof Total || node instanceof Variable);
  const used = nodes.filter((node) => node instanceof Column);
  // A constant has a value for each row of any column.
  if (used.length === 0) return new Array<number>(table.rowCount).fill(result.value(predicted));
  const values = result.value(symbols);
  const images = new Map<Expression, Expression>([
    ...symbols.map((symbol, k): [Expression, Expression] => [symbol, other.param(values[k])]),
    ...used.map((column): [Expression, Expression] => [
      column,
      other.column(column.name, table.column(column.name) as number[]),
    ]),
  ]);
  const [body] = rewrite([predicted], (node) => images.get(node));
  const { definition, parameters, start } = other.written();
  const [total] = placeTotals(definition, [sumOverRows(body)]) as Total[];
  return toArray(evaluateRows(total, start, parameters));
}
