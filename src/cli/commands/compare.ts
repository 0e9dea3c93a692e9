import { basename } from 'node:path';
import { METHOD_NAMES } from '../../methods/registry.js';
import {
  comparisonRows,
  isResult,
  needsMessage,
  shownResult,
  type Attempt,
} from '../../report/attempt.js';
import { formatTable } from '../../table.js';
import type { Model } from '../../solve/model.js';
import { describeError, ExitCode, UsageError } from '../failure.js';
import { loadModel } from '../load.js';
import { print, reserveStandardOutput } from '../output.js';
import { checkOutputs } from '../paths.js';
import { jsonFields, writeReport } from '../results.js';
import type { SolverFlags } from '../solver-options.js';
import { isInterrupted, watchedSolve } from '../watched-solve.js';

export interface CompareFlags extends Omit<SolverFlags, 'method'> {
  readonly json?: boolean;
  readonly report?: string;
}

export async function compare(file: string, flags: CompareFlags): Promise<ExitCode> {
  const { json, report, ...solverFlags } = flags;
  checkOutputs(file, [report]);
  if (json) reserveStandardOutput();
  const started = performance.now();
  const { model, fit } = await loadModel(file);
  const readSeconds = (performance.now() - started) / 1000;
  const attempts = await tryEveryMethod(model, solverFlags);
  // What no method can start on is the model's fault.
  if (!attempts.some(isResult)) throw new UsageError(attempts[0].message);
  try {
    const shown = shownResult(attempts.filter(isResult));
    if (report) await writeReport(report, basename(file), model, attempts, fit?.at(shown));
  } finally {
    print(json ? formatJson(attempts, readSeconds) : formatComparison(attempts));
  }
  const isSolved = attempts.some(({ status }) => status === 'optimal');
  return isSolved ? ExitCode.Success : ExitCode.NotOptimal;
}

async function tryEveryMethod(model: Model, flags: SolverFlags): Promise<Attempt[]> {
  const attempts: Attempt[] = [];
  for (const method of METHOD_NAMES) {
    try {
      attempts.push(await watchedSolve(model, { ...flags, method }));
    } catch (error) {
      attempts.push({ method, status: 'error', message: describeError(error) });
    }
    if (isInterrupted()) break;
  }
  return attempts;
}

function formatJson(attempts: readonly Attempt[], readSeconds: number): string {
  const results = attempts.map((attempt) =>
    isResult(attempt) ? jsonFields(attempt, readSeconds) : attempt,
  );
  return JSON.stringify({ results });
}

function formatComparison(attempts: readonly Attempt[]): string {
  const notes = attempts.filter(needsMessage).map(({ method, message }) => [`${method}:`, message]);
  return `${formatTable(comparisonRows(attempts))}\n\n${formatTable(notes)}`.trimEnd();
}
