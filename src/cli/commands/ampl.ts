import { writeSolFile } from '../../nl/files.js';
import { formatNumber } from '../../table.js';
import { ExitCode, UsageError, withFile } from '../failure.js';
import { versionLine } from '../installation.js';
import { parseKeywords } from '../keywords.js';
import { print } from '../output.js';
import { checkOutputs } from '../paths.js';
import { solveFile } from '../watched-solve.js';

/** `STUB -AMPL key=value …`, as AMPL, Pyomo and JuMP call a solver. */
export async function ampl([given, marker, ...assignments]: readonly string[]): Promise<ExitCode> {
  if (marker !== '-AMPL') throw new UsageError('The form is: sharpopt STUB -AMPL [key=value ...]');
  const flags = {
    ...parseKeywords(process.env.sharpopt_options ?? ''),
    ...parseKeywords(assignments.join(' ')),
  };
  const stub = given.replace(/\.nl$/, '');
  const [input, output] = [`${stub}.nl`, `${stub}.sol`];
  checkOutputs(input, [output]);
  const { model, result } = await solveFile(input, flags);
  withFile('write', output, () => writeSolFile(output, model, result));
  const { status, objective, method, iterations, innerIterations } = result;
  print(
    `${versionLine()}: ${status}, objective ${formatNumber(objective)} ` +
      `(${method}, ${iterations} outer and ${innerIterations} inner iterations)`,
  );
  // The callers take any other code for a crash, and would not read the status.
  return ExitCode.Success;
}
