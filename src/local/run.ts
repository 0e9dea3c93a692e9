import { OptionError } from '../errors.js';
import type { Method, Step } from './method.js';
import { toArray } from '../problem/vectors.js';
import type { GivenFactors } from '../transform/scaling.js';
import type { Vocabulary } from '../vocabulary.js';
import { LARGEST_RECORDED_MODEL, type Iteration } from './history.js';
import type { Limit, Stop } from '../verdict/status.js';
import type { Clock } from './clock.js';
import type { Workspace } from './workspace.js';

/** Most smooth models are solved in fewer steps than this, so none is given up sooner. */
const FAIR_CHANCE = 50;

/** The options of `solve`, checked and with their defaults. */
export interface Settings {
  readonly method: Method;
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly timeLimit: number;
  readonly onIteration?: (iteration: Iteration) => void;
  readonly starts?: number;
  readonly seed: number;
  readonly vocabulary?: Vocabulary;
  readonly givenFactors?: GivenFactors;
  readonly isStage?: boolean;
}

/** Drives a method through one local solve, and reports each outer iteration. */
export class Run {
  /** The r of the last outer iteration. */
  lastR: number | undefined = undefined;
  private iterations: number = 0;
  private recordedSteps: number = 0;
  /** Why paced work was cut short. */
  private limit: Limit | undefined = undefined;

  constructor(
    readonly workspace: Workspace,
    readonly settings: Settings,
    readonly clock: Clock,
    private readonly report: (iteration: Iteration) => void,
    /** Whether the caller knows better what to do at x than to go on or restart. */
    readonly givesUpAt: (x: ArrayLike<number>) => boolean = (): boolean => false,
  ) {
    workspace.solver.begin(clock);
    workspace.steps.reset();
    workspace.iterate.form.scaling.given = settings.givenFactors;
  }

  /** Runs work that yields when the clock is due. Returns nothing if the solve has to stop first. */
  *pace<Value>(work: Generator<undefined, Value>): Generator<undefined, Value | undefined> {
    for (;;) {
      const { done, value } = work.next();
      if (done) return value;
      yield;
      this.limit = this.clock.resume();
      if (this.limit) return undefined;
    }
  }

  /** Iterates until there is a reason to stop, or `patience` steps are spent. */
  *follow(patience: number = Infinity): Generator<undefined, Stop> {
    const { workspace, clock } = this;
    const { method, maxIterations } = this.settings;
    const { iterate, monitor, solver, reviewer } = workspace;
    solver.restart(method.safeguards !== false);
    monitor.restart();
    reviewer.restart(workspace.activeSet.isGuessing);
    monitor.note(iterate.point.evaluation, iterate.gradient.problemMultipliers);
    const lastStep = workspace.steps.count + patience;
    const steps = method.iterate(workspace);
    if (typeof steps?.next !== 'function' || Symbol.asyncIterator in steps) {
      throw new OptionError(
        `The iterate of the method ${method.name} must be a generator, and not an async one.`,
      );
    }
    while (this.iterations < maxIterations) {
      if (clock.isDue()) {
        yield;
        const reason = clock.resume();
        if (reason) {
          monitor.note(iterate.point.evaluation, iterate.gradient.problemMultipliers);
          return monitor.interrupt(reason);
        }
      }
      const { done, value: step } = steps.next();
      if (done || step) solver.checkAllStarted();
      if (done) return monitor.conclude();
      if (!step) continue;
      if (typeof step === 'object' && 'next' in step) {
        throw new OptionError(`The method ${method.name} yields a generator. Run it with yield*.`);
      }
      iterate.updateGradient();
      const stop = yield* this.pace(reviewer.review(clock));
      if (this.limit) return monitor.interrupt(this.limit);
      this.record(step);
      if (stop) return stop;
      const { count } = workspace.steps;
      if (count > lastStep) return monitor.conclude();
      if (count > FAIR_CHANCE && this.givesUpAt(iterate.point.evaluation.x))
        return monitor.conclude();
    }
    return monitor.interrupt('iteration-limit');
  }

  private record({ r, t, s }: Step): void {
    const { iterate, monitor, steps } = this.workspace;
    const { evaluation } = iterate.point;
    const isSmall = iterate.form.n + iterate.form.m <= LARGEST_RECORDED_MODEL;
    const iteration: Iteration = {
      iteration: ++this.iterations,
      objective: evaluation.objective,
      infeasibility: monitor.test.residuals.infeasibility,
      kkt: monitor.test.residuals.kkt,
      r,
      t,
      s,
      innerIterations: steps.count - this.recordedSteps,
      x: isSmall ? toArray(evaluation.x) : undefined,
      multipliers: isSmall ? toArray(iterate.gradient.problemMultipliers) : undefined,
    };
    this.recordedSteps = steps.count;
    this.lastR = r;
    this.report(iteration);
  }
}
