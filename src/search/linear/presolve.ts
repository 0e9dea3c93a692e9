import { Row } from '../../simplex/row.js';
import { Domain } from './domain.js';
import { entriesOf, wholeColumns, type LinearModel } from './linear-model.js';
import { reduce, type Reduction } from './reduction.js';

const MOST_PASSES = 6;
/** Another pass is worth it while one removes this share of the columns and rows. */
const WORTHWHILE_SHARE = 0.02;
/** A binary has to move an end by this share of the range to be worth a cut. */
const LEAST_SHARE = 0.05;
/** Probing may look at each entry about this often, and keeps this many implications for each. */
const PROBING_WORK = 600;
const IMPLICATIONS_PER_ENTRY = 2;

/** A smaller model with the same least objective, if that is below the cutoff. Absent if it is shown not to be. */
export function* presolve(
  model: LinearModel,
  cutoff: number,
): Generator<undefined, Reduction | undefined> {
  let total = reduce(model, model);
  if (!new Domain(model).propagate()) return undefined;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    yield;
    const { model: before, restore, project } = total;
    const domain = new Domain(before);
    fixUnopposed(before, domain);
    domain.limitObjective(cutoff);
    if (!domain.propagate()) return undefined;
    yield;
    const next = reduce(before, domain);
    total = {
      model: next.model,
      restore: (x): Float64Array => restore(next.restore(x)),
      project: (x): Float64Array => next.project(project(x)),
    };
    if (sizeOf(next.model) >= (1 - WORTHWHILE_SHARE) * sizeOf(before)) break;
  }
  return total;
}

function sizeOf({ lows, rows }: LinearModel): number {
  return lows.length + rows.length;
}

/** A column that neither a row nor the objective keeps from an end can be put there. */
function fixUnopposed({ lows, highs }: LinearModel, domain: Domain): void {
  lows.forEach((low, j) => {
    const end = domain.locksOf(j, false) === 0 ? low : domain.locksOf(j, true) ? NaN : highs[j];
    if (Number.isFinite(end)) domain.narrow(j, { lower: end, upper: end });
  });
}

/**
 * Tries both values of each binary column. One that leaves no point fixes the column. What follows from the
 * other cases is returned as rows of two entries. Returns nothing if no point is left.
 */
export function* probe(
  model: LinearModel,
  domain: Domain,
): Generator<undefined, Row[] | undefined> {
  const { lows, highs, trail } = domain;
  const entries = entriesOf(model);
  const lastWork = domain.work + PROBING_WORK * entries;
  const implications: Row[] = [];
  if (!domain.propagate()) return undefined;
  for (const j of wholeColumns(model)) {
    if (domain.work > lastWork || implications.length > IMPLICATIONS_PER_ENTRY * entries) break;
    for (const value of [0, 1]) {
      if (lows[j] !== 0 || highs[j] !== 1) break;
      const mark = trail.length;
      const isLeft = domain.narrow(j, { lower: value, upper: value }) && domain.propagate();
      const moved = new Set(trail.slice(mark + 3).filter((_, k) => k % 3 === 0));
      const ends = [...moved].map((k) => [k, lows[k], highs[k]]);
      domain.undo(mark);
      if (!isLeft) {
        domain.narrow(j, { lower: 1 - value, upper: 1 - value });
        if (!domain.propagate()) return undefined;
        continue;
      }
      for (const [k, low, high] of ends) {
        const least = LEAST_SHARE * Math.min(highs[k] - lows[k], Math.max(1, high - low));
        for (const [side, gain, end] of [
          [1, highs[k] - high, highs[k]],
          [-1, low - lows[k], -lows[k]],
        ]) {
          if (!(gain > least && gain < Infinity)) continue;
          const [weight, upper] = value ? [gain, end] : [-gain, end - gain];
          implications.push(new Row([k, j], [side, weight], -Infinity, upper));
        }
      }
    }
    yield;
  }
  return implications;
}
