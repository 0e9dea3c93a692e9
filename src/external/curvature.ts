import { dot } from '../problem/vectors.js';
import { NOISE_MARGIN } from '../verdict/tolerances.js';
import { eigenvectors } from './eigenvectors.js';
import { together, type Inquiry } from './inquiry.js';
import type { LocalModel } from './local-model.js';
import { Stencil, type Parabola, type Sample } from './stencil.js';

/** A second difference should be this many times the noise, and at most this many times what a balanced step gives. */
const CLEAR = 30;
const TOO_WIDE = 100;
const WIDENING = 4;
const MOST_RESIZES = 5;
/** In scales. */
const LONGEST_STEP = 1;
/** The share of an output's variation that each line is taken to have. The floor of a valley has very little. */
const LEAST_VARIATION = 1e-8;
/** An input nearer to a bound than this share of its scale keeps its own axis. */
const NEAR_BOUND = 0.01;
/** Lines are nearly conjugate if no eigenvalue of their Hessian, scaled to a unit diagonal, is nearer to 0. */
const LEAST_EIGENVALUE = 0.05;

interface Measured {
  readonly line: Float64Array;
  /** Takes a move of the inputs to its part along the line. */
  readonly dual: Float64Array;
  readonly samples: readonly Sample[];
  readonly parabolas: readonly Parabola[];
}

/**
 * Measures the slopes and all second derivatives in these inputs. It steps along the principal axes of the
 * last Hessian, as Brent's PRAXIS does, since only long steps show the floor of a narrow valley through the
 * noise. Returns whether those axes proved good, so that measuring again would show nothing new.
 */
export function* measureCurvature(model: LocalModel, inputs: readonly number[]): Inquiry<boolean> {
  const { outputs, scales } = model;
  const stencil = new Stencil(model);
  const attempt = (lines: Float64Array[]): Inquiry<(Measured | undefined)[]> =>
    together(lines.map((line) => measureAlong(model, stencil, line, scales)));
  let found = yield* attempt(principalAxes(model, inputs));
  if (found.includes(undefined)) found = yield* attempt(inputs.map((j) => model.axis(j)));
  const lines = found.filter((line) => line !== undefined);
  const pairs = lines.flatMap((_, a) => lines.slice(0, a).map((_, b) => [a, b]));
  const corners = yield* model.ask(
    pairs.map((pair) => {
      const [a, b] = pair.map((index) => lines[index]);
      return a.line.map((change, j) => a.samples[0].step * change + b.samples[0].step * b.line[j]);
    }),
  );
  const matrices = outputs.map(({ value }, k) => {
    const matrix = lines.map(({ parabolas }, a) =>
      new Float64Array(lines.length).with(a, parabolas[k].curvature),
    );
    pairs.forEach(([a, b], p) => {
      const [[first], [second]] = [lines[a].samples, lines[b].samples];
      const twist = (corners[p]?.[k] ?? NaN) - first.values[k] - (second.values[k] - value);
      if (Math.abs(twist) > NOISE_MARGIN * stencil.errors[k])
        matrix[a][b] = matrix[b][a] = twist / (first.step * second.step);
    });
    return matrix;
  });

  const duals = new Map(inputs.map((j) => [j, Float64Array.from(lines, ({ dual }) => dual[j])]));
  for (const [j, dual] of duals) if (dual.every((part) => part === 0)) duals.delete(j);
  outputs.forEach((output, k) => {
    const along = lines.map(({ parabolas }) => parabolas[k]);
    for (const [i, dual] of duals) {
      const curved = dual.map((_, a) => dot(matrices[k][a], dual));
      for (const [j, other] of duals) output.hessian[i][j] = dot(curved, other);
      output.diagonal[i] = output.hessian[i][i];
      if (model.site.box.jacobian) continue;
      output.slopes[i] = along.reduce((sum, { slope }, a) => sum + dual[a] * slope, 0);
      output.errors[i] = along.reduce((sum, { error }, a) => sum + Math.abs(dual[a]) * error, 0);
    }
  });
  return areConjugate(weighted(model, (k, a, b) => matrices[k][a][b], lines.length));
}

function principalAxes(model: LocalModel, inputs: readonly number[]): Float64Array[] {
  const { outputs, scales } = model;
  const isInside = (j: number): boolean =>
    [1, -1].every((sign) => model.room(model.axis(j), sign) > NEAR_BOUND);
  const inner = inputs.filter(isInside);
  const entryOf = (k: number, a: number, b: number): number =>
    outputs[k].hessian[inner[a]][inner[b]] * scales[inner[a]] * scales[inner[b]];
  const turned = eigenvectors(weighted(model, entryOf, inner.length)).vectors.map((vector) => {
    const line = new Float64Array(scales.length);
    inner.forEach((j, a) => (line[j] = vector[a] * scales[j]));
    return line;
  });
  return [...turned, ...inputs.filter((j) => !isInside(j)).map((j) => model.axis(j))];
}

/** The step is resized until the second difference stands clear of the noise, but not too far. */
function* measureAlong(
  model: LocalModel,
  stencil: Stencil,
  line: Float64Array,
  scales: Float64Array,
): Inquiry<Measured | undefined> {
  const shortest = Math.max(
    ...line.map((change, j) => (Math.abs(change) * model.shortestSteps[j]) / scales[j] ** 2),
  );
  let length = Math.max(
    shortest,
    stencil.step(line, 4, (output) => dot(output.curve(line), line), LEAST_VARIATION),
  );
  let found: Measured | undefined;
  for (let resizes = 0, direction = 0; resizes <= MOST_RESIZES; resizes++) {
    const samples = yield* stencil.sample(line, length, 2);
    if (!samples || (direction > 0 && stencil.isTooWide(samples))) break;
    const parabolas = stencil.parabolas(samples);
    found = { line, dual: line.map((change, j) => change / scales[j] ** 2), samples, parabolas };
    const taken = Math.abs(samples[0].step);
    const size = stencil.total((_, k) => Math.abs(parabolas[k].curvature));
    const balanced = ((4 * stencil.noise) / size) ** (1 / 4);
    const isFaint = size * taken ** 2 < CLEAR * stencil.noise;
    if (isFaint && direction >= 0 && taken < LONGEST_STEP && taken > length / 2)
      [length, direction] = [Math.min(LONGEST_STEP, WIDENING * taken), 1];
    else if (
      !isFaint &&
      direction <= 0 &&
      taken ** 2 > TOO_WIDE * Math.max(balanced, shortest) ** 2 &&
      balanced > 0
    )
      [length, direction] = [Math.max(balanced, shortest, taken / TOO_WIDE), -1];
    else break;
  }
  return found && { ...found, parabolas: yield* extrapolate(stencil, found) };
}

/** A step that suits curvature is too long for a slope. Richardson's extrapolation from half of it takes out the third derivative. */
function* extrapolate(
  stencil: Stencil,
  { line, samples, parabolas }: Measured,
): Inquiry<readonly Parabola[]> {
  const nearer = yield* stencil.sample(line, Math.abs(samples[0].step) / 2, 2);
  if (!nearer) return parabolas;
  // A parabola's slope is off in proportion to the product of its steps.
  const share = (nearer[0].step * nearer[1].step) / (samples[0].step * samples[1].step);
  return stencil.parabolas(nearer).map(({ slope, error }, k) => ({
    slope: (slope - share * parabolas[k].slope) / (1 - share),
    error,
    curvature: parabolas[k].curvature,
  }));
}

/** The Lagrangian's matrix, given each output's entries. */
function weighted(
  { outputs }: LocalModel,
  entryOf: (output: number, row: number, column: number) => number,
  size: number,
): Float64Array[] {
  return Array.from({ length: size }, (_, a) =>
    new Float64Array(size).map((_, b) =>
      outputs.reduce((sum, { weight }, k) => sum + weight * entryOf(k, a, b), 0),
    ),
  );
}

function areConjugate(matrix: readonly Float64Array[]): boolean {
  const sizes = matrix.map((row, a) => Math.sqrt(Math.abs(row[a])));
  const scaled = matrix.map((row, a) =>
    row.map((entry, b) => (sizes[a] && sizes[b] ? entry / (sizes[a] * sizes[b]) : Number(a === b))),
  );
  return eigenvectors(scaled).values.every((value) => Math.abs(value) > LEAST_EIGENVALUE);
}
