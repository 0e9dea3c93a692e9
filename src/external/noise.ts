import { isList } from '../expression/checks.js';
import { seededRandom } from '../problem/random.js';
import type { Inquiry } from './inquiry.js';
import { CLEAN, type LocalModel } from './local-model.js';

// Noise is read from a table of differences along a line, as in Moré and Wild's ECnoise.

/** Spacings are shares of the inputs' scales. At the first, a smooth function's third difference is below rounding. */
const QUICK = { spacing: 1e-6, places: [0, 1, Math.sqrt(5), Math.PI] };
/** This one is wide enough to show ripples, and its higher differences still cancel a smooth function. */
const THOROUGH = { spacing: 1e-4, places: [1, 2, 3, 4, 5, 6, 7] };
const WIDER_SPACINGS = [1e-3, 1e-2, 1e-1];
const NARROWER_SPACINGS = [1e-6, 1e-8, 1e-10, 1e-12];
/** Lower differences than these show the function itself, and of higher ones there are too few. */
const LOWEST_ORDER = 3;
const HIGHEST_ORDER = 4;
/** Noise above this share of a value may be the function's own shape, seen at too wide a spacing. */
const SUSPECT = 1e-3;
const VANISHED = 0.01;
/** An error is taken to be at most this many standard deviations. */
const DEVIATIONS = 2;

/** Each output's values along the line. */
type Table = number[][];

/** Sets each output's noise, from the box's option or else from calls. A smooth box takes three, unless it `isThorough`. */
export function* estimateNoise(model: LocalModel, isThorough: boolean): Inquiry<void> {
  const { outputs, site, free } = model;
  const { noise: given } = site.box;
  let found: number[] | undefined;
  if (given !== undefined)
    found = site.used.map((position) => (isList(given) ? given[position] : given));
  else if (free.length > 0) {
    const probe = new Probe(model);
    found = (isThorough ? undefined : yield* probe.quickly()) ?? (yield* probe.thoroughly());
  }
  found?.forEach((noise, k) => Object.assign(outputs[k], { noise, noiseAt: outputs[k].value }));
}

class Probe {
  private line: Float64Array;

  constructor(private readonly model: LocalModel) {
    this.line = directionOf(model);
  }

  /** Absent unless the box is smooth to rounding. */
  *quickly(): Inquiry<number[] | undefined> {
    const rest = yield* this.tabulate(QUICK.spacing, QUICK.places.slice(1));
    const table = rest?.map((column, k) => [this.model.outputs[k].value, ...column]);
    if (!table) return undefined;
    const found = table.map(thirdDifference);
    const isClean = table.every(
      ([first, second], k) =>
        found[k] <= CLEAN * (Math.abs(first) + Math.abs(second - first) / QUICK.spacing),
    );
    return isClean && !(yield* this.areLevel(table)).includes(true) ? found : undefined;
  }

  /** The centre is left out, since a search tends to stop on a kink, or at a value that is low by luck. */
  *thoroughly(): Inquiry<number[] | undefined> {
    const { model } = this;
    let table = yield* this.tabulate(THOROUGH.spacing);
    if (!table) {
      this.line = this.line.map((v, j) => (model.room(model.axis(j), -Math.sign(v)) > 1 ? -v : 0));
      table = yield* this.tabulate(THOROUGH.spacing);
    }
    if (!table) return undefined;
    const areLevel = yield* this.areLevel(table);
    model.outputs.forEach((output, k) => (output.isStepped ||= areLevel[k]));
    return yield* areLevel.includes(true) ? this.widen(table, areLevel) : this.narrow(table);
  }

  /** Rounding shows as noise only at a spacing that crosses its steps. */
  private *widen(table: Table, first: boolean[]): Inquiry<number[]> {
    const found = table.map(noiseIn);
    let areLevel = first;
    for (const spacing of WIDER_SPACINGS) {
      const wider = areLevel.includes(true) ? yield* this.tabulate(spacing) : undefined;
      if (!wider) break;
      for (const k of found.keys()) if (areLevel[k]) found[k] = noiseIn(wider[k]);
      areLevel = (yield* this.areLevel(wider)).map((isLevel, k) => isLevel && areLevel[k]);
    }
    return found;
  }

  /** What vanishes at a narrower spacing was the function's own shape, and then the inputs' scales were too large. */
  private *narrow(first: Table): Inquiry<number[]> {
    const { model } = this;
    const { scales } = model;
    let table = first;
    for (const spacing of NARROWER_SPACINGS) {
      const suspects = [...table.keys()].filter(
        (k) => noiseIn(table[k]) > SUSPECT * Math.max(...table[k].map(Math.abs)),
      );
      const narrower = suspects.length > 0 ? yield* this.tabulate(spacing) : undefined;
      if (!narrower || !suspects.some((k) => noiseIn(narrower[k]) < VANISHED * noiseIn(table[k])))
        break;
      if ((yield* this.areLevel(narrower)).includes(true)) break;
      table = narrower;
      for (const j of model.free)
        [model.units[j], model.hasOffset[j]] = [(scales[j] * spacing) / VANISHED, 1];
    }
    return table.map(noiseIn);
  }

  /** Whether each output repeats its values although it is not constant, for which one far point is tried. */
  private *areLevel(table: Table): Inquiry<boolean[]> {
    const { outputs } = this.model;
    if (outputs.some(({ isConstant }) => isConstant)) yield* this.tabulate(1, [1]);
    return table.map(
      (column, k) => !outputs[k].isConstant && new Set(column).size <= column.length / 2,
    );
  }

  private *tabulate(
    spacing: number,
    places: readonly number[] = THOROUGH.places,
  ): Inquiry<Table | undefined> {
    const { model, line } = this;
    const steps = places.map((place) => line.map((v) => place * spacing * v));
    const rows = yield* model.ask(steps);
    if (rows.includes(undefined)) return undefined;
    return model.outputs.map((_, k) => rows.map((row) => row?.[k] as number));
  }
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

/** Its places are uneven, since rounded values at even ones often lie on a line exactly. */
function thirdDifference(values: readonly number[]): number {
  const { places } = QUICK;
  const weights = places.map((place) =>
    places.reduce((weight, other) => (other === place ? weight : weight / (place - other)), 1),
  );
  const total = weights.reduce((sum, weight, t) => sum + weight * (values[t] - values[0]), 0);
  return (DEVIATIONS * Math.abs(total)) / Math.hypot(...weights);
}

/** The k-th differences of independent errors have (2k)!/k!² times their variance. */
function noiseIn(values: readonly number[]): number {
  let [differences, factor, least] = [values, 1, Infinity];
  for (let order = 1; order <= HIGHEST_ORDER; order++) {
    const last = differences;
    differences = last.slice(1).map((value, t) => value - last[t]);
    factor *= (2 * (2 * order - 1)) / order;
    const deviation = Math.hypot(...differences) / Math.sqrt(differences.length * factor);
    if (order >= LOWEST_ORDER) least = Math.min(least, deviation);
  }
  return DEVIATIONS * least;
}
