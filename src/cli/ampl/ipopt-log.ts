import type { Iteration } from '../../local/history.js';
import { Residuals } from '../../verdict/residuals.js';
import type { Status } from '../../verdict/status.js';
import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { withinBounds } from '../../problem/vectors.js';
import type { Result } from '../../result/result.js';
import type { Model } from '../../solve/model.js';
import { IPOPT_VERSION, ownVersion } from '../installation.js';
import { outcomeLine, type SolveLog } from './log.js';
import { Level, type Transcript } from './transcript.js';

// The labels, columns and endings here are what Ipopt's clients search its output for.

/** In the log, and where the `.sol` file has other words, those too. */
const ENDINGS: Readonly<Record<Status, { readonly log: string; readonly sol?: string }>> = {
  optimal: { log: 'Optimal Solution Found.', sol: 'Optimal Solution Found' },
  infeasible: {
    log: 'Converged to a point of local infeasibility. Problem may be infeasible.',
    sol: 'Converged to a locally infeasible point. Problem may be infeasible.',
  },
  unbounded: { log: 'Iterates diverging; problem might be unbounded.' },
  'iteration-limit': { log: 'Maximum Number of Iterations Exceeded.' },
  'time-limit': { log: 'Maximum CPU time exceeded.', sol: 'Maximum CPU Time Exceeded.' },
  aborted: { log: 'User requested stop.' },
  stalled: { log: 'Stopped short of an optimum.' },
  'evaluation-error': { log: 'Invalid number in NLP function or derivative detected.' },
};

const HEADING = 'iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls';
/** These columns describe one step, and a row here may stand for several. */
const STEP_COLUMNS = '     -        -     -        -        - ';
/** Enough to give back the double. */
const FULL_DIGITS = 16;

type Row = Pick<Iteration, 'iteration' | 'objective' | 'infeasibility' | 'kkt' | 'innerIterations'>;

export function solEnding(status: Status): string {
  return ENDINGS[status].sol ?? ENDINGS[status].log;
}

/** A log laid out as Ipopt's, with a row for the start and one for each outer iteration. */
export class IpoptLog implements SolveLog {
  constructor(private readonly transcript: Transcript) {}

  begin(model: Model): void {
    this.transcript.add(Level.Summary, () => [
      `This is ${ownVersion()} in place of Ipopt version ${IPOPT_VERSION}, running with linear solver sharpopt.`,
      '',
    ]);
    this.transcript.add(Level.Sizes, () => sizeLines(model.compile()));
    this.transcript.add(Level.Iterations, () => [HEADING, formatRow(startRow(model.compile()))]);
  }

  iteration(entry: Iteration): void {
    if (!entry.provisional) this.transcript.add(Level.Iterations, () => [formatRow(entry)]);
  }

  end(result: Result, seconds: number): void {
    const { status, message, objective, kkt, violation, iterations } = result;
    this.transcript.add(Level.Summary, () => [
      '',
      `Number of Iterations....: ${iterations}`,
      '',
      `${'(scaled)'.padStart(43)}${'(unscaled)'.padStart(27)}`,
      figureLine('Objective', objective),
      figureLine('Dual infeasibility', kkt),
      figureLine('Constraint violation', violation),
      figureLine('Variable bound violation', 0),
      figureLine('Complementarity', kkt),
      figureLine('Overall NLP error', kkt),
      '',
      `${'Total seconds in IPOPT'.padEnd(53)}= ${seconds.toFixed(3)}`,
      '',
      outcomeLine(result),
      ...(status === 'optimal' ? [] : [message]),
      '',
      `EXIT: ${ENDINGS[status].log}`,
    ]);
  }
}

function sizeLines({
  variableCount,
  constraintCount,
  constraintLower,
  constraintUpper,
}: Problem): string[] {
  const equalities = constraintLower.filter((lower, i) => lower === constraintUpper[i]).length;
  const line = (what: string, count: number): string =>
    `${`Total number of ${what}`.padEnd(53, '.')}: ${String(count).padStart(8)}`;
  return [
    line('variables', variableCount),
    line('equality constraints', equalities),
    line('inequality constraints', constraintCount - equalities),
    '',
  ];
}

function startRow(problem: Problem): Row {
  const start = new Evaluation(problem, withinBounds(problem, problem.start));
  start.computeValues();
  start.computeDerivatives();
  const residuals = new Residuals(problem);
  residuals.measure(start, problem.startMultipliers);
  const { infeasibility, kkt } = residuals;
  return { iteration: 0, objective: start.objective, infeasibility, kkt, innerIterations: 0 };
}

function formatRow({ iteration, objective, infeasibility, kkt, innerIterations }: Row): string {
  return (
    [
      String(iteration).padStart(4),
      scientific(objective, 7).padStart(14),
      scientific(infeasibility, 2),
      scientific(kkt, 2),
    ].join(' ') + `${STEP_COLUMNS} ${String(innerIterations).padStart(2)}`
  );
}

/** The solver's scaling changes along the way, so both columns are in the model's own units. */
function figureLine(label: string, value: number): string {
  const figure = scientific(value, FULL_DIGITS).padStart(24);
  return `${label.padEnd(24, '.')}: ${figure}  ${figure}`;
}

/** As C prints it, with at least two digits of exponent. */
function scientific(value: number, digits: number): string {
  return value.toExponential(digits).replace(/(?<=e[+-])\d$/, '0$&');
}
