import { compile, type CompiledProblem } from '../../compile/compile.js';
import type { Expression } from '../../expression/expression.js';
import { findBlackBox } from '../../expression/external.js';
import { sum } from '../../expression/reductions.js';
import { Datum } from '../../expression/rows.js';
import { Variable } from '../../expression/symbols.js';
import type { LocalModel } from '../../external/local-model.js';
import type { BoxedProblem } from '../../external/problem.js';
import { placeOfValue, type Visit } from '../../external/sites.js';
import type { Iteration } from '../../local/history.js';
import { NEAR_A_SOLUTION } from '../../local/start/warm-start.js';
import { rootsOf, withRoots } from '../../model/definition.js';
import { withoutOffRows } from '../../model/snapshot.js';
import { Evaluation } from '../../problem/evaluation.js';
import { absoluteDot, join, maximumNorm, withinBounds } from '../../problem/vectors.js';
import { Journal } from '../continuous/journal.js';
import { ContinuousSolver } from '../continuous/solver.js';

/** A subproblem that has not converged by now gives its best point. */
const MOST_ITERATIONS = 40;
/** A constraint is given up once its multiplier is this share of its price. */
const AT_PRICE = 0.99;
/** A looser tolerance of the user's is for the calls, and would leave the local model's own verdict in doubt. */
const LOOSEST_TOLERANCE = 1e-8;

/** For a solve that costs no call, and that the user's history does not show. */
export function innerJournal(problem: CompiledProblem, { settings, clock }: Journal): Journal {
  const tolerance = Math.min(settings.tolerance, LOOSEST_TOLERANCE);
  const own = { maxIterations: MOST_ITERATIONS, tolerance, onIteration: undefined };
  return new Journal(problem, { ...settings, ...own }, clock);
}

/** One expression that feeds black boxes, with each place where it does. */
export interface Input {
  readonly expression: Expression;
  readonly places: { readonly site: number; readonly j: number }[];
  /** The variable that it is, or else the row that keeps it within the trust region. */
  readonly variable: number | undefined;
  readonly row: number;
}

export interface Region {
  /** As a share of each input's scale. */
  readonly radius: number;
  /** The price of each constraint's violation, and the weight of the squared distance from the centre. */
  readonly penalties: Float64Array;
  readonly proximity: number;
}

/** The solution of one subproblem. */
export interface Step {
  readonly x: Float64Array;
  readonly isOptimal: boolean;
  readonly isUnbounded: boolean;
  /** The constraints and then the objective, as the local models have them. */
  readonly roots: Float64Array;
  readonly multipliers: Float64Array;
  /** The derivatives of the Lagrangian in the variables, and in the boxes' outputs. */
  readonly boundMultipliers: number[];
  readonly weights: number[];
  /** For each input, the multiplier of the trust region. */
  readonly pressures: number[];
  /** Whether a constraint is left violated. */
  readonly isElastic: boolean;
  readonly region: Region;
  /** The method's last outer iteration. */
  readonly last: Iteration | undefined;
}

/**
 * The model with a quadratic for each black box, within a trust region on the boxes' inputs. All else is
 * exact. A constraint on a box may be violated at a price, as in Fletcher's Sℓ₁QP. Each output's value is a
 * fixed variable, whose multiplier is the Lagrangian's slope in that output.
 */
export class Subproblem {
  readonly inputs: Input[] = [];
  /** The constraints that read a black box. */
  readonly boxRows: number[];
  private readonly elastics: { readonly row: number; readonly sign: number }[] = [];
  private readonly problem: CompiledProblem;
  private readonly solver: ContinuousSolver;
  private readonly at: Evaluation;

  constructor(private readonly boxed: BoxedProblem) {
    const { sites, offsets, snapshot, constraintCount: m } = boxed;
    const { definition } = withoutOffRows(snapshot);
    const owner = definition.variables[0]?.owner ?? {};
    const variables = [...definition.variables];
    const addVariable = (): Variable =>
      variables[variables.push(new Variable(owner, variables.length, '', 0, 0, Infinity)) - 1];
    const values = new Map(
      sites.all.flatMap((site, s) =>
        site.used.map((_, k) => [offsets[s] + placeOfValue(site, k), addVariable()]),
      ),
    );
    const first = snapshot.parameters.length;
    let parameterCount = first + offsets[offsets.length - 1];
    const addParameter = (): Datum => new Datum(owner, parameterCount++, '', 0);
    const { roots, inputs } = sites.expand(
      (s, place) =>
        values.get(offsets[s] + place) ?? new Datum(owner, first + offsets[s] + place, '', 0),
    );

    const written = rootsOf(definition);
    this.boxRows = [...definition.constraints.keys()].filter((i) =>
      findBlackBox(() => [written[i]]),
    );
    const costs: Expression[] = [];
    for (const row of this.boxRows) {
      const { lower, upper } = definition.constraints[row];
      for (const sign of [lower === -Infinity ? [] : 1, upper === Infinity ? [] : -1].flat()) {
        const elastic = addVariable();
        roots[row] = roots[row].add(elastic.mul(sign));
        costs.push(addParameter().mul(elastic));
        this.elastics.push({ row, sign });
      }
    }
    const constraints = [...withRoots(definition, roots).constraints];
    const known = new Map<Expression, Input>();
    inputs.forEach((expressions, site) =>
      expressions.forEach((expression, j) => {
        if (!known.has(expression)) {
          const variable = expression instanceof Variable ? expression.index : undefined;
          const input = { expression, places: [], variable, row: constraints.length };
          this.inputs.push(input);
          known.set(expression, input);
          const [centre, weight, lower, upper] = Array.from({ length: 4 }, addParameter);
          costs.push(weight.mul(expression.sub(centre).pow(2)));
          if (variable === undefined)
            constraints.push({
              name: 'trust region',
              body: expression,
              lower,
              upper,
              startMultiplier: 0,
            });
        }
        known.get(expression)?.places.push({ site, j });
      }),
    );
    const objective = roots[m].add(sum(costs).mul(boxed.sense));
    const added = new Float64Array(variables.length - boxed.variableCount);
    this.problem = compile({
      definition: { ...definition, variables, constraints, objective },
      parameters: join(snapshot.parameters, new Float64Array(parameterCount - first)),
      start: join(snapshot.start, added),
      lower: join(snapshot.lower, added),
      upper: join(snapshot.upper, added),
      scales: join(
        snapshot.scales,
        added.map(() => NaN),
      ),
      off: [],
      integers: [],
    });
    this.solver = new ContinuousSolver(this.problem);
    this.at = new Evaluation(this.problem);
  }

  /** By how much the constraints and then the objective change, when the variables and outputs do by these sizes. */
  changes(ofVariables: Float64Array, ofOutputs: ArrayLike<number>): Float64Array {
    const { at, problem, boxed } = this;
    const sizes = new Float64Array(problem.variableCount);
    sizes.set(join(ofVariables, ofOutputs));
    const rows = new Float64Array(problem.constraintCount);
    at.jacobian.rowSizes(sizes, rows);
    return join(rows.subarray(0, boxed.constraintCount), [absoluteDot(at.gradient, sizes)]).map(
      (size) => (size < Infinity ? size : 0),
    );
  }

  /** The most that one variable's slope changes the objective over these sizes. */
  slopeSize(sizes: Float64Array): number {
    return maximumNorm(sizes.map((size, j) => size * this.at.gradient[j] || 0));
  }

  /** Takes the derivatives that `changes` reads. */
  differentiateAt(here: Visit, models: readonly LocalModel[]): void {
    const penalties = new Float64Array(this.boxed.constraintCount);
    this.at.x.set(this.load(here, models, { radius: 1, penalties, proximity: 0 }));
    this.at.compute();
  }

  /** Absent unless it finds a point that meets the exact constraints. With no multipliers, the start is cold. */
  *solve(
    journal: Journal,
    here: Visit,
    models: readonly LocalModel[],
    region: Region,
    multipliers: ArrayLike<number> | undefined,
  ): Generator<undefined, Step | undefined> {
    const { problem, boxed, inputs } = this;
    const { variableCount: n, constraintCount: m, sites } = boxed;
    const start = this.load(here, models, region);
    const quiet = innerJournal(problem, journal);
    const found = yield* this.solver.solve(quiet, {
      x: start,
      multipliers: problem.startMultipliers.map((_, i) => multipliers?.[i] ?? 0),
      state: multipliers && NEAR_A_SOLUTION,
    });
    journal.steps += quiet.steps;
    if (
      found.violated.some((i) => i < m && !this.boxRows.includes(i)) ||
      !Number.isFinite(found.objective)
    )
      return undefined;
    const all = withinBounds(problem, found.x).fill(0, n + sites.outputCount);
    const rows = new Float64Array(problem.constraintCount);
    problem.constraints(all, rows);
    const { boundMultipliers: ofBounds } = found;
    const isOnRegion = (j: number): boolean =>
      boxed.sense * ofBounds[j] > 0
        ? problem.upper[j] < boxed.upper[j]
        : problem.lower[j] > boxed.lower[j];
    return {
      x: all.slice(0, n),
      isOptimal: found.status === 'optimal',
      isUnbounded: found.status === 'unbounded',
      roots: join(rows.subarray(0, m), [problem.objective(all)]),
      multipliers: Float64Array.from(found.multipliers.slice(0, m)),
      boundMultipliers: ofBounds.slice(0, n).map((value, j) => (isOnRegion(j) ? 0 : value)),
      weights: ofBounds.slice(n, n + sites.outputCount).map((value) => -boxed.sense * value),
      pressures: inputs.map(({ variable: j, row }) =>
        j === undefined ? found.multipliers[row] : isOnRegion(j) ? ofBounds[j] : 0,
      ),
      isElastic: this.elastics.some(
        ({ row, sign }, e) =>
          found.x[n + sites.outputCount + e] > 0 &&
          -sign * boxed.sense * found.multipliers[row] > AT_PRICE * region.penalties[row],
      ),
      region,
      last: quiet.history.at(-1),
    };
  }

  /** Returns the centre, with the elastic variables that make it feasible. */
  private load(here: Visit, models: readonly LocalModel[], region: Region): Float64Array {
    const { boxed, problem, elastics } = this;
    const { snapshot, constraintLower, constraintUpper } = boxed;
    const misses = elastics.map(({ row, sign }) =>
      Math.max(0, sign * ((sign > 0 ? constraintLower : constraintUpper)[row] - here.roots[row])),
    );
    const start = join(join(here.x, here.outputs), misses);
    const lower = join(
      join(snapshot.lower, here.outputs),
      misses.map(() => 0),
    );
    const upper = join(
      join(snapshot.upper, here.outputs),
      misses.map(() => Infinity),
    );
    const scales = join(snapshot.scales, new Float64Array(start.length - here.x.length).fill(NaN));
    const ofInputs = this.inputs.flatMap(({ places: [{ site, j }], variable }) => {
      const [centre, scale] = [models[site].centre[j], models[site].scale(j)];
      const reach = region.radius * scale;
      if (variable !== undefined) {
        lower[variable] = Math.max(lower[variable], centre - reach);
        upper[variable] = Math.min(upper[variable], centre + reach);
        scales[variable] = Math.min(scale, reach);
      }
      return [centre, region.proximity / scale ** 2, centre - reach, centre + reach];
    });
    const parameters = [
      boxed.coefficientsOf(models),
      elastics.map(({ row }) => region.penalties[row]),
      ofInputs,
    ].reduce<Float64Array>(join, snapshot.parameters);
    problem.load({ ...problem.snapshot, parameters, start, lower, upper, scales });
    return start;
  }
}
