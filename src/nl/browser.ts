import type { Model } from '../solve/model.js';
import type { NlData } from './read/decode.js';
import type { NlNames } from './read/names.js';
import { FileModel } from './read/file-model.js';
import { toFileForm } from './write/choices.js';
import { formatSol, type SolResult } from './write/sol.js';
import type { NlSuffix } from './read/suffixes.js';
import { exportDefinition, type NlExport } from './write/write.js';

export { NlError } from './error.js';
export type { NlData, NlExport, NlNames, NlSuffix, SolResult };

/** Reads the contents of a `.nl` file, text or binary. The model keeps the file's order. */
export function readNl(data: NlData, options: NlNames = {}): Model {
  return new FileModel(data, options);
}

/** The suffixes of the file that a model was read from. Any other model has none. */
export function suffixesOf(model: Model): readonly NlSuffix[] {
  return FileModel.sourceOf(model)?.suffixes ?? [];
}

/** The text of a `.nl` file, with parameters at their current values. */
export function writeNl(model: Model): string {
  return exportNl(model).nl;
}

/** What `writeNl` gives, with the matching `.row` and `.col` and the order that the format forces. */
export function exportNl(model: Model): NlExport {
  const { definition, partners } = toFileForm(model.snapshot());
  return exportDefinition(definition, partners);
}

/** The text of a `.sol` file, for the file that the model was read from or else for `writeNl`'s. */
export function writeSol(model: Model, result: SolResult): string {
  return formatSol(model.definition(), FileModel.sourceOf(model)?.header, result);
}
