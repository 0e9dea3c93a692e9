import { clamp } from '../../problem/vectors.js';
import { Row, type Ends } from '../../simplex/row.js';
import { ACCUMULATED_ROUNDING, ROUNDING } from '../../verdict/tolerances.js';
import { addEntry, type LinearModel } from './linear-model.js';

/** A smaller model, with the way back. */
export interface Reduction {
  readonly model: LinearModel;
  /** A point of the smaller model as one of the larger. */
  restore(x: Float64Array): Float64Array;
  /** The other way. Fixed columns are dropped, whatever their values. */
  project(x: ArrayLike<number>): Float64Array;
}

/**
 * The model within narrower ends. Fixed columns and rows that cannot bind are dropped. Each other column
 * is measured from the nearest point to 0, in its unit. Units and the rows' factors are powers of 2, which round nothing.
 */
export function reduce(model: LinearModel, { lows, highs }: Ends): Reduction {
  const origins = lows.map((low, j) => clamp(0, low, highs[j]));
  const units = model.units.map((unit, j) =>
    model.isWhole[j] ? 1 : powerOfTwo(Math.min(unit, highs[j] - lows[j])),
  );
  const kept = [...lows.keys()].filter(
    (j) => highs[j] - lows[j] > (model.isWhole[j] ? 0 : ROUNDING * Math.abs(origins[j])),
  );
  const places = new Int32Array(lows.length).fill(-1);
  kept.forEach((j, place) => (places[j] = place));
  const project = (x: ArrayLike<number>): Float64Array =>
    Float64Array.from(kept, (j) => (x[j] - origins[j]) / units[j]);
  const rewrite = ({ columns, values, lower, upper }: Row): Row => {
    const row = new Row([], [], lower, upper);
    let [shift, size] = [0, 0];
    columns.forEach((j, e) => {
      shift += values[e] * origins[j];
      size += Math.abs(values[e] * origins[j]);
      if (places[j] >= 0) addEntry(row, places[j], values[e] * units[j]);
    });
    [row.lower, row.upper] = [lower - shift, upper - shift].map((limit) =>
      Math.abs(limit) < ROUNDING * size ? 0 : limit,
    );
    return row;
  };
  const columns = {
    lows: project(lows),
    highs: project(highs),
    isWhole: Uint8Array.from(kept, (j) => model.isWhole[j]),
  };
  const { terms, offset } = model.goal;
  return {
    model: {
      ...columns,
      units: new Float64Array(kept.length).fill(1),
      rows: model.rows.flatMap((row) => tighten(rewrite(row), columns) ?? []),
      goal: { terms: rewrite(terms), offset: offset + terms.valueAt(origins) },
    },
    restore: (x) =>
      origins.map((origin, j) => (places[j] < 0 ? origin : origin + units[j] * x[places[j]])),
    project,
  };
}

export function powerOfTwo(size: number): number {
  return size > 0 && size < Infinity ? 2 ** Math.round(Math.log2(size)) : 1;
}

/**
 * Drops the limits that cannot bind, and the row if that is both. If one is left, no integer needs a
 * weight above the most by which the row can be broken, which is how a big M shrinks.
 */
function tighten(
  row: Row,
  { lows, highs, isWhole }: Pick<LinearModel, 'lows' | 'highs' | 'isWhole'>,
): Row | undefined {
  const { columns, values } = row;
  const endOf = (e: number, side: number): number =>
    side * values[e] > 0 ? highs[columns[e]] : lows[columns[e]];
  const [below, above] = [-1, 1].map((side) => {
    const limit = side > 0 ? row.upper : row.lower;
    let [excess, size] = [-side * limit, Math.abs(limit)];
    for (let e = 0; e < columns.length; e++) {
      excess += side * values[e] * endOf(e, side);
      size += Math.abs(values[e] * endOf(e, side));
    }
    const error = ROUNDING * size;
    if (!Number.isFinite(limit) || (excess <= error && error < Infinity)) return 0;
    return error > ACCUMULATED_ROUNDING * excess ? excess + error : excess;
  });
  if (columns.length === 0 || (below === 0 && above === 0)) return undefined;
  if (row.lower < row.upper && (below === 0 || above === 0)) {
    const [side, excess] = above > 0 ? [1, above] : [-1, below];
    let limit = side > 0 ? row.upper : row.lower;
    values.forEach((value, e) => {
      if (!isWhole[columns[e]] || Math.abs(value) <= excess) return;
      values[e] = Math.sign(value) * excess;
      limit = limit - value * endOf(e, side) + values[e] * endOf(e, side);
    });
    [row.lower, row.upper] = side > 0 ? [-Infinity, limit] : [limit, Infinity];
  }
  if (values.every(Number.isSafeInteger) && columns.every((j) => isWhole[j])) return row;
  const unit = powerOfTwo(values.reduce((most, value) => Math.max(most, Math.abs(value)), 0));
  const scaled = values.map((value) => value / unit);
  return new Row(columns, scaled, row.lower / unit, row.upper / unit);
}
