import { Command, CommanderError } from 'commander';
import type { CompareFlags } from './commands/compare.js';
import type { SolveFlags } from './commands/solve.js';
import { ExitCode, UsageError } from './failure.js';
import { addFitFlags, type FitFlags } from './fit-flags.js';
import { versionLine } from './installation.js';
import { print } from './output.js';
import { parseParameterValue, type ParameterValue } from './parameters.js';
import { ENGINE, flagOf, parseValue, SOLVER_OPTIONS } from './solver-options.js';

const FILE =
  'a .nl file, or a .ts or .js module whose default export is a Model or a fit, or returns one';
/** Seconds for each method under `compare`, so that one slow method cannot hold up the table. */
const COMPARE_TIME_LIMIT = 20;

const EPILOGUE = `
As a solver for AMPL, Pyomo and JuMP:
  sharpopt STUB -AMPL [key=value ...]     solve STUB.nl and write STUB.sol
  sharpopt -=                             list the keys
  sharpopt [-s] FILE.nl [key=value ...]   solve, and with -s write FILE.sol

Through a link named ipopt, it stands in for Ipopt.

The exit code is 0 for optimal, 1 for any other status, and 2 for bad input or usage.`;

type Finish = (code: ExitCode) => void;

export async function runProgram(args: readonly string[]): Promise<ExitCode> {
  let exitCode = ExitCode.Success;
  try {
    await createProgram((code) => (exitCode = code)).parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode !== 0) throw new UsageError(describeMisuse(error));
  }
  return exitCode;
}

function describeMisuse({ code, message }: CommanderError): string {
  const cause = code === 'commander.help' ? 'expected a command' : message.replace(/^error: /, '');
  return `${cause[0].toUpperCase()}${cause.slice(1).replace(/\.$/, '')}. See sharpopt --help.`;
}

function createProgram(finish: Finish): Command {
  const program = new Command('sharpopt')
    .description('Nonlinear programming with sharp augmented Lagrangian methods.')
    .version(versionLine(), '-v, --version', 'print the version')
    .addHelpText('after', ({ error }) => (error ? '' : EPILOGUE))
    .configureOutput({
      writeOut: (text): void => print(text.trimEnd()),
      writeErr: (): void => undefined,
    })
    .exitOverride();
  addSolve(program, finish);
  addFit(program, finish);
  addCompare(program, finish);
  program
    .command('paper')
    .description("solve the paper's 35 problems, beside its published results")
    .action(async () => finish(await (await import('./commands/paper.js')).paper()));
  program
    .command('convert')
    .description('write a model as an AMPL .nl file, with its names in .row and .col')
    .argument('<file>', FILE)
    .argument('[output]', "the .nl file to write (default: the model's name with .nl)")
    .action(async (file: string, output: string | undefined) =>
      finish(await (await import('./commands/convert.js')).convert(file, output)),
    );
  return program;
}

function addSolve(program: Command, finish: Finish): void {
  const command = program.command('solve').description('solve a model').argument('<file>', FILE);
  addModelOptions(addSolverOptions(command, []))
    .option('--engine <name>', 'solve a linear model with highs, an optional package', (text) =>
      parseValue(ENGINE, '--engine', text),
    )
    .option('--log', 'print each outer iteration on standard error')
    .option('--json', 'print the result as one JSON object')
    .option('--sol <file>', 'write the solution as an AMPL .sol file')
    .option('--report <file>', 'write an HTML page with plots of the solve')
    .action(async (file: string, flags: SolveFlags) =>
      finish(await (await import('./commands/solve.js')).solve(file, flags)),
    );
}

function addFit(program: Command, finish: Finish): void {
  const command = program
    .command('fit')
    .description('fit a formula to a table')
    .argument('<table>', 'a CSV file or the like, or - for standard input')
    .argument(
      '<formula>',
      "such as 'counts = a * exp(-t / tau)'; names that are no columns are fitted",
    );
  addSolverOptions(addFitFlags(command), [])
    .option('--json', 'print the fit as one JSON object')
    .option('--report <file>', 'write an HTML page with the curve over the data')
    .action(async (file: string, formula: string, flags: FitFlags) =>
      finish(await (await import('./commands/fit.js')).fit(file, formula, flags)),
    );
}

function addCompare(program: Command, finish: Finish): void {
  const command = program
    .command('compare')
    .description('solve a model with every method, side by side')
    .argument('<file>', FILE);
  addModelOptions(addSolverOptions(command, ['method']))
    .option('--json', 'print { results } as one JSON object')
    .option('--report <file>', 'write an HTML page with the methods overlaid')
    .action(async (file: string, flags: CompareFlags) =>
      finish(await (await import('./commands/compare.js')).compare(file, flags)),
    );
  for (const option of command.options) {
    if (option.long !== '--time-limit') continue;
    option.description = `time limit for each method (default: ${COMPARE_TIME_LIMIT})`;
    command.setOptionValue(option.attributeName(), COMPARE_TIME_LIMIT);
  }
}

function addSolverOptions(command: Command, omitted: readonly string[]): Command {
  for (const option of SOLVER_OPTIONS.filter(({ key }) => !omitted.includes(key))) {
    const flag = flagOf(option);
    command.option(`${flag} <${option.placeholder}>`, option.description, (text: string) =>
      parseValue(option.rule, flag, text),
    );
  }
  return command;
}

function addModelOptions(command: Command): Command {
  return command
    .option('--relax', 'treat integer and binary variables as continuous')
    .option(
      '--set <name=value>',
      "give one of the model's parameters a value; may be repeated",
      (text: string, earlier: ParameterValue[] = []) => [...earlier, parseParameterValue(text)],
    );
}
