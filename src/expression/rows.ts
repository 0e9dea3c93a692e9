import { Op } from '../operators/operators.js';
import { Column, isPerRow } from './column.js';
import { binary, type Expression } from './expression.js';
import { Interpolation } from './interpolate.js';
import { linearCombination } from './reductions.js';
import { rebuild, rewrite } from './substitute.js';
import { Parameter } from './symbols.js';
import { Total, varyingNodes, type Place } from './total.js';
import { topologicalOrder } from './traverse.js';

/** A number of a snapshot that no user declared as a parameter, such as one cell of a column. */
export class Datum extends Parameter {}

export type RowMaker = (row: number) => Expression;

/** Writes out single rows of an expression over columns. They share whatever has no column in it. */
export function rowMaker(root: Expression, placeOf: (column: Column) => Place): RowMaker {
  const guarded = guardQuotients(root);
  const perRow = topologicalOrder([guarded]).filter(isPerRow);
  const images = new Map<Expression, Expression>();
  const imageOf = (node: Expression): Expression => images.get(node) ?? node;
  const cellOf = (column: Column, row: number): Datum =>
    new Datum(
      column.owner,
      placeOf(column).offset + row,
      `${column.name}[${row}]`,
      column.cells[row],
    );
  return (row) => {
    for (const node of perRow) {
      images.set(node, node instanceof Column ? cellOf(node, row) : rebuild(node, imageOf));
    }
    return imageOf(guarded);
  };
}

/** A placed total as a plain sum. A sample of its rows is weighted to stand for them all. */
export function writeOut(total: Total, sample?: readonly number[]): Expression {
  const { formula, terms, places, rowCount } = total;
  const images = new Map(formula.symbols.map((symbol, k) => [symbol, terms[k]]));
  const [body] = rewrite([formula.body], (node) => images.get(node));
  const rowAt = rowMaker(body, (column) => places[formula.columns.indexOf(column)]);
  const rows = sample?.map(rowAt) ?? Array.from({ length: rowCount }, (_, row) => rowAt(row));
  return linearCombination(
    rows,
    sample?.map(() => rowCount / sample.length),
    0,
  );
}

/** Like `rewrite`, for totals alone. Inner ones come first, and `replace` may start traversals. */
export function replaceTotals(
  roots: readonly Expression[],
  replace: (total: Total) => Expression,
): Expression[] {
  const images = new Map<Expression, Expression>();
  const imageOf = (node: Expression): Expression => images.get(node) ?? node;
  for (const node of topologicalOrder(roots)) {
    const rebuilt = images.size > 0 ? rebuild(node, imageOf) : node;
    let image = rebuilt instanceof Total ? replace(rebuilt) : rebuilt;
    if (node instanceof Interpolation && image !== node)
      image = new Interpolation(imageOf(node.argument), node.points);
    if (image !== node) images.set(node, image);
  }
  return roots.map(imageOf);
}

/**
 * Turns t/τ into t·(1/τ). A factor of data that is 0 silences the other, which gives (t/τ)^k its
 * derivatives at t = 0.
 */
export function guardQuotients(root: Expression): Expression {
  const varying = varyingNodes(root);
  return rewrite([root], (node, imageOf) => {
    if (node.op !== Op.Div) return undefined;
    const [top, bottom] = [node.operand(0), node.operand(1)];
    if (!isPerRow(top) || varying.has(top) || !varying.has(bottom)) return undefined;
    return imageOf(top).mul(binary(Op.Div, 1, imageOf(bottom)));
  })[0];
}
