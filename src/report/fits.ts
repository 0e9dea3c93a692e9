import { Column, isPerRow } from '../expression/column.js';
import { Constant, type Expression } from '../expression/expression.js';
import { printBriefly } from '../expression/print.js';
import { rewrite } from '../expression/substitute.js';
import { Total, varyingNodes } from '../expression/total.js';
import { topologicalOrder } from '../expression/traverse.js';
import { axisAmong, axisOf, placesAcross } from '../fit/curve.js';
import { USUAL_LEVEL } from '../fit/findings.js';
import type { Band, Fit } from '../fit/found.js';
import { predict } from '../fit/predict.js';
import type { Stack } from '../fit/several/several.js';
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

/** Measurements, and what results make of them. */
interface Series {
  readonly title: string;
  readonly values: readonly number[];
  residualsOf(result: Result): number[];
  /** Absent unless the prediction reads just one column. The picture then runs along the rows. */
  readonly curve:
    | {
        readonly label: string;
        readonly places: readonly number[];
        at(result: Result, places: number[]): ArrayLike<number>;
        readonly band: ((places: number[]) => Band) | undefined;
      }
    | undefined;
}

/** A picture for each sum over rows, in the objective, that depends on a difference from data. */
export function fitsOf(results: readonly Result[], found?: Fit): FitPicture[] {
  const stack = found?.stated.stack;
  if (found && stack) {
    const choices = [...new Set(stack.rows.choices)];
    return choices.map((choice) => pictureOf(seriesAmong(found, stack, choice), results));
  }
  const { observed, predicted } = found?.stated.equation ?? {};
  if (observed && predicted && isPerRow(observed))
    return [pictureOf(seriesOf({ observed, predicted }, shownResult(results), found), results)];
  const objective = results[0]?.trajectories ? undefined : results[0]?.origin.written.objective;
  const totals = objective
    ? topologicalOrder([objective]).filter((node) => node instanceof Total)
    : [];
  return totals
    .slice(0, MOST_FITS)
    .flatMap(({ formula }) => sidesOf(formula.body) ?? [])
    .map((sides) => pictureOf(seriesOf(sides, shownResult(results)), results));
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

function seriesOf({ observed, predicted }: Sides, shown: Result, found?: Fit): Series {
  const axis = axisOf(predicted);
  return {
    title: observed instanceof Column ? labelOf(observed.name, found) : printBriefly(observed),
    values: shown.rows(observed),
    residualsOf: (result) => result.rows(observed.sub(predicted)),
    curve: axis && {
      label: labelOf(axis.name, found),
      places: shown.rows(axis),
      at: (result, places) => predict(result, predicted, { [axis.name]: places }).values,
      band: found && ((places): Band => found.band({ [axis.name]: places })),
    },
  };
}

/** One of the observed equations of a fit that has several. */
function seriesAmong(found: Fit, stack: Stack, choice: number): Series {
  const name = stack.observed[choice];
  const axis = axisAmong(stack, name);
  const own = (values: readonly number[]): number[] =>
    values.filter((_, row) => stack.rows.choices[row] === choice);
  const fitAt = (result: Result): Fit => (result === found.result ? found : found.at(result));
  return {
    title: labelOf(name, found),
    values: own(stack.rows.values),
    residualsOf: (result) => own(result.rows(stack.equation.residual)),
    curve:
      axis === undefined
        ? undefined
        : {
            label: labelOf(axis, found),
            places: own(stack.rows.stacked(axis)),
            at: (result, places) =>
              fitAt(result).predictions({ [axis]: places }, 0, [name])[0].values,
            band: (places) => found.bandOf(found.predictions({ [axis]: places }, 1, [name])[0]),
          },
  };
}

function labelOf(column: string, found?: Fit): string {
  return found && Object.hasOwn(found.units, column)
    ? `${column} (${found.units[column]})`
    : column;
}

/** Residuals are the best result's. */
function pictureOf(
  { title, values, residualsOf, curve }: Series,
  results: readonly Result[],
): FitPicture {
  const shown = shownResult(results);
  const places = curve?.places ?? [...values.keys()];
  const along = (heights: ArrayLike<number>, at: readonly number[] = places): Point[] =>
    at
      .map((place, row): Point => [place, heights[row]])
      .filter((point) => point.every(isDrawable))
      .sort((a, b) => a[0] - b[0]);
  const curveOf = (result: Result): readonly Point[] => {
    if (!curve) return along(residualsOf(result).map((residual, row) => values[row] - residual));
    const at = [...thin(places, MOST_DOTS), ...placesAcross(places, CURVE_POINTS)];
    return along(curve.at(result, at), at);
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
  const band = curve?.band ? bandAlong(curve.band, lines[results.indexOf(shown)].points) : [];
  const notes = [
    band.length > 0
      ? `The band holds the true curve with ${100 * USUAL_LEVEL}% confidence at each point.`
      : [],
    values.length > MOST_DOTS ? `A sample of the ${values.length} rows, with the outermost.` : [],
  ].flat();
  return {
    title,
    axis: curve?.label ?? 'row',
    note: notes.join(' ') || undefined,
    data: sample(along(values)),
    lines,
    residuals: { method: shown.method, points: sample(residuals) },
    band,
  };
}

function bandAlong(
  bandAt: (places: number[]) => Band,
  curve: readonly Point[],
): FitPicture['band'] {
  if (curve.length === 0) return [];
  const at = curve.map(([place]) => place);
  const { low, high } = bandAt(at);
  return at
    .map((place, k) => [place, low[k], high[k]] as const)
    .filter((edges) => edges.every(isDrawable));
}
