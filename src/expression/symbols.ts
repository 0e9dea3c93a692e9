import { checkLimits, checkOptions, quote, wrongValue } from './checks.js';
import { Expression } from './expression.js';
import { nameOf, type Label, type Named } from './names.js';
import { Op } from '../operators/operators.js';

export interface VariableOptions {
  /** Where the solver begins. The default is 0. */
  readonly start?: number | undefined;
  readonly lower?: number | undefined;
  readonly upper?: number | undefined;
  /** A hint of its usual size, or of its usual distance from an offset. It is never required. */
  readonly scale?: number | undefined;
}

export const VARIABLE_OPTIONS: readonly string[] = ['start', 'lower', 'upper', 'scale'];

export class Variable extends Expression {
  /** @internal */
  constructor(
    /** @internal The model that declared it. */ readonly owner: object,
    /** Position in `result.x`. */
    readonly index: number,
    private readonly label: Label,
    readonly start: number,
    readonly lower: number,
    readonly upper: number,
    readonly scale: number | undefined = undefined,
  ) {
    super(Op.Variable, undefined, undefined);
    this.sampleSymbol = this;
  }

  get name(): string {
    return nameOf(this.label, this.index);
  }

  /** Changes the start, bounds or scale for later solves, without recompiling the model. */
  set(options: VariableOptions): this {
    checkOptions(options, VARIABLE_OPTIONS, `The variable ${quote(this.name)}`);
    const {
      start = this.start,
      lower = this.lower,
      upper = this.upper,
      scale = this.scale,
    } = options;
    const numbers = { start, lower, upper, scale };
    checkVariable(this, numbers);
    return Object.assign(this, numbers);
  }
}

/** A number that can change between solves without recompiling the model. */
export class Parameter extends Expression {
  /** @internal */
  constructor(
    /** @internal The model that declared it. */ readonly owner: object,
    /** @internal */ readonly index: number,
    private readonly label: Label,
    private current: number,
  ) {
    super(Op.Parameter, undefined, undefined);
    this.sampleSymbol = this;
  }

  get name(): string {
    return nameOf(this.label, this.index);
  }

  get value(): number {
    return this.current;
  }

  set(value: number): this {
    checkParameter(this.name, value);
    this.current = value;
    return this;
  }
}

export function checkVariable(
  variable: Named,
  { start, lower, upper, scale }: VariableOptions,
): void {
  if (!Number.isFinite(start)) {
    throw wrongValue(`The start of the variable ${quote(variable.name)}`, 'a finite number', start);
  }
  checkLimits(lower, upper, (): string => `the variable ${quote(variable.name)}`);
  if (scale !== undefined && !(Number.isFinite(scale) && scale > 0)) {
    throw wrongValue(
      `The scale of the variable ${quote(variable.name)}`,
      'a finite number above 0',
      scale,
    );
  }
}

export function checkParameter(name: string, value: number): void {
  if (Number.isFinite(value)) return;
  throw wrongValue(`The value of the parameter ${quote(name)}`, 'a finite number', value);
}
