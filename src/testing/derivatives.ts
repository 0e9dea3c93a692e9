import { gradientOnCpuBackend } from '../autodiff/cpu-gradient.js';
import { compile } from '../compile/compile.js';
import { quote } from '../expression/checks.js';
import { BoxedProblem } from '../external/problem.js';
import { plainForm } from '../model/unroll.js';
import type { ModelDefinition } from '../model/definition.js';
import type { Expression } from '../expression/expression.js';
import type { Variable } from '../expression/symbols.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { BOOLEAN, checkSettings, numberRule, type Rules } from '../settings.js';
import type { Model } from '../solve/model.js';
import { blurred, checkWithinBounds, nearStart } from './derivative-point.js';
import { findMismatches } from './differences.js';
import { Faults } from './failure.js';
import { compareJacobians } from './jacobians.js';
import { onMesh } from './mesh.js';
import { checkModel, readPoint, type Point } from './points.js';
import { OBJECTIVE, RowFunction } from './row-function.js';
import { isClose, Tolerance, TOLERANCE_RULES, type ToleranceOptions } from './tolerance.js';
import { show, variablesIn } from './wording.js';

/** Where and how closely derivatives are compared with differences. */
export interface DerivativeOptions extends ToleranceOptions {
  /** Within the bounds. The default is a point near the start. */
  readonly at?: Point;
  /** The most constraints to check, and the most variables in each. The default is 100. */
  readonly samples?: number;
  /** Whether to compare with tfjs's CPU backend too. The default is true. */
  readonly tfjs?: boolean;
}

/** How many first derivatives each reference was compared with. */
export interface DerivativeCounts {
  readonly differences: number;
  readonly tfjs: number;
}

interface Check {
  readonly problem: Problem;
  readonly x: Float64Array;
  readonly subject: string;
  readonly expression: Expression;
  readonly compiled: RowFunction;
  /** Those of the expression that are not fixed. */
  readonly variables: readonly Variable[];
  readonly faults: Faults;
}

/** Each difference evaluates the whole model, so a full check of a large one is quadratic. */
const DEFAULT_SAMPLES: number = 100;
/** Float32 has seven digits, and a long formula loses some. */
const TFJS_TOLERANCE: Tolerance = new Tolerance({ tolerance: 1e-3 });
/** Several blurred points, since one may happen to leave a derivative unchanged. */
const BLUR_SEEDS: readonly number[] = [1, 2, 3];

const RULES: Rules<DerivativeOptions> = {
  at: { expected: 'a point', accepts: (value: unknown): boolean => typeof value === 'object' },
  samples: numberRule('1 or more', (value: number): boolean => value >= 1),
  tfjs: BOOLEAN,
  ...TOLERANCE_RULES,
};

/**
 * Fails unless the compiled first and second derivatives agree with float64 differences, and the
 * first ones with tfjs's CPU backend. The `jacobian` of a black box has to agree with differences too.
 */
export function assertDerivatives(model: Model, options: DerivativeOptions = {}): DerivativeCounts {
  checkModel('assertDerivatives', model);
  checkSettings('assertDerivatives', options, RULES);
  const { samples = DEFAULT_SAMPLES, tfjs = true } = options;
  let { at } = options;
  [model, at] = onMesh('assertDerivatives', model, at);
  const tolerance = new Tolerance(options);
  const written = model.compile();
  const x = at ? checkWithinBounds(written, readPoint(model, at)) : nearStart(written);
  const faults = new Faults();
  const evaluation = new Evaluation(written, x);
  if (!evaluation.computeValues() || !evaluation.computeDerivatives()) {
    faults.add(() => written.explainUndefined(x) ?? 'A value or a derivative is not finite.');
    faults.raise('The derivatives cannot be checked');
  }

  // The formulas around a black box are checked with its tangent in its place.
  const isBoxed = written instanceof BoxedProblem;
  const expanded = isBoxed ? written.expandedAt(x) : undefined;
  const problem = expanded ? compile(expanded) : written;
  const { definition, parameters } = expanded ? plainForm(expanded) : model.snapshot();
  const differences = isBoxed ? compareJacobians(written, x, tolerance, faults) : 0;
  const counts = { differences, tfjs: 0 };
  for (const row of rowsOf(definition, samples)) {
    const check = checkOf(problem, definition, row, x, faults);
    for (const variable of spreadOver(check.variables, samples)) {
      compareWithDifferences(check, variable, tolerance);
      counts.differences++;
    }
    if (tfjs) counts.tfjs += compareWithTfjs(check, parameters);
  }
  faults.raise('The derivatives disagree, which a kink such as abs(0) at the point can also cause');
  return counts;
}

function rowsOf({ objective, constraints }: ModelDefinition, samples: number): number[] {
  return [...(objective ? [OBJECTIVE] : []), ...spreadOver([...constraints.keys()], samples)];
}

function checkOf(
  problem: Problem,
  definition: ModelDefinition,
  row: number,
  x: Float64Array,
  faults: Faults,
): Check {
  const constraint = row === OBJECTIVE ? undefined : definition.constraints[row];
  const expression = constraint?.body ?? (definition.objective as Expression);
  const subject = constraint ? `the constraint ${quote(constraint.name)}` : 'the objective';
  const variables = variablesIn(expression).filter(({ lower, upper }): boolean => lower < upper);
  return {
    problem,
    x,
    subject,
    expression,
    compiled: new RowFunction(problem, row, x),
    variables,
    faults,
  };
}

/** At most `count` items, evenly spaced from the first to the last. */
function spreadOver<Item>(items: readonly Item[], count: number): readonly Item[] {
  const length = Math.floor(count);
  if (items.length <= length) return items;
  const spacing = (items.length - 1) / Math.max(1, length - 1);
  return Array.from(
    { length },
    (_, position: number): Item => items[Math.round(position * spacing)],
  );
}

function compareWithDifferences(check: Check, variable: Variable, tolerance: Tolerance): void {
  const { problem, x, subject, compiled, variables, faults } = check;
  const { index, name, lower, upper } = variable;
  // The slope of the gradient is a column of the Hessian, and the slope of the value comes last.
  const claimed = new Float64Array(x.length + 1);
  claimed.set(compiled.hessianColumn(index));
  claimed[x.length] = compiled.sample(x)[index];
  const at = (value: number): Float64Array => compiled.sample(x.with(index, value));
  const entries = [x.length, ...variables.map((other: Variable): number => other.index)];
  const slice = { value: x[index], lower, upper, at };
  for (const { entry, estimate } of findMismatches(slice, claimed, entries, tolerance)) {
    const derivative =
      entry === x.length
        ? `derivative of ${subject} in`
        : `second derivative of ${subject} in ${quote(problem.variableName(entry))} and`;
    faults.add(
      () =>
        `The ${derivative} ${quote(name)} = ${show(x[index])} is ${show(claimed[entry])}, ` +
        `but differences give ${show(estimate)}.`,
    );
  }
}

/** Returns the number of derivatives compared. Those beyond the range of float32 are left out. */
function compareWithTfjs(check: Check, parameters: Float64Array): number {
  const { problem, x, subject, expression, compiled, variables, faults } = check;
  const reference = gradientOnCpuBackend(expression, x, parameters);
  const claimed = compiled.sample(x);
  const nearby = BLUR_SEEDS.map((seed: number): Float64Array =>
    compiled.sample(blurred(problem, x, seed)),
  );
  const comparable = variables.filter(({ index }): boolean => Number.isFinite(reference[index]));
  for (const { index, name } of comparable) {
    // What rounding x to float32 does to the derivative is no fault of the derivative.
    const slack = Math.max(
      ...nearby.map((gradient) => Math.abs(gradient[index] - claimed[index]) || 0),
    );
    const margin = TFJS_TOLERANCE.forSize(Math.abs(claimed[index])) + slack;
    if (isClose(reference[index], claimed[index], margin)) continue;
    faults.add(
      () =>
        `The derivative of ${subject} in ${quote(name)} = ${show(x[index])} is ` +
        `${show(claimed[index])}, but tfjs gives ${show(reference[index])}.`,
    );
  }
  return comparable.length;
}
