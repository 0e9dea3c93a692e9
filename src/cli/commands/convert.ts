import { writeNlFile } from '../../nl/files.js';
import { ExitCode, UsageError, withFile } from '../failure.js';
import { loadModel } from '../load.js';
import { print } from '../output.js';
import { NL_ENDING } from '../calls.js';
import { checkOutputs, withNameFiles } from '../paths.js';

export async function convert(
  file: string,
  output: string = file.replace(/(\.\w+)?$/, '.nl'),
): Promise<ExitCode> {
  if (!NL_ENDING.test(output)) {
    throw new UsageError(`The output must end in .nl, but is ${JSON.stringify(output)}.`);
  }
  const outputs = withNameFiles(output);
  checkOutputs(file, outputs);
  const { model } = await loadModel(file);
  withFile('write', output, () => writeNlFile(output, model));
  print(`Wrote ${outputs.join(', ')}`);
  return ExitCode.Success;
}
