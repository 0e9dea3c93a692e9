import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { excess, maximumNorm } from '../problem/vectors.js';
import { LIBRARY_VOCABULARY, type Vocabulary } from '../vocabulary.js';
import type { Residuals } from './residuals.js';
import type { Status } from './status.js';
import { USUAL_RESIDUAL } from './tolerances.js';

/** More names than this would bury the advice. */
const NAMES_SHOWN = 5;
/** Rows violated by less than this share of the worst are bystanders. */
const NOTABLE_VIOLATION = 1e-3;

export const LOCAL_OPTIMUM = 'Found a local optimum';

/** What was measured at the point that is reported. */
interface Figures {
  readonly at: Evaluation;
  readonly residuals: Residuals;
  readonly isFeasible: boolean;
  /** Whether the linear rows were shown to contradict one another. */
  readonly isProved: boolean;
}

/** A sentence that names the cause of a status, and what to try next. */
export function explain(
  status: Status,
  problem: Problem,
  { at, residuals: { violation, stationarity }, isFeasible, isProved }: Figures,
  cause: string | undefined,
  { maxIterations, timeLimit, resume }: Vocabulary = LIBRARY_VOCABULARY,
): string {
  if (status === 'optimal' && Math.max(violation, stationarity) <= USUAL_RESIDUAL)
    return `${LOCAL_OPTIMUM}.`;
  const errors = `violation ${brief(violation)}, relative stationarity ${brief(stationarity)}`;
  const orResume = resume ? `, or ${resume}` : '';
  switch (status) {
    case 'optimal':
      return `${LOCAL_OPTIMUM}, as closely as rounding and the model's units allow (${errors}).`;
    case 'infeasible': {
      const finding = isProved
        ? 'The linear constraints contradict one another. This point violates'
        : 'No small move reduces the violation of';
      return `${finding} ${violatedRows(problem, at.constraints)}. Check these constraints and their variables' bounds.`;
    }
    case 'unbounded':
      return `The objective improves without limit${largestVariable(problem, at.x)}. Look for a missing bound or constraint, or a wrong sign.`;
    case 'evaluation-error':
      return `${sentence(cause ?? 'the model is undefined at the start')} Choose a start, or set bounds, where it is defined.`;
    case 'stalled': {
      const rows = isFeasible ? '' : violatedRows(problem, at.constraints);
      const advice = `${rows && `Still violated: ${rows}. `}Try another start or method.`;
      return `Progress stopped short of an optimum (${errors}). ${cause ? sentence(cause) : advice}`;
    }
    case 'iteration-limit':
      return `Reached the iteration limit (${errors}). Raise ${maxIterations}${orResume}.`;
    case 'time-limit':
      return `Reached the time limit (${errors}). Raise ${timeLimit}${orResume}.`;
    case 'aborted':
      return `Stopped on request (${errors}).${resume ? ` ${sentence(resume)}` : ''}`;
  }
}

/** The names of the rows that are violated most, given every row's value. */
export function violatedRows(problem: Problem, values: Float64Array): string {
  const { constraintLower, constraintUpper } = problem;
  const misses = values.map((value, i) => excess(value, constraintLower[i], constraintUpper[i]));
  const least = NOTABLE_VIOLATION * maximumNorm(misses);
  const rows = [...misses.keys()]
    .filter((i) => misses[i] > least)
    .sort((a, b) => misses[b] - misses[a]);
  return listSome(
    rows,
    (i) => `${JSON.stringify(problem.constraintName(i))} (by ${brief(misses[i])})`,
  );
}

export function listVariables(problem: Problem, variables: readonly number[]): string {
  return listSome(variables, (j) => JSON.stringify(problem.variableName(j)));
}

/** The first few items, and a count of the rest. */
export function listSome<Item>(items: readonly Item[], show: (item: Item) => string): string {
  const rest = items.length - NAMES_SHOWN;
  return items.slice(0, NAMES_SHOWN).map(show).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function largestVariable(problem: Problem, x: Float64Array): string {
  const index = x.reduce((at, value, j) => (Math.abs(value) > Math.abs(x[at]) ? j : at), 0);
  return `, with ${listVariables(problem, [index])} at ${brief(x[index])}`;
}

function sentence(text: string): string {
  return text[0].toUpperCase() + text.slice(1) + (text.endsWith('.') ? '' : '.');
}

export function brief(value: number): string {
  return value === 0 ? '0' : value.toExponential(1);
}
