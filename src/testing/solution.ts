import { quote, wrongValue } from '../expression/checks.js';
import { Result } from '../result/result.js';
import type { Status } from '../verdict/status.js';
import { checkSettings, numberRule, type Rule, type Rules } from '../settings.js';
import { Faults } from './failure.js';
import { constraintsOf, readValues, variablesOf, type Values } from './points.js';
import { isClose, Tolerance, TOLERANCE_RULES, type ToleranceOptions } from './tolerance.js';
import { show } from './wording.js';

/** Only what is stated is compared, and the status always. */
export interface ExpectedSolution extends ToleranceOptions {
  /** The default is `optimal`. */
  readonly status?: Status;
  readonly objective?: number;
  /** Of all the variables in order, or of some by name. */
  readonly values?: Values;
  /** Of all the constraints in order, or of some by name. */
  readonly multipliers?: Values;
}

const VALUES: Rule = {
  expected: 'an array, or an object by name',
  accepts: (value: unknown): boolean => typeof value === 'object' && value !== null,
};

const RULES: Rules<ExpectedSolution> = {
  status: { expected: 'a status', accepts: (value: unknown): boolean => typeof value === 'string' },
  objective: numberRule('a number', (value: number): boolean => !Number.isNaN(value)),
  values: VALUES,
  multipliers: VALUES,
  ...TOLERANCE_RULES,
};

/** Fails unless the result has the expected status and numbers. */
export function assertSolution(result: Result, expected: ExpectedSolution = {}): void {
  if (!(result instanceof Result)) {
    throw wrongValue('The first argument of assertSolution', 'the result of model.solve()', result);
  }
  checkSettings('assertSolution', expected, RULES);
  const { status = 'optimal', objective, values = {}, multipliers = {} } = expected;
  const { owner, snapshot } = result.origin;
  const { definition } = snapshot;
  const tolerance = new Tolerance(expected);
  const faults = new Faults();
  const compare = (subject: string, actual: number, wanted: number): void => {
    if (isClose(actual, wanted, tolerance.forExpected(wanted))) return;
    faults.add(() => `${subject} is ${show(actual)}, but ${show(wanted)} was expected.`);
  };

  if (result.status !== status) {
    faults.add(
      () => `The status is ${result.status}, but ${status} was expected. ${result.message}`,
    );
  }
  if (objective !== undefined) compare('The objective', result.objective, objective);
  // The model may have grown since it was solved.
  const variables = { ...variablesOf(owner), count: result.x.length };
  const constraints = constraintsOf(owner, result.multipliers.length);
  for (const [index, wanted] of readValues(values, variables)) {
    compare(`The variable ${quote(definition.variables[index].name)}`, result.x[index], wanted);
  }
  for (const [row, wanted] of readValues(multipliers, constraints)) {
    const subject = `The multiplier of the constraint ${quote(definition.constraints[row].name)}`;
    compare(subject, result.multipliers[row], wanted);
  }
  faults.raise('The solution is not the expected one');
}
