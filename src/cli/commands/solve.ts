import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { writeSolFile } from '../../nl/files.js';
import { formatEmptySol } from '../../nl/write/sol.js';
import { suggestEngine } from '../engine.js';
import { ExitCode, withFile } from '../failure.js';
import { loadModel } from '../load.js';
import { print, printError, reserveStandardOutput } from '../output.js';
import { checkOutputs } from '../paths.js';
import { LOG_HEADING, logRow, type Log } from '../progress.js';
import { keepTimeout, ReadingTimeout } from '../reading-time.js';
import { fitFields, jsonFields, writeReport } from '../results.js';
import type { SolverFlags } from '../solver-options.js';
import { watchedSolve, withTimeLeft } from '../watched-solve.js';

export interface SolveFlags extends SolverFlags {
  readonly log?: boolean;
  readonly json?: boolean;
  readonly sol?: string;
  readonly report?: string;
}

const logIteration: Log = (entry, isFirst) => {
  if (isFirst) printError(LOG_HEADING);
  printError(logRow(entry));
};

export async function solve(file: string, flags: SolveFlags): Promise<ExitCode> {
  const { log, json, sol, report, ...solverFlags } = flags;
  checkOutputs(file, [sol, report]);
  if (json) reserveStandardOutput();
  const started = performance.now();
  const loaded = await loadModel(file, flags.timeLimit).catch(keepTimeout);
  if (loaded instanceof ReadingTimeout) {
    const { status, message, header } = loaded;
    if (sol) withFile('write', sol, () => writeFileSync(sol, formatEmptySol(header, loaded)));
    print(json ? JSON.stringify({ status, message }) : `${status}: ${message}`);
    return ExitCode.NotOptimal;
  }
  const { model } = loaded;
  const readSeconds = (performance.now() - started) / 1000;
  const result = await watchedSolve(
    model,
    withTimeLeft(solverFlags, readSeconds),
    log ? logIteration : undefined,
  );
  const fit = loaded.fit?.at(result);
  try {
    if (sol) withFile('write', sol, () => writeSolFile(sol, model, result));
    if (report) await writeReport(report, basename(file), model, [result], fit);
  } finally {
    // A full disk must not cost the answer.
    if (json)
      print(JSON.stringify({ ...jsonFields(result, readSeconds), ...(fit && fitFields(fit)) }));
    else print((fit ?? result).summary());
  }
  const suggestion = suggestEngine(model, result, flags);
  if (suggestion) printError(suggestion);
  return result.status === 'optimal' ? ExitCode.Success : ExitCode.NotOptimal;
}
