import type { CompiledProblem } from '../compile/compile.js';
import { describeKink, KinkGauge, ON_KINK } from '../compile/kinks/gauge.js';
import { quote } from '../expression/checks.js';
import type { Expression } from '../expression/expression.js';
import { printBriefly } from '../expression/print.js';
import type { Parameter } from '../expression/symbols.js';
import type { Snapshot } from '../model/snapshot.js';
import { Analysis, type Response } from './analysis.js';
import { degenerate, SensitivityError } from './error.js';
import { extend, ItemisedModel } from './itemised-model.js';
import { jacobianAt } from './perturbation.js';
import { jiggle, UNCHANGED } from './probes.js';

/** A slope smaller than what a relative move of this size changes in it may be a true zero. */
const POINT_ERROR: number = 1e-11;

/** Derivatives of one solution in its parameters. It keeps its factors and every dx/dp. */
export class Sensitivities {
  private readonly model: ItemisedModel;
  private readonly analysis: Analysis;
  private readonly responses: Map<Parameter, Response> = new Map();

  constructor(snapshot: Snapshot, x: readonly number[], multipliers: readonly number[]) {
    this.model = new ItemisedModel(snapshot);
    refuseKinks(
      this.model.problem,
      Float64Array.from(x),
      'sensitivities are not computed. Solve again at a nearby value, with warmStart',
    );
    this.analysis = new Analysis(this.model, Float64Array.from(x), Float64Array.from(multipliers));
  }

  of(expressions: readonly Expression[], parameter: Parameter): number[] {
    const { model, analysis } = this;
    const response = this.responses.get(parameter) ?? analysis.respond(parameter);
    this.responses.set(parameter, response);

    const lifted = model.lift(expressions, parameter, analysis.x, analysis.isPinned);
    const slopes = jacobianAt(lifted, model.liftPoint(analysis.x, parameter));
    const along = (direction: Float64Array, parameterRate: number): Float64Array => {
      const changes = new Float64Array(expressions.length);
      slopes.multiply(extend(direction, parameterRate), changes);
      return changes;
    };
    const derivatives = along(response.rates, 1);
    const undefinedAt = derivatives.findIndex((derivative) => !Number.isFinite(derivative));
    if (undefinedAt >= 0) {
      throw new SensitivityError(
        `${printBriefly(expressions[undefinedAt])} has no finite derivative in ${quote(parameter.name)} at the solution.`,
      );
    }

    const nearby = jiggle(model, analysis.x, POINT_ERROR, analysis.isPinned);
    const errors = jacobianAt(lifted, model.liftPoint(nearby, parameter));
    slopes.values.forEach((slope, e) => {
      errors.values[e] = Math.abs(slope) + (Math.abs(errors.values[e] - slope) / UNCHANGED || 0);
    });
    const allowed = new Float64Array(expressions.length);
    errors.rowSizes(
      extend(
        response.sizes.map((size) => UNCHANGED * size),
        0,
      ),
      allowed,
    );
    for (const { direction, reason } of response.doubts) {
      const k = along(direction, 0).findIndex((change, i) => !(Math.abs(change) <= allowed[i]));
      if (k >= 0)
        throw degenerate(reason(), `${printBriefly(expressions[k])} in ${quote(parameter.name)}`);
    }
    // Adding 0 turns −0 into 0.
    return Array.from(derivatives, (derivative) => derivative + 0);
  }
}

/** The analysis would take one side's slope for the only one. */
export function refuseKinks(problem: CompiledProblem, x: Float64Array, outcome: string): void {
  if (problem.kinks.length === 0) return;
  const ties = new KinkGauge(problem, problem.snapshot.parameters, x).near(x, ON_KINK);
  const tie = ties.find(({ kink }) => !kink.isMild);
  if (!tie) return;
  throw new SensitivityError(
    `The solution is on the kink of ${describeKink(problem, tie.kink)}, where ${outcome}.`,
  );
}
