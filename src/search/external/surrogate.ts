import { measureCurvature } from '../../external/curvature.js';
import { differentiate } from '../../external/differences.js';
import { together, type Inquiry } from '../../external/inquiry.js';
import type { LocalModel, Quadratic } from '../../external/local-model.js';
import { localModelsAt, variableScales } from '../../external/measure.js';
import { estimateNoise } from '../../external/noise.js';
import type { BoxedProblem } from '../../external/problem.js';
import { interpolate, moveAndUpdate } from '../../external/quasi-newton.js';
import type { Visit } from '../../external/sites.js';
import type { SolverState } from '../../local/start/warm-start.js';
import type { Step, Subproblem } from './subproblem.js';

/** Noise is estimated again once a value has fallen to this share, since it often falls with the value. */
const STALE_SHARE = 0.01;
/** Measuring the curvature more often at one point than this finds no better axes. */
const MOST_MEASUREMENTS = 3;
/** An update cannot correct the curvature in a direction that no step takes, so after this many it is measured. */
const MOST_UPDATES = 20;
const UPDATES_PER_INPUT = 2;
/** An input that has moved by less than this share of its scale has taught the quasi-Newton update nothing. */
const UNMOVED = 1e-6;

/** The local models of all black boxes around the current point, and the care with which they are measured. */
export class Surrogate {
  readonly models: LocalModel[];
  /** For the constraints and then the objective: how much each varies over the scales, and its noise. */
  sizes: Float64Array;
  noise: Float64Array;
  /** What the slopes' errors do to each over a move by the scales. */
  drift: Float64Array;
  slopeSize: number = 0;
  firstSize: number = 0;
  /** It only rises. */
  private differences: 'forward' | 'central' | 'second' = 'forward';
  /** What has been done since the last real progress. */
  private done = { noise: false, idle: false, measurements: 0 };
  private hasGoodAxes: boolean = false;
  private updates: number = 0;
  /** The quasi-Newton matrices, while the models are bent to pass through trial points. */
  private unbent: Float64Array[][] | undefined;
  /** The start, unless the curvature is known from an earlier solve. */
  private first: Visit | undefined;

  constructor(
    private readonly problem: BoxedProblem,
    private readonly subproblem: Subproblem,
    public here: Visit,
  ) {
    this.models = localModelsAt(problem.sites, problem.snapshot, here);
    this.sizes = this.noise = this.drift = new Float64Array(problem.constraintCount + 1);
  }

  get outputs(): Quadratic[] {
    return this.models.flatMap(({ outputs }) => outputs);
  }

  get isRefined(): boolean {
    return this.done.noise;
  }

  get isBlind(): boolean {
    return this.models.some(({ isBlind }) => isBlind);
  }

  get isBent(): boolean {
    return this.unbent !== undefined;
  }

  /** Whether the slopes come with a measured Hessian, so that their errors along the inputs overstate the doubt. */
  get isMeasured(): boolean {
    return this.differences === 'second';
  }

  /** Whether an output that matters moves in steps, so that its slopes say little. */
  get isStepped(): boolean {
    return this.models.some((model) =>
      model.outputs.some(
        (output) =>
          output.weight !== 0 &&
          (output.isStepped ||
            (!output.isConstant && model.free.length > 0 && model.variationOf(output) === 0)),
      ),
    );
  }

  /** Whether some function matters, and has had the same values at every point of each of its sites. */
  get isFlat(): boolean {
    const movable = this.models.filter(({ free }) => free.length > 0);
    const changing = new Set(
      movable
        .filter(({ outputs }) => outputs.some(({ isConstant }) => !isConstant))
        .map(({ site }) => site.box.evaluate),
    );
    return movable.some(
      ({ site, outputs }) =>
        !changing.has(site.box.evaluate) && outputs.some(({ weight }) => weight !== 0),
    );
  }

  get curvatures(): SolverState['curvatures'] {
    this.straighten();
    return this.outputs.map(({ hessian }) => hessian);
  }

  *begin(curvatures: SolverState['curvatures']): Generator<undefined, void> {
    const { outputs } = this;
    const fits =
      curvatures?.length === outputs.length &&
      outputs.every(({ hessian }, k) => hessian.length === curvatures[k].length);
    if (fits) outputs.forEach((output, k) => output.setHessian(curvatures[k]));
    else this.first = this.here;
    yield* this.each(function* (model) {
      if (!model.site.box.jacobian || model.site.box.noise !== undefined)
        yield* estimateNoise(model, false);
      yield* differentiate(model, false);
    });
    this.firstSize = this.sizes[this.problem.constraintCount];
  }

  /** `isProgress` says that the move gained more than the noise. */
  *moveTo(visit: Visit, isProgress: boolean): Generator<undefined, void> {
    this.straighten();
    this.here = visit;
    if (isProgress) this.done = { noise: false, idle: false, measurements: 0 };
    const { differences } = this;
    const largest = this.models.reduce((most, { free }) => Math.max(most, free.length), 0);
    const isDue =
      differences === 'second' || ++this.updates > MOST_UPDATES + UPDATES_PER_INPUT * largest;
    yield* this.each((model, s) =>
      moveAndUpdate(model, visit.inputs[s], visit.outputs, function* () {
        const isStale = (output: Quadratic): boolean =>
          output.weight !== 0 &&
          model.isNoisy(output) &&
          Math.abs(output.value) < STALE_SHARE * Math.abs(output.noiseAt);
        if (model.outputs.some(isStale)) yield* estimateNoise(model, true);
        if (differences !== 'second' || model.site.box.jacobian)
          yield* differentiate(model, differences === 'central');
      }),
    );
    if (isDue) yield* this.measure();
  }

  /** Bends the models to pass through a trial point, which costs no call. */
  bend({ inputs, outputs }: Visit): void {
    this.unbent ??= this.outputs.map(({ hessian }) => hessian);
    this.models.forEach((model, s) => interpolate(model, model.stepTo(inputs[s]), outputs));
  }

  straighten(): void {
    const { unbent } = this;
    if (unbent) this.outputs.forEach((output, k) => (output.hessian = unbent[k]));
    this.unbent = undefined;
  }

  /** Makes the problem known at a point nearby, with the slopes that the models have there. */
  publish(visit: Visit, noise: Float64Array): void {
    const { outputs, models } = this;
    const slopes = outputs.map((output) => output.slopes);
    models.forEach((model, s) => model.slideTo(visit.inputs[s], visit.outputs));
    this.problem.publish(visit.x, models, noise);
    this.centre(this.here);
    outputs.forEach((output, k) => (output.slopes = slopes[k]));
  }

  centre({ inputs, outputs }: Visit): void {
    this.models.forEach((model, s) => model.moveTo(inputs[s], outputs));
  }

  /** Measures with more care than so far. Returns false if there is nothing left to try. */
  *refine(): Generator<undefined, boolean> {
    this.straighten();
    const { done } = this;
    if (!done.noise) {
      done.noise = true;
      if (this.differences === 'forward') this.differences = 'central';
      yield* this.each(function* (model) {
        yield* estimateNoise(model, true);
        yield* differentiate(model, true);
      });
      if (this.differences === 'second') yield* this.measure();
      return true;
    }
    return yield* this.measureAgain();
  }

  private *measureAgain(): Generator<undefined, boolean> {
    if (this.done.measurements >= (this.hasGoodAxes ? 1 : MOST_MEASUREMENTS)) return false;
    if (this.isNoisy) this.differences = 'second';
    yield* this.measure();
    return true;
  }

  /**
   * Before a claim, measures what the steps so far cannot have shown: a valley under the noise, or the
   * curvature in inputs that are idle. Returns false if there is nothing of the kind.
   */
  *lookCloser(step: Step, isDoubtful: boolean): Generator<undefined, boolean> {
    // Slopes that are all exactly 0 may have been rounded away.
    const isLevel = this.outputs.some(
      ({ weight, isConstant, slopes }) =>
        weight !== 0 && !isConstant && slopes.every((slope) => slope === 0),
    );
    if ((this.isNoisy || (isLevel && !this.isRefined)) && (yield* this.refine())) return true;
    if (isDoubtful && (yield* this.measureAgain())) return true;
    const idle = this.idleInputs(step, this.first);
    if (this.done.idle || this.done.measurements > 0 || idle.every(({ length }) => length === 0))
      return false;
    this.done.idle = true;
    yield* this.each(function* (model, s) {
      if (idle[s].length === 0) return;
      yield* differentiate(model, true, idle[s]);
      if (idle[s].length > 1 || model.site.box.jacobian) yield* measureCurvature(model, idle[s]);
    });
    return true;
  }

  /** For each site, the inputs that no bound holds, and that change nothing or have not moved since `first`. */
  idleInputs({ boundMultipliers }: Step, first: Visit | undefined, share: number = 0): number[][] {
    const { models, problem, noise } = this;
    const idle: number[][] = models.map(() => []);
    if (this.outputs.every(({ weight }) => weight === 0)) return idle;
    for (const { places, variable } of this.subproblem.inputs) {
      const isIdle = places.every(({ site, j }) => {
        const model = models[site];
        const scale = model.scale(j);
        const force = variable === undefined ? 0 : Math.abs(boundMultipliers[variable]);
        const error = model.outputs.reduce(
          (sum, { weight, errors }) => sum + Math.abs(weight) * errors[j],
          0,
        );
        if (!model.free.includes(j) || force > error + noise[problem.constraintCount] / scale)
          return false;
        const isUnmoved = first && Math.abs(model.stepTo(first.inputs[site])[j]) < UNMOVED * scale;
        const effect = model.outputs.reduce(
          (sum, { weight, slopes, diagonal }) =>
            sum + Math.abs(weight) * (Math.abs(slopes[j]) + Math.abs(diagonal[j]) * scale),
          0,
        );
        return isUnmoved || (effect - error) * scale <= share * this.sizes[problem.constraintCount];
      });
      if (isIdle) for (const { site, j } of places) idle[site].push(j);
    }
    return idle;
  }

  private get isNoisy(): boolean {
    return this.models.some(
      (model) =>
        !model.site.box.jacobian &&
        model.outputs.some((output) => output.weight !== 0 && model.isNoisy(output)),
    );
  }

  private *measure(): Generator<undefined, void> {
    const outcomes = yield* this.each((model) => measureCurvature(model, model.free));
    this.hasGoodAxes = !outcomes.includes(false);
    this.done.measurements++;
    this.updates = 0;
  }

  /** Runs work on every model side by side, and then reads the sizes anew. */
  private *each<Value>(
    work: (model: LocalModel, site: number) => Inquiry<Value>,
  ): Generator<undefined, Value[]> {
    const { problem, subproblem, models, here } = this;
    const outcomes = yield* problem.answer(together(models.map(work)));
    subproblem.differentiateAt(here, models);
    const scales = variableScales(problem.snapshot, here.x).map((scale, j) =>
      problem.lower[j] < problem.upper[j] ? scale : 0,
    );
    const ofOutputs = (size: 'variationOf' | 'errorOf' | 'driftOf'): number[] =>
      models.flatMap((model) => model.outputs.map((output) => model[size](output)));
    this.sizes = subproblem.changes(scales, ofOutputs('variationOf'));
    this.noise = subproblem.changes(new Float64Array(scales.length), ofOutputs('errorOf'));
    this.drift = subproblem.changes(new Float64Array(scales.length), ofOutputs('driftOf'));
    this.slopeSize = subproblem.slopeSize(
      scales.map((scale, j) => Math.min(scale, Math.abs(here.x[j]))),
    );
    return outcomes;
  }
}
