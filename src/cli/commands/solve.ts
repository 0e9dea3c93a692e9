import { writeSolFile } from '../../nl/files.js';
import { ExitCode, withFile } from '../failure.js';
import { print, reserveStandardOutput } from '../output.js';
import { checkOutputs } from '../paths.js';
import { jsonFields, writeReport } from '../results.js';
import type { SolverFlags } from '../solver-options.js';
import { solveFile } from '../watched-solve.js';

export interface SolveFlags extends SolverFlags {
  readonly log?: boolean;
  readonly json?: boolean;
  readonly sol?: string;
  readonly report?: string;
}

export async function solve(file: string, flags: SolveFlags): Promise<ExitCode> {
  const { log, json, sol, report, ...solverFlags } = flags;
  checkOutputs(file, [sol, report]);
  if (json) reserveStandardOutput();
  const { model, result, readSeconds } = await solveFile(file, solverFlags, log);
  try {
    if (sol) withFile('write', sol, () => writeSolFile(sol, model, result));
    if (report) await writeReport(report, file, model, [result]);
  } finally {
    // A full disk must not cost the answer.
    print(json ? JSON.stringify(jsonFields(result, readSeconds)) : result.summary());
  }
  return result.status === 'optimal' ? ExitCode.Success : ExitCode.NotOptimal;
}
