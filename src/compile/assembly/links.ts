import type { SparsePattern } from '../../problem/problem.js';
import type { RowEvaluator } from './evaluator.js';
import { PatternBuilder } from '../sparse.js';
import { bytes, ints } from '../../wasm/arena.js';

/** Up to this many variables even a full Hessian is cheap, */
const SMALL_MODEL = 400;
/** so such a model has links only where it would otherwise store more entries than this. */
const SMALL_MODEL_BUDGET = 2e7;
/** Widths up to which an intermediate is joined, tried in turn while the result is over budget. */
const WIDTH_LIMITS = [128, 48];
const LAST_WIDTH_LIMIT = 16;
/** The budget: so many entries, and a multiple of those the rows have themselves. */
const BUDGET_ALLOWANCE = 1e5;
const BUDGET_FACTOR = 2;
/** An intermediate of any width is joined if that multiplies its entries by no more than this. */
const HARMLESS_GROWTH = 4;

/** Which intermediates are links, and the patterns that joining the others gives. */
export interface Joining {
  /** The row of each link. */
  readonly linkRows: readonly number[];
  /**
   * The derivative of each column in the variables and links. For a variable or a link itself, that
   * is a single 1.
   */
  readonly expansion: SparsePattern;
  readonly jacobian: SparsePattern;
}

/** How each column is used. */
interface Demand {
  /** The entries, of first or second derivatives, that each copy the column's expansion. */
  readonly copies: Int32Array;
  /** Those of them in the Hessian. */
  readonly crossings: Int32Array;
  /** 1 where the Hessian gets a product of two expansions. */
  readonly squared: Uint8Array;
}

export function chooseLinks(rows: RowEvaluator): Joining {
  const demand = measureDemand(rows);
  const size = rows.partials.columns.length + rows.curvature.columns.length + rows.variableCount;
  const budget = BUDGET_ALLOWANCE + BUDGET_FACTOR * size;
  let joining: Joining | undefined;
  if (rows.variableCount <= SMALL_MODEL) {
    joining = join(rows, demand, Infinity, budget + SMALL_MODEL_BUDGET);
  }
  for (const width of WIDTH_LIMITS) joining ??= join(rows, demand, width, budget);
  return joining ?? (join(rows, demand, LAST_WIDTH_LIMIT, Infinity) as Joining);
}

function measureDemand({ partials, curvature, variableCount, switchable }: RowEvaluator): Demand {
  const copies = ints(switchable.length);
  const crossings = ints(switchable.length);
  const squared = bytes(switchable.length);
  // @wasm
  for (let k = 0; k < partials.columns.length; k++) copies[partials.columns[k]]++;
  // @wasm
  for (let row = variableCount; row < copies.length; row++) {
    for (let k = curvature.starts[row]; k < curvature.starts[row + 1]; k++) {
      const column = curvature.columns[k];
      if (column < variableCount) crossings[row]++;
      else squared[row] = squared[column] = 1;
    }
    copies[row] += crossings[row];
  }
  return { copies, crossings, squared };
}

/** Gives up as soon as the entries to be stored exceed the budget. */
function join(
  { partials, variableCount, intermediateCount }: RowEvaluator,
  { copies, crossings, squared }: Demand,
  widthLimit: number,
  budget: number,
): Joining | undefined {
  const columnCount = variableCount + intermediateCount;
  const expansion = new PatternBuilder(columnCount, columnCount, columnCount);
  const linkRows: number[] = [];
  const blocks = new DenseBlocks();
  const stored = (): number =>
    expansion.columns.length + Math.min(blocks.entries, (variableCount + linkRows.length) ** 2) / 2;

  // @wasm
  for (let column = 0; column < variableCount; column++) {
    expansion.add(column);
    expansion.endRow();
  }
  for (let row = 0, column = variableCount; row < intermediateCount; row++, column++) {
    expandRow(partials, row, expansion, expansion);
    const width = expansion.rowLength;
    const own = partials.starts[row + 1] - partials.starts[row] + copies[column];
    const harmless = !squared[column] && copies[column] * width <= HARMLESS_GROWTH * own;
    if (width > widthLimit && !harmless) {
      expansion.clearRow();
      expansion.add(variableCount + linkRows.push(row) - 1);
    } else if (!harmless) {
      blocks.entries += 2 * crossings[column] * width;
      if (squared[column]) blocks.add(expansion);
    }
    expansion.endRow();
    if (stored() > budget) return undefined;
  }

  const jacobian = new PatternBuilder(partials.starts.length, columnCount, partials.columns.length);
  const remaining = budget - stored();
  const constraintCount = partials.starts.length - 2 - intermediateCount;
  for (let i = 0; i < constraintCount + linkRows.length; i++) {
    const row = i < constraintCount ? intermediateCount + i : linkRows[i - constraintCount];
    expandRow(partials, row, expansion, jacobian);
    jacobian.endRow();
    if (jacobian.columns.length > remaining) return undefined;
  }
  return { linkRows, expansion: expansion.finish(), jacobian: jacobian.finish() };
}

function expandRow(
  { starts, columns }: SparsePattern,
  row: number,
  expansion: PatternBuilder,
  result: PatternBuilder,
): void {
  for (let k = starts[row]; k < starts[row + 1]; k++) {
    result.addRow(expansion.starts.items, expansion.columns.items, columns[k]);
  }
}

/** Estimates the entries that joining adds to the Hessian, over both triangles. */
class DenseBlocks {
  entries: number = 0;
  private readonly seen: Set<number> = new Set();

  /** Counts the square of the row being built, once for all rows with its columns, as in a layer. */
  add({ columns, rowLength }: PatternBuilder): void {
    let key = 0;
    for (let k = columns.length - rowLength; k < columns.length; k++) {
      key += Math.sqrt(columns.items[k] + Math.PI);
    }
    if (!this.seen.has(key)) this.entries += rowLength * rowLength;
    this.seen.add(key);
  }
}
