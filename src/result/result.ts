import { evaluateExpressions } from '../compile/evaluate.js';
import { ModelError } from '../errors.js';
import { quote, wrongValue } from '../expression/checks.js';
import type { SolverState } from '../local/start/warm-start.js';
import type { Snapshot } from '../model/snapshot.js';
import { toExpression, type Expression, type Operand } from '../expression/expression.js';
import { checkOwner } from '../expression/ownership.js';
import { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import type { Certificate } from '../search/certificate.js';
import type { Optimum } from '../search/optima.js';
import { SensitivityError } from '../sensitivity/error.js';
import { Sensitivities } from '../sensitivity/sensitivities.js';
import { checkSettings, numberRule } from '../settings.js';
import type { Iteration } from '../local/history.js';
import type { Status } from '../local/termination/status.js';
import type { ResultFields, Seconds } from './fields.js';
import { DEFAULT_ROWS, summarise, type SummaryOptions } from './summary.js';

/** More levels than any array of variables has. */
const DEEPEST_NESTING: number = 16;

/** @internal The solve that a result came from. Users may rely on none of it. */
export interface Origin {
  readonly owner: { constraintIndex(name: string): number | undefined };
  readonly snapshot: Snapshot;
  readonly solverState: SolverState;
}

export class Result implements ResultFields {
  readonly status: Status;
  readonly message: string;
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
  readonly #origin: Origin;
  #sensitivities: Sensitivities | undefined;

  /** @internal */
  constructor(fields: ResultFields, origin: Origin) {
    this.status = fields.status;
    this.message = fields.message;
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
    this.#origin = origin;
  }

  /** @internal */
  get origin(): Origin {
    return this.#origin;
  }

  /** Evaluates at the result's point, with parameters as they were when it was solved. */
  value(expression: Operand): number;
  value(expressions: readonly Operand[]): number[];
  value(expressions: readonly (readonly Operand[])[]): number[][];
  value(given: Operand | readonly unknown[]): unknown {
    return inShapeOf(given, (operands) => this.evaluate(operands));
  }

  /**
   * The derivative in the parameter of the expression's value at the solution, with the model as it
   * was when solved. Throws a `SensitivityError` where the solution does not determine it.
   */
  sensitivity(expression: Operand, parameter: Parameter): number;
  sensitivity(expressions: readonly Operand[], parameter: Parameter): number[];
  sensitivity(expressions: readonly (readonly Operand[])[], parameter: Parameter): number[][];
  sensitivity(given: Operand | readonly unknown[], parameter: Parameter): unknown {
    if (!(parameter instanceof Parameter)) {
      throw wrongValue(
        'The second argument of sensitivity()',
        'a parameter, from model.param',
        parameter,
      );
    }
    return inShapeOf(given, (operands) => this.differentiate(operands, parameter));
  }

  /** λ of the constraint with that name, or at that position in the order of declaration. */
  multiplier(constraint: string | number): number {
    const index =
      typeof constraint === 'number' ? constraint : this.#origin.owner.constraintIndex(constraint);
    const multiplier = index === undefined ? undefined : this.multipliers[index];
    if (multiplier !== undefined) return multiplier;
    throw new ModelError(`The solved model has no constraint ${JSON.stringify(constraint)}.`);
  }

  /** ν of the bound that the variable rests on, or 0. */
  boundMultiplier(variable: Variable): number {
    if (this.#origin.snapshot.definition.variables[variable?.index] === variable && variable) {
      return this.boundMultipliers[variable.index];
    }
    throw new ModelError(`${String(variable)} is not a variable of the solved model.`);
  }

  /** The status, then variables, active bounds, constraints and multipliers by name. */
  summary(options: SummaryOptions = {}): string {
    checkSettings('summary', options, { rows: numberRule('0 or more', (rows) => rows >= 0) });
    return summarise(this, this.#origin.snapshot, options.rows ?? DEFAULT_ROWS);
  }

  private evaluate(operands: readonly Operand[]): number[] {
    const expressions = this.ownExpressions(operands, 'the expression given to value()');
    const values = evaluateExpressions(
      expressions,
      Float64Array.from(this.x),
      this.#origin.snapshot.parameters,
    );
    // A symbol that the result has no value for reads as NaN.
    if (values.some(Number.isNaN)) this.checkDeclaredInTime(expressions);
    return Array.from(values);
  }

  private differentiate(operands: readonly Operand[], parameter: Parameter): number[] {
    const all = this.ownExpressions([...operands, parameter], 'the call of sensitivity()');
    this.checkDeclaredInTime(all);
    if (this.status !== 'optimal') {
      throw new SensitivityError(
        `A sensitivity needs an optimal result, but the status is "${this.status}".`,
      );
    }
    this.#sensitivities ??= new Sensitivities(this.#origin.snapshot, this.x, this.multipliers);
    return this.#sensitivities.of(all.slice(0, -1), parameter);
  }

  private ownExpressions(operands: readonly Operand[], subject: string): Expression[] {
    const expressions = operands.map((operand) => toExpression(operand));
    for (const expression of expressions) checkOwner(expression, this.#origin.owner, () => subject);
    return expressions;
  }

  private checkDeclaredInTime(expressions: readonly Expression[]): void {
    const { variables, parameters } = this.#origin.snapshot.definition;
    for (const node of topologicalOrder(expressions)) {
      if (!(node instanceof Variable || node instanceof Parameter)) continue;
      if (node.index < (node instanceof Variable ? variables : parameters).length) continue;
      throw new ModelError(`${quote(node.name)} was declared after this result's solve began.`);
    }
  }
}

/** Applies a function of a list to one operand, a list, or rows of them, in a single call. */
function inShapeOf(given: unknown, apply: (operands: Operand[]) => number[]): unknown {
  const values = apply([given].flat(DEEPEST_NESTING) as Operand[]);
  let next = 0;
  const refill = (part: unknown): unknown =>
    Array.isArray(part) ? part.map(refill) : values[next++];
  return refill(given);
}
