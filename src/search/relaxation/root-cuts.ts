import type { Row } from '../../simplex/row.js';
import type { ScaledProgram } from '../../simplex/scaled-program.js';
import { Side } from '../../simplex/tableau.js';
import { fractionOf } from '../integer/integer-branching.js';
import {
  NEAR,
  RoundingCuts,
  type Combination,
  type CutSpace,
  type DeepCut,
} from './rounding-cuts.js';
import { RowSum } from './row-sum.js';

const MOST_ELIMINATIONS = 5;
/** For each entry of the rows, what one round may spend on the tableau, and again on the rows themselves. */
const ENTRY_WORK = 1000;
/** A row of the tableau gives no good cut if its variable is this near a whole number. */
const LEAST_FRACTION = 1e-3;
/** A cut is passed over if the cosine of its angle with a deeper one is above this. */
const PARALLEL = 0.9;

/** How much one round may do. */
export interface CutLimits {
  readonly cuts: number;
  /** A cut with more entries slows every solve by more than it gains. */
  readonly entries: number;
}

/** Chooses the combinations of rows whose rounding may cut the solution off, and the best of their cuts. */
export class RootCuts {
  private readonly rounding: RoundingCuts;
  private readonly sum: RowSum;
  private offset: number = 0;

  constructor(
    private readonly space: CutSpace,
    private readonly scaled: ScaledProgram,
    private readonly limits: CutLimits,
  ) {
    this.rounding = new RoundingCuts(space);
    this.sum = new RowSum(space.lows.length);
  }

  get work(): number {
    return this.rounding.work;
  }

  /** Call after a solve that was optimal. `rows` are those to combine, without earlier cuts. */
  *separate(rows: readonly Row[]): Generator<undefined, Row[]> {
    const { lows, highs, values, isWhole } = this.space;
    const bounds = this.nearestVariableBounds(rows);
    const boundOf = (column: number, weight: number): Row | undefined => {
      const [below, above] = [bounds.get(-1 - column), bounds.get(column)];
      // Rounding drops a distance whose weight is above 0, so that side wins a tie.
      const [first, second] = weight > 0 ? [below, above] : [above, below];
      const room = weight > 0 ? values[column] - lows[column] : highs[column] - values[column];
      return first ?? (room > NEAR ? second : undefined);
    };
    const isFractional = (j: number): boolean => isWhole[j] === 1 && fractionOf(values[j]) > NEAR;
    const isCuttable = isWhole.map((_, j) =>
      Number(
        [j, ...(boundOf(j, 1)?.columns ?? []), ...(boundOf(j, -1)?.columns ?? [])].some(
          isFractional,
        ),
      ),
    );
    const roundWork = ENTRY_WORK * rows.reduce((count, row) => count + row.columns.length, 0);
    const found: DeepCut[] = [];
    const tryBothSigns = (combination: Combination): boolean => {
      if (!combination.some(([, row]) => row.columns.some((j) => isCuttable[j]))) return false;
      const negated = combination.map(([multiplier, row]) => [-multiplier, row] as const);
      const [deepest] = [combination, negated]
        .flatMap((each) => this.rounding.from(each, boundOf) ?? [])
        .filter(({ cut }) => cut.columns.length <= this.limits.entries)
        .sort((a, b) => b.depth - a.depth);
      if (deepest) found.push(deepest);
      return deepest !== undefined;
    };
    let lastWork = this.work + roundWork;
    for (const column of this.fractionalColumns()) {
      if (this.work > lastWork) break;
      tryBothSigns(this.tableauRow(column));
      yield;
    }
    const tight = rows.filter((row) => this.isTight(row) && !this.isVariableBound(row));
    const rowsOf = rowsByColumn(tight);
    const isOffBounds = (j: number): boolean =>
      this.roomOf(j) > NEAR && !this.isTight(boundOf(j, 1));
    lastWork = this.work + roundWork;
    for (let left = tight.length; left > 0 && this.work < lastWork; left--) {
      // Each round goes on where the last one left off.
      const start = tight[this.offset++ % tight.length];
      for (const combination of this.eliminateFrom(start, rowsOf, isOffBounds))
        if (tryBothSigns(combination)) break;
      yield;
    }
    return yield* this.select(found);
  }

  private fractionalColumns(): number[] {
    const { values, isWhole } = this.space;
    return [...values.keys()]
      .filter((j) => isWhole[j] && fractionOf(values[j]) > LEAST_FRACTION)
      .filter((j) => this.scaled.basicPlaceOf(j) !== undefined)
      .sort((a, b) => fractionOf(values[b]) - fractionOf(values[a]));
  }

  private tableauRow(column: number): Combination {
    const multipliers = this.scaled.combinationFor(column);
    const combination: [number, Row][] = [];
    this.scaled.rows.forEach((row, i) => multipliers[i] && combination.push([multipliers[i], row]));
    return combination;
  }

  /** From one tight row, eliminates the continuous columns that are off their bounds, the furthest first. */
  private *eliminateFrom(
    start: Row,
    rowsOf: ReadonlyMap<number, readonly Row[]>,
    isOffBounds: (column: number) => boolean,
  ): Generator<Combination, void> {
    const { sum } = this;
    const combination: [number, Row][] = [[1, start]];
    const isNew = (row: Row): boolean => combination.every(([, used]) => used !== row);
    sum.clear();
    sum.addRow(1, start, 0);
    for (;;) {
      yield combination;
      let next: { column: number; row: Row; room: number } | undefined;
      for (const column of sum.columns.subarray(0, sum.count)) {
        if (this.space.isWhole[column] || sum.hasCancelled(column)) continue;
        const room = Math.abs(sum.weights[column]) * this.roomOf(column);
        if (room <= (next?.room ?? 0) || !isOffBounds(column)) continue;
        const row = rowsOf.get(column)?.find(isNew);
        if (row) next = { column, row, room };
      }
      if (!next || combination.length > MOST_ELIMINATIONS) return;
      const { column, row } = next;
      const multiplier = -sum.weights[column] / row.values[row.columns.indexOf(column)];
      combination.push([multiplier, row]);
      sum.addRow(multiplier, row, 0);
    }
  }

  /** Those that are no further from the solution than their column's own ends. Bounds from below have the key −1 − column. */
  private nearestVariableBounds(rows: readonly Row[]): Map<number, Row> {
    const { isWhole, values } = this.space;
    const nearest = new Map<number, Row>();
    const distances = new Map<number, number>();
    for (const row of rows.filter((each) => this.isVariableBound(each))) {
      const entry = isWhole[row.columns[0]];
      const [column, weight, value] = [row.columns[entry], row.values[entry], row.valueAt(values)];
      const distance = Math.min(row.upper - value, value - row.lower) / Math.abs(weight);
      const key = row.upper - value < value - row.lower === weight > 0 ? column : -1 - column;
      if (!(distance < (distances.get(key) ?? this.roomOf(column) + 2 * NEAR) - NEAR)) continue;
      distances.set(key, distance);
      nearest.set(key, row);
    }
    return nearest;
  }

  private *select(found: DeepCut[]): Generator<undefined, Row[]> {
    const chosen: { cut: Row; length: number }[] = [];
    const dense = new Float64Array(this.space.values.length);
    for (const { cut } of found.sort((a, b) => b.depth - a.depth)) {
      if (chosen.length >= this.limits.cuts) break;
      cut.columns.forEach((j, e) => (dense[j] = cut.values[e]));
      const length = Math.sqrt(cut.valueAt(dense));
      if (chosen.every((other) => other.cut.valueAt(dense) < PARALLEL * length * other.length))
        chosen.push({ cut, length });
      for (const j of cut.columns) dense[j] = 0;
      yield;
    }
    return chosen.map(({ cut }) => cut);
  }

  private isTight(row: Row | undefined): boolean {
    if (!row) return false;
    const value = row.valueAt(this.space.values);
    return row.side !== Side.Basic || Math.min(row.upper - value, value - row.lower) < NEAR;
  }

  private roomOf(column: number): number {
    const { lows, highs, values } = this.space;
    return Math.min(values[column] - lows[column], highs[column] - values[column]);
  }

  /** Such as x ≤ 100·open. */
  private isVariableBound({ columns }: Row): boolean {
    const { isWhole } = this.space;
    return columns.length === 2 && isWhole[columns[0]] !== isWhole[columns[1]];
  }
}

/** The shortest first. */
function rowsByColumn(rows: readonly Row[]): Map<number, Row[]> {
  const rowsOf = new Map<number, Row[]>();
  for (const row of rows.toSorted((a, b) => a.columns.length - b.columns.length))
    for (const column of row.columns) if (!rowsOf.get(column)?.push(row)) rowsOf.set(column, [row]);
  return rowsOf;
}
