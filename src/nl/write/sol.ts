import { ModelError } from '../../errors.js';
import { quote } from '../../expression/checks.js';
import type { ModelDefinition } from '../../model/definition.js';
import type { Result } from '../../result/result.js';
import { arrange } from './arrangement.js';
import { boundDualLines } from './bound-duals.js';
import type { AmplOptions, Header } from '../read/header.js';
import { escape } from './lines.js';
import { DEFAULT_OPTIONS } from './header.js';

/** The fields of a result that go into a `.sol` file. */
export type SolResult = Pick<Result, 'status' | 'message' | 'x' | 'multipliers'> &
  Partial<Pick<Result, 'boundMultipliers'>>;

type Outcome = Pick<Result, 'status' | 'message'>;

/** AMPL's `solve_result_num`. Pyomo and JuMP know no code past 599, so an abort is a limit. */
const SOLVE_CODES: Readonly<Record<Result['status'], number>> = {
  optimal: 0,
  infeasible: 200,
  unbounded: 300,
  'iteration-limit': 400,
  'time-limit': 401,
  aborted: 402,
  stalled: 500,
  'evaluation-error': 501,
};

/** The AMPL Solver Library reads back no other numbers of options. */
const MIN_OPTIONS = 3;
const MAX_OPTIONS = 9;
/** A bound tolerance is announced by counting it as this many options. */
const TOLERANCE_OPTIONS = 2;

/**
 * `header` is that of the file that the model was read from. With `ipoptEnding`, the file is laid out
 * line for line as Ipopt's: those words are its second line, and even empty suffixes are written.
 */
export function formatSol(
  definition: ModelDefinition,
  header: Header | undefined,
  result: SolResult,
  ipoptEnding?: string,
): string {
  const variables = definition.variables.length;
  const constraints = definition.constraints.length;
  if (result.x.length !== variables || result.multipliers.length !== constraints) {
    throw new ModelError(
      `The result has ${result.x.length} variables and ${result.multipliers.length} constraints, ` +
        `but the model has ${variables} and ${constraints}.`,
    );
  }
  // A file's special ordered sets follow its rows, and have no duals.
  const rowCount = definition.constraints.findLastIndex(({ choice }) => choice?.kind !== 'set') + 1;
  const isAsRead = header?.variables === variables && header.constraints === rowCount;
  if (!isAsRead) checkNoChoices(definition);
  const order = isAsRead ? undefined : arrange(definition);
  const x = order?.variableOrder.map((index) => result.x[index]) ?? result.x;
  const multipliers =
    order?.constraintOrder.map((index) => result.multipliers[index]) ??
    result.multipliers.slice(0, rowCount);
  // Readers refuse NaN and infinity. The duals may be left out, but without x they skip the code.
  const duals = multipliers.every(Number.isFinite) ? multipliers.map((value) => -value) : [];
  const sizes = [rowCount, duals.length, variables, variables];
  const { boundMultipliers = [] } = result;
  const hasBounds = definition.variables.some(
    ({ lower, upper }) => lower > -Infinity || upper < Infinity,
  );
  const suffixes =
    (hasBounds || ipoptEnding) &&
    boundMultipliers.length === variables &&
    boundMultipliers.every(Number.isFinite)
      ? boundDualLines(definition, boundMultipliers, order?.variableOrder ?? [...x.keys()])
      : [];
  return [
    messageLine(result),
    ...(ipoptEnding ? [ipoptEnding] : []),
    '',
    'Options',
    ...optionLines(isAsRead ? header.options : undefined, sizes),
    ...duals,
    ...x.map(nearestFinite),
    `objno 0 ${SOLVE_CODES[result.status]}`,
    ...suffixes,
    '',
  ].join('\n');
}

/** For a solve that has no point at all. */
export function formatEmptySol(header: Header, outcome: Outcome): string {
  const options = optionLines(header.options, [header.constraints, 0, header.variables, 0]);
  return [
    messageLine(outcome),
    '',
    'Options',
    ...options,
    `objno 0 ${SOLVE_CODES[outcome.status]}`,
    '',
  ].join('\n');
}

function checkNoChoices({ variables, constraints }: ModelDefinition): void {
  const item =
    constraints.find(({ choice }) => choice) ??
    variables.find(({ orZero, oneOf }) => orZero || oneOf);
  if (!item) return;
  throw new ModelError(
    `The .nl file of this model has variables of its own for the choice ${quote(item.name)}, which the result lacks. For a .sol file, solve that .nl file.`,
  );
}

/** One line of ASCII. A blank line or the word "Options" would end the message for some reader. */
function messageLine({ status, message }: Outcome): string {
  const line = `sharpopt: ${status}. ${message}`.replace(/\s+/g, ' ').trim();
  return escape(line, /[^ -~]/g).replaceAll('Options', 'options');
}

function optionLines(options: AmplOptions | undefined, sizes: readonly number[]): number[] {
  const { values, boundTolerance }: AmplOptions =
    options && options.values.length >= MIN_OPTIONS ? options : { values: DEFAULT_OPTIONS };
  if (boundTolerance === undefined) return [values.length, ...values, ...sizes];
  const echoed = values.slice(0, MAX_OPTIONS - TOLERANCE_OPTIONS);
  return [echoed.length + TOLERANCE_OPTIONS, ...echoed, ...sizes, boundTolerance];
}

function nearestFinite(value: number): number {
  return Math.min(Math.max(value || 0, -Number.MAX_VALUE), Number.MAX_VALUE);
}
