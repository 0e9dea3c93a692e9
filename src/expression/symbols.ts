import { ModelError } from '../errors.js';
import { checkLimits, checkOptions, quote, wrongValue } from './checks.js';
import { Expression } from './expression.js';
import { nameOf, type Label, type Named } from './names.js';
import { Op } from '../operators/operators.js';

/** The options of a variable that are numbers. */
export interface VariableNumbers {
  /** Where the solver begins. The default is 0. */
  readonly start?: number | undefined;
  readonly lower?: number | undefined;
  readonly upper?: number | undefined;
  /** A hint of its usual size, or of its usual distance from an offset. It is never required. */
  readonly scale?: number | undefined;
}

export interface Integrality {
  /** Whether it takes whole numbers only. */
  readonly integer?: boolean | undefined;
  /** Whether it takes 0 and 1 only. Its bounds are then cut to that range. */
  readonly binary?: boolean | undefined;
}

/** The options of `model.var` and `variable.set`. */
export interface VariableOptions extends VariableNumbers, Integrality {}

export const VARIABLE_OPTIONS: readonly string[] = [
  'start',
  'lower',
  'upper',
  'scale',
  'integer',
  'binary',
];

/** Which values a variable may take within its bounds. */
export type VariableKind = 'continuous' | 'integer' | 'binary';

/** A number for the solver to choose. `model.var` declares one. */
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
    readonly kind: VariableKind = 'continuous',
  ) {
    super(Op.Variable, undefined, undefined);
    this.sampleSymbol = this;
  }

  get name(): string {
    return nameOf(this.label, this.index);
  }

  /** Changes the start, bounds, scale or integrality for later solves, without recompiling the model. */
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
    const kind = kindOf(this, options);
    if (kind !== 'binary') return Object.assign(this, numbers, { kind });
    const bounds = { lower: Math.max(lower, 0), upper: Math.min(upper, 1) };
    if (bounds.lower > bounds.upper) {
      throw new ModelError(
        `The binary variable ${quote(this.name)} has the bounds ${lower} and ${upper}, which hold neither 0 nor 1.`,
      );
    }
    return Object.assign(this, numbers, bounds, { kind });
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

function kindOf({ name, kind }: Variable, options: Integrality): VariableKind {
  for (const key of ['integer', 'binary'] as const) {
    if (options[key] === undefined || typeof options[key] === 'boolean') continue;
    const subject = `The option ${key} of the variable ${quote(name)}`;
    throw wrongValue(subject, 'true or false', options[key]);
  }
  const { integer, binary } = options;
  if (binary ?? (kind === 'binary' && integer !== false)) return 'binary';
  return (integer ?? kind === 'integer') ? 'integer' : 'continuous';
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
