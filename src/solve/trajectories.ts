import { draftOf, refine, type Draft } from '../dynamics/draft.js';
import { Equations } from '../dynamics/equations.js';
import { guess, type Guess, type Start } from '../dynamics/guess.js';
import { inspect } from '../dynamics/inspection.js';
import { Integrator } from '../dynamics/integrator.js';
import { MOST_INTERVALS, NARROWEST } from '../dynamics/mesh.js';
import { Solution } from '../dynamics/solution.js';
import { System } from '../dynamics/system.js';
import { Transcription } from '../dynamics/transcription.js';
import { OptionError } from '../errors.js';
import { Clock } from '../local/clock.js';
import type { Iteration } from '../local/history.js';
import { isGlobal } from '../methods/global-method.js';
import type { ModelBuilder } from '../model/builder.js';
import type { ModelDefinition } from '../model/definition.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Result } from '../result/result.js';
import { TrajectoryResult, type Outcome } from '../result/trajectory-result.js';
import { decideTrajectories, KEPT_MESH_MARGIN, type MeshTest } from '../verdict/between-points.js';
import type { Compilations } from './compilation.js';
import { IS_STAGE, readOptions, type SolveOptions, type WarmStart } from './options.js';
import { solve } from './pipeline.js';
import { givenStart, tryRandomStarts } from './trajectory-starts.js';

/** Each round cuts an interval into several, so these reach the narrowest that rounding allows. */
const MOST_ROUNDS = 30;
/** A mesh that is too coarse can make a solve fail. After this many finer ones, the cause is another. */
const MOST_FAILURES = 4;

const systems: WeakMap<ModelDefinition, System> = new WeakMap();
/** A solve takes them out while it runs, since they hold its numbers. */
const idleIntegrators: WeakMap<Compilations, { system: System; integrators: Integrator[] }> = new WeakMap();

/** Solves a model with trajectories: on one mesh after another, until the verdict accepts what lies between the points. */
export function* solveTrajectories(
  model: ModelBuilder,
  compilations: Compilations,
  options: SolveOptions,
  slice: number,
): Generator<undefined, Result> {
  const { method, timeLimit, signal, starts, seed } = readOptions(options);
  if (isGlobal(method)) {
    throw new OptionError(
      `The method ${method.name} cannot solve a model with a trajectory, since a bound on one mesh proves nothing about the true path. Use another method, with starts.`,
    );
  }
  const clock = new Clock(timeLimit, signal, slice);
  const written = model.written();
  const system = systems.get(written.definition) ?? new System(written.definition, model.owner.trajectories);
  systems.set(written.definition, system);
  const idle = idleIntegrators.get(compilations);
  idleIntegrators.delete(compilations);
  const integrators = idle?.system === system ? idle.integrators : system.phases.map((phase) => new Integrator(new Equations(system, phase)));
  const search = new MeshSearch({ model, compilations, options, slice, clock, written, system, integrators });
  const first = yield* search.solveFrom(givenStart(system, written, options.warmStart), options.warmStart);
  const outcome = starts === undefined ? first : yield* tryRandomStarts(first, written, { starts, seed }, (start) => search.solveFrom(start));
  idleIntegrators.set(compilations, { system, integrators });
  const { history, steps, compile } = search;
  const total = clock.seconds;
  return new TrajectoryResult(outcome, written, { history, innerIterations: steps, seconds: { compile, solve: total - compile, total } });
}

interface Context {
  readonly model: ModelBuilder;
  readonly compilations: Compilations;
  readonly options: SolveOptions;
  readonly slice: number;
  readonly clock: Clock;
  readonly written: Snapshot;
  readonly system: System;
  readonly integrators: readonly Integrator[];
}

class MeshSearch {
  readonly history: Iteration[] = [];
  steps: number = 0;
  compile: number = 0;

  constructor(private readonly context: Context) {}

  /** Tries one guess after another, until one leads to an answer. */
  *solveFrom(start: Start, warmStart?: WarmStart): Generator<undefined, Outcome> {
    const { system, integrators, written } = this.context;
    const earlier = warmStart instanceof TrajectoryResult ? warmStart.outcome : undefined;
    let first = earlier && (yield* this.resume(earlier, start.x));
    if (first && !isFailure(first)) return first;
    const tried = new Set<number>();
    for (const kind of new Set([start.kind, 'usual', 'flown', 'held'] as const)) {
      const from = earlier ? { x: written.start } : start;
      const draft = (yield* this.pace(guess(system, integrators, written, { ...from, kind }))) ?? (yield* this.held(from));
      if (tried.has(draft.flown)) continue;
      tried.add(draft.flown);
      const outcome = yield* this.converge(draft, undefined, causeOf(draft));
      if (!isFailure(outcome)) return outcome;
      if (!first || (first.status === 'evaluation-error' && outcome.status !== first.status)) first = outcome;
    }
    return first as Outcome;
  }

  private *held(start: Omit<Start, 'kind'>): Generator<undefined, Guess> {
    const { system, integrators, written } = this.context;
    return yield* guess(system, integrators, written, { ...start, kind: 'held' });
  }

  /** Goes on from an earlier result's paths, if they are of these trajectories. */
  private *resume(earlier: Outcome, x: ArrayLike<number>): Generator<undefined, Outcome | undefined> {
    const { system, written } = this.context;
    const { paths, system: old } = earlier.solution;
    const isAlike =
      old.phases.length === system.phases.length &&
      old.phases.every(({ trajectory, signals }, p) => trajectory === system.phases[p].trajectory && signals.length === system.phases[p].signals.length);
    if (!isAlike) return undefined;
    const scales = Array.from(x, (_, j) => earlier.sizes.scales[j] ?? NaN);
    const draft = { ...earlier.sizes, scales, solution: new Solution(system, written.parameters, x, paths) };
    return yield* this.converge(draft, old === system ? earlier : undefined);
  }

  /** Solves, tests and refines. With `kept`, the first solve is on its mesh, which needs no compiling. */
  private *converge(first: Draft, kept: Outcome | undefined, cause: string = ''): Generator<undefined, Outcome> {
    const { system, written } = this.context;
    let draft = first;
    let transcription = kept?.transcription ?? new Transcription(system, draft);
    let warmStart: WarmStart | undefined = kept?.inner;
    for (let round = 0, failures = 0; ; round++) {
      const inner = yield* this.solveOn(transcription, warmStart);
      const solution = transcription.solutionAt(inner.x, written.parameters);
      const isSolved = inner.status === 'optimal';
      // A failure may come of an answer that only a coarse mesh allowed, so the next solve starts from the first guess.
      const next = isSolved ? draftOf(solution, written, draft) : first;
      const end = (tests: readonly MeshTest[], margin: number, why: string, finding: Pick<Result, 'status' | 'message' | 'isGlobal'> = inner): Outcome => ({
        ...decideTrajectories(finding, tests, margin, why),
        ...{ inner, transcription, solution, sizes: next },
      });
      if (!isSolved && !isFailure(inner) || inner.status === 'evaluation-error') return end([], 1, '');
      const isFeasible = inner.origin.violated.length === 0;
      const tests = yield* this.pace(this.test({ ...next, solution }, isFeasible));
      if (!tests) return end([], 1, '', this.interruption());
      const margin = kept && round === 0 && isSolved ? KEPT_MESH_MARGIN : 1;
      if (process.env.DBG) console.log('  round', round, solution.paths.map((p) => p.mesh.length).join(), inner.status, inner.objective, 'steps', inner.innerIterations, inner.seconds.compile.toFixed(3), inner.seconds.solve.toFixed(3), JSON.stringify(tests[0].worst), isSolved ? '' : inner.message);
      if (tests.every((test) => test.holds(margin))) return end(tests, margin, cause);

      const refined = refine(solution, tests, round === 0 && isSolved, next.solution);
      const limit = limitOf(refined, first.solution, round, (failures += Number(!isSolved)));
      if (limit) return end(tests, 1, `${cause || limit}`);
      const last = transcription;
      transcription = new Transcription(system, (draft = { ...next, solution: refined }));
      const { start } = transcription.snapshot(written);
      warmStart = isSolved ? { x: start, multipliers: transcription.multipliersFrom(last, inner.multipliers) } : undefined;
    }
  }

  private *solveOn(transcription: Transcription, warmStart: WarmStart | undefined): Generator<undefined, Result> {
    const { model, compilations, options, slice, clock, written } = this.context;
    const own = (iteration: Iteration, before: number): Iteration => ({
      ...iteration,
      iteration: before + iteration.iteration,
      x: iteration.x?.slice(0, written.start.length),
      multipliers: undefined,
    });
    const [{ length }, { onIteration, timeLimit = Infinity }] = [this.history, options];
    const inner = yield* solve(
      { owner: model.owner, written: () => transcription.snapshot(written) },
      compilations,
      {
        ...options,
        [IS_STAGE]: true,
        warmStart,
        starts: undefined,
        timeLimit: Math.max(0, timeLimit - clock.seconds),
        onIteration: onIteration && ((iteration): void => onIteration(own(iteration, length))),
      },
      slice,
    );
    for (const iteration of inner.history) this.history.push(own(iteration, length));
    this.steps += inner.innerIterations;
    this.compile += inner.seconds.compile;
    return inner;
  }

  private *test({ solution, units, expected }: Draft, isFeasible: boolean): Generator<undefined, MeshTest[]> {
    const { integrators, written } = this.context;
    const tests: MeshTest[] = [];
    for (const [p, integrator] of integrators.entries()) {
      tests.push(yield* inspect(integrator, { solution, off: written.off, units: units[p], expected: expected[p], isFeasible }));
    }
    return tests;
  }

  /** Runs work with the clock's pauses. Returns nothing if it had to stop. */
  private *pace<Value>(work: Generator<undefined, Value>): Generator<undefined, Value | undefined> {
    const { clock } = this.context;
    for (;;) {
      const { done, value } = work.next();
      if (done) return value;
      if (!clock.isDue()) continue;
      yield;
      if (clock.resume() && clock.isLate()) return undefined;
    }
  }

  private interruption(): Pick<Result, 'status' | 'message' | 'isGlobal'> {
    const status = this.context.clock.resume() ?? 'time-limit';
    const cause = status === 'aborted' ? 'The solve was aborted' : 'The time limit ran out';
    return { status, message: `${cause} before the path was checked between the points of its mesh.`, isGlobal: false };
  }
}

/** Whether another guess or a finer mesh might do better. */
function isFailure({ status }: Pick<Result, 'status'>): boolean {
  return status === 'stalled' || status === 'infeasible' || status === 'unbounded' || status === 'evaluation-error';
}

function causeOf({ blowUp }: Guess): string {
  if (blowUp === undefined) return '';
  return `From the starting values, the equations blow up or become undefined near the time ${Number(blowUp.toPrecision(6))}.`;
}

/** Why there will be no further round, if there will be none. */
function limitOf({ paths }: Solution, first: Solution, round: number, failures: number): string | undefined {
  if (paths.some(({ mesh }, p) => mesh.length > MOST_INTERVALS + first.paths[p].mesh.length)) {
    return `The mesh would grow by more than ${MOST_INTERVALS} intervals. Ask for less accuracy, or shorten the trajectory.`;
  }
  if (round >= MOST_ROUNDS || paths.some(({ mesh }) => mesh.some(({ from, to }) => to - from < NARROWEST))) {
    return 'A finer mesh does not help. Look for a blow-up there, or for a control that needs bounds.';
  }
  return failures > MOST_FAILURES ? 'No mesh gave an optimum. Try other starts for the states and controls.' : undefined;
}
