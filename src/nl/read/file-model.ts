import { Model } from '../../solve/model.js';
import type { NlData } from './decode.js';
import type { NlNames } from './names.js';
import { readInto, type Source } from './read.js';

/** A model that was read from a `.nl` file. */
export class FileModel extends Model {
  readonly #source: Source;

  constructor(data: NlData, names: NlNames) {
    super();
    this.#source = readInto(this, data, names);
  }

  static sourceOf(model: Model): Source | undefined {
    return #source in model ? model.#source : undefined;
  }
}
