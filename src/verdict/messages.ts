import type { Problem } from '../problem/problem.js';
import { Grade, type Candidate } from '../local/termination/candidate.js';
import type { Objections } from '../local/termination/false-minima.js';
import type { Status } from './status.js';
import { excess } from '../problem/vectors.js';
import { LIBRARY_VOCABULARY, type Vocabulary } from '../vocabulary.js';

/** More names than this would bury the advice. */
const NAMES_SHOWN = 5;
/** Rows violated by less than this share of the worst are bystanders. */
const NOTABLE_VIOLATION = 1e-3;
/** A variable smaller than this has not run away. */
const RUNAWAY = 10;

/** A sentence that names the cause of a status, and what to try next. */
export function explain(
  status: Status,
  problem: Problem,
  best: Candidate,
  objections: Objections,
  cause?: string,
  { maxIterations, timeLimit, resume }: Vocabulary = LIBRARY_VOCABULARY,
): string {
  const orResume = resume ? `, or ${resume}` : '';
  switch (status) {
    case 'optimal':
      return best.grade === Grade.Optimal
        ? 'Found a local optimum.'
        : `Found a local optimum, as closely as rounding allows (${describe(best)}).`;
    case 'infeasible':
      return `No small move reduces the violation of ${violatedRows(problem, best)}. Check these constraints and their variables' bounds, or try another start.`;
    case 'unbounded':
      return `The objective improves without limit${largestVariable(problem, best)}. Look for a missing bound or constraint, or a wrong sign.`;
    case 'evaluation-error':
      return `${sentence(cause ?? 'the model is undefined at the start')} Choose a start, or set bounds, where it is defined.`;
    case 'stalled':
      if (objections.idleVariables.length > 0)
        return plateauAdvice(problem, objections.idleVariables);
      if (objections.wasAboveCeiling) {
        return `Every optimum that was reached is worse than this feasible point, which is not one (${describe(best)}). Try other starts, or another method.`;
      }
      return `Progress stopped short of an optimum (${describe(best)}). ${cause ? sentence(cause) : stallAdvice(problem, best)}`;
    case 'iteration-limit':
      return `Reached the iteration limit (${describe(best)}). Raise ${maxIterations}${orResume}.`;
    case 'time-limit':
      return `Reached the time limit (${describe(best)}). Raise ${timeLimit}${orResume}.`;
    case 'aborted':
      return `Stopped on request (${describe(best)}).${resume ? ` ${sentence(resume)}` : ''}`;
  }
}

function describe({ violation, stationarity }: Candidate): string {
  return `violation ${brief(violation)}, relative stationarity ${brief(stationarity)}`;
}

function plateauAdvice(problem: Problem, idle: readonly number[]): string {
  const names = listSome(idle, (j) => JSON.stringify(problem.variableName(j)));
  return `Stopped on a plateau: the terms that hold ${names} have underflowed, so nothing shows the way. Give ${idle.length > 1 ? 'these variables' : 'that variable'} a better start.`;
}

function stallAdvice(problem: Problem, best: Candidate): string {
  return best.grade < Grade.Feasible
    ? `Still violated: ${violatedRows(problem, best)}. Try another start or method.`
    : 'Try another start or method.';
}

export function violatedRows(
  problem: Problem,
  best: Pick<Candidate, 'constraints' | 'violation'>,
): string {
  const { constraintLower, constraintUpper } = problem;
  const rows = Array.from(best.constraints, (value, row) => ({
    row,
    missed: excess(value, constraintLower[row], constraintUpper[row]),
  }))
    .filter(({ missed }) => missed > 0 && missed >= NOTABLE_VIOLATION * best.violation)
    .sort((a, b) => b.missed - a.missed);
  return listSome(
    rows,
    ({ row, missed }) => `${JSON.stringify(problem.constraintName(row))} (by ${brief(missed)})`,
  );
}

/** The first few items, and a count of the rest. */
export function listSome<Item>(items: readonly Item[], show: (item: Item) => string): string {
  const rest = items.length - NAMES_SHOWN;
  return items.slice(0, NAMES_SHOWN).map(show).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function largestVariable(problem: Problem, { x }: Candidate): string {
  if (x.length === 0) return '';
  const index = x.reduce((at, value, j) => (Math.abs(value) > Math.abs(x[at]) ? j : at), 0);
  if (Math.abs(x[index]) < RUNAWAY) return ', perhaps at a pole';
  return `, with ${JSON.stringify(problem.variableName(index))} at ${brief(x[index])}`;
}

function sentence(text: string): string {
  return text[0].toUpperCase() + text.slice(1) + (text.endsWith('.') ? '' : '.');
}

export function brief(value: number): string {
  return value === 0 ? '0' : value.toExponential(1);
}
