import { NONE } from './definitions.js';
import { Side } from './ranges.js';
import type { Reducer } from './reducer.js';
import { Rule } from './steps.js';

/** Undoes a reducer's steps from last to first, and hands each force to the row or bound that owes it. */
export class MultiplierRecovery {
  /** The Lagrangian's slope in each variable, which carries along those that it still defines. */
  private readonly slopes: Float64Array;
  private readonly parents: Int32Array;

  /** Both arrays are over the whole problem, and hold the reduced one's answer to begin with. */
  constructor(
    private readonly reducer: Reducer,
    private readonly sense: 1 | -1,
    private readonly multipliers: Float64Array,
    /** 1 where a bound takes up the slope. */
    private readonly isOnBound: Uint8Array,
    lagrangianGradient: Float64Array,
  ) {
    this.parents = reducer.definitions.parents.slice();
    this.slopes = new Float64Array(lagrangianGradient.length);
    lagrangianGradient.forEach((slope, j) => this.addSlope(j, slope));
  }

  undoSteps(): void {
    const { steps } = this.reducer;
    for (let step = steps.count - 1; step >= 0; step--) {
      if (steps.rules[step] === Rule.Bound) this.undoBound(step);
      else if (steps.rules[step] === Rule.Definition) this.undoDefinition(step);
      else if (steps.rules[step] === Rule.Duplicate) this.undoDuplicate(step);
    }
  }

  private undoBound(step: number): void {
    if (this.owesForce(step)) this.relieveHeir(step);
  }

  private undoDefinition(step: number): void {
    const { steps, definitions } = this.reducer;
    const [parent, child] = [steps.heirs[step], steps.defined[step]];
    const factor = definitions.factors[child];
    this.isOnBound[child] = Number(this.owesForce(step));
    this.parents[child] = NONE;
    this.slopes[parent] -= factor * this.slopes[child];
    if (this.isOnBound[child]) this.relieveHeir(step);
    else this.addMultiplier(steps.rows[step], (factor * this.slopes[child]) / steps.weights[step]);
  }

  private undoDuplicate(step: number): void {
    const { heirs, rows, weights } = this.reducer.steps;
    const force = this.multipliers[heirs[step]];
    if (!this.hasTightened(step, -force)) return;
    this.addMultiplier(heirs[step], -force);
    this.addMultiplier(rows[step], force / weights[step]);
  }

  private owesForce(step: number): boolean {
    const heir = this.reducer.steps.heirs[step];
    return this.isOnBound[heir] === 1 && this.hasTightened(step, this.slopes[heir]);
  }

  /** Whether the step set the end of the range that this slope points at. */
  private hasTightened(step: number, slope: number): boolean {
    const side = this.sense * slope > 0 ? Side.Lower : Side.Upper;
    return slope !== 0 && (this.reducer.steps.sides[step] & side) !== 0;
  }

  private relieveHeir(step: number): void {
    const { heirs, rows, weights } = this.reducer.steps;
    this.addMultiplier(rows[step], -this.slopes[heirs[step]] / weights[step]);
    this.isOnBound[heirs[step]] = 0;
  }

  private addMultiplier(row: number, change: number): void {
    const { pattern, coefficients } = this.reducer.rows;
    this.multipliers[row] += change;
    for (let e = pattern.starts[row]; e < pattern.starts[row + 1]; e++) {
      this.addSlope(pattern.columns[e], change * coefficients[e]);
    }
  }

  private addSlope(variable: number, change: number): void {
    const { factors } = this.reducer.definitions;
    for (let j = variable, part = change; j !== NONE; part *= factors[j], j = this.parents[j]) {
      this.slopes[j] += part;
    }
  }
}

/** Moves each duplicate's multiplier to the row that stands for it. */
export function mergeMultipliers({ steps }: Reducer, multipliers: Float64Array): void {
  for (let step = 0; step < steps.count; step++) {
    if (steps.rules[step] !== Rule.Duplicate) continue;
    multipliers[steps.heirs[step]] += steps.weights[step] * multipliers[steps.rows[step]];
  }
}
