import type { LinearModel } from './linear-model.js';

/** The simplex method is not accurate enough to tell whether much larger values are whole. */
const LARGEST_COUNT = 1e6;

function isRound(value: number): boolean {
  return (
    Math.abs(value) === Infinity || (Number.isInteger(value) && Math.abs(value) <= LARGEST_COUNT)
  );
}

/**
 * The model with more columns marked as whole: those that are whole
 * at every vertex once the integers are fixed, such as a shortfall in a count. That shows the objective's
 * steps, and strengthens cuts.
 */
export function withImpliedIntegers(model: LinearModel): LinearModel {
  const { lows, highs } = model;
  const counts = new Int32Array(lows.length);
  for (const { columns } of model.rows) for (const j of columns) counts[j]++;
  const hasRoundEnds = (j: number): boolean => isRound(lows[j]) && isRound(highs[j]);
  const isWhole = model.isWhole.map((flag, j) => Number(flag || (counts[j] && hasRoundEnds(j))));
  for (const { columns, values, lower, upper } of model.rows) {
    const continuous = columns.filter((j) => !model.isWhole[j]);
    if (continuous.length === 0) continue;
    const weight = Math.abs(values[columns.indexOf(continuous[0])]);
    const isUnimodular =
      continuous.filter((j) => counts[j] > 1).length <= 1 &&
      continuous.every(hasRoundEnds) &&
      [lower, upper].every((limit) => isRound(limit / weight)) &&
      columns.every((j, e) =>
        model.isWhole[j] ? isRound(values[e] / weight) : Math.abs(values[e]) === weight,
      );
    if (!isUnimodular) for (const j of continuous) isWhole[j] = 0;
  }
  // A column that is in one row only is whole only if the other column of that row is.
  for (const { columns } of model.rows) {
    if (columns.every((j) => isWhole[j])) continue;
    for (const j of columns) if (counts[j] === 1) isWhole[j] = model.isWhole[j];
  }
  return { ...model, isWhole };
}
