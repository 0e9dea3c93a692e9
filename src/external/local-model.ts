import type { Interval } from '../interval/interval.js';
import { absoluteDot, dot, maximumNorm } from '../problem/vectors.js';
import { NEGLIGIBLE } from '../verdict/tolerances.js';
import type { Inquiry } from './inquiry.js';
import { placeOfValue, type Site } from './sites.js';

/** A range this narrow, relatively, is one number but for rounding. */
const NO_ROOM = 1e-13;
/** Noise below this share of a value is rounding that has built up, and follows the value's size. */
export const CLEAN = 1e-12;
/** Above this share of an output's size, noise can hide a gain that the usual tolerances would ask for. */
const NOISY = 1e-11;

/** What is known of one output around the centre. Vectors run over the varying inputs. */
export class Quadratic {
  value: number = NaN;
  slopes: Float64Array;
  /** Bounds on the slopes' errors. */
  errors: Float64Array;
  /** The quasi-Newton matrix, by rows. */
  hessian: Float64Array[];
  /** Its diagonal, or where central differences were taken, what they measured. */
  diagonal: Float64Array;
  /** The error of a value beyond rounding, as last estimated, and the value there. */
  noise: number = 0;
  noiseAt: number = 0;
  /** Whether it moves in steps, as a rounded number does. */
  isStepped: boolean = false;
  /** Whether it has had one value at every point that was tried. */
  isConstant: boolean = true;
  /** The derivative of the Lagrangian in this output. */
  weight: number = 0;

  constructor(size: number) {
    this.slopes = new Float64Array(size);
    this.errors = new Float64Array(size);
    this.diagonal = new Float64Array(size);
    this.hessian = Array.from({ length: size }, () => new Float64Array(size));
  }

  setHessian(rows: readonly Float64Array[]): void {
    this.hessian = rows.map((row) => row.slice());
    this.diagonal = this.diagonal.map((_, j) => rows[j][j]);
  }

  curve(step: Float64Array): Float64Array {
    return step.map((_, i) => dot(this.hessian[i], step));
  }

  at(step: Float64Array): number {
    return this.value + dot(this.slopes, step) + dot(this.curve(step), step) / 2;
  }
}

/** A quadratic model of one site's outputs in its varying inputs. */
export class LocalModel {
  readonly outputs: Quadratic[];
  /** All of the box's inputs, and the varying ones among them. */
  inputs: Float64Array = new Float64Array(0);
  centre: Float64Array;
  /** How far each input is likely to move, however small its value. */
  readonly units: Float64Array;
  /** The shortest difference that has changed the outputs, for an input that is rounded. */
  readonly shortestSteps: Float64Array;
  /** The inputs that have room to move. */
  readonly free: number[];
  /** Marks with 1 each input whose value may be an offset, and so says nothing of its scale. */
  readonly hasOffset: Uint8Array;
  /** Whether a slope is unknown, because the box is undefined on both sides. */
  isBlind: boolean = false;
  /** Whether the last differences were central, and so measured the diagonal. */
  isCentral: boolean = false;

  constructor(
    readonly site: Site,
    readonly ranges: readonly Interval[],
  ) {
    const size = site.varying.length;
    this.outputs = site.used.map(() => new Quadratic(size));
    this.centre = new Float64Array(size);
    this.units = new Float64Array(size).fill(1);
    this.shortestSteps = new Float64Array(size);
    this.hasOffset = new Uint8Array(size);
    this.free = [...ranges.keys()].filter((j) => hasRoom(ranges[j]));
  }

  /** `values` are the outputs of all sites. */
  moveTo(inputs: Float64Array, values: Float64Array): void {
    this.inputs = inputs;
    this.centre = Float64Array.from(this.site.varying, (j) => inputs[j]);
    this.outputs.forEach((output, k) => {
      const value = values[this.site.firstOutput + k];
      output.isConstant &&= value === output.value || Number.isNaN(output.value);
      output.value = value;
    });
  }

  /** The same, with the slopes that the model has there. */
  slideTo(inputs: Float64Array, values: Float64Array): void {
    const step = this.stepTo(inputs);
    for (const output of this.outputs)
      output.slopes = output.curve(step).map((change, j) => output.slopes[j] + change);
    this.moveTo(inputs, values);
  }

  stepTo(inputs: Float64Array): Float64Array {
    return this.centre.map((value, j) => inputs[this.site.varying[j]] - value);
  }

  /** What the box would return, with 0 for the outputs that nothing reads. */
  guess(inputs: Float64Array): Float64Array {
    const [step, answer] = [this.stepTo(inputs), new Float64Array(this.site.box.outputs)];
    this.site.used.forEach((position, k) => (answer[position] = this.outputs[k].at(step)));
    return answer;
  }

  get scales(): Float64Array {
    return this.units.map((_, j) => this.scale(j));
  }

  scale(j: number): number {
    const { lower, upper } = this.ranges[j];
    const size = Math.max(this.units[j], this.hasOffset[j] ? 0 : Math.abs(this.centre[j]));
    return hasRoom(this.ranges[j]) ? Math.min(size, upper - lower) : size;
  }

  /** A move of one input by its scale. */
  axis(j: number): Float64Array {
    return new Float64Array(this.centre.length).with(j, this.scale(j));
  }

  /** How many times the move fits within the inputs' ranges, forwards or backwards. */
  room(move: Float64Array, sign: number): number {
    return move.reduce((least, change, j) => {
      const end = sign * change > 0 ? this.ranges[j].upper : this.ranges[j].lower;
      return change
        ? Math.min(least, Math.max(0, (end - this.centre[j]) / (sign * change)))
        : least;
    }, Infinity);
  }

  /** The error of an output's value: its noise, or what rounding it and the inputs does. */
  errorOf({ value, slopes, noise, noiseAt }: Quadratic): number {
    const rounding = Number.EPSILON * (Math.abs(value) + absoluteDot(slopes, this.centre));
    const isRounding = noise < CLEAN * Math.abs(noiseAt);
    return Math.max(rounding, isRounding ? noise * Math.abs(value / noiseAt) : noise);
  }

  /** How far the slopes' errors can take an output when the inputs move by their scales. */
  driftOf({ errors }: Quadratic): number {
    return absoluteDot(errors, this.scales);
  }

  isNoisy(output: Quadratic): boolean {
    const terms = Math.abs(output.value) + absoluteDot(output.slopes, this.centre);
    return (
      output.noise > NOISY * terms + NEGLIGIBLE * Math.min(1, this.variationOf(output)) &&
      output.noise >= CLEAN * Math.abs(output.noiseAt)
    );
  }

  /** By how much an output changes when some input moves by its scale. */
  variationOf({ slopes, diagonal }: Quadratic): number {
    return maximumNorm(
      this.scales.map((scale, j) => (Math.abs(slopes[j]) + Math.abs(diagonal[j]) * scale) * scale),
    );
  }

  /** The used outputs after each step from the centre. There are none where one is undefined, or the step leaves a range. */
  *ask(steps: readonly Float64Array[]): Inquiry<(Float64Array | undefined)[]> {
    const { box, varying, used } = this.site;
    const requests = steps.map((step) => {
      const inputs = this.inputs.slice();
      varying.forEach((position, j) => (inputs[position] += step[j]));
      const isInside = step.every(
        (move, j) => move === 0 || this.ranges[j].has(inputs[varying[j]]),
      );
      return isInside ? { box, inputs } : undefined;
    });
    const answers = yield requests.filter((request) => request !== undefined);
    let next = 0;
    return requests.map((request) => {
      if (!request) return undefined;
      const answer = answers[next++];
      const values = Float64Array.from(used, (position) => answer[position]);
      if (!values.every(Number.isFinite)) return undefined;
      this.outputs.forEach((output, k) => (output.isConstant &&= values[k] === output.value));
      return values;
    });
  }

  /** In the order of `Sites.expand`. */
  coefficients(): Float64Array {
    const numbers = new Float64Array(placeOfValue(this.site, this.outputs.length));
    numbers.set(this.centre);
    this.outputs.forEach(({ value, slopes, hessian }, k) => {
      let place = placeOfValue(this.site, k);
      numbers[place++] = value;
      for (const slope of slopes) numbers[place++] = slope;
      hessian.forEach((row, i) => {
        for (let j = 0; j <= i; j++) numbers[place++] = j < i ? row[j] : row[j] / 2;
      });
    });
    return numbers;
  }
}

function hasRoom({ lower, upper }: Interval): boolean {
  return upper - lower > NO_ROOM * Math.min(Math.abs(lower), Math.abs(upper), Number.MAX_VALUE);
}
