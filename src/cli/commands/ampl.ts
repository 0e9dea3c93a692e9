import { writeFileSync } from 'node:fs';
import { FileModel } from '../../nl/read/file-model.js';
import { formatEmptySol, formatSol } from '../../nl/write/sol.js';
import type { Result } from '../../result/result.js';
import { formatNumber, formatTable } from '../../table.js';
import { parseInvocation, usage } from '../ampl/invocation.js';
import { IpoptLog, solEnding } from '../ampl/ipopt-log.js';
import { listKeywords } from '../ampl/keywords.js';
import { outcomeLine, OwnLog, type SolveLog } from '../ampl/log.js';
import { AmplOptions } from '../ampl/options.js';
import { readModel } from '../ampl/read-model.js';
import { Level, Transcript } from '../ampl/transcript.js';
import { ExitCode, withFile } from '../failure.js';
import { isCalledIpopt } from '../calls.js';
import { versionLine } from '../installation.js';
import { print } from '../output.js';
import { checkOutputs } from '../paths.js';
import { keepTimeout, ReadingTimeout } from '../reading-time.js';
import { watchedSolve, withTimeLeft } from '../watched-solve.js';

/** The bits of `wantsol`. */
enum Wanted {
  SolFile = 1,
  Variables = 2,
  Duals = 4,
  NoMessage = 8,
}

const HELP_FLAGS = ['-?', '-h', '--help'];

/** `STUB -AMPL key=value …`, as AMPL, Pyomo and JuMP call a solver, and the forms that people type. */
export async function ampl(args: readonly string[]): Promise<ExitCode> {
  const isIpopt = isCalledIpopt();
  const command = isIpopt ? 'ipopt' : 'sharpopt';
  if (args[0] === '-=' || HELP_FLAGS.includes(args[0])) {
    if (args[0] !== '-=') print(`${versionLine()}\nUsage: ${usage(command)}\n`);
    print(listKeywords());
    return ExitCode.Success;
  }
  const { input, output, isFromModeller, assignments } = parseInvocation(command, args);
  const options = new AmplOptions(assignments, isIpopt);
  const wanted = isFromModeller ? Wanted.SolFile : (options.number('wantsol') ?? 0);
  const writesSol = (wanted & Wanted.SolFile) !== 0;
  checkOutputs(input, [writesSol ? output : undefined, options.text('output_file') || undefined]);

  const solved = await solveWithLog(input, options, isIpopt).catch(keepTimeout);
  if (solved instanceof ReadingTimeout) {
    if (writesSol)
      withFile('write', output, () => writeFileSync(output, formatEmptySol(solved.header, solved)));
    print(`sharpopt: ${solved.message}`);
    return writesSol ? ExitCode.Success : ExitCode.NotOptimal;
  }
  const { model, result } = solved;
  if (writesSol) {
    const ending = isIpopt ? solEnding(result.status) : undefined;
    const text = formatSol(model.definition(), FileModel.sourceOf(model).header, result, ending);
    withFile('write', output, () => writeFileSync(output, text));
  }
  // Ipopt's log has this line already, and its clients expect silence when they turn that off.
  if (!isIpopt && !(wanted & Wanted.NoMessage)) print(outcomeLine(result));
  printSolution(model, result, wanted);
  // The callers take any other code for a crash, and would not read the status.
  const isSuccess = writesSol || isIpopt || result.status === 'optimal';
  return isSuccess ? ExitCode.Success : ExitCode.NotOptimal;
}

async function solveWithLog(
  input: string,
  options: AmplOptions,
  isIpopt: boolean,
): Promise<{ model: FileModel; result: Result }> {
  const started = performance.now();
  const seconds = (): number => (performance.now() - started) / 1000;
  const { model, notes } = readModel(input, options, isIpopt);
  const transcript = new Transcript(options);
  if (options.number('version')) transcript.add(Level.Always, () => [versionLine()]);
  for (const note of [...options.notes, ...notes])
    transcript.add(Level.Always, () => [`Note: ${note}`]);
  const log: SolveLog = isIpopt ? new IpoptLog(transcript) : new OwnLog(transcript);
  log.begin(model);
  const result = await watchedSolve(
    model,
    withTimeLeft(options.flags, seconds()),
    (entry) => log.iteration(entry, seconds()),
    options.vocabulary,
  );
  log.end(result, seconds());
  return { model, result };
}

function printSolution(model: FileModel, { x, multipliers }: Result, wanted: number): void {
  if (wanted & Wanted.Variables) {
    const rows = model.variables.map(({ name }, j) => [name, formatNumber(x[j])]);
    print(`\n${formatTable([['variable', 'value'], ...rows])}`);
  }
  if (wanted & Wanted.Duals) {
    const problem = model.compile();
    const rows = multipliers.map((value, i) => [problem.constraintName(i), formatNumber(-value)]);
    print(`\n${formatTable([['constraint', 'dual value'], ...rows])}`);
  }
}
