import { staysWhole } from '../compile/columns/body.js';
import { compile, type CompiledProblem } from '../compile/compile.js';
import { LimitError } from '../errors.js';
import type { Expression } from '../expression/expression.js';
import { Variable } from '../expression/symbols.js';
import type { Constraint } from '../model/definition.js';
import { takeSnapshot } from '../model/snapshot.js';
import { Signal, variablesIn } from '../model/trajectory-symbols.js';
import { unroll } from '../model/unroll.js';
import { clamp } from '../problem/vectors.js';
import { knownValue } from './path.js';
import type { Solution } from './solution.js';
import type { Phase, System } from './system.js';
import { Template } from './template.js';

/**
 * A phase's functions at a single time: its rates, its integrands, its outputs, and the bodies of its constraints.
 * A point holds the signals, and then the `constants`.
 */
export class Equations {
  /** The variables and functionals that the functions read. */
  readonly constants: readonly Variable[];
  readonly problem: CompiledProblem;
  /** What the last `evaluate` and `differentiate` found. */
  readonly values: Float64Array;
  readonly slopes: Float64Array;
  private readonly inside: Float64Array;

  constructor(
    system: System,
    readonly phase: Phase,
    /** More functions, which follow the rates. */
    extras: readonly Expression[] = [],
  ) {
    const { signals, rates, integrals, rows, trajectory } = phase;
    const free = (body: Expression): Constraint => ({
      name: '',
      body,
      lower: -Infinity,
      upper: Infinity,
      startMultiplier: 0,
    });
    const written = [
      ...[
        ...rates,
        ...extras,
        ...integrals.map(({ argument }) => argument),
        ...trajectory.outputs.values(),
      ].map(free),
      ...rows.map((i) => system.definition.constraints[i]),
    ];
    this.constants = variablesIn(written.map(({ body }) => body)).filter(
      (variable) => !(variable instanceof Signal),
    );
    const symbols: Expression[] = [...signals, ...this.constants];
    const variables = symbols.map(
      (_, j) => new Variable(signals[0].owner, j, '', 0, -Infinity, Infinity),
    );
    const constraints = written.map((row) => ({
      ...row,
      name: row.name,
      body: Template.of(row.body).fill((leaf) => variables[symbols.indexOf(leaf)] ?? leaf),
    }));
    const definition = { ...system.definition, variables, constraints, objective: undefined };
    this.problem = compile(takeSnapshot(unroll(definition, staysWhole)));
    if (this.problem.linkCount > 0) {
      throw new LimitError(
        `The equations of a trajectory read ${symbols.length} variables, which is too many.`,
      );
    }
    this.values = new Float64Array(constraints.length);
    this.slopes = new Float64Array(this.problem.jacobianPattern.columns.length);
    this.inside = new Float64Array(symbols.length);
  }

  /** Takes the numbers of a solution, and returns a point that has its constants. */
  load(solution: Solution, off: readonly number[] = []): Float64Array {
    const { problem, phase, constants } = this;
    const first = problem.constraintCount - phase.rows.length;
    const { parameters } = solution;
    problem.load({
      ...problem.snapshot,
      parameters,
      off: phase.rows.flatMap((i, r) => (off.includes(i) ? first + r : [])),
    });
    solution.bounds[phase.position].forEach(([lower, upper], j) => {
      [problem.lower[j], problem.upper[j]] = [lower, upper];
    });
    const point = new Float64Array(problem.variableCount);
    point.set(
      constants.map((constant) => solution.value(constant)),
      phase.signals.length,
    );
    return point;
  }

  /** Writes the time and the inputs. */
  setTime(point: Float64Array, time: number): void {
    const { signals, states, controls } = this.phase;
    for (let j = states.length + controls.length; j < signals.length; j++)
      point[j] = knownValue(signals[j], time);
  }

  evaluate(point: Float64Array): Float64Array {
    this.problem.constraints(this.withinBounds(point), this.values);
    return this.values;
  }

  differentiate(point: Float64Array): Float64Array {
    this.problem.jacobian(this.withinBounds(point), this.slopes);
    return this.slopes;
  }

  /** How fast the state j pulls itself back, by the slopes last found. A stiff state's defect is that many times its error. */
  stiffness(j: number): number {
    const { starts, columns } = this.problem.jacobianPattern;
    for (let e = starts[j]; e < starts[j + 1]; e++)
      if (columns[e] === j) return Math.max(0, -this.slopes[e]) || 0;
    return 0;
  }

  /** A polynomial may stray a little beyond a bound, where a root or a logarithm is undefined. */
  private withinBounds(point: Float64Array): Float64Array {
    const { inside, problem } = this;
    for (let j = 0; j < inside.length; j++)
      inside[j] = clamp(point[j], problem.lower[j], problem.upper[j]);
    return inside;
  }
}
