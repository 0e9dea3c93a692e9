import { Column, isPerRow } from '../expression/column.js';
import { Constant, type Expression } from '../expression/expression.js';
import { printBriefly } from '../expression/print.js';
import { rewrite } from '../expression/substitute.js';
import { Total, varyingNodes } from '../expression/total.js';
import { topologicalOrder } from '../expression/traverse.js';
import { axisOf, placesAcross } from '../fit/curve.js';
import { USUAL_LEVEL } from '../fit/findings.js';
import type { Fit } from '../fit/found.js';
import { predict } from '../fit/predict.js';
import { Op } from '../operators/operators.js';
import type { Result } from '../result/result.js';
import { shownResult } from './attempt.js';
import type { FitPicture, Point } from './data.js';
import { isDrawable } from './frame.js';
import { thin, thinCurve } from './thin.js';

/** More dots would merge, and slow the page. */
const MOST_DOTS = 1500;
/** Enough for a curve to look smooth between few rows. */
const CURVE_POINTS = 400;
/** A model with more sums over rows is no single experiment. */
const MOST_FITS = 6;

interface Sides {
  readonly observed: Expression;
  readonly predicted: Expression;
}

/** A picture for each sum over rows, in the objective, that depends on a difference from data. */
export function fitsOf(results: readonly Result[], found?: Fit): FitPicture[] {
  const { observed, predicted } = found?.stated.equation ?? {};
  if (observed && predicted && isPerRow(observed))
    return [pictureOf({ observed, predicted }, results, found)];
  const objective = results[0]?.origin.written.objective;
  const totals = objective
    ? topologicalOrder([objective]).filter((node) => node instanceof Total)
    : [];
  return totals
    .slice(0, MOST_FITS)
    .flatMap(({ formula }) => sidesOf(formula.body) ?? [])
    .map((sides) => pictureOf(sides, results));
}

/** The outermost difference of data and a prediction, if no variable lies outside it. */
function sidesOf(body: Expression): Sides | undefined {
  const varying = varyingNodes(body);
  const isData = (node: Expression): boolean => isPerRow(node) && !varying.has(node);
  const difference = [...varying].findLast(
    (node) => node.op === Op.Sub && (isData(node.operand(0)) || isData(node.operand(1))),
  );
  if (!difference) return undefined;
  const [rest] = rewrite([body], (node) => (node === difference ? new Constant(0) : undefined));
  if (varyingNodes(rest).size > 0) return undefined;
  const [left, right] = [difference.operand(0), difference.operand(1)];
  return isData(left) ? { observed: left, predicted: right } : { observed: right, predicted: left };
}

/** Along the prediction's column if it has just one, and otherwise along the rows. Residuals are the best result's. */
function pictureOf(
  { observed, predicted }: Sides,
  results: readonly Result[],
  found?: Fit,
): FitPicture {
  const shown = shownResult(results);
  const axis = axisOf(predicted);
  const values = shown.rows(observed);
  const places = axis ? shown.rows(axis) : [...values.keys()];
  const residualsOf = (result: Result): number[] => result.rows(observed.sub(predicted));
  const along = (heights: ArrayLike<number>, at: readonly number[] = places): Point[] =>
    at
      .map((place, row): Point => [place, heights[row]])
      .filter((point) => point.every(isDrawable))
      .sort((a, b) => a[0] - b[0]);
  const curveOf = (result: Result): readonly Point[] => {
    if (!axis) return along(residualsOf(result).map((residual, row) => values[row] - residual));
    const at = [...thin(places, MOST_DOTS), ...placesAcross(places, CURVE_POINTS)];
    return along(predict(result, predicted, { [axis.name]: at }).values, at);
  };
  const residuals = along(residualsOf(shown));
  // An even sample shows the scatter, and the extremes keep the outliers.
  const sample = (points: readonly Point[]): Point[] => [
    ...new Set([...thin(points, MOST_DOTS), ...thinCurve(points, MOST_DOTS / 10)]),
  ];
  const lines = results.map((result) => ({
    method: result.method,
    points: thinCurve(curveOf(result), MOST_DOTS),
  }));
  const band =
    axis && found ? bandAlong(found, axis.name, lines[results.indexOf(shown)].points) : [];
  const notes = [
    band.length > 0
      ? `The band holds the true curve with ${100 * USUAL_LEVEL}% confidence at each point.`
      : [],
    values.length > MOST_DOTS ? `A sample of the ${values.length} rows, with the outermost.` : [],
  ].flat();
  const labelOf = (side: Expression): string => {
    if (!(side instanceof Column)) return printBriefly(side);
    return found && Object.hasOwn(found.units, side.name)
      ? `${side.name} (${found.units[side.name]})`
      : side.name;
  };
  return {
    title: labelOf(observed),
    axis: axis ? labelOf(axis) : 'row',
    note: notes.join(' ') || undefined,
    data: sample(along(values)),
    lines,
    residuals: { method: shown.method, points: sample(residuals) },
    band,
  };
}

function bandAlong(found: Fit, column: string, curve: readonly Point[]): FitPicture['band'] {
  if (curve.length === 0) return [];
  const at = curve.map(([place]) => place);
  const { low, high } = found.band({ [column]: at });
  return at
    .map((place, k) => [place, low[k], high[k]] as const)
    .filter((edges) => edges.every(isDrawable));
}
