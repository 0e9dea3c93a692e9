import { straightThrough } from '../../dynamics/straight.js';
import { ModelError } from '../../errors.js';
import { quote, wrongValue } from '../../expression/checks.js';
import type { Column } from '../../expression/column.js';
import type { Expression } from '../../expression/expression.js';
import { parse } from '../../expression/formula/formulas.js';
import type { Scope } from '../../expression/formula/run.js';
import type { Variable } from '../../expression/symbols.js';
import { topologicalOrder } from '../../expression/traverse.js';
import type { ModelBuilder } from '../../model/builder.js';
import type { Trajectory } from '../../model/trajectory.js';
import { Observation, Signal, signalsIn, type OfTime } from '../../model/trajectory-symbols.js';
import { Op } from '../../operators/operators.js';
import { namesIn } from '../names.js';
import type { FitOptions } from '../options.js';
import type { StackedRows } from './rows.js';

/** An interval of the first mesh holds about as many times as it has unknowns, so that the data determine them. */
const TIMES_PER_INTERVAL = 4;
/** Data is suspect if it begins this many times its own span after the initial values. */
const LONG_WAIT = 10;

/** An input as a function of the time, and the times at which that has a corner or a jump. */
export interface InputCourse {
  readonly course: OfTime;
  readonly corners: readonly number[];
}

/** The differential equations of a fit, as a trajectory from the initial values to the last measurement. */
export class Dynamics {
  readonly trajectory: Trajectory;
  readonly from: number;
  readonly warnings: string[] = [];
  /** The inputs that some rate reads. */
  readonly drivers: Map<Signal, InputCourse> = new Map();
  /** Of each measurement. */
  private readonly times: Column;

  constructor(
    private readonly model: ModelBuilder,
    private readonly rows: StackedRows,
    /** The name of the time's column. */
    readonly clock: string,
    private readonly options: Pick<FitOptions, 'initial' | 'from' | 'accuracy'>,
  ) {
    const { from = 0, accuracy } = options;
    this.times = model.column(clock, rows.stacked(clock));
    const distinct = [...new Set(this.times.cells)].sort((a, b) => a - b);
    const [first, to] = [distinct[0], distinct[distinct.length - 1]];
    checkNotBefore(first, (this.from = from));
    if (to === from)
      throw new ModelError(`The data has no time after ${from}, so it says nothing of the rates.`);
    if (first - from > LONG_WAIT * (to - first) && options.from === undefined && first < to) {
      this.warnings.push(
        `The initial values hold at the time 0, long before the data begins at ${first}. To move them, use --from (the option from).`,
      );
    }
    this.trajectory = model.trajectory({ from, to, accuracy });
    this.trajectory.times.hints = distinct.filter(
      (_, k) => (distinct.length - 1 - k) % strideOf(distinct.length) === 0,
    );
  }

  /** `choice` is its position among the observed equations, or −1. An observed state starts from its data. */
  state(name: string, parameters: Scope, choice: number): Variable {
    const given = this.options.initial?.[name];
    if (typeof given !== 'string' && !Number.isFinite(given)) {
      throw wrongValue(
        `The initial value of ${quote(name)}`,
        'a number, or a formula of the parameters',
        given,
      );
    }
    const stray =
      typeof given === 'string' &&
      namesIn(given).find((each) => each !== 'pi' && !Object.hasOwn(parameters, each));
    if (stray)
      throw new ModelError(
        `The initial value of ${quote(name)} may use only parameters, but uses ${quote(stray)}.`,
      );
    const points = this.measured(choice);
    if (typeof given === 'number' && points[0]?.[0] > this.from) points.unshift([this.from, given]);
    const start =
      points.length > 1
        ? straightThrough(
            points.map(([time]) => time),
            points.map(([, value]) => value),
          )
        : undefined;
    return this.trajectory.state(name, {
      initial: typeof given === 'string' ? parse(given, parameters) : given,
      start,
    });
  }

  /** The measurements of an observed equation in order of time, with the mean of any that share one. */
  measured(choice: number): [time: number, value: number][] {
    const { choices, values } = this.rows;
    const sums = new Map<number, [sum: number, count: number]>();
    this.times.cells.forEach((time, row) => {
      const [sum, count] = sums.get(time) ?? [0, 0];
      if (choices[row] === choice) sums.set(time, [sum + values[row], count + 1]);
    });
    return Array.from(sums, ([time, [sum, count]]): [number, number] => [time, sum / count]).sort(
      (a, b) => a[0] - b[0],
    );
  }

  input(name: string): Variable {
    // The course of one that no rate reads serves only to check the outputs' accuracy.
    const typical = this.rows.stacked(name).find((cell) => cell !== 0) ?? 0;
    return this.trajectory.input(name, () => typical);
  }

  /** Call it once the states have their rates. */
  observe(choices: Column, names: readonly string[], outputs: readonly Expression[]): Observation {
    const { model, rows, trajectory, times } = this;
    const isInput = ({ role }: Signal): boolean => role === 'input';
    const rates = trajectory.signals.flatMap(({ rate }) => rate ?? []);
    for (const input of signalsIn(rates).filter(isInput)) {
      const found = inputCourse(input.name, rows.numbers(this.clock), rows.numbers(input.name));
      this.drivers.set(input, found);
      input.course = found.course;
    }
    trajectory.times.corners = [...this.drivers.values()].flatMap(({ corners }) => corners);
    const hasOwnWeights = rows.sigmas.some(
      (sigma, row) => rows.choices[row] === rows.choices[row - 1] && sigma !== rows.sigmas[row - 1],
    );
    outputs.forEach(
      (output, k) => output instanceof Signal || trajectory.outputs.set(names[k], output),
    );
    trajectory.isRelative =
      hasOwnWeights || topologicalOrder(outputs).some(({ op }) => op === Op.Log || op === Op.Log10);
    const cells = new Map(
      signalsIn(outputs)
        .filter(isInput)
        .map((input) => [input, model.column(input.name, rows.stacked(input.name))]),
    );
    return new Observation(model.owner, trajectory, times, choices, outputs, cells);
  }
}

/** Straight between the cells that have a time and a value. Neighbouring rows with one time make a jump. */
export function inputCourse(
  name: string,
  times: ArrayLike<number>,
  values: ArrayLike<number>,
): InputCourse {
  const order = Array.from(times, (_, row) => row).filter((row) =>
    Number.isFinite(times[row] + values[row]),
  );
  const ranks = new Map(order.map((row, rank) => [row, rank]));
  order.sort((a, b) => times[a] - times[b]);
  if (order.length === 0) throw new ModelError(`The column ${quote(name)} holds no number.`);
  const rows = order.filter((row, k) => {
    const before = order[k - 1];
    if (times[row] !== times[before]) return true;
    if (values[row] === values[before]) return false;
    if (ranks.get(row) === (ranks.get(before) as number) + 1) return true;
    throw new ModelError(
      `The input ${quote(name)} has two values at the time ${times[row]}, in rows that are apart. One fit follows one experiment.`,
    );
  });
  const slopeAfter = (k: number): number =>
    k < 0 || k + 1 === rows.length
      ? 0
      : (values[rows[k + 1]] - values[rows[k]]) / (times[rows[k + 1]] - times[rows[k]]);
  return {
    course: straightThrough(
      rows.map((row) => times[row]),
      rows.map((row) => values[row]),
    ),
    corners: rows.filter((_, k) => slopeAfter(k) !== slopeAfter(k - 1)).map((row) => times[row]),
  };
}

export function checkNotBefore(time: number, from: number): void {
  if (time >= from) return;
  throw new ModelError(
    `The time ${time} is before ${from}, where the initial values hold. To move them, use --from (the option from).`,
  );
}

/** Dense data needs no interval for every few times. */
function strideOf(count: number): number {
  return Math.max(
    Math.min(TIMES_PER_INTERVAL, Math.floor(count / 8)),
    Math.floor(Math.sqrt(count) / 4),
    1,
  );
}
