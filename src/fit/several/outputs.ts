import { cornersOf } from '../../dynamics/corners.js';
import { Equations } from '../../dynamics/equations.js';
import { fly } from '../../dynamics/flight.js';
import { Integrator } from '../../dynamics/integrator.js';
import { locate, meshThrough, placeOf } from '../../dynamics/mesh.js';
import type { Path } from '../../dynamics/path.js';
import { combine, lagrange, NODES, SLOPES, STAGES } from '../../dynamics/radau.js';
import type { Solution } from '../../dynamics/solution.js';
import { ModelError } from '../../errors.js';
import { readCells } from '../../expression/column.js';
import type { Expression } from '../../expression/expression.js';
import { TableReader } from '../../model/table.js';
import { signalsIn, type Observation, type Signal } from '../../model/trajectory-symbols.js';
import type { Result } from '../../result/result.js';
import type { Outcome, TrajectoryResult } from '../../result/trajectory-result.js';
import { drain } from '../../steps.js';
import type { Prediction } from '../predict.js';
import { checkNotBefore, inputCourse, type Dynamics, type InputCourse } from './dynamics.js';

export function outputsOf(
  dynamics: Dynamics,
  result: Result,
  outputs: readonly Expression[],
): Outputs {
  return new Outputs(dynamics, (result as TrajectoryResult).outcome, outputs);
}

/** The outputs of a fitted trajectory at any times, with their slopes in the parameters. */
class Outputs {
  private readonly solution: Solution;
  private readonly equations: Equations;
  private readonly integrator: Integrator;
  /** For each entry of a point, the position of the parameter that it holds, or −1. */
  private readonly parameterAt: readonly number[];

  /** The rows of its equations are the rates, the outputs, and then the initial values. */
  constructor(
    private readonly dynamics: Dynamics,
    private readonly outcome: Outcome,
    private readonly outputs: readonly Expression[],
  ) {
    const { system } = (this.solution = outcome.solution);
    const [phase] = system.phases;
    const extras = [...outputs, ...phase.states.map(({ initial }) => initial as Expression)];
    this.equations = new Equations(system, phase, extras);
    this.integrator = new Integrator(this.equations);
    this.parameterAt = [...phase.signals, ...this.equations.constants].map(({ index }) => index);
  }

  /** Of each output, for the rows of new data. The equations are integrated anew if that has other inputs, or later times. */
  predict(
    data: unknown,
    order: 0 | 1,
    convert: (name: string, cells: unknown) => unknown,
  ): Prediction[] {
    const { clock, from, drivers } = this.dynamics;
    const table = new TableReader('data given to predict', data);
    const read = (name: string): Float64Array => readCells(name, convert(name, table.column(name)));
    const times = read(clock);
    for (const time of times) checkNotBefore(time, from);
    const inputs = signalsIn(this.outputs).filter(({ role }) => role === 'input');
    const cells = new Map(
      inputs.flatMap((input) =>
        table.names.includes(input.name) || !drivers.has(input) ? [[input, read(input.name)]] : [],
      ),
    );
    const courses = new Map(drivers);
    for (const input of drivers.keys()) {
      if (table.names.includes(input.name))
        courses.set(input, inputCourse(input.name, times, read(input.name)));
    }
    const [fitted] = this.solution.paths;
    const duration = times.reduce((longest, time) => Math.max(longest, time - from), 0);
    const isAsFitted =
      duration <= fitted.span.duration &&
      [...courses].every(([input, course]) => course === drivers.get(input));
    try {
      for (const [input, { course }] of courses) input.course = course;
      const path =
        isAsFitted || duration === 0 ? fitted : this.fly(duration, [...courses.values()]);
      const rowAt = this.reader(path, order, times, cells);
      return this.outputs.map((_, output) =>
        this.collect(times.length, order, (row) => rowAt(row, output)),
      );
    } finally {
      for (const [input, { course }] of drivers) input.course = course;
    }
  }

  /** Of the fitted rows, each of which reads one output. */
  observed({ times, choices, cells }: Observation): Prediction {
    const inputs = new Map(Array.from(cells, ([input, column]) => [input, column.cells]));
    const rowAt = this.reader(this.solution.paths[0], 1, times.cells, inputs);
    return this.collect(times.length, 1, (row) => rowAt(row, choices.cells[row]));
  }

  private collect(count: number, order: 0 | 1, rowAt: (row: number) => Float64Array): Prediction {
    const symbols = this.solution.system.definition.variables;
    const [values, ...slopes] = Array.from(
      { length: 1 + order * symbols.length },
      () => new Float64Array(count),
    );
    for (let row = 0; row < count; row++)
      rowAt(row).forEach((entry, k) => ((slopes[k - 1] ?? values)[row] = entry));
    return { values, symbols, slopes };
  }

  private fly(duration: number, courses: readonly InputCourse[]): Path {
    const { solution, equations, integrator } = this;
    const { states, trajectory } = equations.phase;
    const span = { from: this.dynamics.from, duration };
    const mesh = meshThrough(
      cornersOf(
        equations.phase,
        solution,
        span,
        courses.flatMap(({ corners }) => corners),
      ),
    );
    const point = equations.load(solution);
    point.set(solution.paths[0].states.map(([first]) => first));
    const [units] = this.outcome.sizes.units;
    const path = drain(
      fly(integrator, {
        span,
        mesh,
        point,
        units,
        courses: states.map(() => undefined),
        accuracy: trajectory.accuracy,
      }),
    );
    if (typeof path !== 'number') return path;
    throw new ModelError(
      `The fitted equations cannot be followed past the time ${Number(path.toPrecision(6))}.`,
    );
  }

  /** For a row and an output, the value and then its slopes. The next call overwrites them. */
  private reader(
    path: Path,
    order: 0 | 1,
    times: Float64Array,
    cells: ReadonlyMap<Signal, Float64Array>,
  ): (row: number, output: number) => Float64Array {
    const { equations, solution } = this;
    const { states, signals } = equations.phase;
    const point = equations.load(solution);
    const sensitivities = order > 0 ? this.sensitivities(path, point) : [];
    const entries = new Float64Array(1 + sensitivities.length);
    return (row, output) => {
      const share = (times[row] - path.span.from) / path.span.duration;
      const k = locate(path.mesh, share);
      const place = placeOf(path.mesh[k], share);
      path.read(k, place, point);
      equations.setTime(point, times[row]);
      for (const [input, column] of cells) point[signals.indexOf(input)] = column[row];
      entries.fill(0)[0] = equations.evaluate(point)[states.length + output];
      if (order === 0) return entries;
      const weights = lagrange(place);
      this.forSlopes(point, states.length + output, (column, slope) => {
        if (this.parameterAt[column] >= 0) entries[1 + this.parameterAt[column]] += slope;
        if (column >= states.length) return;
        sensitivities.forEach(
          (ofStates, p) =>
            (entries[1 + p] += slope * combine(weights, ofStates[column], k * STAGES)),
        );
      });
      return entries;
    };
  }

  /** For each parameter, the derivative of each state's values. It comes from differentiating the collocation equations. */
  private sensitivities(path: Path, point: Float64Array): Float64Array[][] {
    const { equations, integrator, parameterAt } = this;
    const { length: count } = equations.phase.states;
    const all = this.solution.system.definition.variables.map(() =>
      path.states.map(({ length }) => new Float64Array(length)),
    );
    for (let j = 0; j < count; j++) {
      this.forSlopes(
        point,
        count + this.outputs.length + j,
        (column, slope) => (all[parameterAt[column]][j][0] = slope),
      );
    }
    const stages = integrator.stages(point);
    const sides = all.map(() => new Float64Array(count * STAGES));
    path.mesh.forEach((interval, k) => {
      const length = (interval.to - interval.from) * path.span.duration;
      stages.forEach((stage, i) => path.read(k, NODES[i], stage));
      integrator.setTimes(stages, interval, path.span);
      for (let i = 0; i < STAGES; i++) {
        for (let j = 0; j < count; j++) {
          sides.forEach(
            (side, p) => (side[j * STAGES + i] = -SLOPES[i][0] * all[p][j][k * STAGES]),
          );
          this.forSlopes(stages[i + 1], j, (column, slope) => {
            if (parameterAt[column] >= 0)
              sides[parameterAt[column]][j * STAGES + i] += length * slope;
          });
        }
      }
      integrator.factor(stages, length);
      sides.forEach((side, p) => {
        integrator.system.solve(side);
        all[p].forEach((values, j) =>
          values.set(side.subarray(j * STAGES, (j + 1) * STAGES), k * STAGES + 1),
        );
      });
    });
    return all;
  }

  /** A slope may be infinite in a parameter that stays on its bound, and must not spoil the others. */
  private forSlopes(
    point: Float64Array,
    row: number,
    visit: (column: number, slope: number) => void,
  ): void {
    const { starts, columns } = this.equations.problem.jacobianPattern;
    const slopes = this.equations.differentiate(point);
    for (let e = starts[row]; e < starts[row + 1]; e++)
      if (Number.isFinite(slopes[e])) visit(columns[e], slopes[e]);
  }
}
