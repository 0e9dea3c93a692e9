// How the command was called. The launcher reads this before it loads anything else.
import { existsSync } from 'node:fs';
import { parse } from 'node:path';

export const NL_ENDING = /\.nl$/i;
export const MODULE_ENDING = /\.[cm]?[jt]s$/i;

const COMMANDS = ['solve', 'fit', 'compare', 'convert', 'paper', 'help'];
/** The AMPL Solver Library's flags, which come before the stub. */
const AMPL_FLAGS = ['-s', '-e', '-=', '-?'];

/** Whether the command was started through a link named `ipopt`. */
export function isCalledIpopt(): boolean {
  return parse(process.argv[1]).name.toLowerCase() === 'ipopt';
}

export function asksForVersion([first]: readonly string[]): boolean {
  return first === '-v' || first === '--version';
}

export function isAmplCall(args: readonly string[]): boolean {
  const [first = ''] = args;
  if (isCalledIpopt() || args.includes('-AMPL') || AMPL_FLAGS.includes(first)) return true;
  return !COMMANDS.includes(first) && (NL_ENDING.test(first) || existsSync(`${first}.nl`));
}
