import { NOISE_MARGIN } from '../verdict/tolerances.js';
import { together, type Inquiry } from './inquiry.js';
import type { LocalModel, Quadratic } from './local-model.js';

/** Steps as shares of an input's scale. A wider one measures another place, and a narrower one only rounding. */
const WIDEST_STEP = 0.25;
const NARROWEST_STEP = 1e-10;
/** Whatever the model says of one input, it is taken to have this share of the output's largest curvature. */
const LEAST_CURVATURE = 1e-4;
/** A central step that changes nothing grows by this factor, until it is this many scales long. */
const WIDENING = 10;
const FURTHEST = 10;
/** A step to where the box is undefined on both sides shrinks by this factor, this many times. */
const SHORTENING = 30;
const MOST_SHORTENINGS = 3;

/** Sets the slopes at the centre, with their errors. Returns false if the box is undefined all around in some input. */
export function* differentiate(model: LocalModel, isCentral: boolean): Inquiry<boolean> {
  if (model.site.box.jacobian && (yield* readJacobian(model))) return true;
  const accuracy = new Accuracy(model);
  const difference = isCentral ? centralDifference : forwardDifference;
  const outcomes = yield* together(model.free.map((j) => difference(model, j, accuracy)));
  return !outcomes.includes(false);
}

/** Replaces the quasi-Newton matrices by second differences. Call once the slopes are known. */
export function* measureCurvature(model: LocalModel): Inquiry<void> {
  const { free, outputs } = model;
  const accuracy = new Accuracy(model);
  const stencils = yield* together(free.map((j) => stencilOf(model, j, accuracy.step(j, 4), 2)));
  const axes = free.flatMap((j, a) => (stencils[a] ? [{ j, samples: stencils[a] }] : []));
  for (const { j, samples } of axes) {
    outputs.forEach((output, k) => {
      output.hessian[j][j] = output.diagonal[j] = parabola(model, samples, k).curvature;
    });
  }
  const pairs = axes.flatMap((first, a) => axes.slice(0, a).map((second) => [first, second]));
  const corners = yield* model.ask(
    pairs.map(([a, b]) => stepAlong(model, a.j, a.samples[0].step).with(b.j, b.samples[0].step)),
  );
  pairs.forEach(([a, b], p) => {
    const [[first], [second], corner] = [a.samples, b.samples, corners[p]];
    if (!corner) return;
    outputs.forEach((output, k) => {
      const twist = corner[k] - first.values[k] - (second.values[k] - output.value);
      const isReal = Math.abs(twist) > NOISE_MARGIN * accuracy.errors[k];
      const entry = isReal ? twist / (first.step * second.step) : 0;
      output.hessian[a.j][b.j] = output.hessian[b.j][a.j] = entry;
    });
  });
}

/** Weighs the outputs as the Lagrangian does, since one step has to serve them all. */
class Accuracy {
  readonly errors: number[];
  private readonly weights: number[];
  private readonly variations: number[];

  constructor(private readonly model: LocalModel) {
    const { outputs } = model;
    this.errors = outputs.map((output) => model.errorOf(output));
    this.variations = outputs.map((output) => model.variationOf(output));
    const isWeighed = outputs.some(({ weight, isConstant }) => weight !== 0 && !isConstant);
    this.weights = outputs.map(({ weight, value }, k) =>
      isWeighed ? Math.abs(weight) : 1 / (this.variations[k] || Math.abs(value) || 1),
    );
  }

  /** The step that balances noise and truncation, where their sum grows as the step to this order. */
  step(j: number, order: number): number {
    const { model, errors, variations } = this;
    const scale = model.scale(j);
    const size = this.total(({ slopes, diagonal, value }, k) =>
      variations[k] > 0
        ? (Math.abs(slopes[j]) + Math.abs(diagonal[j]) * scale) * scale +
          LEAST_CURVATURE * variations[k]
        : Math.abs(value) || 1,
    );
    const share = ((4 * this.total((_, k) => errors[k])) / size || Number.EPSILON) ** (1 / order);
    const narrowest = NARROWEST_STEP ** (2 / order) * scale;
    const length = Math.max(narrowest, Math.min(share, WIDEST_STEP) * scale);
    return Math.max(length, model.shortestSteps[j], 16 * Number.EPSILON * Math.abs(model.centre[j]));
  }

  /** Whether the changes could be noise alone. */
  isLost(samples: readonly Sample[]): boolean {
    const noise = NOISE_MARGIN * this.total((_, k) => this.errors[k]);
    return samples.every(
      ({ values }) => this.total(({ value }, k) => Math.abs(values[k] - value)) <= noise,
    );
  }

  private total(term: (output: Quadratic, k: number) => number): number {
    return this.model.outputs.reduce((sum, output, k) => sum + this.weights[k] * term(output, k), 0);
  }
}

/** The outputs after a step in one input. */
interface Sample {
  readonly step: number;
  readonly values: Float64Array;
}

function* readJacobian({ site, inputs, outputs, free }: LocalModel): Inquiry<boolean> {
  const [rows] = yield [{ box: site.box, inputs, isJacobian: true }];
  const slopeOf = (k: number, j: number): number =>
    rows[site.used[k] * inputs.length + site.varying[j]];
  if (!outputs.every((_, k) => free.every((j) => Number.isFinite(slopeOf(k, j))))) return false;
  outputs.forEach((output, k) => {
    for (const j of free) [output.slopes[j], output.errors[j]] = [slopeOf(k, j), 0];
    output.isConstant = false;
  });
  return true;
}

function* forwardDifference(model: LocalModel, j: number, accuracy: Accuracy): Inquiry<boolean> {
  const samples = yield* stencilOf(model, j, accuracy.step(j, 2), 1);
  if (!samples) return false;
  const [{ step, values }] = samples;
  model.outputs.forEach((output, k) => {
    // The known curvature takes out most of the truncation error.
    const bias = values[k] === output.value ? 0 : (output.diagonal[j] * step) / 2;
    output.slopes[j] = (values[k] - output.value) / step - bias;
    output.errors[j] = (2 * accuracy.errors[k]) / Math.abs(step) + Math.abs(bias);
  });
  return true;
}

/** The step grows until it changes something, so that a rounded input does not pass for a flat one. */
function* centralDifference(model: LocalModel, j: number, accuracy: Accuracy): Inquiry<boolean> {
  let length = accuracy.step(j, 3);
  let samples = yield* stencilOf(model, j, length, 2);
  if (!samples) return yield* forwardDifference(model, j, accuracy);
  const furthest = FURTHEST * Math.max(1, model.scale(j));
  while (accuracy.isLost(samples) && length < furthest) {
    const wider: Sample[] | undefined = yield* stencilOf(model, j, (length *= WIDENING), 2);
    if (!wider || Math.abs(wider[0].step) <= Math.abs(samples[0].step)) break;
    samples = wider;
    if (!accuracy.isLost(wider)) model.shortestSteps[j] = Math.abs(wider[0].step);
  }
  model.outputs.forEach((output, k) => {
    const { slope, curvature, error } = parabola(model, samples, k);
    [output.slopes[j], output.diagonal[j], output.errors[j]] = [slope, curvature, error];
    output.hessian[j][j] ||= curvature;
  });
  return true;
}

/** Through the centre and two samples. A curvature that noise could explain is 0. */
function parabola(
  model: LocalModel,
  [a, b]: readonly Sample[],
  k: number,
): { slope: number; curvature: number; error: number } {
  const output = model.outputs[k];
  const [first, second] = [a, b].map(({ step, values }) => (values[k] - output.value) / step);
  const curvature = (2 * (first - second)) / (a.step - b.step);
  const noise = model.errorOf(output);
  const isReal = Math.abs(curvature * a.step * b.step) > 2 * NOISE_MARGIN * noise;
  return {
    slope: first - (curvature * a.step) / 2,
    curvature: isReal ? curvature : 0,
    error: ((a.step * b.step < 0 ? 2 : 4) * noise) / Math.abs(a.step),
  };
}

/** One or two samples, on both sides if the bounds and the box's domain allow, and else on one. */
function* stencilOf(
  model: LocalModel,
  j: number,
  wanted: number,
  count: 1 | 2,
): Inquiry<Sample[] | undefined> {
  const centre = model.centre[j];
  const [above, below] = [model.room(j, 1), model.room(j, -1)];
  // A step stays clear of the range's end, which rounding may have moved outwards.
  const fits = (step: number): boolean => Math.abs(step) <= 0.9 * (step > 0 ? above : below);
  let length = Math.min(wanted, 0.4 * Math.max(above, below));
  for (let tries = 0; tries <= MOST_SHORTENINGS; tries++, length /= SHORTENING) {
    // The steps are those that the sums will really make.
    const choices = [1, -1, 2, -2].map((times) => centre + times * length - centre);
    const steps = choices.slice(0, 2 * count).filter((step) => step !== 0 && fits(step));
    const samples: Sample[] = [];
    while (steps.length > 0 && samples.length < count) {
      const asked = steps.splice(0, count - samples.length);
      const answers = yield* model.ask(asked.map((step) => stepAlong(model, j, step)));
      answers.forEach((values, a) => values && samples.push({ step: asked[a], values }));
    }
    if (samples.length === count) return samples;
  }
  return undefined;
}

function stepAlong({ centre }: LocalModel, j: number, step: number): Float64Array {
  return new Float64Array(centre.length).with(j, step);
}
