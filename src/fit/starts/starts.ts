import { dot, withinBounds } from '../../problem/vectors.js';
import type { FitModel } from '../fit-model.js';
import { linearVariables } from './linear.js';
import { pathsOf } from './paths.js';
import { Projection, type Trial } from './projection.js';
import { Sample } from './sample.js';
import { searchMinimum } from './search.js';
import { usualForm } from './symmetry.js';
import { moveThresholds, thresholdsOf } from './thresholds.js';

/** The search reads this many rows. They show any feature wider than a few thousandths of the data. */
const SAMPLE_ROWS = 1500;
/** Residuals below this share of the data are rounding, so no point can be better. */
const EXACT_FIT = 1e-12;
/** A sample places a threshold to within this many of its gaps. */
const THRESHOLD_DOUBT = 16;
/** A row is compared with the median of itself and this many on each side. */
const NEIGHBOURS = 2;
/** An outlier lies further from that median than this many times the distance that this share of the rows keep. */
const OUTLYING = 3;
const ORDINARY_SHARE = 0.8;

export interface StartOptions {
  readonly seed: number;
  /** Whether outliers are expected. */
  readonly isRobust: boolean;
  isLate(): boolean;
}

/** Gives a start to each parameter that has none. It yields between the rounds of its search. */
export function* findStarts(fit: FitModel, options: StartOptions): Generator<undefined, void> {
  const { model, weighted, unstarted } = fit;
  const snapshot = model.written();
  const sample = new Sample(weighted, snapshot, SAMPLE_ROWS);
  const free = model.variables.filter(({ lower, upper }) => lower < upper);
  const linear = linearVariables(weighted, free);
  const nonlinear = free.filter((variable) => !linear.includes(variable));
  const paths = pathsOf(
    weighted,
    nonlinear.filter((variable) => unstarted.includes(variable)),
  );
  const start = withinBounds(snapshot, snapshot.start);
  const observed = Float64Array.from({ length: sample.size }, (_, row) => {
    const valueOf = sample.partsAt(start, row);
    return valueOf(fit.equation.observed) / (fit.sigma ? valueOf(fit.sigma) : 1) || 0;
  });
  const weights = options.isRobust ? outlierWeights(observed) : undefined;
  const projection = new Projection(sample, linear, nonlinear, weights);
  const thresholds = thresholdsOf(sample, paths, start);
  const rounding = EXACT_FIT ** 2 * dot(observed, observed);

  let best: Trial = { x: start, cost: Infinity };
  for (best of searchMinimum(
    { sample, projection, paths, thresholds, seed: options.seed },
    start,
  )) {
    if (best.cost <= rounding || options.isLate()) break;
    yield;
  }
  if (best.cost === Infinity) return;
  best = usualForm(sample, projection, paths, best, rounding);
  if (thresholds.length > 0 && sample.size < sample.rowCount && !options.isLate()) {
    const whole = new Projection(new Sample(weighted, snapshot, Infinity), linear, []);
    const steps = [THRESHOLD_DOUBT / sample.size, 1 / (4 * sample.rowCount)] as const;
    best = moveThresholds(whole, thresholds, whole.evaluate(best.x), ...steps);
  }
  for (const variable of free) variable.set({ start: best.x[variable.index] });
}

/** No curve is known yet, so outliers are told by their neighbours, as in Hampel's filter. */
function outlierWeights(values: Float64Array): Float64Array {
  const distances = values.map((value, row) => {
    const first = Math.max(0, Math.min(row - NEIGHBOURS, values.length - 2 * NEIGHBOURS - 1));
    const window = values.slice(first, first + 2 * NEIGHBOURS + 1).sort();
    return Math.abs(value - window[window.length >> 1]);
  });
  const apart = distances.filter((distance) => distance > 0).sort();
  const limit = OUTLYING * apart[Math.floor(ORDINARY_SHARE * apart.length)];
  return distances.map((distance) => (distance > limit ? limit / distance : 1));
}
