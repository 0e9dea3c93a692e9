#!/usr/bin/env node
import { tuneEngine } from './engine.js';
import { ExitCode, reportFailure, UsageError } from './failure.js';
import { exitWhenFlushed } from './output.js';
import { NL_ENDING } from './paths.js';

/** Each path loads only what it needs: Pyomo gives `-v` little time, and tfjs is slow to load. */
async function run(args: readonly string[]): Promise<ExitCode> {
  const isAmpl = args.includes('-AMPL');
  // A module's own code may build a huge model, which V8's defaults suit better.
  if (isAmpl || args.some((arg) => NL_ENDING.test(arg))) tuneEngine();
  if (isAmpl) return (await import('./commands/ampl.js')).ampl(args);
  return (await import('./program.js')).runProgram(args);
}

// A model's own timers and promises can fail, or never settle, outside any call of ours.
process.on('uncaughtException', (error) => exitWhenFlushed(reportFailure(error)));
process.once('beforeExit', () =>
  exitWhenFlushed(reportFailure(new UsageError('The model awaits a promise that never settles.'))),
);

run(process.argv.slice(2)).catch(reportFailure).then(exitWhenFlushed);
