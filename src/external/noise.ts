import { isList } from '../expression/checks.js';
import { seededRandom } from '../problem/random.js';
import type { Inquiry } from './inquiry.js';
import { CLEAN, type LocalModel } from './local-model.js';

// Noise is read from a table of differences along a line, as in Moré and Wild's ECnoise.

/** Spacings are shares of the inputs' scales. At the first, a smooth function's third difference is below rounding. */
const QUICK = { spacing: 1e-6, points: 3 };
/** This one is wide enough to show ripples, and its higher differences still cancel a smooth function. */
const THOROUGH = { spacing: 1e-4, points: 7 };
const WIDEST_SPACING = 0.1;
const NARROWEST_SPACING = 1e-12;
const LOWEST_ORDER = 3;
/** Noise above this share of a value may be the function's own shape, seen at too wide a spacing. */
const SUSPECT = 1e-3;
/** An error is taken to be at most this many standard deviations. */
const DEVIATIONS = 2;

/** Sets each output's noise, from the box's option or else from calls. A smooth box takes three, unless it `isThorough`. */
export function* estimateNoise(model: LocalModel, isThorough: boolean): Inquiry<void> {
  const { outputs, site, free } = model;
  const { noise: given } = site.box;
  const keep = (noiseOf: (k: number) => number): void =>
    outputs.forEach((output, k) => {
      [output.noise, output.noiseAt] = [noiseOf(k), output.value];
    });
  if (given !== undefined) return keep((k) => (isList(given) ? given[site.used[k]] : given));
  if (free.length === 0) return;
  const line = directionOf(model);
  function* tableOf(spacing: number, points: number): Inquiry<number[][] | undefined> {
    const steps = Array.from({ length: points }, (_, t) => line.map((v) => (t + 1) * spacing * v));
    const rows = yield* model.ask(steps);
    if (rows.includes(undefined)) return undefined;
    return outputs.map((_, k) => rows.map((row) => row?.[k] as number));
  }
  /** An output that is the same this far away is taken to be constant, and not rounded. */
  function* isRounded(table: number[][]): Inquiry<boolean[]> {
    const isLevel = table.map((column) => new Set(column).size <= column.length / 2);
    if (outputs.some(({ isConstant }) => isConstant)) yield* tableOf(1, 1);
    return outputs.map(({ isConstant }, k) => isLevel[k] && !isConstant);
  }

  if (!isThorough) {
    const rest = yield* tableOf(QUICK.spacing, QUICK.points);
    const table = rest?.map((column, k) => [outputs[k].value, ...column]);
    const isClean = table?.every((column) => {
      const change = Math.abs(column[1] - column[0]) / QUICK.spacing;
      return noiseIn(column) <= CLEAN * (Math.abs(column[0]) + change);
    });
    if (table && isClean && !(yield* isRounded(table)).includes(true))
      return keep((k) => noiseIn(table[k]));
  }

  // The centre is left out, since a search tends to stop on a kink, or at a value that is low by luck.
  let { spacing } = THOROUGH;
  let table = yield* tableOf(spacing, THOROUGH.points);
  if (!table) {
    line.forEach((v, j) => (line[j] = model.room(model.axis(j), -Math.sign(v)) > 1 ? -v : 0));
    table = yield* tableOf(spacing, THOROUGH.points);
  }
  if (!table) return;
  const found = table.map(noiseIn);
  let unresolved = yield* isRounded(table);
  outputs.forEach((output, k) => (output.isStepped ||= unresolved[k]));
  while (unresolved.includes(true) && (spacing *= 10) <= WIDEST_SPACING * 1.5) {
    const wider = yield* tableOf(spacing, THOROUGH.points);
    if (!wider) break;
    const isStill = yield* isRounded(wider);
    for (const k of found.keys()) if (unresolved[k]) found[k] = noiseIn(wider[k]);
    unresolved = unresolved.map((was, k) => was && isStill[k]);
  }
  const isSuspect = (k: number): boolean => found[k] > SUSPECT * Math.abs(outputs[k].value);
  let shrinking = 1;
  while (spacing <= THOROUGH.spacing && spacing > NARROWEST_SPACING) {
    if (![...found.keys()].some(isSuspect)) break;
    const narrower = yield* tableOf((spacing /= 100), THOROUGH.points);
    if (!narrower || (yield* isRounded(narrower)).includes(true)) break;
    const finer = narrower.map(noiseIn);
    if (!finer.some((noise, k) => isSuspect(k) && noise < found[k] / 100)) break;
    finer.forEach((noise, k) => (found[k] = noise));
    shrinking *= 100;
  }
  if (shrinking > 1) {
    for (const j of free) model.units[j] = model.scale(j) / shrinking / 100;
    model.hasOffset.fill(1);
  }
  keep((k) => found[k]);
}

/** A step of about one scale in every input, to the side that has more room. */
function directionOf(model: LocalModel): Float64Array {
  const random = seededRandom(1);
  const line = new Float64Array(model.centre.length);
  for (const j of model.free) {
    const [above, below] = [1, -1].map((sign) => model.room(model.axis(j), sign));
    const share = above >= Math.min(1, below) ? Math.min(1, above) : -Math.min(1, below);
    line[j] = share * model.scale(j) * (0.4 + 0.4 * random());
  }
  return line;
}

/** The k-th differences of independent errors have (2k)!/k!² times their variance. */
function noiseIn(values: readonly number[]): number {
  let [differences, factor, least] = [values, 1, Infinity];
  for (let order = 1; order < Math.max(LOWEST_ORDER + 1, values.length - 2); order++) {
    const last = differences;
    differences = last.slice(1).map((value, t) => value - last[t]);
    factor *= (2 * (2 * order - 1)) / order;
    const deviation = Math.hypot(...differences) / Math.sqrt(differences.length * factor);
    if (order >= LOWEST_ORDER) least = Math.min(least, deviation);
  }
  return DEVIATIONS * least;
}
