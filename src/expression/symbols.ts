import { ModelError } from '../errors.js';
import { checkLimits, checkOptions, isList, quote, wrongValue } from './checks.js';
import { Expression } from './expression.js';
import { nameOf, type Label, type Named } from './names.js';
import { Op } from '../operators/operators.js';
import type { Span } from '../operators/record.js';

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
  /** Whether it may also be 0, where its bounds or `oneOf` leave that out. */
  readonly orZero?: boolean | undefined;
  /** The only values that it may take, as far as its bounds allow. In `set`, null lifts that. */
  readonly oneOf?: ArrayLike<number> | null | undefined;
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
  'orZero',
  'oneOf',
];

/** Which values a variable may take within its bounds. */
export type VariableKind = 'continuous' | 'integer' | 'binary';

/** A number for the solver to choose. `model.var` declares one. */
export class Variable extends Expression {
  // Declared so, these take no room in the many variables that have neither.
  declare readonly orZero?: boolean;
  /** In rising order. */
  declare readonly oneOf?: readonly number[];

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

  /** Changes any of its options for later solves, without recompiling the model. */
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
    const bounds =
      kind === 'binary' ? { lower: Math.max(lower, 0), upper: Math.min(upper, 1) } : numbers;
    if (bounds.lower > bounds.upper) {
      throw new ModelError(
        `The binary variable ${quote(this.name)} has the bounds ${lower} and ${upper}, which hold neither 0 nor 1.`,
      );
    }
    return Object.assign(this, numbers, bounds, { kind }, gapsOf(this, options, bounds));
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
  for (const key of ['integer', 'binary', 'orZero'] as const) {
    if (options[key] === undefined || typeof options[key] === 'boolean') continue;
    const subject = `The option ${key} of the variable ${quote(name)}`;
    throw wrongValue(subject, 'true or false', options[key]);
  }
  const { integer, binary } = options;
  if (binary ?? (kind === 'binary' && integer !== false)) return 'binary';
  return (integer ?? kind === 'integer') ? 'integer' : 'continuous';
}

type Gaps = Pick<Variable, 'orZero' | 'oneOf'>;
type Bounds = Pick<Variable, 'lower' | 'upper'>;

/** @internal The ranges that a variable may lie in, in rising order. Absent if its bounds alone say so. */
export function allowedRanges({ lower, upper, orZero, oneOf }: Gaps & Bounds): Span[] | undefined {
  if (!orZero && !oneOf) return undefined;
  const ranges: Span[] = oneOf
    ? oneOf.filter((value) => lower <= value && value <= upper).map((value) => [value, value])
    : [[lower, upper]];
  if (orZero && !ranges.some(([from, to]) => from <= 0 && to >= 0)) ranges.push([0, 0]);
  return ranges.sort(([a], [b]) => a - b);
}

function gapsOf(variable: Variable, options: Integrality, bounds: Bounds): Gaps | undefined {
  const { orZero = variable.orZero, oneOf: listed = variable.oneOf } = options;
  if (orZero === undefined && listed === undefined) return undefined;
  const subject = `The option oneOf of the variable ${quote(variable.name)}`;
  const oneOf = listed === undefined || listed === null ? undefined : readValues(subject, listed);
  if (allowedRanges({ ...bounds, orZero, oneOf })?.length !== 0) return { orZero, oneOf };
  throw new ModelError(
    `${subject} has no value between the bounds ${bounds.lower} and ${bounds.upper}.`,
  );
}

function readValues(subject: string, listed: unknown): readonly number[] {
  if (!isList(listed) || listed.length === 0)
    throw wrongValue(subject, 'an array of at least one number', listed);
  const values = Array.from(listed, (value, k) => {
    if (Number.isFinite(value)) return (value as number) + 0;
    throw wrongValue(`${subject}, item ${k},`, 'a finite number', value);
  });
  return Object.freeze([...new Set(values)].sort((a, b) => a - b));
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
