import { writeFileSync } from 'node:fs';
import { axisOf, placesAcross } from '../fit/curve.js';
import type { Fit } from '../fit/found.js';
import type { Attempt } from '../report/attempt.js';
import type { ResultFields } from '../result/fields.js';
import type { Model } from '../solve/model.js';
import { withFile } from './failure.js';

/** Enough to draw the band, and few enough to read past. */
const BAND_POINTS = 51;

/** The result's fields as `--json` prints them: the total time also counts reading the file. */
export function jsonFields(result: ResultFields, readSeconds: number): ResultFields {
  return { ...result, seconds: { ...result.seconds, total: result.seconds.total + readSeconds } };
}

/** A fit as `--json` prints it. */
export function fitFields(found: Fit): object {
  const { names, intervals, intervalMethod, warnings } = found.findings;
  const byName = <Value>(values: readonly Value[]): Record<string, Value> =>
    Object.fromEntries(names.map((name, j) => [name, values[j]]));
  return {
    status: found.status,
    message: found.message,
    values: found.values,
    standardErrors: found.standardErrors,
    objective: found.result.objective,
    degreesOfFreedom: found.degreesOfFreedom,
    rows: found.rows,
    skippedRows: found.skippedRows,
    residualSpread: found.residualSpread,
    reducedChiSquared: found.reducedChiSquared,
    intervals: byName(intervals),
    intervalMethod,
    correlation: byName(found.correlation.map(byName)),
    undetermined: found.undetermined,
    atBound: found.atBound,
    units: found.units,
    warnings,
    band: bandFields(found),
  };
}

function bandFields(found: Fit): object | null {
  const { predicted } = found.stated.equation;
  const axis = predicted && axisOf(predicted);
  if (!axis || found.stated.stack || found.status !== 'optimal') return null;
  const at = placesAcross(axis.cells, BAND_POINTS);
  const data = { [axis.name]: at };
  return { column: axis.name, at, curve: found.predict(data), ...found.band(data) };
}

/** The plotting library is large, so it loads only here. */
export async function writeReport(
  path: string,
  title: string,
  model: Model,
  attempts: readonly Attempt[],
  fit?: Fit,
): Promise<void> {
  const { renderReport } = await import('../report/render.js');
  const page = renderReport(title, model, attempts, fit);
  withFile('write', path, () => writeFileSync(path, page));
}
