import { compile, type CompiledProblem } from '../../compile/compile.js';
import type { Draft } from '../../dynamics/draft.js';
import { Equations } from '../../dynamics/equations.js';
import { guess, type Start } from '../../dynamics/guess.js';
import { Integrator } from '../../dynamics/integrator.js';
import { STAGES, WEIGHTS } from '../../dynamics/radau.js';
import { recordsOf } from '../../dynamics/record.js';
import { System } from '../../dynamics/system.js';
import { Transcription } from '../../dynamics/transcription.js';
import { LevenbergMarquardt } from '../../local/least-squares/levenberg-marquardt.js';
import { StepCount } from '../../local/step-count.js';
import { withRows, type Snapshot } from '../../model/snapshot.js';
import { seededRandom } from '../../problem/random.js';
import { toArray, withinBounds } from '../../problem/vectors.js';
import type { WarmStart } from '../../solve/options.js';
import { drain } from '../../steps.js';
import { SMALLEST_SHARE } from '../../verdict/between-points.js';
import { pausingWithin } from '../../wasm/arena.js';
import type { FitModel } from '../fit-model.js';
import type { StartOptions } from '../starts/starts.js';
import { naturalValues } from './natural-values.js';
import type { Stack } from './several.js';

/** How much more an error in the equations counts than one in the data, from stage to stage. */
const PENALTIES: number[] = JSON.parse(process.env.PEN ?? '[1, 100, 1e4]');
/** Of Levenberg–Marquardt, in each stage. */
const MOST_STEPS = Number(process.env.MS ?? 25);
/** Random starts, which lie within this many decades of the natural values. */
const RANDOM_STARTS = Number(process.env.RS ?? 8);
const DECADES = 2;
/** A fit that leaves less than this share of the data's variation needs no other start. */
const WELL_EXPLAINED = 0.05;
/** Two starts have reached one minimum if their costs differ by less than this share. */
const SAME_COST = 1e-2;

interface Trial {
  readonly x: Float64Array;
  readonly cost: number;
  /** Whether the residuals look like noise, and whether they are small. */
  readonly isNoise: boolean;
  readonly isSmall: boolean;
}

/**
 * Finds where the solve of a fit of differential equations should begin. The states start on the data, and the equations
 * hold only as far as a penalty makes them, as in Ramsay and Hooker's parameter cascading. That has far fewer false
 * minima than integrating from the initial values.
 */
export function* findPath(fit: FitModel, stack: Stack, options: StartOptions): Generator<undefined, WarmStart | undefined> {
  const relaxed = new RelaxedFit(fit, stack);
  let best: Trial | undefined;
  for (const start of startsOf(fit, stack, relaxed, options.seed)) {
    const trial = yield* relaxed.descend(start);
    if (process.env.DBG) console.log('  start', start.kind, Array.from(start.x).slice(0, 6).map((v) => v.toPrecision(2)).join(), '->', Array.from(trial.x).slice(0, Math.min(6, start.x.length)).map((v) => v.toPrecision(2)).join(), trial.cost, trial.isNoise, trial.isSmall, relaxed.steps.count);
    const isRepeated = best && Math.abs(trial.cost - best.cost) <= SAME_COST * best.cost;
    if (trial.cost < (best?.cost ?? Infinity)) best = trial;
    const isGood = best === trial || isRepeated ? trial.isSmall && (trial.isNoise || isRepeated || fit.unstarted.length === 0) : false;
    if (isGood || options.isLate()) break;
  }
  return best && relaxed.warmStartAt(best.x);
}

/** The user's own, then the natural values, and then random ones around those. */
function* startsOf(fit: FitModel, stack: Stack, { system, written }: RelaxedFit, seed: number): Generator<Start> {
  const natural = naturalValues(system, written, stack);
  const isUnstarted = (j: number): boolean => fit.unstarted.some(({ index }) => index === j);
  const own = written.start.map((start, j) => (isUnstarted(j) ? natural[j] : start));
  yield { x: own, kind: 'usual' };
  if (fit.unstarted.length < own.length) yield { x: natural, kind: 'usual' };
  const random = seededRandom(seed);
  for (let count = 0; count < RANDOM_STARTS; count++) {
    yield { x: (count % 2 ? own : natural).map((value, j) => (value || natural[j]) * 10 ** (DECADES * (1.5 * random() - 0.5))), kind: 'usual' };
  }
}

/** A fit on its first mesh, as one sum of squares: the defects of the equations, and then the residuals. */
class RelaxedFit {
  readonly written: Snapshot;
  readonly system: System;
  readonly steps: StepCount = new StepCount();
  private readonly integrator: Integrator;
  private readonly first: Draft;
  private readonly transcription: Transcription;
  private readonly problem: CompiledProblem;
  private solver: LevenbergMarquardt | undefined;
  /** The sum of the squares of the data about each column's mean, over their sigma. */
  private readonly variation: number;

  constructor(
    { model, weighted }: FitModel,
    private readonly stack: Stack,
  ) {
    const written = (this.written = model.written());
    const system = (this.system = new System(written.definition, model.owner.trajectories));
    this.integrator = new Integrator(new Equations(system, system.phases[0]));
    this.first = drain(guess(system, [this.integrator], written, { x: written.start, kind: 'held' }));
    const transcription = (this.transcription = new Transcription(system, this.first));
    const defects = transcription.definition.constraints.map(({ body }) => body);
    this.problem = compile(withRows(transcription.snapshot(written), [...defects, ...transcription.rows(weighted)]));
    const { choices, values, sigmas } = stack.rows;
    const means = stack.observed.map((_, choice) => {
      const weights = sigmas.map((sigma, row) => Number(choices[row] === choice) / sigma ** 2);
      return weights.reduce((sum, weight, row) => sum + weight * values[row], 0) / weights.reduce((sum, weight) => sum + weight);
    });
    this.variation = values.reduce((sum, value, row) => sum + ((value - means[choices[row]]) / sigmas[row]) ** 2, 0) || 1;
  }

  *descend(start: Start): Generator<undefined, Trial> {
    const { system, written, problem, first } = this;
    const draft = yield* guess(system, [this.integrator], written, { ...start, isRough: true });
    const { states } = draft.solution.paths[0].on(first.solution.paths[0].mesh);
    let x = withinBounds(problem, [...Array.from(draft.solution.x), ...states.flatMap(toArray)]);
    let [cost, units] = [Infinity, draft.units[0]];
    const timer = { isDue: (): boolean => false, isLate: (): boolean => false };
    for (const penalty of PENALTIES) {
      const { extremes } = this.transcription.solutionAt(toArray(x), written.parameters).paths[0];
      units = extremes.map(([least, greatest], j) => (greatest - least > SMALLEST_SHARE * units[j] ? greatest - least : units[j]));
      const scales = Float64Array.from([
        ...draft.scales.map((scale, j) => Math.max(Math.abs(x[j]), scale * SMALLEST_SHARE) === Math.abs(x[j]) ? Math.abs(x[j]) : scale),
        ...states.flatMap((values, j) => Array.from(values, () => units[j])),
      ]);
      const weights = this.weightsAt(x, units, penalty);
      const solver = yield* pausingWithin(problem.arena, this.run(x, scales, weights, timer));
      if (!(solver.value < Infinity)) break;
      [x, cost] = [solver.x.slice(), solver.value];
      yield;
    }
    return { x, cost, isNoise: this.isNoise(x), isSmall: cost <= WELL_EXPLAINED * this.variation };
  }

  private *run(x: Float64Array, scales: Float64Array, weights: Float64Array, timer: { isDue(): boolean; isLate(): boolean }): Generator<undefined, LevenbergMarquardt> {
    const solver = (this.solver ??= new LevenbergMarquardt(this.problem, this.steps));
    const { lower, upper } = this.problem;
    const inside = x.map((value, j) => value + (Number(value === lower[j]) - Number(value === upper[j])) * 0.01 * Math.min(scales[j], upper[j] - lower[j]));
    yield* solver.descend(inside, scales, weights, MOST_STEPS, timer);
    return solver;
  }

  warmStartAt(x: Float64Array): WarmStart {
    const { transcription, written } = this;
    return { x: x.slice(0, written.start.length), trajectories: recordsOf(transcription.solutionAt(toArray(x), written.parameters)) };
  }

  /** At a penalty of 1, missing a state's whole range in every interval costs as much as explaining none of the data. */
  private weightsAt(x: Float64Array, units: readonly number[], penalty: number): Float64Array {
    const { problem, transcription, first, integrator, written } = this;
    const { equations } = integrator;
    const solution = transcription.solutionAt(toArray(x), written.parameters);
    const [{ mesh, span }, point] = [solution.paths[0], equations.load(solution)];
    const { starts, columns } = equations.problem.jacobianPattern;
    const weights = new Float64Array(problem.constraintCount).fill(1);
    const each = (penalty * this.variation) / (mesh.length * this.stack.observed.length);
    let row = 0;
    equations.phase.states.forEach((_, j) => {
      const diagonal = columns.subarray(starts[j], starts[j + 1]).indexOf(j);
      mesh.forEach(({ from, to }, k) => {
        solution.read(equations.phase, k, 0.5, point);
        // A stiff state's defect is many times its error.
        const stiffness = diagonal < 0 || process.env.NOST ? 0 : Math.max(0, -equations.differentiate(point)[starts[j] + diagonal] * (to - from) * span.duration) || 0;
        for (let i = 0; i < STAGES; i++) weights[row++] = each * WEIGHTS[i] * (first.units[0][j] / units[j] / (1 + stiffness)) ** 2;
      });
      if (transcription.definition.constraints[row]?.hasTwoSides) weights[row++] = each / units[j] ** 2;
    });
    return weights;
  }

  /** By Durbin and Watson's statistic, which is 2 for noise and near 0 for a curve. */
  private isNoise(x: Float64Array): boolean {
    const { problem, stack } = this;
    const values = new Float64Array(problem.constraintCount);
    problem.constraints(x, values);
    const residuals = values.subarray(-stack.rows.values.length);
    const changes = residuals.reduce((sum, residual, row) => sum + (residual - (residuals[row - 1] ?? residual)) ** 2, 0);
    return changes >= residuals.reduce((sum, residual) => sum + residual ** 2, 0);
  }
}
