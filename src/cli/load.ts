import { SharpoptError } from '../errors.js';
import type { Fit } from '../fit/found.js';
import { readFileModel } from '../nl/files.js';
import type { Model } from '../solve/model.js';
import { MODULE_ENDING, NL_ENDING } from './calls.js';
import { UsageError, withFile } from './failure.js';
import { readingLimit } from './reading-time.js';

export interface Loaded {
  readonly model: Model;
  /** If the module exports a fit, of which this is the model. */
  readonly fit?: Fit;
}

export async function loadModel(path: string, timeLimit?: number): Promise<Loaded> {
  if (NL_ENDING.test(path)) return { model: loadNl(path, timeLimit) };
  if (MODULE_ENDING.test(path)) return (await import('./load-module.js')).loadModule(path);
  throw new UsageError(`Cannot read ${path}: a model's file must end in .nl, .ts or .js.`);
}

function loadNl(path: string, timeLimit: number | undefined): Model {
  return withFile('read', path, () => {
    try {
      return readFileModel(path, { checkTime: readingLimit(timeLimit) });
    } catch (cause) {
      if (!(cause instanceof SharpoptError)) throw cause;
      throw new UsageError(`${path}: ${cause.message}`, { cause });
    }
  });
}
