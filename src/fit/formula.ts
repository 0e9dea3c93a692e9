import { ModelError } from '../errors.js';
import { describe, quote } from '../expression/checks.js';
import { isPerRow } from '../expression/column.js';
import {
  isOperand,
  toExpression,
  type Expression,
  type Operand,
} from '../expression/expression.js';
import { translate } from '../expression/formula/parser.js';
import { Action } from '../expression/formula/program.js';
import { run, type Scope } from '../expression/formula/run.js';
import { varyingNodes } from '../expression/total.js';

/** The two sides of an equation, or one expression that should be 0. */
export type Sides = Operand | readonly [observed: Operand, predicted: Operand];

export interface Equation {
  /** Observed less predicted. */
  readonly residual: Expression;
  readonly observed: Expression;
  /** Absent unless only one side has parameters. */
  readonly predicted: Expression | undefined;
}

/** `parameters` and `columns` hold what each name means. A column is read only if it is used. */
export function readEquation(formula: unknown, parameters: Scope, columns: Scope): Equation {
  const descriptors = [columns, parameters].map((part) => Object.getOwnPropertyDescriptors(part));
  const scope: Scope = Object.defineProperties({}, { ...descriptors[0], ...descriptors[1] });
  const sides =
    typeof formula === 'string' ? parseSides(formula, scope) : callFormula(formula, scope, columns);
  const [left, right] = sides.map(toExpression);
  const [leftVaries, rightVaries] = [left, right].map((side) => varyingNodes(side).size > 0);
  const [observed, predicted] =
    leftVaries && !rightVaries && isPerRow(right) ? [right, left] : [left, right];
  const residual = observed.sub(predicted);
  if (!isPerRow(residual)) throw new ModelError('The formula of fit uses no column of the data.');
  const varying = varyingNodes(residual);
  const unused = Object.keys(parameters).find(
    (name) => !varying.has(parameters[name] as Expression),
  );
  if (unused)
    throw new ModelError(`The formula of fit does not use the parameter ${quote(unused)}.`);
  return { residual, observed, predicted: varying.has(observed) ? undefined : predicted };
}

function parseSides(formula: string, scope: Scope): Operand[] {
  const program = translate([formula], true);
  // Reading the columns here keeps a fault in their cells from being blamed on the formula.
  for (const { action, argument } of program.steps)
    if (action === Action.Name) void scope[argument];
  const [left, right = 0] = run(program, [], scope);
  return [left, right];
}

function callFormula(formula: unknown, scope: Scope, columns: Scope): readonly Operand[] {
  if (typeof formula !== 'function') {
    throw new ModelError(
      `The formula of fit must be text such as 'y = a * x + b', or a function, but is ${describe(formula)}.`,
    );
  }
  const sides: unknown = formula(scope, columns);
  if (isOperand(sides)) return [sides, 0];
  if (Array.isArray(sides) && sides.length === 2 && sides.every(isOperand)) return sides;
  throw new ModelError(
    `The formula of fit must return [observed, predicted] or one residual, but returned ${describe(sides)}.`,
  );
}
