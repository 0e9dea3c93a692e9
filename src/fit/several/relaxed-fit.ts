import { compile, type CompiledProblem } from '../../compile/compile.js';
import { refine, type Draft } from '../../dynamics/draft.js';
import { Equations } from '../../dynamics/equations.js';
import { guess } from '../../dynamics/guess.js';
import { inspect } from '../../dynamics/inspection.js';
import { Integrator } from '../../dynamics/integrator.js';
import type { Mesh } from '../../dynamics/mesh.js';
import { NODES, STAGES, WEIGHTS } from '../../dynamics/radau.js';
import { recordsOf } from '../../dynamics/record.js';
import type { Solution } from '../../dynamics/solution.js';
import { System } from '../../dynamics/system.js';
import { Transcription } from '../../dynamics/transcription.js';
import { LevenbergMarquardt } from '../../local/least-squares/levenberg-marquardt.js';
import { BOUND_CLEARANCE } from '../../local/start/starting-point.js';
import { StepCount } from '../../local/step-count.js';
import { withRows, type Snapshot } from '../../model/snapshot.js';
import { clamp, dot, maximumNorm, toArray, withinBounds } from '../../problem/vectors.js';
import type { WarmStart } from '../../solve/options.js';
import { drain } from '../../steps.js';
import { SMALLEST_SHARE } from '../../verdict/between-points.js';
import { pausingWithin } from '../../wasm/arena.js';
import type { FitModel } from '../fit-model.js';
import type { Stack } from './several.js';

/** How much more an error in the equations counts than one in the data, from stage to stage. */
const PENALTIES = [1, 100, 1e4];
/** A stage ends after this many steps, or at a step that gains less than this share. */
const MOST_STEPS = 40;
const LEAST_GAIN = 1e-3;
/** The one-step errors that rank the trials need few digits. */
const ROUGH_ERROR = 1e-4;
/** Data that dips below 0 by less than this share of its peak is of an amount. */
const NOISE_SHARE = 0.05;
const ALWAYS_DUE = { isDue: (): boolean => true, isLate: (): boolean => false };

export interface Trial {
  /** The parameters, and then the states on the mesh. */
  readonly x: Float64Array;
  /** What is left unexplained, as a share of the data's variation. */
  readonly cost: number;
  /** Whether the residuals look like noise. */
  readonly isNoise: boolean;
}

/**
 * A fit of differential equations on its first mesh, as one sum of squares: the equations' defects, and then the
 * residuals. The states start on the data, and the equations hold only as far as a penalty makes them. That has far
 * fewer false minima than integrating from the initial values.
 */
export class RelaxedFit {
  readonly written: Snapshot;
  readonly system: System;
  readonly steps: StepCount = new StepCount();
  private readonly integrator: Integrator;
  private readonly first: Draft;
  private readonly mesh: Mesh;
  private readonly transcription: Transcription;
  private readonly bounds: Snapshot;
  private readonly problem: CompiledProblem;
  private readonly variation: number;
  private solver: LevenbergMarquardt | undefined;

  constructor(
    { model, weighted }: FitModel,
    private readonly stack: Stack,
  ) {
    const written = (this.written = model.written());
    const system = (this.system = new System(written.definition, model.owner.trajectories));
    this.integrator = new Integrator(new Equations(system, system.phases[0]));
    this.first = drain(
      guess(system, [this.integrator], written, { x: written.start, kind: 'held' }),
    );
    this.mesh = this.first.solution.paths[0].mesh;
    const transcription = (this.transcription = new Transcription(system, this.first));
    const defects = transcription.definition.constraints.map(({ body, upper }) =>
      upper === 0 ? body : body.sub(upper),
    );
    this.bounds = transcription.snapshot(written);
    this.problem = compile(withRows(this.bounds, [...defects, ...transcription.rows(weighted)]));
    this.variation = stack.rows.variation || 1;
  }

  *descend(start: Float64Array): Generator<undefined, Trial> {
    const { system, written, problem } = this;
    const draft = yield* guess(system, [this.integrator], written, {
      x: start,
      kind: 'usual',
      isRough: true,
    });
    const { states, extremes } = draft.solution.paths[0].on(this.mesh);
    let x = withinBounds(this.bounds, [
      ...Array.from(draft.solution.x),
      ...states.flatMap(toArray),
    ]);
    // A rate or an amount that changes sign early seldom comes back. Noise alone takes an amount's data below 0.
    const signs = [
      ...Array.from(draft.solution.x, Math.sign),
      ...extremes.flatMap(([least, greatest], j) => {
        const isAmount =
          system.phases[0].states[j].course !== undefined && least > -NOISE_SHARE * greatest;
        return Array.from(states[j], () => Number(isAmount));
      }),
    ];
    for (const penalty of PENALTIES) {
      const { lower, upper } = this.bounds;
      signs.forEach((sign, j) => {
        const kept = penalty === PENALTIES[0] && lower[j] < 0 && upper[j] > 0 ? sign : 0;
        [problem.lower[j], problem.upper[j]] = [kept > 0 ? 0 : lower[j], kept < 0 ? 0 : upper[j]];
      });
      x = yield* pausingWithin(problem.arena, this.stage(withinBounds(problem, x), draft, penalty));
    }
    return this.judge(x, draft);
  }

  /** On a mesh that should already suit the path. */
  *warmStartAt({ x }: Trial): Generator<undefined, WarmStart> {
    const { integrator, first, written } = this;
    const solution = this.solutionAt(x);
    const [units] = first.units;
    const test = yield* inspect(integrator, {
      solution,
      off: [],
      units,
      expected: units.map(() => 0),
      isFeasible: false,
    });
    return {
      x: x.slice(0, written.start.length),
      trajectories: recordsOf(refine(solution, [test], false)),
    };
  }

  private solutionAt(x: Float64Array): Solution {
    return this.transcription.solutionAt(toArray(x), this.written.parameters);
  }

  private *stage(
    from: Float64Array,
    draft: Draft,
    penalty: number,
  ): Generator<undefined, Float64Array> {
    const { lower, upper } = this.problem;
    const solver = (this.solver ??= new LevenbergMarquardt(this.problem, this.steps));
    const solution = this.solutionAt(from);
    const sizes = this.sizesOf(solution, draft);
    const scales = Float64Array.from([
      ...draft.scales.map((scale, j) =>
        Math.abs(from[j]) > SMALLEST_SHARE * scale ? Math.abs(from[j]) : scale,
      ),
      ...sizes.flatMap((ofState) => [
        ofState[0],
        ...ofState.flatMap((size) => WEIGHTS.map(() => size)),
      ]),
    ]);
    const start = from.map((value, j) => {
      const inwards = Number(value === lower[j]) - Number(value === upper[j]);
      return value + inwards * BOUND_CLEARANCE * Math.min(scales[j], upper[j] - lower[j]);
    });
    const descent = solver.descend(
      start,
      scales,
      this.weightsOf(solution, sizes, penalty),
      MOST_STEPS,
      ALWAYS_DUE,
    );
    for (let last = Infinity; !descent.next().done; last = solver.value) {
      if (solver.value < last && solver.value > (1 - LEAST_GAIN) * last) break;
      yield;
    }
    return solver.value < Infinity ? solver.x.slice() : from;
  }

  /** For each state and interval, what its errors count against. */
  private sizesOf({ paths: [path] }: Solution, { units: [units] }: Draft): number[][] {
    const { isRelative } = this.system.phases[0].trajectory;
    return path.extremes.map(([least, greatest], j) => {
      const range = greatest - least || units[j];
      const local = (k: number): number =>
        maximumNorm(path.states[j].subarray(k * STAGES, (k + 1) * STAGES + 1));
      return this.mesh.map((_, k) =>
        isRelative ? clamp(local(k), SMALLEST_SHARE * range, range) : range,
      );
    });
  }

  /** At a penalty of 1, missing a state by its size in every interval costs as much as explaining none of the data. */
  private weightsOf(solution: Solution, sizes: readonly number[][], penalty: number): Float64Array {
    const { problem, transcription, mesh } = this;
    const { equations } = this.integrator;
    const point = equations.load(solution);
    const weights = new Float64Array(problem.constraintCount).fill(1);
    const each = (penalty * this.variation) / (mesh.length * this.stack.observed.length);
    let row = 0;
    sizes.forEach((ofState, j) => {
      mesh.forEach(({ from, to }, k) => {
        solution.read(equations.phase, k, 0.5, point);
        equations.differentiate(point);
        const damping = 1 + equations.stiffness(j) * (to - from) * solution.paths[0].span.duration;
        for (const weight of WEIGHTS)
          weights[row++] =
            each * weight * (transcription.grids[0].units[j][k] / ofState[k] / damping) ** 2;
      });
      // The row of an initial value that is a formula.
      if (transcription.definition.constraints[row]?.hasTwoSides)
        weights[row++] = each / ofState[0] ** 2;
    });
    return weights;
  }

  /**
   * By the residuals that are left when each interval is integrated from its start, and by the gaps at its end. Small
   * defects alone may mislead, since the rates can magnify them.
   */
  private judge(x: Float64Array, draft: Draft): Trial {
    const { integrator, mesh, problem, stack, written } = this;
    const solution = this.solutionAt(x);
    const [path, sizes] = [solution.paths[0], this.sizesOf(solution, draft)];
    const stages = integrator.stages(integrator.equations.load(solution));
    const flown = x.slice();
    let gaps = 0;
    mesh.forEach((interval, k) => {
      stages.forEach((stage, i) => path.read(k, NODES[i], stage));
      integrator.setTimes(stages, interval, path.span);
      const tolerances = Float64Array.from(sizes, (ofState) => ROUGH_ERROR * ofState[k]);
      const isDone = integrator.step(
        stages,
        (interval.to - interval.from) * path.span.duration,
        tolerances,
      );
      path.states.forEach((values, j) => {
        gaps += isDone
          ? Math.min(1, ((stages[STAGES][j] - values[(k + 1) * STAGES]) / sizes[j][k]) ** 2)
          : 1;
        for (let i = 1; i <= STAGES && isDone; i++)
          flown[written.start.length + j * values.length + k * STAGES + i] = stages[i][j];
      });
    });
    const values = new Float64Array(problem.constraintCount);
    problem.constraints(flown, values);
    const residuals = values.subarray(-stack.rows.values.length);
    const changes = residuals.map((residual, row) => residual - (residuals[row - 1] ?? residual));
    const left = dot(residuals, residuals) / this.variation;
    // Durbin and Watson's statistic is 2 for noise, and near 0 for a curve.
    const isNoise = dot(changes, changes) >= dot(residuals, residuals) && gaps <= left;
    return {
      x,
      cost: left + gaps >= 0 ? left + gaps : Infinity,
      isNoise: isNoise || left + gaps <= ROUGH_ERROR,
    };
  }
}
