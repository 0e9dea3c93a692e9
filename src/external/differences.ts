import { together, type Inquiry } from './inquiry.js';
import type { LocalModel } from './local-model.js';
import { Stencil, WIDEST_STEP, type Sample } from './stencil.js';

/** The share of an output's variation that each input is taken to have, since its curvature may be unknown. */
const LEAST_VARIATION = 1e-4;
/** A central step that changes nothing grows by this factor, until it is this many scales long. */
const WIDENING = 10;
const FURTHEST = 10;
/** A step is at least this share of the input, so that a few of its bits change. */
const FEW_BITS = 16 * Number.EPSILON;

/** Sets the slopes at the centre, with their errors. */
export function* differentiate(
  model: LocalModel,
  isCentral: boolean,
  inputs: readonly number[] = model.free,
): Inquiry<void> {
  model.isBlind = false;
  if (model.site.box.jacobian && (yield* readJacobian(model))) return;
  model.isCentral = isCentral;
  const stencil = new Stencil(model);
  const difference = isCentral ? centralDifference : forwardDifference;
  const outcomes = yield* together(inputs.map((j) => difference(model, j, stencil)));
  model.isBlind = outcomes.includes(false);
}

/** Returns false if a slope is not finite, as that of √x is at 0. */
function* readJacobian({ site, inputs, outputs, free }: LocalModel): Inquiry<boolean> {
  const [rows] = yield [{ box: site.box, inputs, isJacobian: true }];
  const slopeOf = (k: number, j: number): number =>
    rows[site.used[k] * inputs.length + site.varying[j]];
  if (!outputs.every((_, k) => free.every((j) => Number.isFinite(slopeOf(k, j))))) return false;
  outputs.forEach((output, k) => {
    for (const j of free) [output.slopes[j], output.errors[j]] = [slopeOf(k, j), 0];
    output.isConstant &&= output.slopes.every((slope) => slope === 0);
  });
  return true;
}

function* forwardDifference(model: LocalModel, j: number, stencil: Stencil): Inquiry<boolean> {
  const samples = yield* stencil.sample(model.axis(j), stepOf(model, j, stencil, 2), 1);
  if (!samples) return false;
  const [{ step: share, values }] = samples;
  const step = share * model.scale(j);
  model.outputs.forEach((output, k) => {
    // The known curvature takes out most of the truncation error.
    const bias = values[k] === output.value ? 0 : (output.diagonal[j] * step) / 2;
    output.slopes[j] = (values[k] - output.value) / step - bias;
    output.errors[j] = (2 * stencil.errors[k]) / Math.abs(step) + Math.abs(bias);
  });
  return true;
}

/** The step grows until it changes something, so that an input that is rounded, or has too small a scale, does not pass for flat. */
function* centralDifference(model: LocalModel, j: number, stencil: Stencil): Inquiry<boolean> {
  const [axis, scale] = [model.axis(j), model.scale(j)];
  let length = stepOf(model, j, stencil, 3);
  let samples = yield* stencil.sample(axis, length, 2);
  if (!samples) return yield* forwardDifference(model, j, stencil);
  while (stencil.isLost(samples) && (length *= WIDENING) * scale <= FURTHEST * Math.max(1, scale)) {
    const wider: Sample[] | undefined = yield* stencil.sample(axis, length, 2);
    if (!wider || Math.abs(wider[0].step) <= Math.abs(samples[0].step)) break;
    if (stencil.isTooWide(wider)) break;
    samples = wider;
    if (stencil.isLost(wider)) continue;
    model.shortestSteps[j] = Math.abs(wider[0].step) * scale;
    model.units[j] = Math.max(model.units[j], model.shortestSteps[j] / WIDEST_STEP);
  }
  stencil.parabolas(samples).forEach(({ slope, error, curvature }, k) => {
    const { slopes, errors, diagonal, hessian } = model.outputs[k];
    [slopes[j], errors[j], diagonal[j]] = [slope / scale, error / scale, curvature / scale ** 2];
    hessian[j][j] ||= diagonal[j];
  });
  return true;
}

function stepOf(model: LocalModel, j: number, stencil: Stencil, order: number): number {
  const scale = model.scale(j);
  const shortest = Math.max(model.shortestSteps[j], FEW_BITS * Math.abs(model.centre[j]));
  const balanced = stencil.step(
    model.axis(j),
    order,
    ({ diagonal }) => diagonal[j] * scale ** 2,
    LEAST_VARIATION,
  );
  return Math.max(balanced, shortest / scale);
}
