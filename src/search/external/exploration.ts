import { Variable } from '../../expression/symbols.js';
import { topologicalOrder } from '../../expression/traverse.js';
import { variableScales } from '../../external/measure.js';
import type { Visit } from '../../external/sites.js';
import { seededRandom } from '../../problem/random.js';
import { withinBounds } from '../../problem/vectors.js';
import type { BoxContext } from './context.js';
import { directSearch, type Cost } from './direct-search.js';
import type { Merit } from './merit.js';
import type { Region } from './subproblem.js';
import type { Surrogate } from './surrogate.js';

/** Comparing values alone gets nowhere in more variables than this. */
const MOST_VARIABLES = 100;
/** The lengths of the random moves that look beyond a flat spot, as shares of the scales. */
const PROBE_SIZES = [0.3, 3, 100];

/** Looks for a better point with no use of slopes, by moving the variables that feed the black boxes. */
export class Exploration {
  private best: Visit | undefined;

  constructor(
    private readonly context: BoxContext,
    private readonly surrogate: Surrogate,
    private readonly merit: Merit,
    private readonly region: Region,
    /** The least gain that counts. */
    private readonly resolution: number,
  ) {}

  *search(): Generator<undefined, Visit | undefined> {
    const variables = this.variablesIn(this.surrogate.models.map(({ free }) => free));
    if (variables.length === 0 || variables.length > MOST_VARIABLES) return undefined;
    yield* directSearch(this.costOver(variables), variables.length, 0, this.resolution);
    return this.best;
  }

  /** A few moves of all these inputs at once, since a product can be flat in each of them alone. */
  *probe(inputs: readonly number[][]): Generator<undefined, Visit | undefined> {
    const variables = this.variablesIn(inputs);
    if (variables.length === 0) return undefined;
    const [costOf, random] = [this.costOver(variables), seededRandom(1)];
    for (const size of PROBE_SIZES) {
      const move = Float64Array.from(variables, () => (size * (1 + random())) / 2);
      const costs = [yield* costOf(move), yield* costOf(move.map((change) => -change))];
      const isLevel = this.surrogate.outputs.some(
        ({ weight, isConstant }) => weight !== 0 && isConstant,
      );
      if (this.best || (!isLevel && costs.every((cost) => cost > this.resolution))) break;
    }
    return this.best;
  }

  /** Those that are free, under these varying inputs of each site. */
  private variablesIn(inputs: readonly (readonly number[])[]): number[] {
    const { sites, lower, upper } = this.context.problem;
    const roots = sites.all.flatMap((site, s) =>
      inputs[s].map((j) => site.inputs[site.varying[j]]),
    );
    return topologicalOrder(roots).flatMap((node) =>
      node instanceof Variable && lower[node.index] < upper[node.index] ? node.index : [],
    );
  }

  private costOver(variables: readonly number[]): Cost {
    const { problem } = this.context;
    const { here, models } = this.surrogate;
    const scales = variableScales(problem.snapshot, here.x);
    const freeCount = problem.lower.filter((end, j) => end < problem.upper[j]).length;
    const hasOthers = this.variablesIn(models.map(({ free }) => free)).length < freeCount;
    return (move) => {
      const x = here.x.slice();
      variables.forEach((j, v) => (x[j] += move[v] * scales[j]));
      return this.costAt(withinBounds(problem, x), hasOthers);
    };
  }

  /** The point is first made to meet the exact constraints, and then the variables that feed no box are chosen anew. */
  private *costAt(x: Float64Array, hasOthers: boolean): Generator<undefined, number> {
    const { context, surrogate, region } = this;
    const { problem, subproblem, projection, journal } = context;
    const projected = projection && (yield* projection.of(x, journal));
    if (projected && !projected.isFeasible) return Infinity;
    const visit = yield* problem.visit(projected ? Float64Array.from(projected.x) : x);
    if (!visit.isDefined) return Infinity;
    surrogate.centre(visit);
    const step = hasOthers
      ? yield* subproblem.solve(
          journal,
          visit,
          surrogate.models,
          { ...region, radius: 0 },
          undefined,
        )
      : undefined;
    surrogate.centre(surrogate.here);
    const completed = step ? yield* problem.visit(step.x) : visit;
    return Math.min(this.offer(visit), this.offer(completed));
  }

  private offer(visit: Visit): number {
    const { merit, region, surrogate, best, resolution } = this;
    const costOf = ({ roots }: Visit): number =>
      -merit.gain(surrogate.here.roots, roots, region.penalties);
    if (!visit.isDefined) return Infinity;
    if (costOf(visit) < (best ? costOf(best) : -resolution)) this.best = visit;
    merit.note(visit);
    return costOf(visit);
  }
}
