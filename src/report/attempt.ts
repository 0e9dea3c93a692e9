import { METHODS } from '../methods/registry.js';
import type { Result } from '../result/result.js';
import { formatNumber } from '../table.js';

/** A method that threw instead of returning a result. */
export interface Failure {
  readonly method: string;
  readonly status: 'error';
  readonly message: string;
}

export type Attempt = Result | Failure;

export function isResult(attempt: Attempt): attempt is Result {
  return attempt.status !== 'error';
}

/** The one to show where there is room for only one. */
export function shownResult(results: readonly Result[]): Result {
  return results.find(({ status }) => status === 'optimal') ?? results[0];
}

/** A heading, then one row for each method. Times leave out compiling, which only one pays for. */
export function comparisonRows(attempts: readonly Attempt[]): string[][] {
  const heading = ['objective', 'violation', 'KKT norm', 'outer', 'inner', 'seconds'];
  if (attempts.some(seeksProof)) heading.push('proof');
  if (attempts.filter(isResult).some(({ certificate }) => certificate))
    heading.push('proved bound');
  const rows = attempts.map((attempt) => {
    const cells = isResult(attempt) ? figures(attempt) : [];
    return [attempt.method, attempt.status, ...heading.map((_, column) => cells[column] ?? '')];
  });
  return [['method', 'status', ...heading], ...rows];
}

/** Whether the message says more than the table: why a solve failed, or what a proof came to. */
export function needsMessage(attempt: Attempt): boolean {
  return attempt.status !== 'optimal' || seeksProof(attempt);
}

function seeksProof({ method }: Attempt): boolean {
  return method === METHODS.exact.name;
}

function proofOf({ status, certificate, message }: Result): string {
  if (certificate) return status === 'optimal' ? 'global optimum' : 'bound only';
  // Only the message tells this proof from a local finding.
  return status === 'infeasible' && message.startsWith('Proved') ? 'infeasible' : 'none';
}

function figures(result: Result): string[] {
  return [
    formatNumber(result.objective),
    result.violation.toExponential(1),
    result.kkt.toExponential(1),
    String(result.iterations),
    String(result.innerIterations),
    result.seconds.solve.toFixed(3),
    seeksProof(result) ? proofOf(result) : '',
    result.certificate ? formatNumber(result.certificate.bound) : '',
  ];
}
