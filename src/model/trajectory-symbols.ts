import { checkOptions, quote } from '../expression/checks.js';
import type { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { printBriefly } from '../expression/print.js';
import { Variable, type VariableOptions } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';

/** None of these symbols has a place in `result.x`. */
const NO_INDEX = -1;
/** Long enough for any formula that a person reads. */
const PRINTED_LENGTH = 2000;

export const SIGNAL_OPTIONS: readonly string[] = ['start', 'lower', 'upper', 'scale'];

export type Role = 'state' | 'control' | 'time' | 'input';
export type OfTime = (time: number) => number;

/** A quantity that has a value at each time of a trajectory. */
export class Signal extends Variable {
  /** What is known of its values: a guess for a state or control, and the data for an input. */
  course: OfTime | undefined;
  /** Of a state. */
  initial: Expression | undefined;
  final: Expression | undefined;
  rate: Expression | undefined;

  constructor(
    owner: object,
    readonly trajectory: object,
    readonly role: Role,
    name: string,
  ) {
    super(owner, NO_INDEX, name, 0, -Infinity, Infinity);
  }

  override set(options: VariableOptions): this {
    checkOptions(options, SIGNAL_OPTIONS, `The ${this.role} ${quote(this.name)}`);
    super.set(options);
    const { start } = options;
    if (start !== undefined) this.course = (): number => start;
    return this;
  }
}

/** One number that a whole trajectory determines. */
export class Functional extends Variable {
  constructor(
    owner: object,
    readonly trajectory: object,
    readonly call: 'initial' | 'final' | 'integral',
    readonly argument: Expression,
  ) {
    const label = {
      defaultName: (): string => `${call}(${printBriefly(argument, PRINTED_LENGTH)})`,
    };
    super(owner, NO_INDEX, label, 0, -Infinity, Infinity);
  }

  get text(): string {
    return this.name;
  }
}

/** In each row of a fit, the output that the row observes, at the row's time. */
export class Observation extends Variable {
  constructor(
    owner: object,
    readonly trajectory: object,
    readonly times: Column,
    /** Each row's position among the outputs. */
    readonly choices: Column,
    readonly outputs: readonly Expression[],
    /** An output reads an input from its own row. */
    readonly cells: ReadonlyMap<Signal, Column>,
  ) {
    super(owner, NO_INDEX, 'predicted', 0, -Infinity, Infinity);
  }
}

/** The variables under the roots, whatever their kind. The argument of a functional is not entered. */
export function variablesIn(roots: readonly Expression[]): Variable[] {
  return topologicalOrder(roots).filter((node) => node instanceof Variable);
}

export function signalsIn(roots: readonly Expression[]): Signal[] {
  return variablesIn(roots).filter((variable) => variable instanceof Signal);
}
