import { draftOf, refine, type Draft } from '../dynamics/draft.js';
import type { Guess, Start } from '../dynamics/guess.js';
import { Guesses } from '../dynamics/guesses.js';
import { inspect } from '../dynamics/inspection.js';
import type { Integrator } from '../dynamics/integrator.js';
import { movingJump } from '../dynamics/jumps.js';
import { MOST_INTERVALS, NARROWEST } from '../dynamics/mesh.js';
import { Solution } from '../dynamics/solution.js';
import type { System } from '../dynamics/system.js';
import { Transcription } from '../dynamics/transcription.js';
import type { Clock } from '../local/clock.js';
import type { Iteration } from '../local/history.js';
import type { ModelBuilder } from '../model/builder.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Result } from '../result/result.js';
import { TrajectoryResult, type Outcome } from '../result/trajectory-result.js';
import { decideTrajectories, type MeshFinding, type MeshTest } from '../verdict/between-points.js';
import { isStuck } from '../verdict/status.js';
import type { Compilations } from './compilation.js';
import { IS_STAGE, type InternalOptions, type SolveOptions, type WarmStart } from './options.js';
import { solve } from './pipeline.js';

/** Each round cuts an interval into several, so these reach the narrowest that rounding allows. */
const MOST_ROUNDS = 30;
/** A mesh that is too coarse can make a solve fail. After this many finer ones, the cause is another. */
const MOST_FAILURES = 4;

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

/** Solves on one mesh after another, until the verdict accepts what lies between the points. */
export class MeshSearch {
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
    const guesses = new Guesses(
      system,
      integrators,
      written,
      earlier ? { x: written.start, kind: 'usual' } : start,
    );
    for (let draft = yield* this.next(guesses); draft; draft = yield* this.next(guesses)) {
      const outcome = yield* this.converge(draft);
      if (!isFailure(outcome) || (outcome.status === 'infeasible' && outcome.inner.isGlobal))
        return outcome;
      if (!first || (first.status === 'evaluation-error' && outcome.status !== first.status))
        first = outcome;
    }
    return first as Outcome;
  }

  /** Once time is up, a guess that needs no flight lets the solve report that. */
  private *next(guesses: Guesses): Generator<undefined, Guess | undefined> {
    const found = yield* this.pace(guesses.next());
    return found ? found.guess : yield* guesses.of('held');
  }

  /** Goes on from an earlier result's paths, if they are of these trajectories. */
  private *resume(
    earlier: Outcome,
    x: ArrayLike<number>,
  ): Generator<undefined, Outcome | undefined> {
    const { system, written } = this.context;
    const { paths, system: old } = earlier.solution;
    const isAlike =
      old.phases.length === system.phases.length &&
      old.phases.every(
        ({ trajectory, signals }, p) =>
          trajectory === system.phases[p].trajectory &&
          signals.length === system.phases[p].signals.length,
      );
    if (!isAlike) return undefined;
    const scales = Array.from(x, (_, j) => earlier.sizes.scales[j] ?? NaN);
    const draft = {
      ...earlier.sizes,
      scales,
      solution: new Solution(system, written.parameters, x, paths),
    };
    return yield* this.converge(draft, old === system ? earlier : undefined);
  }

  /** Solves, tests and refines. With `kept`, the first solve is on its mesh, which needs no compiling. */
  private *converge(first: Draft & Partial<Guess>, kept?: Outcome): Generator<undefined, Outcome> {
    const { system, written } = this.context;
    let draft: Draft = first;
    let transcription = kept?.transcription ?? new Transcription(system, draft);
    let warmStart: WarmStart | undefined = kept?.inner;
    for (let round = 0, failures = 0; ; round++) {
      const inner = yield* this.solveOn(transcription, warmStart);
      const solution = transcription.solutionAt(inner.x, written.parameters);
      const isSolved = inner.status === 'optimal';
      // A failure may come of an answer that only a coarse mesh allowed, so the next solve starts from the first guess.
      draft = isSolved ? draftOf(solution, written, draft) : first;
      const violated = inner.origin.violated.map(
        (i) => transcription.definition.constraints[i].name,
      );
      const jump = isSolved ? movingJump(solution, written) : undefined;
      const end = (
        finding: MeshFinding,
        tests: readonly MeshTest[] = [],
        limit?: string,
      ): Outcome => ({
        ...decideTrajectories(finding, tests, { violated, blowUp: first.blowUp, jump, limit }),
        ...{
          inner,
          transcription,
          solution,
          sizes: { scales: draft.scales, units: draft.units, expected: draft.expected },
        },
      });
      if (isSolved ? jump !== undefined : !dependsOnMesh(inner)) return end(inner);
      const isKept = kept !== undefined && round === 0 && isSolved;
      const tests = yield* this.pace(
        this.test({ ...draft, solution }, violated.length === 0, isKept),
      );
      if (!tests) return end(this.interruption());
      if (tests.every(({ holds }) => holds)) return end(inner, tests);

      const refined = refine(solution, tests, round === 0 && isSolved, draft.solution);
      const limit = limitOf(refined, first.solution, round, (failures += Number(!isSolved)));
      if (limit) return end(inner, tests, limit);
      const last = transcription;
      transcription = new Transcription(system, { ...draft, solution: refined });
      warmStart = isSolved ? transcription.warmStartFrom(last, inner.multipliers) : undefined;
    }
  }

  private *solveOn(
    transcription: Transcription,
    warmStart: WarmStart | undefined,
  ): Generator<undefined, Result> {
    const { model, compilations, options, slice, clock, written } = this.context;
    const own = (iteration: Iteration, before: number): Iteration => ({
      ...iteration,
      iteration: before + iteration.iteration,
      x: iteration.x?.slice(0, written.start.length),
      multipliers: undefined,
    });
    const [{ length }, { onIteration, timeLimit = Infinity }] = [this.history, options];
    const stage: InternalOptions = {
      ...options,
      [IS_STAGE]: true,
      warmStart,
      starts: undefined,
      timeLimit: Math.max(0, timeLimit - clock.seconds),
      onIteration: onIteration && ((iteration): void => onIteration(own(iteration, length))),
    };
    const collocated = {
      owner: model.owner,
      written: (): Snapshot => transcription.snapshot(written),
    };
    const inner = yield* solve(collocated, compilations, stage, slice);
    for (const iteration of inner.history) this.history.push(own(iteration, length));
    this.steps += inner.innerIterations;
    this.compile += inner.seconds.compile;
    return inner;
  }

  private *test(
    { solution, units, expected }: Draft,
    isFeasible: boolean,
    isKept: boolean,
  ): Generator<undefined, MeshTest[]> {
    const { integrators, written } = this.context;
    const tests: MeshTest[] = [];
    for (const [p, integrator] of integrators.entries()) {
      tests.push(
        yield* inspect(integrator, {
          solution,
          off: written.off,
          units: units[p],
          expected: expected[p],
          isFeasible,
          isKept,
        }),
      );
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

  private interruption(): MeshFinding {
    const status = this.context.clock.resume() ?? 'time-limit';
    const cause = status === 'aborted' ? 'The solve was aborted' : 'The time limit ran out';
    return {
      status,
      message: `${cause} before the path was checked between the points of its mesh.`,
      isGlobal: false,
    };
  }
}

function dependsOnMesh({ status }: MeshFinding): boolean {
  return status === 'stalled' || status === 'infeasible' || status === 'unbounded';
}

/** Whether another guess might do better. */
function isFailure({ status }: MeshFinding): boolean {
  return isStuck(status) || status === 'evaluation-error';
}

/** Why there will be no further round, if there will be none. */
function limitOf(
  { paths }: Solution,
  first: Solution,
  round: number,
  failures: number,
): string | undefined {
  if (paths.some(({ mesh }, p) => mesh.length > MOST_INTERVALS + first.paths[p].mesh.length)) {
    return `The mesh would grow by more than ${MOST_INTERVALS} intervals. Ask for less accuracy, or shorten the trajectory.`;
  }
  if (
    round >= MOST_ROUNDS ||
    paths.some(({ mesh }) => mesh.some(({ from, to }) => to - from < NARROWEST))
  ) {
    return 'A finer mesh does not help. Look for a blow-up there, or for a control that needs bounds.';
  }
  return failures > MOST_FAILURES
    ? 'No mesh gave an optimum. Try other starts for the states and controls.'
    : undefined;
}
