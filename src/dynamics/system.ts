import { LimitError, ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import type { Expression } from '../expression/expression.js';
import { findBlackBox, refuseBlackBox } from '../expression/external.js';
import type { Variable } from '../expression/symbols.js';
import type { ModelDefinition } from '../model/definition.js';
import { checkTimeless, type Trajectory } from '../model/trajectory.js';
import { Functional, signalsIn, variablesIn, type Signal } from '../model/trajectory-symbols.js';
import { unroll } from '../model/unroll.js';

/** Checking an interval takes a dense factorisation, whose work grows with the cube of the states. */
const MOST_STATES = 100;

/** One trajectory, with what the model asks of it. */
export interface Phase {
  readonly position: number;
  readonly trajectory: Trajectory;
  readonly states: readonly Signal[];
  readonly controls: readonly Signal[];
  /** The states, the controls, and then the time and the inputs. */
  readonly signals: readonly Signal[];
  readonly rates: readonly Expression[];
  /** The positions of the constraints that hold at all its times. */
  readonly rows: readonly number[];
  readonly integrals: readonly Functional[];
}

/** The structure of a model with trajectories. It is checked once, and kept from solve to solve. */
export class System {
  /** With each constraint over columns given its own row's cells. */
  readonly definition: ModelDefinition;
  readonly phases: readonly Phase[];
  /** For each constraint, the phase at all of whose times it holds, if there is one. */
  readonly phaseOfRow: readonly (Phase | undefined)[];

  constructor(
    readonly written: ModelDefinition,
    trajectories: readonly Trajectory[],
  ) {
    const { constraints, objective } = (this.definition = unroll(written, () => true));
    if (objective) checkTimeless(objective, 'the objective');
    for (const { body, name, choice } of constraints)
      if (choice) checkTimeless(body, `the choice ${quote(name)}`);
    const owners = constraints.map(({ body, name }) => ownerOf(body, name));
    const roots = [
      objective,
      ...constraints.map(({ body }) => body),
      ...trajectories.flatMap(({ from, to, signals }) => [
        from,
        to,
        ...signals.flatMap(({ initial, final, rate }) => [initial, final, rate]),
      ]),
    ].filter((root) => root !== undefined);
    const functionals = functionalsUnder(roots);
    refuseBlackBox(
      findBlackBox(() => [...roots, ...functionals.map(({ argument }) => argument)]),
      'A model with a trajectory',
    );
    this.phases = trajectories.map((trajectory, position): Phase => {
      const having = (role: Signal['role']): Signal[] =>
        trajectory.signals.filter((signal) => signal.role === role);
      const [states, controls] = [having('state'), having('control')];
      if (states.length > MOST_STATES) {
        throw new LimitError(
          `A trajectory may have at most ${MOST_STATES} states, but has ${states.length}.`,
        );
      }
      return {
        position,
        trajectory,
        states,
        controls,
        signals: [...states, ...controls, ...having('time'), ...having('input')],
        rates: states.map(rateOf),
        rows: [...owners.keys()].filter((i) => owners[i] === trajectory),
        integrals: functionals.filter(
          (each) => each.trajectory === trajectory && each.call === 'integral',
        ),
      };
    });
    this.phaseOfRow = owners.map((owner) =>
      this.phases.find(({ trajectory }) => trajectory === owner),
    );
  }

  /** Of a signal or a functional. */
  phaseOf(symbol: Variable & { readonly trajectory: object }): Phase {
    const phase = this.phases.find(({ trajectory }) => trajectory === symbol.trajectory);
    if (phase) return phase;
    throw declaredLate(symbol);
  }

  /** Refuses a variable that the model did not have when this was made. */
  check(variable: Variable): Variable {
    if (this.definition.variables[variable.index] === variable) return variable;
    throw declaredLate(variable);
  }
}

export function positionOf({ signals }: Phase, signal: Signal): number {
  const position = signals.indexOf(signal);
  if (position >= 0) return position;
  throw declaredLate(signal);
}

function declaredLate({ name }: Variable): ModelError {
  return new ModelError(`${quote(name)} was declared after this result's solve began.`);
}

function rateOf({ rate, name }: Signal): Expression {
  if (rate) return rate;
  throw new ModelError(
    `The state ${quote(name)} has no equation. Give it one with derivative(), or declare it as a control.`,
  );
}

function ownerOf(body: Expression, name: string): object | undefined {
  const [first, ...others] = signalsIn([body]);
  const foreign = others.find(({ trajectory }) => trajectory !== first.trajectory);
  if (!foreign) return first?.trajectory;
  throw new ModelError(
    `The constraint ${quote(name)} has ${quote(first.name)} and ${quote(foreign.name)} from different trajectories. Link them by their initial and final values.`,
  );
}

function functionalsUnder(roots: readonly Expression[]): Functional[] {
  const found = variablesIn(roots).filter((variable) => variable instanceof Functional);
  return found.length === 0
    ? []
    : [...new Set([...found, ...functionalsUnder(found.map(({ argument }) => argument))])];
}
