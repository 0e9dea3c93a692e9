#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { tuneEngine } from './engine.js';
import { ExitCode, reportFailure, UsageError } from './failure.js';
import { isCalledIpopt, versionLine } from './installation.js';
import { exitWhenFlushed, print } from './output.js';
import { NL_ENDING } from './paths.js';

const COMMANDS = ['solve', 'compare', 'convert', 'paper', 'help'];
/** The AMPL Solver Library's flags, which come before the stub. */
const AMPL_FLAGS = ['-s', '-e', '-=', '-?'];

function isAmplCall(args: readonly string[]): boolean {
  const [first = ''] = args;
  if (isCalledIpopt() || args.includes('-AMPL') || AMPL_FLAGS.includes(first)) return true;
  return !COMMANDS.includes(first) && (NL_ENDING.test(first) || existsSync(`${first}.nl`));
}

/** Each path loads only what it needs: Pyomo gives `-v` little time, and tfjs is slow to load. */
async function run(args: readonly string[]): Promise<ExitCode> {
  if (args[0] === '-v' || args[0] === '--version') {
    print(versionLine());
    return ExitCode.Success;
  }
  const isAmpl = isAmplCall(args);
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
