import { evaluateExpressions, evaluateGraph } from '../compile/evaluate.js';
import { flatten } from '../compile/flatten.js';
import { Constant, type Expression } from '../expression/expression.js';
import { Variable } from '../expression/symbols.js';
import { Functional, Signal } from '../model/trajectory-symbols.js';
import { placeTotals } from '../model/unroll.js';
import { clamp } from '../problem/vectors.js';
import { knownValue, type Path, type Span } from './path.js';
import { POINTS, WEIGHTS } from './radau.js';
import { positionOf, type Phase, type System } from './system.js';
import { Template } from './template.js';

/** A value at a place in the interval k. */
export type Sampler = (k: number, place: number) => number;

const NO_VARIABLES: Float64Array = new Float64Array(0);

/** A value for each variable, and a path for each trajectory. While starts are guessed, later paths are absent. */
export class Solution {
  /** Each signal's bounds, as they were when this was made. */
  readonly bounds: readonly (readonly (readonly [lower: number, upper: number])[])[];

  constructor(
    readonly system: System,
    readonly parameters: Float64Array,
    /** It may go on beyond the model's own variables. */
    readonly x: ArrayLike<number>,
    readonly paths: readonly Path[],
  ) {
    this.bounds = system.phases.map(({ signals }) =>
      signals.map(({ lower, upper }) => [lower, upper]),
    );
  }

  /** Of an expression that does not depend on the time. */
  value(expression: Expression): number {
    if (expression instanceof Constant) return expression.value;
    if (expression instanceof Functional) return this.valueOfFunctional(expression);
    if (expression instanceof Variable) return this.x[this.system.check(expression).index];
    const fixed = this.fix(expression, ({ start }) => new Constant(start));
    return evaluateExpressions([fixed], NO_VARIABLES, this.parameters)[0];
  }

  spanOf({ trajectory }: Phase): Span {
    const from = this.value(trajectory.from);
    return { from, duration: this.value(trajectory.to) - from };
  }

  /** Writes the value of each signal, within its bounds. */
  read(phase: Phase, k: number, place: number, values: Float64Array): void {
    const [path, bounds] = [this.paths[phase.position], this.bounds[phase.position]];
    const count = phase.states.length + phase.controls.length;
    path.read(k, place, values);
    for (let j = 0; j < count; j++) values[j] = clamp(values[j], bounds[j][0], bounds[j][1]);
    const time = path.timeAt(k, place);
    for (let j = count; j < bounds.length; j++) values[j] = knownValue(phase.signals[j], time);
  }

  sampler(phase: Phase, expression: Expression): Sampler {
    const inputOf = (signal: Signal): Variable =>
      new Variable(signal.owner, positionOf(phase, signal), '', 0, 0, 0);
    const graph = flatten([this.fix(expression, inputOf)]);
    const [values, results] = [
      new Float64Array(phase.signals.length),
      new Float64Array(graph.ops.length),
    ];
    return (k, place) => {
      this.read(phase, k, place, values);
      evaluateGraph(graph, values, this.parameters, results);
      return results[graph.roots[0]];
    };
  }

  /** With numbers in place of its variables and functionals. */
  private fix(expression: Expression, imageOf: (signal: Signal) => Expression): Expression {
    const fixed = Template.of(expression).copy((leaf) => {
      if (leaf instanceof Signal) return imageOf(leaf);
      return leaf instanceof Variable ? new Constant(this.value(leaf)) : leaf;
    });
    return placeTotals(this.system.definition, [fixed])[0];
  }

  private valueOfFunctional(functional: Functional): number {
    const { call, argument } = functional;
    const phase = this.system.phaseOf(functional);
    const path: Path | undefined = this.paths[phase.position];
    if (!path) {
      const roughly = (signal: Signal): Expression =>
        new Constant(clamp(signal.start, signal.lower, signal.upper));
      return this.value(this.fix(argument, roughly));
    }
    const sample = this.sampler(phase, argument);
    if (call !== 'integral')
      return call === 'initial' ? sample(0, 0) : sample(path.mesh.length - 1, 1);
    const mean = (k: number): number =>
      POINTS.reduce((sum, place, i) => sum + WEIGHTS[i] * sample(k, place), 0);
    return (
      path.span.duration *
      path.mesh.reduce((sum, { from, to }, k) => sum + (to - from) * mean(k), 0)
    );
  }
}
