import type { Propagation } from '../../interval/propagation.js';
import type { Row } from '../../simplex/row.js';
import { Side } from '../../simplex/tableau.js';
import type { Relaxation } from './relaxation.js';
import { RoundingCuts, type Combination, type DeepCut } from './rounding-cuts.js';

/** Rows of the tableau, and rows of the model, to start from in one round. */
const MOST_STARTS = 60;
const MOST_ELIMINATIONS = 4;
const CUTS_PER_ROUND = 40;
/** A cut with more entries than this, and this share of the columns, slows every solve by more than it gains. */
const SPARSE_ENTRIES = 12;
const SPARSE_SHARE = 0.04;
/** A value this near an end or a whole number is there. */
const NEAR = 1e-4;
/** What a term of a combination costs, in the simplex method's units of work. */
const TERM_WORK = 500;

/** Chooses the combinations of rows whose rounding may cut the solution off. */
export class RootCuts {
  work: number = 0;
  private readonly rounding: RoundingCuts;
  private offset: number = 0;

  constructor(
    private readonly propagation: Propagation,
    private readonly relaxation: Relaxation,
  ) {
    this.rounding = new RoundingCuts(propagation, relaxation.values);
  }

  /** Call after a solve that was optimal. */
  *separate(): Generator<undefined, Row[]> {
    const { lows } = this.propagation;
    const found = new Map<number, Row>();
    for (const combination of [...this.fromTableau(), ...this.fromRows()]) {
      const deep: DeepCut | undefined = this.rounding.from(combination);
      this.work +=
        TERM_WORK * combination.reduce((count, [, row]) => count + row.columns.length, 0);
      // Equal depths are as good as a sign of the same cut.
      if (deep && deep.cut.columns.length <= SPARSE_ENTRIES + SPARSE_SHARE * lows.length) {
        found.set(Math.fround(deep.depth), deep.cut);
      }
      yield;
    }
    return [...found]
      .sort((a, b) => b[0] - a[0])
      .slice(0, CUTS_PER_ROUND)
      .map(([, cut]) => cut);
  }

  private fromTableau(): Combination[] {
    const { values, program } = this.relaxation;
    const { scaled } = program;
    const fractionOf = (j: number): number => Math.abs(values[j] - Math.round(values[j]));
    return [...values.keys()]
      .filter(
        (j) =>
          this.propagation.program.isWhole[j] &&
          fractionOf(j) > NEAR &&
          scaled.basicPlaceOf(j) !== undefined,
      )
      .sort((a, b) => fractionOf(b) - fractionOf(a))
      .slice(0, MOST_STARTS)
      .map((j) => {
        const multipliers = scaled.combinationFor(j);
        return scaled.rows.flatMap((row, i) =>
          multipliers[i] ? [[multipliers[i], row] as const] : [],
        );
      });
  }

  /** After Marchand and Wolsey: from one tight row, eliminates the continuous columns that are off their ends. */
  private fromRows(): Combination[] {
    const tight = this.relaxation.program.scaled.rows.filter((row) => this.isTight(row));
    const rowsOf = new Map<number, Row[]>();
    for (const row of tight.toSorted((a, b) => a.columns.length - b.columns.length)) {
      for (const column of row.columns)
        if (!rowsOf.get(column)?.push(row)) rowsOf.set(column, [row]);
    }
    const starts = tight.filter(
      (row) => !this.isVariableBound(row) && row.columns.some((j) => this.isInside(j)),
    );
    const first = this.offset % (starts.length || 1);
    this.offset += MOST_STARTS;
    return [...starts.slice(first), ...starts.slice(0, first)]
      .slice(0, MOST_STARTS)
      .flatMap((start) => this.eliminateFrom(start, rowsOf))
      .flatMap((combination) => [
        combination,
        combination.map(([multiplier, row]) => [-multiplier, row] as const),
      ]);
  }

  private eliminateFrom(start: Row, rowsOf: ReadonlyMap<number, readonly Row[]>): Combination[] {
    const { isWhole } = this.propagation.program;
    const weights = new Map<number, number>();
    const used = new Map<Row, number>();
    const take = (row: Row, multiplier: number): void => {
      used.set(row, multiplier);
      row.columns.forEach((j, e) =>
        weights.set(j, (weights.get(j) ?? 0) + multiplier * row.values[e]),
      );
    };
    const eliminate = (column: number, isSuited: (row: Row) => boolean): boolean => {
      const row = isWhole[column]
        ? undefined
        : rowsOf.get(column)?.find((other) => !used.has(other) && isSuited(other));
      const pivot = row?.values[row.columns.indexOf(column)];
      if (!row || !pivot) return false;
      take(row, -(weights.get(column) as number) / pivot);
      return weights.delete(column);
    };
    const combinations: Combination[] = [];
    take(start, 1);
    for (let step = 0; step <= MOST_ELIMINATIONS; step++) {
      const inside = [...weights.keys()].filter((j) => this.isInside(j));
      const left = inside.filter((j) => !eliminate(j, (row) => this.isVariableBound(row)));
      if ([...weights.keys()].some((j) => isWhole[j] && this.isInside(j))) {
        combinations.push([...used].map(([row, multiplier]) => [multiplier, row]));
      }
      if (!left.some((j) => eliminate(j, () => true))) break;
    }
    return combinations;
  }

  private isTight(row: Row): boolean {
    const value = row.valueAt(this.relaxation.values);
    return row.side !== Side.Basic || Math.min(row.upper - value, value - row.lower) < NEAR * NEAR;
  }

  private isInside(column: number): boolean {
    const { lows, highs } = this.propagation;
    const value = this.relaxation.values[column];
    return Math.min(value - lows[column], highs[column] - value) > NEAR;
  }

  /** Such as x ≤ 100·open. */
  private isVariableBound({ columns }: Row): boolean {
    const { isWhole } = this.propagation.program;
    return columns.length === 2 && isWhole[columns[0]] !== isWhole[columns[1]];
  }
}
