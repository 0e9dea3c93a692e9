import { compileInSteps, type CompiledProblem } from '../compile/compile.js';
import { LimitError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { Datum } from '../expression/rows.js';
import { rootsOf, withRoots, type ModelDefinition } from '../model/definition.js';
import { withoutOffRows, type Snapshot } from '../model/snapshot.js';
import { isSame, join, withinBounds } from '../problem/vectors.js';
import { subjectOf } from './answers.js';
import { Calls, Interruption, type CallLimits } from './calls.js';
import { together, type Inquiry } from './inquiry.js';
import type { LocalModel } from './local-model.js';
import { localModelsAt, measure } from './measure.js';
import { placeOfValue, Sites, type Visit } from './sites.js';

/** Each output has a dense matrix. Past this many numbers in all, one step takes minutes and gigabytes. */
const MOST_COEFFICIENTS = 1e6;

/** The local models around one point, and the noise of each constraint there. */
interface Expansion {
  readonly coefficients: Float64Array;
  readonly noise: Float64Array;
}

/**
 * A model with black boxes as a `Problem`, in which a quadratic around x stands for each box. During a solve
 * it makes no call, and is defined only where the search has published a point.
 */
export class BoxedProblem implements CompiledProblem {
  declare readonly variableCount: number;
  declare readonly constraintCount: number;
  declare readonly linkCount: number;
  declare readonly sense: 1 | -1;
  declare readonly start: Float64Array;
  declare readonly lower: Float64Array;
  declare readonly upper: Float64Array;
  declare readonly startMultipliers: Float64Array;
  declare readonly constraintLower: Float64Array;
  declare readonly constraintUpper: Float64Array;
  declare readonly jacobianPattern: CompiledProblem['jacobianPattern'];
  declare readonly hessianPattern: CompiledProblem['hessianPattern'];
  declare readonly structure: CompiledProblem['structure'];
  declare readonly outline: CompiledProblem['outline'];
  readonly arena: undefined = undefined;
  readonly definition: ModelDefinition;
  calls: Calls = new Calls();
  /** Present during a solve. */
  limits: CallLimits | undefined;
  /** By the values of the user's own variables, which come first in a model that extends theirs. */
  private published: Map<string, Expansion> = new Map();
  private ownCount: number;
  private loaded: { x: Float64Array; order: number } | undefined;

  private constructor(
    public snapshot: Snapshot,
    readonly sites: Sites,
    /** Where each site's coefficients begin, and last their count. */
    readonly offsets: readonly number[],
    private readonly expanded: CompiledProblem,
  ) {
    this.definition = snapshot.definition;
    this.ownCount = expanded.variableCount;
    for (const key of SHARED) Object.assign(this, { [key]: expanded[key] });
  }

  static *compileInSteps(this: void, snapshot: Snapshot): Generator<undefined, BoxedProblem> {
    const { definition } = withoutOffRows(snapshot);
    const sites = new Sites(rootsOf(definition), snapshot);
    const offsets = [0];
    for (const site of sites.all) {
      const count = offsets[offsets.length - 1] + placeOfValue(site, site.used.length);
      if (count > MOST_COEFFICIENTS) {
        throw new LimitError(
          `With ${quote(site.box.name)}, the black boxes have more than ${MOST_COEFFICIENTS} second derivatives. Split it into boxes with fewer inputs.`,
        );
      }
      offsets.push(count);
    }
    const owner = definition.variables[0]?.owner ?? {};
    const first = snapshot.parameters.length;
    const { roots } = sites.expand(
      (s, place) => new Datum(owner, first + offsets[s] + place, '', 0),
    );
    const expanded = yield* compileInSteps({
      ...snapshot,
      definition: withRoots(definition, roots),
      parameters: join(snapshot.parameters, new Float64Array(offsets[offsets.length - 1])),
    });
    return new BoxedProblem(snapshot, sites, offsets, expanded);
  }

  get graph(): CompiledProblem['graph'] {
    return this.expanded.graph;
  }

  get kinks(): CompiledProblem['kinks'] {
    return this.expanded.kinks;
  }

  /** Begins a solve, or without limits ends one. */
  begin(calls: Calls, limits: CallLimits | undefined): void {
    [this.calls, this.limits, this.loaded] = [calls, limits, undefined];
    this.published.clear();
  }

  /** Joins the solve of a model that this one extends, with the same boxes in the same places. */
  follow({ calls, limits, published, ownCount }: BoxedProblem): void {
    [this.calls, this.limits, this.published, this.ownCount] = [calls, limits, published, ownCount];
  }

  // These three serve during a solve, and throw an `Interruption` once it has to end.

  answer<Value>(inquiry: Inquiry<Value>): Generator<undefined, Value> {
    return this.calls.answer(inquiry, this.limits as CallLimits);
  }

  visit(x: Float64Array): Generator<undefined, Visit> {
    return this.answer(this.sites.visit(x, this.snapshot.parameters));
  }

  *pause(): Generator<undefined, void> {
    const { clock } = this.limits as CallLimits;
    if (!clock.isDue()) return;
    yield;
    const limit = clock.resume();
    if (limit) throw new Interruption(limit);
  }

  /** The models have to be centred on x. */
  publish(
    x: Float64Array,
    models: readonly LocalModel[],
    noise: Float64Array = new Float64Array(this.constraintCount),
  ): void {
    this.published.set(this.keyOf(x), { coefficients: this.coefficientsOf(models), noise });
    this.loaded = undefined;
  }

  coefficientsOf(models: readonly LocalModel[]): Float64Array {
    const all = new Float64Array(this.offsets[this.offsets.length - 1]).fill(NaN);
    models.forEach((model, s) => all.set(model.coefficients(), this.offsets[s]));
    return all;
  }

  /** The model around x, with no black box left in it. */
  expandedAt(x: ArrayLike<number>): Snapshot {
    return this.around(Float64Array.from(x), 1).snapshot;
  }

  load(snapshot: Snapshot): void {
    [this.snapshot, this.loaded] = [snapshot, undefined];
    if (!this.limits) this.calls = new Calls();
    this.loadExpansion(this.coefficientsOf([]));
  }

  noise(x: Float64Array): Float64Array {
    const noise = this.published.get(this.keyOf(x))?.noise;
    return new Float64Array(this.constraintCount).map((_, i) => noise?.[i] ?? 0);
  }

  objective(x: Float64Array): number {
    return this.around(x, 0).objective(x);
  }

  constraints(x: Float64Array, values: Float64Array): void {
    this.around(x, 0).constraints(x, values);
  }

  gradient(x: Float64Array, values: Float64Array): void {
    this.around(x, 1).gradient(x, values);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    this.around(x, 1).jacobian(x, values);
  }

  hessian(x: Float64Array, weight: number, multipliers: Float64Array, values: Float64Array): void {
    this.around(x, 2).hessian(x, weight, multipliers, values);
  }

  variableName(index: number): string {
    return this.expanded.variableName(index);
  }

  constraintName(index: number): string {
    return this.expanded.constraintName(index);
  }

  explainUndefined(x: Float64Array): string | undefined {
    if (!isSame(withinBounds(this, x), x)) return 'A black box is never called outside the bounds.';
    const visit = this.calls.answerNow(this.sites.visit(x, this.snapshot.parameters));
    return this.undefinedBox(visit) ?? this.around(x, 1).explainUndefined(x);
  }

  /** Names the first box that has no value, or whose inputs have none. */
  undefinedBox({ inputs, outputs }: Visit): string | undefined {
    for (const [s, { box, firstOutput, used }] of this.sites.all.entries()) {
      const fault = outputs
        .subarray(firstOutput, firstOutput + used.length)
        .find((value) => !Number.isFinite(value));
      if (fault === undefined) continue;
      const verb = inputs[s].every(Number.isFinite) ? `returns ${fault} at` : 'would get';
      return `${subjectOf({ box, inputs: inputs[s] })} ${verb} the inputs [${inputs[s].join(', ')}].`;
    }
    return undefined;
  }

  private around(x: Float64Array, order: 0 | 1 | 2): CompiledProblem {
    const { loaded, limits } = this;
    if (!loaded || !isSame(loaded.x, x) || (!limits && loaded.order < order)) {
      const expansion =
        this.published.get(this.keyOf(x)) ?? this.unknown(limits ? [] : this.measure(x, order));
      this.loaded = { x: x.slice(), order };
      this.loadExpansion(expansion.coefficients);
    }
    return this.expanded;
  }

  private keyOf(x: Float64Array): string {
    return x.subarray(0, this.ownCount).join();
  }

  private unknown(models: readonly LocalModel[]): Expansion {
    const noise = new Float64Array(this.constraintCount);
    return { coefficients: this.coefficientsOf(models), noise };
  }

  private measure(x: Float64Array, order: 0 | 1 | 2): LocalModel[] {
    const { calls, sites, snapshot } = this;
    if (!isSame(withinBounds(this, x), x)) return [];
    const visit = calls.answerNow(sites.visit(x, snapshot.parameters));
    const models = localModelsAt(sites, snapshot, visit);
    if (order !== 0 && visit.isDefined)
      calls.answerNow(together(models.map((model) => measure(model, order))));
    return models;
  }

  private loadExpansion(coefficients: Float64Array): void {
    const { snapshot, expanded } = this;
    const parameters = join(snapshot.parameters, coefficients);
    expanded.load({ ...snapshot, definition: expanded.definition, parameters });
  }
}

/** What the expanded problem keeps for good, and so can share. */
const SHARED = [
  'variableCount',
  'constraintCount',
  'linkCount',
  'sense',
  'start',
  'lower',
  'upper',
  'startMultipliers',
  'constraintLower',
  'constraintUpper',
  'jacobianPattern',
  'hessianPattern',
  'structure',
  'outline',
] as const;
