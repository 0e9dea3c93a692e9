import { ModelError } from '../errors.js';
import { checkOptions, quote, wrongValue } from '../expression/checks.js';
import { Constant, operandAs, type Expression, type Operand } from '../expression/expression.js';
import { checkOwner } from '../expression/ownership.js';
import type { Variable } from '../expression/symbols.js';
import { checkSingle } from './constraints.js';
import { Functional, Signal, SIGNAL_OPTIONS, signalsIn, type Role } from './trajectory-symbols.js';

/** The options of `model.trajectory`. */
export interface TrajectoryOptions {
  /** The default is 0. */
  readonly from?: Operand | undefined;
  /** With a variable in it, the end time is free. */
  readonly to: Operand;
  /** The error allowed between the mesh's points, as a share of each state's range. The default is 1e-6. */
  readonly accuracy?: number | undefined;
}

/** The options of `trajectory.control`. */
export interface ControlOptions {
  /** A guess: one number for all times, or a function of the time. */
  readonly start?: number | ((time: number) => number) | undefined;
  readonly lower?: number | undefined;
  readonly upper?: number | undefined;
  /** A hint of how far it moves. It is never required. */
  readonly scale?: number | undefined;
}

/** The options of `trajectory.state`. An end that is not given is free. */
export interface StateOptions extends ControlOptions {
  readonly initial?: Operand | undefined;
  readonly final?: Operand | undefined;
}

const DEFAULT_ACCURACY: number = 1e-6;
/** Below this, the error cannot be told from that of the solve. */
const FINEST_ACCURACY: number = 1e-10;
const COARSEST_ACCURACY: number = 0.1;

/** States and controls over a span of time. `model.trajectory` declares one. */
export class Trajectory {
  /** The time, for use in expressions. */
  readonly time: Expression;
  readonly accuracy: number;
  /** @internal */
  readonly from: Expression;
  /** @internal */
  readonly to: Expression;
  /** @internal In order of declaration, after the time. */
  readonly signals: Signal[] = [];
  /** @internal Times that the first mesh should have, and times at which an input has a corner or a jump. */
  readonly times: { hints: number[]; corners: number[] } = { hints: [], corners: [] };
  /** @internal Whether a state's error counts against its value at the time, as a logarithm of it needs. */
  isRelative: boolean = false;
  /** @internal By name, what a fit compares with data. It has to be as accurate as the states. */
  readonly outputs: Map<string, Expression> = new Map();

  /** @internal */
  constructor(
    private readonly owner: object,
    options: TrajectoryOptions,
    /** Tells the model that its structure has changed. */
    private readonly touch: () => void,
  ) {
    checkOptions(options, ['from', 'to', 'accuracy'], 'trajectory');
    const { from = 0, to, accuracy = DEFAULT_ACCURACY } = options;
    if (to === undefined)
      throw new ModelError('A trajectory needs its end time, as in { to: 10 }.');
    this.from = this.single('the start time of a trajectory', from);
    this.to = this.single('the end time of a trajectory', to);
    if (!(
      typeof accuracy === 'number' &&
      accuracy >= FINEST_ACCURACY &&
      accuracy <= COARSEST_ACCURACY
    )) {
      const expected = `between ${FINEST_ACCURACY} and ${COARSEST_ACCURACY}`;
      throw wrongValue('The accuracy of a trajectory', expected, accuracy);
    }
    if (typeof from === 'number' && typeof to === 'number') checkSpan(from, to);
    this.accuracy = accuracy;
    this.time = this.enter(new Signal(owner, this, 'time', 't'));
  }

  /** Declares a quantity that follows a differential equation. */
  state(name: string, options: StateOptions = {}): Variable {
    checkOptions(options, ['initial', 'final', ...SIGNAL_OPTIONS], 'state');
    const { initial, final, ...others } = options;
    const state = this.signal('state', name, others);
    for (const [end, given] of [
      ['initial', initial],
      ['final', final],
    ] as const) {
      if (given === undefined) continue;
      const subject = `the ${end} value of the state ${quote(name)}`;
      const value = (state[end] = this.single(subject, given));
      if (value instanceof Constant && (value.value < state.lower || value.value > state.upper)) {
        throw new ModelError(`${capital(subject)}, ${value.value}, is outside its bounds.`);
      }
    }
    return this.enter(state);
  }

  /** Declares a quantity for the solver to choose at each time. */
  control(name: string, options: ControlOptions = {}): Variable {
    checkOptions(options, SIGNAL_OPTIONS, 'control');
    return this.enter(this.signal('control', name, options));
  }

  /** Says how fast a state changes. Each state needs this once. */
  derivative(state: Expression, rate: Operand): this {
    if (!(state instanceof Signal && state.role === 'state' && state.trajectory === this)) {
      throw wrongValue('The first argument of derivative', 'a state of this trajectory', state);
    }
    if (state.rate)
      throw new ModelError(`The state ${quote(state.name)} already has a derivative.`);
    state.rate = this.overTime(`the derivative of ${quote(state.name)}`, rate);
    this.touch();
    return this;
  }

  /** The value at the start time. */
  initial(expression: Operand): Expression {
    return this.functional('initial', expression);
  }

  /** The value at the end time. */
  final(expression: Operand): Expression {
    return this.functional('final', expression);
  }

  /** The integral from the start time to the end time. */
  integral(expression: Operand): Expression {
    return this.functional('integral', expression);
  }

  /** @internal Declares a known function of the time. */
  input(name: string, values: (time: number) => number): Variable {
    return this.enter(this.signal('input', name, { start: values }));
  }

  private signal(role: Role, name: string, { start, ...numbers }: ControlOptions): Signal {
    if (typeof name !== 'string' || name === '') {
      throw wrongValue(`The name of a ${role}`, 'a string such as "x"', name);
    }
    if (this.signals.some((other) => other.role !== 'time' && other.name === name)) {
      throw new ModelError(`The trajectory already has a state or control named ${quote(name)}.`);
    }
    const signal = new Signal(this.owner, this, role, name);
    if (typeof start === 'function') signal.course = start;
    else if (start !== undefined) signal.set({ start });
    return signal.set(numbers);
  }

  private enter(signal: Signal): Signal {
    this.signals.push(signal);
    this.touch();
    return signal;
  }

  private functional(call: Functional['call'], operand: Operand): Expression {
    return new Functional(
      this.owner,
      this,
      call,
      this.overTime(`the argument of ${call}`, operand),
    );
  }

  private single(subject: string, operand: Operand): Expression {
    const expression = this.checked(subject, operand);
    checkTimeless(expression, subject);
    return expression;
  }

  private overTime(subject: string, operand: Operand): Expression {
    const expression = this.checked(subject, operand);
    const foreign = signalsIn([expression]).find(({ trajectory }) => trajectory !== this);
    if (!foreign) return expression;
    throw new ModelError(
      `${quote(foreign.name)} in ${subject} belongs to another trajectory. Link trajectories by their initial and final values.`,
    );
  }

  private checked(subject: string, operand: Operand): Expression {
    const expression = operandAs(capital(subject), operand);
    checkOwner(expression, this.owner, () => subject);
    checkSingle(expression, () => subject);
    return expression;
  }
}

/** @internal */
export function checkTimeless(expression: Expression, subject: string): void {
  const [signal] = signalsIn([expression]);
  if (!signal) return;
  throw new ModelError(
    `One value is needed for ${subject}, but ${quote(signal.name)} has one at each time. Use the trajectory's initial, final or integral.`,
  );
}

/** @internal */
export function checkSpan(from: number, to: number): void {
  if (to > from) return;
  throw new ModelError(`A trajectory must end after it starts, but runs from ${from} to ${to}.`);
}

/** @internal */
export function refuseTrajectories(
  owner: { trajectories: readonly Trajectory[] },
  action: string,
): void {
  if (owner.trajectories.length === 0) return;
  throw new ModelError(
    `A model with a trajectory cannot be ${action}, since its mesh is chosen as it is solved.`,
  );
}

function capital(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}
