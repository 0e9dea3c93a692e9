import { compile } from '../compile/compile.js';
import type { Conflict } from '../diagnosis/conflict.js';
import { findFreedom, type Freedom } from '../diagnosis/freedom.js';
import type { TrajectoryRecord } from '../dynamics/record.js';
import { ModelError } from '../errors.js';
import { isList, wrongValue } from '../expression/checks.js';
import type { Calls } from '../external/calls.js';
import { BoxReader } from '../external/reader.js';
import type { SolverState } from '../local/start/warm-start.js';
import type { Owner } from '../model/owner.js';
import type { ModelDefinition } from '../model/definition.js';
import { withoutOffRows, type Snapshot } from '../model/snapshot.js';
import { operandAs, type Expression, type Operand } from '../expression/expression.js';
import { Family, type Nested, type Reshaped } from '../expression/family.js';
import { collect } from '../expression/lists.js';
import { Parameter, Variable } from '../expression/symbols.js';
import type { Certificate } from '../verdict/certificate.js';
import type { Optimum } from '../search/multistart/optima.js';
import type { SolvedPiece } from '../search/solution.js';
import { SensitivityError } from '../sensitivity/error.js';
import { Sensitivities } from '../sensitivity/sensitivities.js';
import { checkSettings, numberRule, POSITIVE } from '../settings.js';
import {
  ERROR_RULES,
  errorModel,
  type ErrorModel,
  type ErrorOptions,
} from '../statistics/errors.js';
import { covarianceOf } from '../statistics/uncertainty.js';
import type { Iteration } from '../local/history.js';
import type { Status } from '../verdict/status.js';
import type { ResultFields, Seconds } from './fields.js';
import { Reading } from './reading.js';
import { summarise, type SummaryOptions } from './summary.js';

/** @internal The solve that a result came from. Users may rely on none of it. */
export interface Origin {
  readonly owner: Owner;
  readonly written: ModelDefinition;
  /** As it was compiled, with each black box replaced by its last local model. */
  readonly snapshot: Snapshot;
  readonly solverState: SolverState;
  /** The constraints that do not hold at the result's point. */
  readonly violated: readonly number[];
  /** Of a model with choices. */
  readonly chosen?: ReadonlyMap<number, readonly number[]>;
  readonly piece?: SolvedPiece;
  /** Present if the status is `infeasible`. */
  readonly findConflict?: (timeLimit: number) => Conflict | undefined;
  /** Present if the model has black boxes: their calls, and the snapshot that still holds them. */
  readonly boxes?: { readonly calls: Calls; readonly snapshot: Snapshot } | undefined;
}

/** What a solve found. Check `status` before you read its numbers. */
export class Result implements ResultFields {
  readonly status: Status;
  readonly message: string;
  readonly isGlobal: boolean;
  readonly method: string;
  readonly objective: number;
  readonly x: number[];
  readonly multipliers: number[];
  readonly boundMultipliers: number[];
  readonly kkt: number;
  readonly violation: number;
  readonly iterations: number;
  readonly innerIterations: number;
  readonly history: readonly Iteration[];
  readonly seconds: Seconds;
  declare readonly certificate?: Certificate;
  declare readonly optima?: readonly Optimum[];
  declare readonly trajectories?: readonly TrajectoryRecord[];
  declare readonly evaluations?: number;
  declare readonly failedInputs?: readonly number[];
  readonly #origin: Origin;
  readonly #errorModels: Map<ErrorOptions['objective'], ErrorModel> = new Map();
  #sensitivities: Sensitivities | undefined;

  /** @internal */
  constructor(fields: ResultFields, origin: Origin) {
    this.status = fields.status;
    this.message = fields.message;
    this.isGlobal = fields.isGlobal === true;
    this.method = fields.method;
    this.objective = fields.objective;
    this.x = fields.x;
    this.multipliers = fields.multipliers;
    this.boundMultipliers = fields.boundMultipliers;
    this.kkt = fields.kkt;
    this.violation = fields.violation;
    this.iterations = fields.iterations;
    this.innerIterations = fields.innerIterations;
    this.history = fields.history;
    this.seconds = fields.seconds;
    if (fields.certificate) this.certificate = fields.certificate;
    if (fields.optima) this.optima = fields.optima;
    if (fields.trajectories) this.trajectories = fields.trajectories;
    if (fields.evaluations !== undefined) this.evaluations = fields.evaluations;
    if (fields.failedInputs) this.failedInputs = fields.failedInputs;
    this.#origin = origin;
  }

  /** What a black box threw, if that ended the solve. */
  get cause(): unknown {
    return this.#origin.boxes?.calls.interruption?.thrown?.error;
  }

  /** @internal */
  get origin(): Origin {
    return this.#origin;
  }

  /** Evaluates at the result's point, with parameters as they were when it was solved. */
  value(expression: Operand): number;
  value<const Given extends Nested<Operand>>(family: Given): Reshaped<Given, Operand, number>;
  value(expressions: readonly Operand[]): number[];
  value(expressions: readonly (readonly Operand[])[]): number[][];
  value(given: unknown): unknown {
    return inShapeOf('value()', given, (operands) => this.reading.values(operands, this.x));
  }

  /** The value at a time of an expression over a trajectory's states and controls. */
  at(expression: Operand, time: number): number;
  at(expression: Operand, times: ArrayLike<number>): number[];
  at(expression: Operand, given: number | ArrayLike<number>): number | number[] {
    const times = isList(given) ? Array.from(given) : [given];
    const bad = times.findIndex((time) => !Number.isFinite(time));
    if (bad >= 0) throw wrongValue('A time given to at()', 'a finite number', times[bad]);
    const values = this.valuesAt(operandAs('The first argument of at()', expression), times);
    return isList(given) ? values : values[0];
  }

  /** @internal */
  protected valuesAt(expression: Expression, times: readonly number[]): number[] {
    return new Array<number>(times.length).fill(this.value(expression));
  }

  /** The value of each row of an expression over columns, with the data as it was when solved. */
  rows(expression: Expression): number[] {
    return this.reading.rows(expression, this.x);
  }

  /**
   * For a fit or a likelihood, the standard error of each expression's value. It is NaN where the data
   * does not determine that value, or a variable in it rests on a bound.
   */
  standardError<const Given extends Nested<Operand>>(
    given: Given,
    options?: ErrorOptions,
  ): Reshaped<Given, Operand, number>;
  standardError(given: unknown, options: ErrorOptions = {}): unknown {
    return inShapeOf('standardError()', given, (operands) => {
      const covariance = this.covariances('standardError', operands, options);
      return operands.map((_, k) => Math.sqrt(covariance(k, k)));
    });
  }

  /** The covariance matrix of these expressions' values, in the manner of `standardError`. */
  covariance(expressions: readonly Operand[], options: ErrorOptions = {}): number[][] {
    const operands = collect('covariance', expressions);
    const covariance = this.covariances('covariance', operands, options);
    return operands.map((_, i) => operands.map((_, j) => covariance(i, j)));
  }

  /**
   * The derivative in the parameter of the expression's value at the solution, with the model as it
   * was when solved. Throws a `SensitivityError` where the solution does not determine it.
   */
  sensitivity(expression: Operand, parameter: Parameter): number;
  sensitivity<const Given extends Nested<Operand>>(
    family: Given,
    parameter: Parameter,
  ): Reshaped<Given, Operand, number>;
  sensitivity(expressions: readonly Operand[], parameter: Parameter): number[];
  sensitivity(expressions: readonly (readonly Operand[])[], parameter: Parameter): number[][];
  sensitivity(given: unknown, parameter: Parameter): unknown {
    if (!(parameter instanceof Parameter)) {
      throw wrongValue(
        'The second argument of sensitivity()',
        'a parameter, from model.param',
        parameter,
      );
    }
    return inShapeOf('sensitivity()', given, (operands) => this.differentiate(operands, parameter));
  }

  /**
   * λ of the constraint with that name, or at that position in the order of declaration. The name of
   * a family gives them all in its shape, which the type argument may state.
   */
  multiplier(constraint: string | number): number;
  multiplier<Shape extends Nested<number>>(family: string): Shape;
  multiplier(constraint: string | number): unknown {
    const { owner } = this.#origin;
    const multiplierAt = (index: number | undefined): number => {
      const multiplier = index === undefined ? undefined : this.multipliers[index];
      if (multiplier !== undefined) return multiplier;
      throw new ModelError(`The solved model has no constraint ${JSON.stringify(constraint)}.`);
    };
    if (typeof constraint === 'number') return multiplierAt(constraint);
    const family = owner.constraintFamily(constraint);
    return (
      family?.fill((k) => multiplierAt(family.items[k])) ??
      multiplierAt(owner.constraintIndex(constraint))
    );
  }

  /** The positions of the alternatives that hold, of the `either` with that name or position. */
  chosen(constraint: string | number): number[] {
    const { owner, written, chosen } = this.#origin;
    const index = typeof constraint === 'number' ? constraint : owner.constraintIndex(constraint);
    if (index !== undefined && written.constraints[index]?.choice?.kind === 'either')
      return chosen?.get(index)?.slice() ?? [];
    throw new ModelError(`The solved model has no either named ${JSON.stringify(constraint)}.`);
  }

  /** ν of the bound that the variable rests on, or 0. */
  boundMultiplier<const Given extends Nested<Variable>>(
    family: Given,
  ): Reshaped<Given, Variable, number>;
  boundMultiplier(variable: Variable): number;
  boundMultiplier(given: unknown): unknown {
    const { variables } = this.#origin.snapshot.definition;
    return inShapeOf('boundMultiplier()', given, (operands) =>
      operands.map((variable) => {
        if (variable instanceof Variable && variables[variable.index] === variable) {
          return this.boundMultipliers[variable.index];
        }
        throw new ModelError(`${String(variable)} is not a variable of the solved model.`);
      }),
    );
  }

  /** The status, then variables, active bounds, constraints and multipliers by name. */
  summary(options: SummaryOptions = {}): string {
    checkSettings('summary', options, { rows: numberRule('0 or more', (rows) => rows >= 0) });
    return summarise(this, this.#origin, options.rows);
  }

  /**
   * For an infeasible result, constraints that conflict. Absent if the solves that narrow them down
   * were unclear, or took more than `timeLimit` seconds.
   */
  conflict(options: { readonly timeLimit?: number } = {}): Conflict | undefined {
    checkSettings('conflict', options, { timeLimit: POSITIVE });
    return this.#origin.findConflict?.(options.timeLimit ?? Infinity);
  }

  /** The redundant equalities, and the degrees of freedom that the others leave at this point. */
  freedom(): Freedom {
    const { snapshot, x } = this.solved;
    return findFreedom(compile(snapshot), Float64Array.from(x));
  }

  /** The smooth model that the point solves, which has any choices made. */
  private get solved(): SolvedPiece {
    const { x, multipliers, boundMultipliers } = this;
    return (
      this.#origin.piece ?? { snapshot: this.#origin.snapshot, x, multipliers, boundMultipliers }
    );
  }

  private get reading(): Reading {
    return new Reading(this.#origin.owner, this.#origin.snapshot, this.#origin.boxes?.calls);
  }

  /** The model with true second derivatives, which for black boxes takes further calls. */
  private curved(): Snapshot {
    const { boxes, piece } = this.#origin;
    const { snapshot, x } = this.solved;
    if (!boxes) return withoutOffRows(snapshot);
    return new BoxReader(piece ? snapshot : boxes.snapshot, x, boxes.calls).expandModel(2);
  }

  private differentiate(operands: readonly Operand[], parameter: Parameter): number[] {
    const all = this.reading.prepare([...operands, parameter], 'the call of sensitivity()');
    this.checkOptimal('A sensitivity');
    const { x, multipliers } = this.solved;
    this.#sensitivities ??= new Sensitivities(this.curved(), x, multipliers);
    return this.#sensitivities.of(this.reading.at(this.x).expand(all.slice(0, -1), 1), parameter);
  }

  private covariances(
    call: string,
    operands: readonly Operand[],
    options: ErrorOptions,
  ): (i: number, j: number) => number {
    checkSettings(call, options, ERROR_RULES);
    const expressions = this.reading.prepare(operands, `the expression given to ${call}()`);
    this.checkOptimal('A standard error');
    const { objective } = options;
    const errors = this.#errorModels.get(objective) ?? this.errorModel(objective);
    this.#errorModels.set(objective, errors);
    const spreads = errors.uncertainty.spreadsOf(this.reading.at(this.x).expand(expressions, 1));
    return (i, j) => covarianceOf(spreads[i], spreads[j], errors.variance);
  }

  private errorModel(objective: ErrorOptions['objective']): ErrorModel {
    const { boxes, piece } = this.#origin;
    const { solved } = this;
    const problem = boxes && piece ? undefined : compile(solved.snapshot);
    const isEnough = !boxes || (objective !== 'likelihood' && problem?.structure.sumOfSquares());
    const answer = { ...this, ...solved };
    return errorModel((isEnough && problem) || compile(this.curved()), answer, objective);
  }

  /** @internal */
  protected checkOptimal(subject: string): void {
    if (this.status === 'optimal') return;
    throw new SensitivityError(
      `${subject} needs an optimal result, but the status is "${this.status}".`,
    );
  }
}

/** Applies a function of a list to one operand or a whole family, in a single call. */
function inShapeOf(
  call: string,
  given: unknown,
  apply: (operands: Operand[]) => number[],
): unknown {
  const family = new Family<Operand>(call, given);
  const values = apply(family.items);
  return family.fill((position) => values[position]);
}
