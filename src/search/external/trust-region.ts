import { Interruption } from '../../external/calls.js';
import type { Visit } from '../../external/sites.js';
import type { SolverState } from '../../local/start/warm-start.js';
import { NO_BOUND } from '../../problem/problem.js';
import { isSame, maximumNorm } from '../../problem/vectors.js';
import { isStationary, negligibleGain, variationOf } from '../../verdict/noise.js';
import type { Stop } from '../../verdict/status.js';
import { NOISE_MARGIN } from '../../verdict/tolerances.js';
import type { LocalSolution } from '../solution.js';
import { assess, type Assessment } from './assessment.js';
import type { BoxContext } from './context.js';
import { Exploration } from './exploration.js';
import { Merit } from './merit.js';
import { Reporter } from './reporter.js';
import { Steering } from './steering.js';
import type { Step } from './subproblem.js';
import { Surrogate } from './surrogate.js';

/** Radii are shares of the inputs' scales. After the models have been refined, the radius is at least the second. */
const FIRST_RADIUS = 0.7;
const RENEWED_RADIUS = 0.1;
const LARGEST_RADIUS = 10;
const SMALLEST_RADIUS = 1e-10;
/** Ratios of the actual gain to the predicted one. Below the last, the trial point says nothing of the centre. */
const UNDERRATED = 1.2;
const GOOD = 0.7;
const POOR = 0.25;
const ACCEPTABLE = 0.01;
const WILD = -1e3;
/** After a rejected step. The first try after it is a second-order correction, which needs nearly as much room. */
const SHRINKING = { first: 0.7, again: 0.5, wild: 0.25 };
/** A step that takes this share of the radius was cut short by it. */
const ON_EDGE = 0.9;
/** A good step is lengthened this often before the next gradient, while that promises this share more. */
const MOST_EXTENSIONS = 6;
const WORTH_EXTENDING = 0.03;
/** After this many steps in a row that gain nothing measurable, the search is stuck. */
const MOST_IDLE_STEPS = 3;

/** A last step longer than this, with this share of its gain in doubt, may be on the floor of a valley. */
const LONG_STEP = 1e-5;
const DOUBTFUL_SHARE = 0.3;
/** An input with less than this share of the objective's variation may be on a plateau. */
const FAINT = 1e-6;

const RUNS_OFF =
  'the objective keeps improving as the variables run off. Look for a missing bound or constraint, or a wrong sign';

/** A step with what the models say of it. */
interface Candidate extends Assessment {
  readonly step: Step;
  readonly predicted: number;
  readonly noise: number;
  /** The least gain that counts. */
  readonly resolution: number;
}

/** A trust-region search, each of whose steps solves the whole model with a quadratic in place of each black box. */
export class TrustRegion {
  /** The points that it has moved to. */
  readonly path: Float64Array[] = [];
  private readonly surrogate: Surrogate;
  private readonly merit: Merit;
  private readonly steering: Steering;
  private readonly reporter: Reporter;
  private radius: number = FIRST_RADIUS;
  private latest: Candidate | undefined;
  private idleSteps: number = 0;
  /** Whether a search without slopes has been made since the last real progress. */
  private hasExplored: boolean = false;

  constructor(
    private readonly context: BoxContext,
    start: Visit,
  ) {
    const { problem, subproblem, journal } = context;
    this.surrogate = new Surrogate(problem, subproblem, start);
    this.merit = new Merit(problem, subproblem.boxRows, this.surrogate);
    this.steering = new Steering(problem, subproblem, this.surrogate, this.merit, journal);
    this.reporter = new Reporter(context, this.surrogate, this.merit);
  }

  *solve(state: SolverState | undefined): Generator<undefined, LocalSolution> {
    const { maxIterations } = this.context.journal.settings;
    const { surrogate, reporter } = this;
    try {
      if (maxIterations > 0) yield* surrogate.begin(state?.curvatures);
      if (surrogate.isBlind) return this.conclude('stalled', reporter.causeOfStall());
      while (reporter.iterations < maxIterations) {
        const outcome = yield* this.iterate();
        if (typeof outcome === 'object') return outcome;
        if (maximumNorm(surrogate.here.x) > NO_BOUND || this.latest?.step.isUnbounded)
          return this.conclude('stalled', RUNS_OFF);
        if (outcome === 'stuck' && !(yield* this.recover()))
          return this.conclude('stalled', reporter.causeOfStall());
      }
      return this.conclude('iteration-limit');
    } catch (error) {
      if (error instanceof Interruption) return this.conclude(error.limit);
      throw error;
    }
  }

  /** The least gain that counts, if it is noise that sets it. */
  get hiddenGain(): number | undefined {
    const { noise, resolution } = this.latest ?? {};
    return noise === resolution ? noise : undefined;
  }

  /** The ending at the best point so far. */
  conclude(stop: Stop, cause?: string): LocalSolution {
    return this.reporter.decide(this.merit.best, this.latest?.step, { stop, cause });
  }

  /** Tries one step, and takes it or shrinks the region. */
  private *iterate(): Generator<undefined, LocalSolution | 'going' | 'stuck'> {
    const { surrogate } = this;
    const candidate = yield* this.propose();
    if (!candidate) return (this.radius *= SHRINKING.wild) < SMALLEST_RADIUS ? 'stuck' : 'going';
    const { step, predicted, resolution, evidence, length, doubt } = candidate;
    const isSettled = predicted <= resolution;
    const isFinal = isSettled && isStationary(evidence);
    // A bent model has its minimum near the centre whatever the slopes are.
    if (isFinal && surrogate.isBent) return 'stuck';
    if (isFinal && (yield* this.lookCloser(candidate))) return 'going';
    const { trial, actual, ratio } = yield* this.attempt(candidate);
    const isTrusted = ratio > POOR || surrogate.isRefined || step.isElastic;
    if (isFinal && isTrusted && Math.abs(actual) <= NOISE_MARGIN * resolution) {
      const found = this.reporter.decide(trial, step, { stop: 'stalled', evidence });
      if (found.status !== 'stalled') {
        this.reporter.record(trial, step, evidence);
        return found;
      }
    }
    // A step that neither gains nor loses still teaches the quasi-Newton update.
    const isHarmless = isSettled && !surrogate.isBent && actual >= -resolution;
    if ((ratio >= ACCEPTABLE || isHarmless) && !isSame(trial.x, surrogate.here.x)) {
      if (ratio < POOR && !isSettled) this.radius = Math.max(length / 2, this.radius / 10);
      const taken = yield* this.extend(trial, candidate, ratio);
      yield* this.moveTo(taken, actual > resolution);
      return this.idleSteps > MOST_IDLE_STEPS ? 'stuck' : 'going';
    }
    const shrinking = SHRINKING[ratio < WILD ? 'wild' : surrogate.isBent ? 'again' : 'first'];
    this.radius = shrinking * Math.min(this.radius, length);
    if (ratio >= WILD) surrogate.bend(trial);
    const isLost = predicted <= resolution || (predicted <= doubt && !surrogate.isMeasured);
    return isLost || !(this.radius >= SMALLEST_RADIUS) ? 'stuck' : 'going';
  }

  private *propose(): Generator<undefined, Candidate | undefined> {
    const { surrogate, merit, steering } = this;
    const { problem, subproblem, journal } = this.context;
    const step = yield* steering.propose(this.radius);
    yield* problem.pause();
    if (!step) return undefined;
    const leastViolation = step.isElastic && steering.isStiffest ? merit.violation(step.roots) : 0;
    const assessment = assess(problem, subproblem, surrogate, step, leastViolation);
    const { evidence } = assessment;
    const noise = merit.noiseOf(step);
    const wanted = journal.settings.tolerance * variationOf(evidence);
    const resolution = Math.max(noise, wanted, negligibleGain(evidence));
    const predicted = merit.gain(surrogate.here.roots, step.roots);
    return (this.latest = { ...assessment, step, predicted, noise, resolution });
  }

  /** The noise is added to both gains, as Sun and Nocedal do, so that it alone cannot reject a step. */
  private *attempt({
    step,
    predicted,
    noise,
  }: Candidate): Generator<undefined, { trial: Visit; actual: number; ratio: number }> {
    const trial = yield* this.context.problem.visit(step.x);
    this.merit.note(trial);
    if (!trial.isDefined) this.reporter.undefinedAt = trial;
    const actual = trial.isDefined
      ? this.merit.gain(this.surrogate.here.roots, trial.roots)
      : -Infinity;
    return { trial, actual, ratio: (actual + noise) / (Math.max(0, predicted) + noise) || 0 };
  }

  /** A longer step costs one call, and a gradient one for each input. So the region grows at once for as long as that pays. */
  private *extend(
    first: Visit,
    candidate: Candidate,
    firstRatio: number,
  ): Generator<undefined, Visit> {
    const { merit, surrogate } = this;
    let [best, { length }, ratio] = [first, candidate, firstRatio];
    for (let count = 0; ; count++) {
      const { radius } = this;
      if (ratio > GOOD) this.radius = Math.max(radius, Math.min(2 * length, LARGEST_RADIUS));
      const isShort = ratio > UNDERRATED || (ratio > GOOD && length > ON_EDGE * radius);
      if (count === MOST_EXTENSIONS || !isShort || candidate.predicted <= candidate.resolution)
        return best;
      surrogate.bend(best);
      const longer = yield* this.propose();
      if (!longer || merit.gain(best.roots, longer.step.roots) < WORTH_EXTENDING * longer.predicted)
        return best;
      const attempt = yield* this.attempt(longer);
      if (!attempt.trial.isDefined || merit.gain(best.roots, attempt.trial.roots) <= 0) {
        this.radius = radius;
        return best;
      }
      [best, length, ratio] = [attempt.trial, longer.length, attempt.ratio];
    }
  }

  private *moveTo(visit: Visit, isProgress: boolean): Generator<undefined, void> {
    this.idleSteps = isProgress ? 0 : this.idleSteps + 1;
    if (isProgress) this.hasExplored = false;
    const { step, evidence } = this.latest as Candidate;
    this.reporter.record(visit, step, evidence);
    this.path.push(visit.x);
    yield* this.surrogate.moveTo(visit, isProgress);
  }

  /** Before a claim. Returns whether it has changed the models or the point. */
  private *lookCloser({
    step,
    length,
    doubt,
    predicted,
  }: Candidate): Generator<undefined, boolean> {
    const { surrogate } = this;
    const isDoubtful = length > LONG_STEP && doubt > DOUBTFUL_SHARE * predicted && predicted > 0;
    if (yield* surrogate.lookCloser(step, isDoubtful)) return this.renewRadius();
    const lower = yield* this.exploration().probe(surrogate.idleInputs(step, undefined, FAINT));
    if (lower) return yield* this.jumpTo(lower);
    // The probes may have shown steps in an output that had seemed constant.
    return (surrogate.isStepped || surrogate.isFlat) && (yield* this.explore());
  }

  /** Returns false if nothing is left to try. */
  private *recover(): Generator<undefined, boolean> {
    this.idleSteps = 0;
    if (yield* this.surrogate.refine()) return this.renewRadius();
    return this.latest !== undefined && (yield* this.explore());
  }

  private *explore(): Generator<undefined, boolean> {
    if (this.hasExplored) return false;
    this.hasExplored = true;
    const lower = yield* this.exploration().search();
    return lower !== undefined && (yield* this.jumpTo(lower));
  }

  private *jumpTo(visit: Visit): Generator<undefined, true> {
    yield* this.moveTo(visit, true);
    return this.renewRadius();
  }

  private exploration(): Exploration {
    const { step, resolution, evidence } = this.latest as Candidate;
    // Rounded values do not scatter, so the least step down is a real one.
    const least = this.surrogate.isStepped ? negligibleGain(evidence) : resolution;
    return new Exploration(this.context, this.surrogate, this.merit, step.region, least);
  }

  /** Returns true, for callers that report a change. */
  private renewRadius(): true {
    this.radius = this.surrogate.models.reduce(
      (radius, model) =>
        Math.max(radius, ...model.free.map((j) => model.shortestSteps[j] / model.scale(j))),
      Math.max(this.radius, RENEWED_RADIUS),
    );
    return true;
  }
}
