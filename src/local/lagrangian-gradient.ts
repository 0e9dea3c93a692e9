import { floats } from '../wasm/arena.js';
import type { Point } from './point.js';
import type { StandardForm } from './standard-form.js';

/** ∇f + ∇h·y over the variables and slacks, zero at fixed entries. */
export class LagrangianGradient {
  readonly values: Float64Array;
  /** y in the problem's own units. */
  readonly problemMultipliers: Float64Array;
  private readonly product: Float64Array;

  constructor(private readonly form: StandardForm) {
    this.values = floats(form.n + form.m);
    this.problemMultipliers = floats(form.m);
    this.product = floats(form.n);
  }

  update({ evaluation }: Point, y: Float64Array): void {
    this.takeInMultipliers(y);
    evaluation.jacobian.multiplyTransposed(this.problemMultipliers, this.product);
    this.addObjectiveGradient(evaluation.gradient);
  }

  private takeInMultipliers(y: Float64Array): void {
    const { n, m, isFixed, scaling, objectiveWeight } = this.form;
    const { problemMultipliers, values } = this;
    // @wasm
    for (let i = 0; i < m; i++) {
      problemMultipliers[i] = (y[i] * scaling.rows[i]) / objectiveWeight;
      values[n + i] = isFixed[n + i] ? 0 : -y[i];
    }
  }

  private addObjectiveGradient(gradient: Float64Array): void {
    const { n, isFixed, objectiveWeight, scaling } = this.form;
    const { product, values } = this;
    // @wasm
    for (let j = 0; j < n; j++) {
      values[j] = isFixed[j]
        ? 0
        : objectiveWeight * scaling.variables[j] * (gradient[j] + product[j]);
    }
  }
}
