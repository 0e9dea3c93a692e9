import { Interruption } from '../../external/calls.js';
import { localModelsAt, variableScales } from '../../external/measure.js';
import type { BoxedProblem } from '../../external/problem.js';
import type { Visit } from '../../external/sites.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { seededRandom } from '../../problem/random.js';
import { withinBounds } from '../../problem/vectors.js';
import { decideWithNoise } from '../../verdict/noise.js';
import { isStuck, type Stop } from '../../verdict/status.js';
import type { Journal } from '../continuous/journal.js';
import { ContinuousSolver } from '../continuous/solver.js';
import { isBetter } from '../multistart/ranking.js';
import type { LocalSolution } from '../solution.js';
import type { BoxContext } from './context.js';
import { Projection } from './projection.js';
import { Subproblem } from './subproblem.js';
import { TrustRegion } from './trust-region.js';
import { followValley } from './valley.js';

/** A cold start that finds no feasible point is followed by this many shaken ones. */
const RESTARTS = 2;
/** A start where the model is undefined moves this share of the scales, away from the nearer bound. */
const NUDGE = 0.01;

/** Solves a model with black boxes locally. To every other search, it is a continuous solver like any. */
export class BoxSolver extends ContinuousSolver {
  private readonly subproblem: Subproblem;
  private readonly projection: Projection | undefined;

  constructor(override readonly problem: BoxedProblem) {
    super(problem);
    const { boxRows } = (this.subproblem = new Subproblem(problem));
    const hasExactRows = boxRows.length + problem.snapshot.off.length < problem.constraintCount;
    this.projection = hasExactRows ? new Projection(problem, boxRows) : undefined;
  }

  override *solve(journal: Journal, start: StartingPoint): Generator<undefined, LocalSolution> {
    const { problem, subproblem, projection } = this;
    const context = { problem, subproblem, projection, journal };
    const x = withinBounds(problem, start.x);
    const scales = variableScales(problem.snapshot, x);
    const moved = (shareOf: (j: number) => number): Float64Array =>
      withinBounds(
        problem,
        x.map((value, j) => value + shareOf(j) * scales[j]),
      );
    let best = yield* solveFrom(context, x, start);
    if (best.status === 'evaluation-error' && journal.settings.maxIterations > 0) {
      const inwards = moved((j) =>
        problem.upper[j] - x[j] < x[j] - problem.lower[j] ? -NUDGE : NUDGE,
      );
      const found = yield* solveFrom(context, inwards, start);
      if (found.status !== 'evaluation-error') best = found;
    }
    const random = seededRandom(journal.settings.seed);
    for (let tried = 0; tried < RESTARTS && !start.state; tried++) {
      if (best.isFeasible || best.isProved || !isStuck(best.status)) break;
      const shaken = moved(() => 2 * random() - 1);
      const found = yield* solveFrom(context, shaken, start);
      const isComparable = found.isFeasible || found.status === best.status;
      if (isComparable && isBetter(found, best, problem.sense)) best = found;
      else if (!isStuck(found.status) && found.status !== 'evaluation-error') break;
    }
    return best;
  }
}

function* solveFrom(
  context: BoxContext,
  from: Float64Array,
  { state }: StartingPoint,
  isLeap: boolean = false,
): Generator<undefined, LocalSolution> {
  const { problem, projection, journal } = context;
  const mayMove = projection && journal.settings.maxIterations > 0;
  const projected = mayMove ? yield* projection.of(from, journal) : undefined;
  const x = projected ? Float64Array.from(projected.x) : from;
  let visit: Visit;
  try {
    visit = yield* problem.visit(x);
  } catch (error) {
    if (error instanceof Interruption) return unsolved(context, x, error.limit);
    throw error;
  }
  if (!visit.isDefined) {
    problem.publish(x, localModelsAt(problem.sites, problem.snapshot, visit));
    return unsolved(
      context,
      x,
      'evaluation-error',
      problem.undefinedBox(visit) ?? problem.explainUndefined(x),
    );
  }
  const search = new TrustRegion(context, visit);
  if (!projected || projected.isFeasible) {
    const found = yield* search.solve(state);
    if (isLeap) return found;
    return yield* followValley(problem, search, found, (ahead) =>
      solveFrom(context, ahead, found, true),
    );
  }
  // What the verdict found of some constraints holds for the model that has them all.
  const { status, message, isProved } = projected;
  return { ...search.conclude('stalled'), status, message, isProved };
}

function unsolved(
  { problem, journal }: BoxContext,
  x: Float64Array,
  stop: Stop,
  cause?: string,
): LocalSolution {
  const variables = variableScales(problem.snapshot, x);
  const units = { variables, rows: problem.startMultipliers.map(() => 1), objective: 1 };
  const proposal = { stop, x, multipliers: problem.startMultipliers, units, cause };
  const found = decideWithNoise(problem, proposal, undefined, journal.settings.vocabulary);
  return { ...found, state: { ...NEAR_A_SOLUTION, isSound: false } };
}
