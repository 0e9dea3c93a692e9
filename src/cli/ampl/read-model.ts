import { readFileModel } from '../../nl/files.js';
import { FileModel } from '../../nl/read/file-model.js';
import { SCALING_FACTOR } from '../../nl/read/hints.js';
import { suffixValues } from '../../nl/read/suffixes.js';
import { withFile } from '../failure.js';
import { readingLimit } from '../reading-time.js';
import type { AmplOptions } from './options.js';

export interface NotedModel {
  readonly model: FileModel;
  /** How the model differs from its file. */
  readonly notes: readonly string[];
}

/** Reads a file as the options ask, and under Ipopt's name as Ipopt would. */
export function readModel(path: string, options: AmplOptions, isIpopt: boolean): NotedModel {
  const scaling = options.text('nlp_scaling_method');
  const asksForSuffix = scaling === 'user-scaling';
  const model = withFile('read', path, () =>
    readFileModel(path, {
      ignoresScaling: scaling === undefined ? isIpopt : !asksForSuffix,
      ignoresWarmStart: options.text('warm_start_init_point') === 'no',
      checkTime: readingLimit(options.flags.timeLimit),
    }),
  );
  const { suffixes } = FileModel.sourceOf(model);
  const notes: string[] = [];
  const discrete = model.variables.filter(({ kind }) => kind !== 'continuous').length;
  if (discrete > 0 && options.flags.relax)
    notes.push(`integer and binary variables (${discrete}) are treated as continuous.`);

  const suffix = asksForSuffix ? suffixValues(suffixes, 'objective', SCALING_FACTOR).get(0) : 1;
  if ((options.number('obj_scaling_factor') ?? 1) * (suffix ?? 1) < 0) {
    const { objective = 0, sense } = model.definition();
    const opposite = sense === 'minimize' ? 'maximize' : 'minimize';
    model[opposite](objective);
    notes.push(`the objective's scaling factor is negative, so the sense is ${opposite}.`);
  }
  return { model, notes };
}
