import { UsageError } from '../failure.js';
import { NL_ENDING } from '../calls.js';

/** A command line in the form that the AMPL Solver Library reads. */
export interface Invocation {
  readonly input: string;
  readonly output: string;
  /** Whether a modelling system is calling, which reads the `.sol` file and prints its message. */
  readonly isFromModeller: boolean;
  readonly assignments: readonly string[];
}

/** What each flag before the stub stands for. `-e` stops an echo of the options, and there is none. */
const FLAGS: ReadonlyMap<string, readonly string[]> = new Map([
  ['-s', ['wantsol=1']],
  ['-e', []],
  ['--', []],
]);

export function usage(command: string): string {
  return `${command} [-s] STUB [-AMPL] [key=value ...]`;
}

export function parseInvocation(command: string, args: readonly string[]): Invocation {
  const isFromModeller = args.includes('-AMPL');
  const [stub, ...rest] = args.filter((arg) => arg !== '-AMPL' && !FLAGS.has(arg));
  // A value may start with a minus sign, but then a digit or a point follows.
  const flag = [stub, ...rest].find((arg) => /^--?[a-z]/i.test(arg));
  if (stub === undefined || flag) {
    const cause = flag ? `There is no flag ${flag} here. ` : '';
    const form = isFromModeller ? `${command} STUB -AMPL [key=value ...]` : usage(command);
    throw new UsageError(`${cause}The form is: ${form}`);
  }
  const input = NL_ENDING.test(stub) ? stub : `${stub}.nl`;
  return {
    input,
    output: input.replace(NL_ENDING, '.sol'),
    isFromModeller,
    assignments: [...args.flatMap((arg) => FLAGS.get(arg) ?? []), ...rest],
  };
}
