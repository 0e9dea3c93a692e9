import { NEGLIGIBLE } from './eta-file.js';
import { Matrix } from './matrix.js';
import type { Ends, Row } from './row.js';
import { Simplex } from './simplex.js';
import { OPTIMALITY, Side } from './tableau.js';
import { grown } from './vectors.js';

/** A range wider than this many times its nearer end, or than this, says nothing of the values' size. */
const WIDEST_UNIT = 100;
/** A range that is this narrow, relatively or outright, is a point blurred by rounding. */
const BLURRED = 1e-13;
/** A row's unit is at least this share of its terms, so that their rounding stays below the tolerance. */
const FINEST_ROW_UNIT = 1e-5;
/** Enough to outweigh the tolerance on reduced costs. */
const NUDGE = 20 * OPTIMALITY;
const ABSENT = -1;

/**
 * Hands rows and ranges to the simplex method, in units of each column's range. So its tolerances
 * shrink with a box. Fixed columns and rows that cannot bind are left out.
 */
export class ScaledProgram {
  simplex: Simplex;
  /** Those that were handed over. */
  readonly rows: Row[] = [];
  /** By column, the basis that the next load starts from. */
  readonly sides: Int8Array;
  costUnit: number = 1;
  private readonly matrix: Matrix = new Matrix();
  private readonly places: Int32Array;
  private readonly origins: Float64Array;
  private readonly units: Float64Array;
  private rowUnits: Float64Array = new Float64Array(0);
  private duals: Float64Array = new Float64Array(0);
  private costOrigin: number = 0;
  private pastWork: number = 0;

  constructor(
    private readonly columns: readonly number[],
    private readonly ends: Ends,
  ) {
    const { length } = ends.lows;
    this.simplex = new Simplex(this.matrix, 0);
    this.sides = new Int8Array(length).fill(Side.Lower);
    this.places = new Int32Array(length).fill(ABSENT);
    this.origins = new Float64Array(length);
    this.units = new Float64Array(length).fill(1);
  }

  /** Arithmetic done so far, roughly. */
  get work(): number {
    return this.pastWork + this.simplex.tableau.work;
  }

  get objective(): number {
    return this.costOrigin + this.costUnit * this.simplex.tableau.objective;
  }

  load(given: readonly Row[]): void {
    const { matrix, rows } = this;
    const size = this.columns.length + given.length;
    if (size > this.simplex.tableau.capacity) {
      this.pastWork = this.work;
      this.simplex = new Simplex(matrix, Math.ceil(1.25 * size));
    }
    let entries = 0;
    for (let i = 0; i < given.length; i++) entries += given[i].columns.length;
    matrix.reset(this.loadColumns(), given.length, entries);
    this.rowUnits = grown(this.rowUnits, given.length);
    this.duals = grown(this.duals, given.length);
    rows.length = 0;
    for (let i = 0; i < given.length; i++) this.loadRow(given[i]);
    matrix.transpose();
    this.simplex.dual.weights.fill(1);
    this.pastWork += 12 * entries + 30 * size;
  }

  /** Takes the present ends of these columns, which lie within those that were loaded. */
  reloadEnds(columns: readonly number[]): void {
    const { places, origins, units } = this;
    const { lows, highs } = this.ends;
    const { lower, upper } = this.simplex.tableau;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      if (places[j] === ABSENT) continue;
      lower[places[j]] = (lows[j] - origins[j]) / units[j];
      upper[places[j]] = (highs[j] - origins[j]) / units[j];
    }
  }

  /** Costs are measured in units of at most `largestUnit`, so that one huge cost does not hide the rest. */
  setCost({ columns, values }: Row, largestUnit: number): void {
    const { places, units, origins } = this;
    const { cost, size } = this.simplex.tableau;
    let largest = 0;
    cost.fill(0, 0, size);
    this.costOrigin = 0;
    for (let e = 0; e < columns.length; e++) {
      const j = columns[e];
      this.costOrigin += values[e] * origins[j];
      if (places[j] === ABSENT) continue;
      cost[places[j]] += values[e] * units[j];
      largest = Math.max(largest, Math.abs(cost[places[j]]));
    }
    this.costUnit = Math.min(largest, largestUnit) || 1;
    for (let j = 0; j < this.matrix.columnCount; j++) cost[j] /= this.costUnit;
  }

  /**
   * A basic column's reduced cost is 0 only up to rounding, which ruins a bound if its range is
   * open or vast. Favouring the far end a little leaves the true reduced cost pointing to the near
   * one. Returns whether there was such a column.
   */
  nudgeCosts(): boolean {
    const { cost, lower, upper, sides, reducedCosts } = this.simplex.tableau;
    let isNudged = false;
    for (let j = 0; j < this.matrix.columnCount; j++) {
      if (sides[j] !== Side.Basic && Math.abs(reducedCosts[j]) > NUDGE) continue;
      const direction = Number(upper[j] > WIDEST_UNIT) - Number(lower[j] < -WIDEST_UNIT);
      cost[j] -= direction * NUDGE * Math.max(1, Math.abs(cost[j]));
      isNudged ||= direction !== 0;
    }
    return isNudged;
  }

  scaleObjective(value: number): number {
    return (value - this.costOrigin) / this.costUnit;
  }

  scaleValue(column: number, value: number): number {
    return (value - this.origins[column]) / this.units[column];
  }

  /** The simplex method's number for a column, if that is basic. */
  basicPlaceOf(column: number): number | undefined {
    const place = this.places[column];
    return place !== ABSENT && this.simplex.tableau.sides[place] === Side.Basic ? place : undefined;
  }

  readValues(values: Float64Array): void {
    const { columns, places, origins, units } = this;
    const { lows, highs } = this.ends;
    const { x } = this.simplex.tableau;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      const value = places[j] === ABSENT ? origins[j] : origins[j] + units[j] * (x[places[j]] || 0);
      values[j] = Math.max(lows[j], Math.min(highs[j], value));
    }
  }

  /** Keeps the basis for the next load. */
  readSides(): void {
    const { columns, places, rows } = this;
    const { sides } = this.simplex.tableau;
    for (let k = 0; k < columns.length; k++) {
      if (places[columns[k]] !== ABSENT) this.sides[columns[k]] = sides[places[columns[k]]];
    }
    // A slack is its row's negative.
    for (let i = 0; i < rows.length; i++) rows[i].side = -sides[this.matrix.columnCount + i];
  }

  /** For each of `rows`, above 0 at an upper limit. Valid until the next such call. */
  multipliers(): Float64Array {
    const { duals, rowUnits, costUnit } = this;
    const { reducedCosts } = this.simplex.tableau;
    const { rowCount, columnCount } = this.matrix;
    for (let i = 0; i < rowCount; i++)
      duals[i] = (reducedCosts[columnCount + i] * costUnit) / rowUnits[i];
    return duals;
  }

  /** In the same manner, after a solve that ended infeasible: a combination that no point meets. */
  ray(): Float64Array {
    return this.inverseRow(-this.simplex.dual.raySign);
  }

  /** In the same manner, the combination in which this basic column has 1 and the others 0. */
  combinationFor(column: number): Float64Array {
    const { tableau } = this.simplex;
    tableau.computeRow(tableau.basis.heads.indexOf(this.places[column]));
    return this.inverseRow(this.units[column]);
  }

  private inverseRow(factor: number): Float64Array {
    const { duals, rowUnits } = this;
    const { inverseRow } = this.simplex.tableau;
    for (let i = 0; i < this.matrix.rowCount; i++) {
      duals[i] = Math.abs(inverseRow[i]) < NEGLIGIBLE ? 0 : (factor * inverseRow[i]) / rowUnits[i];
    }
    return duals;
  }

  private loadColumns(): number {
    const { columns, places, origins, units, sides } = this;
    const { lows, highs } = this.ends;
    const { tableau } = this.simplex;
    let count = 0;
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      const origin = (origins[j] = Math.max(lows[j], Math.min(highs[j], 0)));
      const size = Math.max(1, Math.abs(origin));
      const isFixed = !(highs[j] - lows[j] > BLURRED * size);
      // A basic column stays, in its last unit, so that the basis stays one.
      if (isFixed && sides[j] !== Side.Basic) {
        places[j] = ABSENT;
        continue;
      }
      if (!isFixed) units[j] = Math.min(highs[j] - lows[j], WIDEST_UNIT * size);
      tableau.lower[count] = isFixed ? 0 : (lows[j] - origin) / units[j];
      tableau.upper[count] = isFixed ? 0 : (highs[j] - origin) / units[j];
      tableau.sides[count] = sides[j];
      places[j] = count++;
    }
    return count;
  }

  private loadRow(row: Row): void {
    const { matrix, places, origins, units } = this;
    const { tableau } = this.simplex;
    const { lower, upper } = tableau;
    const { columns, values, radii } = row;
    const { lows, highs } = this.ends;
    const { rowValues, rowCount, entries: first } = matrix;
    let end = first;
    let offset = 0;
    let size = 0;
    let unit = 0;
    let least = 0;
    let most = 0;
    // What doubtful coefficients and blurred columns may add, since the simplex method sees neither.
    let play = 0;
    for (let e = 0; e < columns.length; e++) {
      const j = columns[e];
      const place = places[j];
      offset += values[e] * origins[j];
      size += Math.abs(values[e] * origins[j]);
      if (radii)
        play +=
          radii[e] * (Math.abs(origins[j]) + Math.min(highs[j] - lows[j], WIDEST_UNIT * units[j]));
      if (place === ABSENT || lower[place] === upper[place])
        play += Math.abs(values[e]) * (highs[j] - lows[j]);
      if (place === ABSENT || values[e] === 0) continue;
      const value = values[e] * units[j];
      least += value * (value > 0 ? lower[place] : upper[place]);
      most += value * (value > 0 ? upper[place] : lower[place]);
      if (Math.abs(value) > unit) unit = Math.abs(value);
      matrix.columns[end] = place;
      rowValues[end++] = value;
    }
    if (unit < FINEST_ROW_UNIT * size) unit = FINEST_ROW_UNIT * size;
    if (end === first) unit = Math.max(unit, FINEST_ROW_UNIT);
    const isSlack = least + offset >= row.lower && most + offset <= row.upper;
    const isVoid = row.lower === -Infinity && row.upper === Infinity;
    if (
      (isSlack && row.side === Side.Basic) ||
      isVoid ||
      !(unit + size + play < Infinity && unit > 0)
    ) {
      row.side = Side.Basic;
      return;
    }
    for (let e = first; e < end; e++) rowValues[e] /= unit;
    const slack = matrix.columnCount + rowCount;
    lower[slack] = (offset - row.upper - play) / unit;
    upper[slack] = (offset - row.lower + play) / unit;
    if (upper[slack] - lower[slack] < BLURRED * Math.max(1, size / unit))
      lower[slack] = upper[slack] = (lower[slack] + upper[slack]) / 2;
    tableau.sides[slack] = -row.side;
    this.rowUnits[rowCount] = unit;
    matrix.rowStarts[++matrix.rowCount] = end;
    this.rows.push(row);
  }
}
