import { dot } from '../problem/vectors.js';
import { NOISE_MARGIN } from '../verdict/tolerances.js';
import type { Inquiry } from './inquiry.js';
import type { LocalModel, Quadratic } from './local-model.js';

// A line is a move of about one scale from the centre, and a step is a multiple of it.

/** A wider step measures another place, and a narrower one only rounding. */
export const WIDEST_STEP = 0.25;
const NARROWEST_STEP = 1e-10;
/** A step stays within this share of the room, so that two of them also fit together. */
const SHARE_OF_ROOM = 0.45;
/** A step to where the box is undefined on both sides shrinks by this factor, this many times. */
const SHORTENING = 32;
const MOST_SHORTENINGS = 3;
/** An output whose variation is this many times its noise may bend by this many times that variation over a step. */
const CLEAR_VARIATION = 100;
const MOST_BEND = 4;

/** The outputs after a step along a line. */
export interface Sample {
  readonly step: number;
  readonly values: Float64Array;
}

/** One output along a line. */
export interface Parabola {
  readonly slope: number;
  /** Of the slope. */
  readonly error: number;
  /** It is 0 if noise could explain it. */
  readonly curvature: number;
}

/** Chooses and takes the steps of differences. One step serves all outputs, so they are weighed as in the Lagrangian. */
export class Stencil {
  readonly errors: number[];
  /** Their weighted sum. */
  readonly noise: number;
  private readonly weights: number[];
  private readonly variations: number[];

  constructor(private readonly model: LocalModel) {
    const { outputs } = model;
    this.errors = outputs.map((output) => model.errorOf(output));
    this.variations = outputs.map((output) => model.variationOf(output));
    const isWeighed = outputs.some(({ weight, isConstant }) => weight !== 0 && !isConstant);
    this.weights = outputs.map(({ weight, value, isConstant }, k) =>
      isWeighed
        ? Math.abs(weight) * Number(!isConstant)
        : 1 / (this.variations[k] || Math.abs(value) || 1),
    );
    this.noise = this.total((_, k) => this.errors[k]);
  }

  /**
   * The step at which a term of that order in the Taylor series is as large as the noise. Whatever the model
   * says of this line, it is taken to have the `least` share of each output's variation.
   */
  step(
    line: Float64Array,
    order: number,
    curvatureOf: (output: Quadratic) => number,
    least: number,
  ): number {
    const size = this.total((output, k) =>
      this.variations[k] > 0
        ? Math.abs(dot(output.slopes, line)) +
          Math.abs(curvatureOf(output)) +
          least * this.variations[k]
        : Math.abs(output.value) || 1,
    );
    const share = ((4 * this.noise) / size || Number.EPSILON) ** (1 / order);
    return Math.max(NARROWEST_STEP ** (2 / order), Math.min(share, WIDEST_STEP));
  }

  /** One or two samples, on both sides if the bounds and the box's domain allow, and else on one. */
  *sample(line: Float64Array, wanted: number, count: 1 | 2): Inquiry<Sample[] | undefined> {
    const { model } = this;
    const [above, below] = [model.room(line, 1), model.room(line, -1)];
    const fits = (times: number): boolean => length <= SHARE_OF_ROOM * (times > 0 ? above : below);
    // Along one input, the step is the one that the sum will really make.
    const j = line.findIndex((change) => change !== 0);
    const isAxis = line.findLastIndex((change) => change !== 0) === j;
    const exact = (step: number): number =>
      isAxis ? (model.centre[j] + step * line[j] - model.centre[j]) / line[j] : step;
    let length = Math.min(wanted, SHARE_OF_ROOM * Math.max(above, below));
    for (let tries = 0; tries <= MOST_SHORTENINGS; tries++, length /= SHORTENING) {
      const choices = [1, -1, 2, -2]
        .slice(0, 2 * count)
        .filter(fits)
        .map((times) => exact(times * length));
      const steps = [...new Set(choices)].filter((step) => step !== 0);
      const samples: Sample[] = [];
      while (steps.length > 0 && samples.length < count) {
        const asked = steps.splice(0, count - samples.length);
        const answers = yield* model.ask(asked.map((step) => line.map((change) => step * change)));
        answers.forEach((values, a) => values && samples.push({ step: asked[a], values }));
      }
      if (samples.length === count) return samples;
    }
    return undefined;
  }

  /** For each output, through the centre and two samples. */
  parabolas([a, b]: readonly Sample[]): Parabola[] {
    return this.model.outputs.map(({ value }, k) => {
      const [first, second] = [a, b].map(({ step, values }) => (values[k] - value) / step);
      const curvature = (2 * (first - second)) / (a.step - b.step);
      const isReal = Math.abs(curvature * a.step * b.step) > 2 * NOISE_MARGIN * this.errors[k];
      return {
        slope: first - (curvature * a.step) / 2,
        error: ((a.step * b.step < 0 ? 2 : 4) * this.errors[k]) / Math.abs(a.step),
        curvature: isReal ? curvature : 0,
      };
    });
  }

  /** Whether the changes could be noise alone. */
  isLost(samples: readonly Sample[]): boolean {
    return samples.every(
      ({ values }) =>
        this.total(({ value }, k) => Math.abs(values[k] - value)) <= NOISE_MARGIN * this.noise,
    );
  }

  /** Whether some output bends by more than its whole variation, so that its slope would be lost. */
  isTooWide(samples: readonly Sample[]): boolean {
    return this.parabolas(samples).some(({ curvature }, k) => {
      const variation = this.variations[k];
      const bend = Math.abs(curvature) * samples[0].step ** 2;
      return variation > CLEAR_VARIATION * this.errors[k] && bend > MOST_BEND * variation;
    });
  }

  /** The weighted sum over the outputs. */
  total(term: (output: Quadratic, k: number) => number): number {
    return this.model.outputs.reduce(
      (sum, output, k) => sum + this.weights[k] * term(output, k),
      0,
    );
  }
}
