import { quote } from '../expression/checks.js';
import { Constant, type Expression } from '../expression/expression.js';
import { substitute } from '../expression/substitute.js';
import type { Parameter } from '../expression/symbols.js';
import { Jacobian } from '../problem/jacobian.js';
import type { Problem } from '../problem/problem.js';
import { SensitivityError } from './error.js';
import { extend, type ItemisedModel } from './itemised-model.js';
import type { KktSystem } from './kkt-system.js';
import { forEachEntry, hessianAt, type Linearisation } from './linearisation.js';

/** Two limits whose rates differ by more than this share have parted. */
const SAME_RATE: number = 1e-10;

/** What a change in one parameter does to the KKT conditions while x and λ stand still. */
export class Perturbation {
  /** The roots that depend on the parameter. They alone are compiled again. */
  private readonly roots: number[];
  private readonly lifted: Problem;
  /** Of the limit that each item is held at. */
  private readonly limitRates: Float64Array;

  constructor(
    private readonly model: ItemisedModel,
    private readonly parameter: Parameter,
    private readonly held: KktSystem,
    isPinned: (variable: number) => boolean,
  ) {
    const { n, m, roots } = model;
    this.roots = dependents(roots, parameter).filter(
      (root) => root === m || held.sides[n + root] !== 0,
    );
    const expressions = this.roots.map((root) => roots[root]);
    this.lifted = model.lift(expressions, parameter, held.point.x, isPinned);
    this.limitRates = this.findLimitRates();
  }

  /** For each item: −∂(∇f + Jᵀλ)/∂p, then the rate of the held limit less ∂c/∂p. */
  rates({ x, multipliers }: Linearisation): Float64Array {
    const { lifted, roots } = this;
    const { n, m } = this.model;
    const point = this.model.liftPoint(x, this.parameter);
    const weights = Float64Array.from(roots, (root) => (root < m ? multipliers[root] : 1));
    const rates = this.limitRates.slice();
    const mixed = lastHessianColumn(lifted, point, weights);
    for (let j = 0; j < n; j++) rates[j] = -mixed[j];
    lastJacobianColumn(lifted, point).forEach((rate, k) => {
      if (roots[k] < m) rates[n + roots[k]] -= rate;
    });
    const item = rates.findIndex((rate) => !Number.isFinite(rate));
    if (item < 0) return rates;
    const where =
      item < n
        ? `the slope in ${this.model.describeVariables([item])}`
        : this.model.describeLimits([item]);
    throw new SensitivityError(
      `At the solution, ${where} has no derivative in ${quote(this.parameter.name)}.`,
    );
  }

  private findLimitRates(): Float64Array {
    const { model, parameter, held } = this;
    const { n, m, lower, upper } = model;
    const [lowerRates, upperRates] = (['lower', 'upper'] as const).map((side) => {
      const rates = new Float64Array(n + m);
      const rows = model.snapshot.definition.constraints.flatMap(({ [side]: limit }, i) =>
        typeof limit === 'number' ? [] : [{ item: n + i, limit }],
      );
      if (rows.length === 0) return rates;
      const lifted = model.lift(
        rows.map(({ limit }) => limit),
        parameter,
        held.point.x,
        () => true,
      );
      const column = lastJacobianColumn(lifted, model.liftPoint(held.point.x, parameter));
      rows.forEach(({ item }, k) => (rates[item] = column[k]));
      return rates;
    });
    return lowerRates.map((rate, item) => {
      if (
        lower[item] === upper[item] &&
        Math.abs(rate - upperRates[item]) > SAME_RATE * Math.abs(rate)
      ) {
        throw new SensitivityError(
          `The solution is degenerate: the limits of ${model.describeLimits([item])} meet, and ` +
            `a change in ${quote(parameter.name)} makes them cross.`,
        );
      }
      return held.sides[item] === 0 ? 0 : held.sides[item] < 0 ? rate : upperRates[item];
    });
  }
}

function dependents(roots: readonly Expression[], parameter: Parameter): number[] {
  const others = substitute(roots, (symbol) => (symbol === parameter ? new Constant(0) : symbol));
  return roots.flatMap((root, k) => (root === others[k] ? [] : [k]));
}

function lastJacobianColumn(problem: Problem, x: Float64Array): Float64Array {
  const column = new Float64Array(problem.constraintCount);
  jacobianAt(problem, x).multiply(extend(new Float64Array(x.length - 1), 1), column);
  return column;
}

/** Eᵀ·H·E times the last unit vector, where E carries changes through the links. */
function lastHessianColumn(problem: Problem, x: Float64Array, weights: Float64Array): Float64Array {
  const { variableCount: n, constraintCount: m, linkCount } = problem;
  const { starts, columns } = problem.jacobianPattern;
  const { values } = jacobianAt(problem, x);
  const hessian = hessianAt(problem, x, 0, weights);
  const change = new Float64Array(n + linkCount);
  const product = new Float64Array(n + linkCount);
  change[n - 1] = 1;
  for (let link = 0; link < linkCount; link++) {
    for (let e = starts[m + link]; e < starts[m + link + 1]; e++) {
      change[n + link] += values[e] * change[columns[e]];
    }
  }
  forEachEntry(problem.hessianPattern, (row, column, e) => {
    if (change[column] !== 0) product[row] += hessian[e] * change[column];
    if (change[row] !== 0 && row !== column) product[column] += hessian[e] * change[row];
  });
  for (let link = linkCount - 1; link >= 0; link--) {
    for (let e = starts[m + link]; e < starts[m + link + 1]; e++) {
      product[columns[e]] += values[e] * product[n + link];
    }
  }
  return product;
}

export function jacobianAt(problem: Problem, x: Float64Array): Jacobian {
  const jacobian = new Jacobian(problem);
  problem.jacobian(x, jacobian.values);
  return jacobian;
}
