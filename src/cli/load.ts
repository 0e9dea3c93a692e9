import { SharpoptError } from '../errors.js';
import { readNlFile } from '../nl/files.js';
import type { Model } from '../solve/model.js';
import { MODULE_ENDING, NL_ENDING } from './calls.js';
import { UsageError, withFile } from './failure.js';

export async function loadModel(path: string): Promise<Model> {
  if (NL_ENDING.test(path)) return loadNl(path);
  if (MODULE_ENDING.test(path)) return (await import('./load-module.js')).loadModule(path);
  throw new UsageError(`Cannot read ${path}: a model's file must end in .nl, .ts or .js.`);
}

function loadNl(path: string): Model {
  return withFile('read', path, () => {
    try {
      return readNlFile(path);
    } catch (cause) {
      if (!(cause instanceof SharpoptError)) throw cause;
      throw new UsageError(`${path}: ${cause.message}`, { cause });
    }
  });
}
