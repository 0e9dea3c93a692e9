#!/usr/bin/env node
import { asksForVersion, isAmplCall } from './calls.js';
import { ExitCode, reportFailure, UsageError } from './failure.js';
import { versionLine } from './installation.js';
import { exitWhenFlushed, print } from './output.js';

/** Each path loads only what it needs, and Pyomo gives `-v` little time. */
async function run(args: readonly string[]): Promise<ExitCode> {
  if (asksForVersion(args)) {
    print(versionLine());
    return ExitCode.Success;
  }
  if (isAmplCall(args)) return (await import('./commands/ampl.js')).ampl(args);
  return (await import('./program.js')).runProgram(args);
}

// A model's own timers and promises can fail, or never settle, outside any call of ours.
process.on('uncaughtException', (error) => exitWhenFlushed(reportFailure(error)));
process.once('beforeExit', () =>
  exitWhenFlushed(reportFailure(new UsageError('The model awaits a promise that never settles.'))),
);

run(process.argv.slice(2)).catch(reportFailure).then(exitWhenFlushed);
